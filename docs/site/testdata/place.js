// The two switches, and the reader's place.
import assert from "node:assert/strict";
import { onDisk, phone, reading, served } from "./reading.js";

/** @typedef {import("playwright-core").Page} Page */

const first = "step01-tcp-echo/index.html";
const second = "step02-epoll-kqueue/index.html";
const linux = { userAgent: "Mozilla/5.0 (X11; Linux x86_64)" };
const mac = { userAgent: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)" };

/** @type {(page: Page, selector: string) => Promise<number>} */
const shown = (page, selector) => page.$$eval(selector, (all) => all.filter((element) => element.checkVisibility()).length);

/** @type {(page: Page, id: string) => Promise<void>} */
const scrollTo = (page, id) => page.evaluate((id) => document.getElementById(id).scrollIntoView(), id);

/** @type {(page: Page, selector: string) => Promise<unknown>} Waits until nothing covers an element, and it is in the window. */
const inSight = (page, selector) => page.waitForFunction((selector) => {
  const element = document.querySelector(selector);
  const box = element?.getBoundingClientRect();
  return box && element.contains(document.elementFromPoint(box.left + 20, box.top + 10));
}, selector);

reading("write it myself folds our code, and a link opens it", onDisk, {}, async (page, open) => {
  await open(first);
  const [code, tasks] = [await shown(page, ".ours .code"), await shown(page, "blockquote")];
  assert.ok(code > 0);
  assert.equal(await shown(page, ".ours > summary"), 0);
  const id = await page.locator("h2[id^=checkpoint-3]").getAttribute("id");
  await scrollTo(page, id);
  await page.locator("#Pages .alone").check();
  await inSight(page, `#${id}`);
  assert.deepEqual([await shown(page, ".ours .code"), await shown(page, "blockquote")], [0, tasks]);

  await open(second + "#our-code-3");
  await inSight(page, "#our-code-3");
  assert.deepEqual(await page.$$eval(".ours[open]", (all) => all.map((fold) => fold.id)), ["our-code-3"]);
  assert.deepEqual(await page.$eval("#our-code-2", (fold) => [fold.previousElementSibling, fold].map((step) => step.firstChild.textContent)),
    ["Hint 2: an outline", "Hint 3: our code"]);
  await open(second + "#our-code-5");
  await inSight(page, "#our-code-5[open]");
  await page.locator("#Pages .alone").uncheck();
  assert.equal(await page.locator(".ours:not([open])").count(), 0);
});

reading("one system's path shows, at first the browser's", served, mac, async (page, open) => {
  const paths = async () => [await shown(page, "[data-only=linux]") > 0, await shown(page, "[data-only=mac]") > 0];
  await open("docs/setup.html");
  assert.deepEqual(await paths(), [false, true]);
  await page.locator("article .systems [value=linux]").first().click();
  await open(second);
  assert.deepEqual(await paths(), [true, false]);
  assert.equal(await shown(page, ".outline a[href^='#on-a-mac']"), 0);
  await open(second + "#on-a-mac-kqueue");
  await inSight(page, "#on-a-mac-kqueue");
});

reading("the address and the outline follow, and the front page continues", onDisk, { viewport: { width: 1440, height: 500 } }, async (page, open) => {
  await open("index.html");
  assert.equal(await shown(page, ".continue"), 0);
  await open(second);
  const visits = await page.evaluate(() => history.length);
  await scrollTo(page, "turn-after-turn");
  await page.waitForURL(`${onDisk}${second}#turn-after-turn`);
  await inSight(page, ".beside [aria-current][href='#turn-after-turn']");
  assert.equal(await page.evaluate(() => history.length), visits);
  await open("index.html");
  await page.locator(".continue", { hasText: "Chapter 2 · Turn after turn" }).click();
  await inSight(page, "#turn-after-turn");
});

reading("a phone shows the place, jumps, and counts ticks", served, phone, async (page, open) => {
  const chapter = "docs/chapters/18-replication.html";
  await open(chapter);
  await page.locator(".tick input[value='2']").check();
  await page.waitForURL(/#./);
  await inSight(page, ".outline summary");
  const position = await page.evaluate(() => scrollY);
  await page.locator(".outline summary").press("Enter");
  assert.equal(await page.evaluate(() => scrollY), position);
  await inSight(page, ".folded [aria-current]");
  await page.locator(".folded a[href='#questions']").click();
  await inSight(page, "#questions");
  await page.locator(".outline summary", { hasText: "Questions" }).waitFor();
  await page.waitForFunction(() => memory.get("section-18")?.startsWith("#questions"));

  await open(chapter);
  await page.locator(".continue", { hasText: "Questions" }).waitFor();
  assert.deepEqual(await page.$$eval(".tick :checked", (all) => all.map((tick) => tick.value)), ["2"]);
  await page.locator(".bar .menu").click();
  await inSight(page, "#Pages [aria-current]");
  await inSight(page, "#Pages .switches");
  assert.match(await page.locator("#Pages [aria-current] small").textContent(), /^\d+½? hours · 1 of \d+ done$/);
});

reading("the switches and ticks work without storage", served, linux, async (page, open) => {
  await page.addInitScript(() => Object.defineProperty(window, "localStorage", { get() { throw new Error("blocked"); } }));
  await open(first);
  assert.deepEqual([await shown(page, "[data-only=linux]"), await shown(page, "[data-only=mac]")], [1, 0]);
  await page.locator("#Pages .alone").check();
  assert.equal(await shown(page, ".ours .code"), 0);
  await page.locator(".tick input").first().check();
  await page.locator("#Pages .progress", { hasText: "1 of" }).waitFor();
});

reading("without scripts, all of the text shows and no dead control", onDisk, { javaScriptEnabled: false }, async (page, open) => {
  await open(second);
  const text = ".ours .code, [data-only]";
  assert.equal(await shown(page, text), await page.locator(text).count());
  assert.equal(await shown(page, ".switches, .systems, .tick, .continue, .ours > summary"), 0);
});
