// Turns what a reader typed into patterns. search.js and reveal.js share it.
"use strict";
/**
 * @typedef {object} Query
 * @property {string[]} terms what was typed, without its punctuation or the words of a question around it
 * @property {string[]} keywords the terms that a hit must have
 * @property {RegExp[]} words a pattern for each keyword
 * @property {RegExp} anyWord with one group around all of it
 * @property {RegExp} phrase all the terms in a row, from the start of a word
 * @property {RegExp[]} quotes the phrases in quotation marks, which a hit must have too
 */

/** @type {(typed: string) => Query} */
const parseQuery = (() => {
  const fillers = new Set(
    "a an the is are was do does did i we it to of in for what what's how why when where which who can should mean means".split(" "),
  );

  /** @type {(term: string) => boolean} */
  const isKeyword = (term) => !fillers.has(term);

  /** @type {(term: string) => string} */
  const literal = (term) => term.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

  /** @type {(terms: string[]) => RegExp} */
  const inARow = (terms) => new RegExp("(?<!\\w)" + terms.map(literal).join("\\W+"), "i");

  /**
   * Drops the punctuation of a sentence or a call, and keeps that of c.in, --trace or $-1.
   * @param {string} text
   * @returns {string[]}
   */
  function split(text) {
    const terms = text.split(/[\s"`(),;?!]+/).map((term) => term.replace(/^'+|['.:]+$/g, "")).filter(Boolean);
    return terms.length > 0 ? terms : text.split(/\s+/).filter(Boolean);
  }

  return (typed) => {
    const text = typed.toLowerCase().replace(/[‘’]/g, "'").replace(/[“”„«»]/g, '"');
    const all = split(text);
    const asksMore = all.some(isKeyword);
    const terms = asksMore ? all.slice(all.findIndex(isKeyword), all.findLastIndex(isKeyword) + 1) : all;
    const keywords = asksMore ? all.filter(isKeyword) : all;
    return {
      terms,
      keywords,
      words: keywords.map((keyword) => new RegExp(literal(keyword), "gi")),
      anyWord: new RegExp(`(${keywords.map(literal).join("|")})`, "i"),
      phrase: inARow(terms),
      quotes: [...text.matchAll(/"([^"]+)"/g)].map(([, quote]) => inARow(split(quote))),
    };
  };
})();

/**
 * Returns the first of the candidates that matches best: by the whole phrase, or else by the most words.
 * @template T
 * @param {T[]} candidates
 * @param {(candidate: T) => string} textOf
 * @param {Query} query
 * @returns {T | undefined} undefined if none has any word
 */
function bestMatch(candidates, textOf, { phrase, words }) {
  const points = candidates.map(textOf).map((text) =>
    phrase.test(text) ? Infinity : words.filter((word) => text.search(word) >= 0).length,
  );
  return candidates[points.indexOf(Math.max(1, ...points))];
}
