// Scrolling by keyboard.
"use strict";
(() => {
  // A box is a stop for the Tab key only while it has something to scroll to.
  const overflow = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
      else target.removeAttribute("tabindex");
    }
  });
  for (const box of document.querySelectorAll(".scrolls")) overflow.observe(box);
})();
