// What the browser's tests share. Each file of tests can be run alone, with the arguments of browser.js.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./launch.js";

const [executable, url, dir, ...paths] = process.argv.slice(2);
export const served = url;
export const pages = paths;
export const onDisk = pathToFileURL(dir + "/").href;
export const phone = { viewport: { width: 375, height: 700 } };
const browser = await launch(executable);
after(() => browser.close());

/** @typedef {import("playwright-core").Page} Page */

/**
 * Adds a test, which also fails on a console error, and on a request that leaves the site.
 * @param {string} name
 * @param {string} base
 * @param {import("playwright-core").BrowserContextOptions} options
 * @param {(page: Page, open: (path: string) => Promise<unknown>) => Promise<void>} body
 * @returns {void}
 */
export function reading(name, base, options, body) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    const page = await context.newPage();
    const faults = [];
    page.on("console", (message) => message.type() === "error" && faults.push(`${page.url()}: ${message.text()}`));
    page.on("pageerror", (error) => faults.push(`${page.url()}: ${error}`));
    await context.route((url) => !url.href.startsWith(base), (route) => {
      faults.push(`requested ${route.request().url()}`);
      return route.abort();
    });
    try {
      await body(page, (path) => page.goto(base + path));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** @type {(page: Page) => Promise<number>} */
export const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
