// Shows a search hit that is inside a fold, or on the other system's path. Its link is page.html?find=WORDS#section.
"use strict";
(() => {
  const address = new URL(location.href);
  const wanted = address.searchParams.get("find");
  if (!wanted) return;
  const query = parseQuery(wanted);
  const heading = document.getElementById(decodeURIComponent(address.hash.slice(1)));

  /** @returns {Element[]} the blocks of text from the heading to the next one */
  function sectionBlocks() {
    const all = [...document.querySelectorAll("article :is(h2, h3, h4, h5, h6, p, li, tr, pre, details details > summary)")];
    const rest = all.slice(all.findIndex((block) => block === heading) + 1);
    const end = rest.findIndex((block) => block instanceof HTMLHeadingElement);
    return end < 0 ? rest : rest.slice(0, end);
  }

  /**
   * @param {Element} block
   * @returns {Range} the first match in the block
   */
  function matchIn(block) {
    const text = block.textContent ?? "";
    const match = /** @type {RegExpExecArray} */ (query.phrase.exec(text) ?? query.anyWord.exec(text));
    const [start, end] = [match.index, match.index + match[0].length];
    const range = new Range();
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    for (let at = 0; at < end && walker.nextNode(); at += walker.currentNode.textContent?.length ?? 0) {
      const node = /** @type {Text} */ (walker.currentNode);
      if (at <= start) range.setStart(node, Math.min(start - at, node.length));
      range.setEnd(node, Math.min(end - at, node.length));
    }
    return range;
  }

  /** @returns {void} */
  function reveal() {
    // Between equal hits, prefer the one that gives nothing away.
    const blocks = sectionBlocks().sort((a, b) => Number(!!a.closest("details")) - Number(!!b.closest("details")));
    const block = bestMatch(blocks, (candidate) => candidate.textContent ?? "", query);
    if (!block) return;
    for (let fold = block.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
    block.closest("[data-only]")?.classList.add("linked");
    const hit = matchIn(block);
    getSelection()?.removeAllRanges();
    getSelection()?.addRange(hit);
    const { top, right } = hit.getBoundingClientRect();
    const box = block.closest(".scrolls");
    box?.scrollBy({ left: Math.max(0, right + 24 - box.getBoundingClientRect().right), behavior: "instant" });
    scrollBy({ top: top - innerHeight / 3, behavior: "instant" });
  }

  // The words leave the address, so that a reload or a bookmark does not open the fold again.
  address.searchParams.delete("find");
  history.replaceState(history.state, "", address);
  // Until the page has loaded, the browser may still scroll to the heading.
  addEventListener("pageshow", reveal, { once: true });
})();
