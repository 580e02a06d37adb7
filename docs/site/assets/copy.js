// Copy buttons. copy.go decides what has one, and what each copies.
"use strict";
(() => {
  /**
   * @param {HTMLElement} source a box of code, or one command for redis-cli
   * @returns {HTMLButtonElement}
   */
  function copyButton(source) {
    const label = source.dataset.label ?? "";
    const text = source.dataset.copy ?? (source.querySelector("code") ?? source).textContent ?? "";
    const button = document.createElement("button");
    button.className = "copy";
    button.textContent = label;
    button.setAttribute("aria-live", "polite");
    button.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(text);
        button.textContent = "Copied";
      } catch {
        button.textContent = "The browser refused";
      }
      setTimeout(() => (button.textContent = label), 1500);
    });
    return button;
  }

  for (const source of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".code[data-label], .typed[data-label]"))) {
    if (source.matches(".code")) source.append(copyButton(source));
    else source.after(copyButton(source));
  }
})();
