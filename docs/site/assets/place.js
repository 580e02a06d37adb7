// The reader's place: in the outline, in the address, in the menu, and on the next visit.
"use strict";
(() => {
  const chapter = document.body.dataset.chapter;
  const menu = /** @type {HTMLElement} */ (document.getElementById("Pages"));
  const dropdown = /** @type {HTMLDetailsElement | null} */ (document.querySelector(".outline.folded"));
  const beside = /** @type {HTMLElement | null} */ (document.querySelector(".outline.beside"));
  const links = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll(".outline a")]);

  /** @type {(hash: string) => HTMLElement | null} */
  function targetOf(hash) {
    try {
      return document.getElementById(decodeURIComponent(hash.slice(1)));
    } catch {
      return null; // a stray % in the address
    }
  }

  /**
   * Scrolls a list, and not the page, to put its current entry in the middle.
   * @param {Element | null | undefined} list
   * @returns {void}
   */
  function centre(list) {
    const entry = list?.querySelector("[aria-current]");
    if (list && entry) list.scrollTop += entry.getBoundingClientRect().top - list.getBoundingClientRect().top - list.clientHeight / 2;
  }

  /** @type {HTMLAnchorElement | undefined} The outline's link to the section being read. */
  let current;
  /** The last fragment that scrolling put in the address. Any other came from a link. */
  let written = "";
  let timer = 0;

  /** @returns {DOMRect | undefined} Where a link's target is, while it is in the window. */
  function linkedBox() {
    const box = location.hash === written ? undefined : targetOf(location.hash)?.getBoundingClientRect();
    return box && box.bottom > 0 && box.top < innerHeight ? box : undefined;
  }

  /**
   * Marks the last heading that has reached the top of the window. At the end of
   * the page, where headings cannot get there, it takes the one that was linked to.
   * @returns {void}
   */
  function markPlace() {
    const root = document.documentElement;
    const atEnd = scrollY > 0 && scrollY + innerHeight >= root.scrollHeight - 1;
    const line = atEnd ? (linkedBox()?.top ?? innerHeight) : parseFloat(getComputedStyle(root).scrollPaddingTop) + 30;
    const found = links.findLast((link) => {
      const box = targetOf(link.hash)?.getBoundingClientRect();
      return box !== undefined && box.height > 0 && box.top <= line;
    });
    if (found === current) return;
    current = found;
    for (const link of links) link.ariaCurrent = link.hash === current?.hash ? "location" : null;
    dropdown?.querySelector("summary span")?.replaceChildren(current?.textContent ?? "On this page");
    centre(beside);
  }

  /**
   * Puts the section in the address, and remembers it. A look at the top of a chapter forgets nothing.
   * @returns {void}
   */
  function recordPlace() {
    const hash = current?.hash ?? "";
    if (!linkedBox() && hash !== location.hash) {
      written = hash;
      history.replaceState(history.state, "", location.pathname + location.search + hash);
    }
    if (!chapter || !current) return;
    memory.set("chapter", chapter);
    memory.set(`section-${chapter}`, `${hash} ${current.textContent}`);
  }

  /**
   * Browsers limit how often the address may change, so it waits for a pause.
   * @returns {void}
   */
  function follow() {
    markPlace();
    clearTimeout(timer);
    timer = setTimeout(recordPlace, 150);
  }

  const chapterLinks = /** @type {HTMLAnchorElement[]} */ ([...menu.querySelectorAll("a[data-chapter]")]);

  /**
   * A chapter that is opened at its top offers its last section, and the front page that of the last chapter read.
   * @returns {void}
   */
  function offerToContinue() {
    const offer = /** @type {HTMLAnchorElement | null} */ (document.querySelector(".continue"));
    const number = chapter ?? memory.get("chapter");
    const page = chapterLinks.find((link) => link.dataset.chapter === number);
    const [, hash, title] = memory.get(`section-${number}`)?.match(/^(#\S+) (.*)/) ?? [];
    if (!offer || !page || !hash || (chapter && (location.hash || !targetOf(hash)))) return;
    offer.href = chapter ? hash : page.href + hash;
    offer.querySelector("span")?.replaceChildren(chapter ? title : `Chapter ${number} · ${title}`);
    offer.hidden = false;
  }

  /** @type {(chapter: string | undefined, checkpoint: string | number) => string} */
  const tickKey = (chapter, checkpoint) => `done-${chapter}-${checkpoint}`;
  const ticks = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll(".tick input")]);

  /** @returns {void} */
  function showProgress() {
    for (const tick of ticks) {
      tick.checked = memory.get(tickKey(chapter, tick.value)) !== null;
      for (const link of links) {
        if (link.hash.startsWith(`#checkpoint-${tick.value}-`)) link.classList.toggle("done", tick.checked);
      }
    }
    for (const link of chapterLinks) {
      const total = Number(link.dataset.checkpoints);
      const keys = Array.from({ length: total }, (_, i) => tickKey(link.dataset.chapter, i + 1));
      const done = keys.filter((key) => memory.get(key) !== null).length;
      link.querySelector(".progress")?.replaceChildren(done ? ` · ${done} of ${total} done` : "");
      link.classList.toggle("done", done === total);
    }
  }

  for (const tick of ticks) {
    tick.addEventListener("change", () => {
      memory.set(tickKey(chapter, tick.value), tick.checked ? "yes" : null);
      showProgress();
    });
  }
  showProgress();
  memory.watch(showProgress);
  offerToContinue();
  if (!chapter) memory.watch(offerToContinue);

  // The outline leaves out the other system's sections, as the text does.
  for (const link of links) {
    const only = targetOf(link.hash)?.closest("[data-only]")?.getAttribute("data-only");
    if (only) link.parentElement?.setAttribute("data-only", only);
  }
  if (links.length > 0) {
    for (const event of ["scroll", "resize", "hashchange", "load"]) addEventListener(event, follow, { passive: true });
    markPlace();
  }

  centre(menu);
  menu.addEventListener("toggle", () => centre(menu));
  dropdown?.addEventListener("toggle", () => centre(dropdown.querySelector("ul")));
  addEventListener("click", ({ target }) => {
    if (dropdown && target instanceof Element && !target.closest(".outline summary")) dropdown.open = false;
  });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !dropdown?.open) return;
    dropdown.open = false;
    dropdown.querySelector("summary")?.focus();
  });
})();
