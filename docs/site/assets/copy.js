// Copy buttons.
"use strict";
(() => {
  /**
   * @param {HTMLElement} block
   * @returns {void}
   */
  function addCopyButton(block) {
    const label = block.dataset.copy ? "Copy commands" : "Copy";
    const button = document.createElement("button");
    button.className = "copy";
    button.textContent = label;
    button.setAttribute("aria-live", "polite");
    button.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(block.dataset.copy ?? block.querySelector("code")?.textContent ?? "");
        button.textContent = "Copied";
      } catch {
        button.textContent = "The browser refused";
      }
      setTimeout(() => (button.textContent = label), 1500);
    });
    block.append(button);
  }

  for (const block of document.querySelectorAll("div.code")) addCopyButton(/** @type {HTMLElement} */ (block));
})();
