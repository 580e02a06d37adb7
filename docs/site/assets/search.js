// Searches the sections in search-index.js, which is loaded on first use.
"use strict";
/**
 * @typedef {{text: string, code: string}} Passage
 * @typedef {Passage & {label: string}} Fold
 * @typedef {Passage & {url: string, page: string, heading: string, term?: boolean, bySystem?: boolean,
 *   folds?: Fold[]}} Section
 */
(() => {
  const maxResults = 30;
  const root = document.documentElement.dataset.root ?? "";
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("Search"));
  const input = /** @type {HTMLInputElement} */ (dialog.querySelector("input"));
  const status = /** @type {HTMLElement} */ (dialog.querySelector("[role=status]"));
  const list = /** @type {HTMLElement} */ (dialog.querySelector("ol"));

  /** @type {Section[] | null} */
  let sections = null;
  let requested = false;

  /** @returns {void} */
  function open() {
    dialog.showModal();
    input.select();
    if (requested) return;
    requested = true;
    status.textContent = "Loading…";
    const script = document.createElement("script");
    script.src = root + "assets/search-index.js";
    script.onload = () => {
      sections = Reflect.get(window, "searchIndex");
      show();
    };
    script.onerror = () => {
      requested = false;
      status.textContent = "The index could not be loaded.";
    };
    document.head.append(script);
  }

  /** @type {(passage: Passage) => string} */
  const wordsOf = ({ text, code }) => text + code;

  /** @type {(section: Section) => string} */
  const unfolded = (section) => `${section.page} ${section.heading} ${wordsOf(section)}`;

  /**
   * Reports whether the query is the name of a glossary term, with or without its remark in brackets.
   * @param {Section} section
   * @param {Query} query
   * @returns {boolean}
   */
  function defines({ term, heading }, { terms }) {
    if (!term) return false;
    return [heading, heading.replace(/\(.*\)/, "")].some((name) => parseQuery(name).terms.join(" ") === terms.join(" "));
  }

  /**
   * Rates a section, or returns 0 unless it has every word. A title counts for
   * more than prose, and prose for more than code or folds.
   * @param {Section} section
   * @param {Query} query
   * @returns {number}
   */
  function score(section, query) {
    const { words, phrase, quotes } = query;
    const title = section.heading || section.page;
    const folded = (section.folds ?? []).map(wordsOf).join("");
    if (words.length === 0 || !quotes.every((quote) => quote.test(unfolded(section) + folded))) return 0;
    let total = 0;
    for (const word of words) {
      /** @type {(text: string) => number} */
      const hits = (text) => Math.log2(1 + (text.match(word)?.length ?? 0));
      const points = 8 * hits(title) + 2 * hits(section.text) + hits(section.page) + (hits(section.code) + hits(folded)) / 2;
      if (points === 0) return 0;
      total += points;
    }
    if (phrase.test(title)) total += 10;
    if (phrase.test(section.text)) total += 4;
    else if (phrase.test(folded)) total += 3 * (words.length - 1);
    return defines(section, query) ? total + 1000 : total;
  }

  /**
   * Returns the fold that holds the hit, and the words to look for in it. A hit
   * outside the folds comes first.
   * @param {Section} section
   * @param {Query} query
   * @returns {{fold: Fold, find: string} | undefined}
   */
  function foldedHit(section, query) {
    const [open, folds] = [unfolded(section), section.folds ?? []];
    if (query.phrase.test(open)) return undefined;
    const hasPhrase = folds.some((fold) => query.phrase.test(wordsOf(fold)));
    const find = (hasPhrase ? query.terms : query.keywords.filter((_, i) => open.search(query.words[i]) < 0)).join(" ");
    const fold = find ? bestMatch(folds, wordsOf, parseQuery(find)) : undefined;
    return fold && { fold, find };
  }

  /**
   * Returns the words to look for, if the hit may be on the path of the reader's other system.
   * @param {Section} section
   * @param {Query} query
   * @returns {string | undefined}
   */
  function systemHit(section, { phrase, terms, keywords, words }) {
    if (!section.bySystem || phrase.test(section.heading)) return undefined;
    const text = wordsOf(section);
    return phrase.test(text) ? terms.join(" ") : keywords.find((_, i) => text.search(words[i]) >= 0);
  }

  /**
   * @param {Section} section
   * @param {RegExp[]} patterns best first
   * @returns {string} the words around the best match outside the folds
   */
  function excerpt(section, patterns) {
    for (const pattern of patterns) {
      for (const text of [section.text, section.code]) {
        const at = text.search(pattern);
        if (at < 0) continue;
        const start = at < 50 ? 0 : Math.min(at, text.indexOf(" ", at - 50) + 1);
        return (start > 0 ? "…" : "") + text.slice(start, start + 220);
      }
    }
    return section.text.slice(0, 220);
  }

  /**
   * Returns an element that holds text, never markup, with its matches marked.
   * @param {string} tag
   * @param {string} text
   * @param {RegExp} pattern with one group around all of it
   * @returns {HTMLElement}
   */
  function marked(tag, text, pattern) {
    const element = document.createElement(tag);
    text.split(pattern).forEach((part, i) => {
      element.append(i % 2 ? Object.assign(document.createElement("mark"), { textContent: part }) : part);
    });
    return element;
  }

  /**
   * @param {Section} section
   * @param {Query} query
   * @returns {HTMLElement}
   */
  function result(section, query) {
    const { phrase, anyWord } = query;
    const hit = foldedHit(section, query);
    const link = Object.assign(document.createElement("a"), { href: root + section.url });
    const find = hit?.find ?? systemHit(section, query);
    if (find) link.search = new URLSearchParams({ find }).toString();
    link.append(marked("b", section.heading || section.page, anyWord));
    if (section.heading) link.append(Object.assign(document.createElement("small"), { textContent: section.page }));
    link.append(marked("span", hit ? `Inside “${hit.fold.label}”, which this link opens.` : excerpt(section, [phrase, anyWord]), anyWord));
    const item = document.createElement("li");
    item.append(link);
    return item;
  }

  /**
   * @param {string} typed
   * @returns {{query: Query, found: Section[]}} the best section comes first
   */
  function search(typed) {
    const query = parseQuery(typed);
    const found = (sections ?? [])
      .map((section) => ({ section, points: score(section, query) }))
      .filter(({ points }) => points > 0)
      .sort((a, b) => b.points - a.points);
    return { query, found: found.map(({ section }) => section) };
  }

  /** @returns {void} */
  function show() {
    if (!sections) return;
    let { query, found } = search(input.value);
    // Signs may be part of a name, as in []byte. If that finds nothing, try the bare words.
    if (found.length === 0) ({ query, found } = search(input.value.replace(/['’]s\b|[^\p{L}\p{N}_"“”]/gu, " ")));
    list.replaceChildren(...found.slice(0, maxResults).map((section) => result(section, query)));
    status.textContent = input.value.trim() ? summary(found.length) : "Type a term, a command or a function's name.";
  }

  /**
   * @param {number} count
   * @returns {string}
   */
  function summary(count) {
    if (count === 0) return "Nothing found.";
    if (count > maxResults) return `The best ${maxResults} of ${count} sections`;
    return count === 1 ? "1 section" : `${count} sections`;
  }

  dialog.addEventListener("keydown", (event) => {
    /** @type {HTMLElement[]} */
    const stops = [input, ...list.querySelectorAll("a")];
    const at = stops.findIndex((stop) => stop === event.target);
    if (event.isComposing) return;
    if (event.key === "ArrowDown") stops[at + 1]?.focus();
    else if (event.key === "ArrowUp") stops[at - 1]?.focus();
    else if (event.key === "Enter" && at === 0) stops[1]?.click();
    else return;
    event.preventDefault();
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog || (target instanceof Element && target.closest("a"))) dialog.close();
  });
  addEventListener("keydown", (event) => {
    const wanted = event.ctrlKey || event.metaKey ? event.key === "k" : event.key === "/";
    if (!wanted || dialog.open) return;
    event.preventDefault();
    open();
  });
  input.addEventListener("input", show);
  document.getElementById("OpenSearch")?.addEventListener("click", open);
})();
