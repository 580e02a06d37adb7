// Chooses light or dark. It runs before the page is drawn, so nothing flashes.
"use strict";
(() => {
  const system = matchMedia("(prefers-color-scheme: dark)");
  /** @returns {string} */
  const systemTheme = () => (system.matches ? "dark" : "light");

  /** @type {string | null} The reader's choice, or null to follow the system. */
  let chosen = memory.get("theme");

  /** @returns {void} */
  function apply() {
    const theme = chosen ?? systemTheme();
    document.documentElement.dataset.theme = theme;
    document.getElementById("Theme")?.setAttribute("aria-pressed", String(theme === "dark"));
  }

  /**
   * Switching back to the system's theme means following the system again.
   * @returns {void}
   */
  function toggle() {
    const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    chosen = theme === systemTheme() ? null : theme;
    apply();
    memory.set("theme", chosen);
  }

  apply();
  system.addEventListener("change", apply);
  addEventListener("DOMContentLoaded", () => {
    apply();
    document.getElementById("Theme")?.addEventListener("click", toggle);
  });
})();
