// Scrolling by keyboard, and the reader's place in the outline.
"use strict";
(() => {
  /**
   * Marks the last heading that has reached the top of the window.
   * @param {HTMLAnchorElement[]} links
   * @returns {void}
   */
  function markPlace(links) {
    const current = links.findLast((link) => {
      const heading = document.getElementById(decodeURIComponent(link.hash.slice(1)));
      return heading !== null && heading.getBoundingClientRect().top < 140;
    });
    for (const link of links) link.ariaCurrent = link === current ? "location" : null;
  }

  // A box is a stop for the Tab key only while it has something to scroll to.
  const overflow = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
      else target.removeAttribute("tabindex");
    }
  });
  for (const box of document.querySelectorAll(".scrolls")) overflow.observe(box);

  const outline = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll(".outline.beside a")]);
  addEventListener("scroll", () => markPlace(outline), { passive: true });
  markPlace(outline);

  const pages = document.getElementById("Pages");
  const here = pages?.querySelector("[aria-current]");
  if (pages && here instanceof HTMLElement && here.offsetTop + here.offsetHeight > pages.clientHeight) {
    pages.scrollTop = here.offsetTop - pages.clientHeight / 2;
  }
})();
