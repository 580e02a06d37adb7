// "Write it myself" and "Linux or Mac". It runs before the page is drawn, so no answer flashes.
"use strict";
(() => {
  const root = document.documentElement;
  /** @type {(selector: string) => HTMLElement[]} */
  const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

  /** @returns {string} "linux" or "mac". FreeBSD has kqueue, like a Mac, and Windows has WSL. */
  function system() {
    const chosen = memory.get("system");
    if (chosen === "linux" || chosen === "mac") return chosen;
    return /Mac OS X|FreeBSD/.test(navigator.userAgent) ? "mac" : "linux";
  }

  /** @returns {void} */
  function apply() {
    const alone = memory.get("alone") !== null;
    if (alone !== root.hasAttribute("data-alone")) {
      root.toggleAttribute("data-alone", alone);
      for (const fold of all(".ours")) fold.toggleAttribute("open", !alone);
    }
    root.dataset.system = system();
    for (const box of all("input.alone")) /** @type {HTMLInputElement} */ (box).checked = alone;
    for (const button of all(".systems button")) button.ariaPressed = String(button.getAttribute("value") === root.dataset.system);
  }

  /**
   * Stores a choice, and keeps what the reader is looking at where it is.
   * @param {HTMLElement} control
   * @param {string} key
   * @param {string | null} value
   * @returns {void}
   */
  function choose(control, key, value) {
    const edge = parseFloat(getComputedStyle(root).scrollPaddingTop);
    const blocks = all("article > *");
    const first = blocks.findIndex((block) => block.getBoundingClientRect().bottom > edge);
    const held = control.closest("main") ? [control] : blocks.slice(first);
    const top = held[0].getBoundingClientRect().top;

    memory.set(key, value);
    if (key === "system") for (const path of all(".linked")) path.classList.remove("linked");
    apply();

    // The block may have been hidden, or have shrunk to a line above the window.
    const box = held.find((block) => block.offsetHeight > 0)?.getBoundingClientRect();
    if (box) scrollBy(0, box.top - (top + box.height > edge ? top : edge));
  }

  /**
   * Shows what an address points at, even in a fold or on the other system's path.
   * @param {string} hash
   * @returns {void}
   */
  function reveal(hash) {
    const target = document.getElementById(hash.slice(1));
    const fold = target?.closest(":is(.ours, .file):not([open])");
    const path = target?.closest(`[data-only]:not([data-only="${system()}"])`);
    fold?.setAttribute("open", "");
    path?.classList.add("linked");
    if (fold || path) target?.scrollIntoView();
  }

  // Each fold closes as it is parsed, so the browser scrolls to the right place in the final layout.
  const parsing = new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (node instanceof HTMLDetailsElement && node.matches(".ours")) node.open = false;
    }
  });
  apply();
  if (root.hasAttribute("data-alone")) parsing.observe(root, { childList: true, subtree: true });
  document.addEventListener("readystatechange", () => {
    parsing.disconnect();
    for (const fold of all("[data-alone] .ours")) fold.removeAttribute("open");
    apply();
    reveal(location.hash);
  }, { once: true });

  memory.watch(apply);
  addEventListener("hashchange", () => reveal(location.hash));
  addEventListener("click", ({ target }) => {
    if (target instanceof HTMLInputElement && target.matches(".alone")) choose(target, "alone", target.checked ? "yes" : null);
    if (target instanceof HTMLButtonElement && target.matches(".systems button")) choose(target, "system", target.value);
    // A link to the present address fires no hashchange.
    if (target instanceof Element && target.closest("a")?.href === location.href) reveal(location.hash);
  });
})();
