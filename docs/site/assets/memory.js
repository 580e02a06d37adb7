// What the browser remembers for the reader. Where storage is blocked or full,
// a value lasts for this page only.
"use strict";
const memory = (() => {
  const prefix = "redigo-";
  /** @type {Map<string, string | null>} */
  const unsaved = new Map();
  return {
    /** @type {(key: string) => string | null} */
    get(key) {
      if (unsaved.has(key)) return unsaved.get(key) ?? null;
      try {
        return localStorage.getItem(prefix + key);
      } catch {
        return null;
      }
    },

    /** @type {(key: string, value: string | null) => void} Null forgets the key. */
    set(key, value) {
      try {
        if (value === null) localStorage.removeItem(prefix + key);
        else localStorage.setItem(prefix + key, value);
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },

    /** @type {(show: () => void) => void} Calls show whenever another page may have set a value. */
    watch(show) {
      addEventListener("storage", show);
      addEventListener("pageshow", (event) => event.persisted && show());
    },
  };
})();
