// Copy buttons, and getting around. copy_test.go tries what every button copies.
import assert from "node:assert/strict";
import { onDisk, overflow, phone, reading, served } from "./reading.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").Locator} Locator */

const permissions = ["clipboard-read", "clipboard-write"];

/**
 * Unfolds and presses a button, and returns what it has copied.
 * @param {Page} page
 * @param {Locator} button
 * @returns {Promise<string>}
 */
async function copy(page, button) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  const pressed = await button.elementHandle();
  await pressed.evaluate((node) => {
    for (let fold = node.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  });
  await pressed.click();
  for (;;) {
    const text = await page.evaluate(() => navigator.clipboard.readText());
    if (text) return text;
    assert.notEqual(await pressed.textContent(), "The browser refused");
  }
}

for (const [where, base, options] of [["served", served, {}], ["from files", onDisk, { ...phone, colorScheme: "dark" }]]) {
  reading(`copy, ${where}`, base, { ...options, permissions }, async (page, open) => {
    await open("docs/chapters/07-real-clients.html");
    const labelled = (label) => page.locator(`.code[data-label="${label}"] > .copy`).first();
    assert.match(await copy(page, labelled("Copy")), /^(package|\/\/|func|type) /);
    const whole = await copy(page, labelled("Copy the whole declaration as Go"));
    assert.match(whole, /^(func|type) [^]*\n\}\n$/m);
    assert.doesNotMatch(whole, /^[-+]|^\s*\.\.\.$/m);
    const solution = page.locator('article > details:not(.ours) .code[data-label$="as Go"] > .copy').last();
    assert.doesNotMatch(await copy(page, solution), /^[-+@]/m);

    const typed = page.locator(".code", { hasText: "> CLIENT SETNAME shop" });
    assert.equal(await copy(page, typed.locator(".copy").first()), "CLIENT SETNAME shop");
    assert.equal(await copy(page, typed.locator("+ .code .copy")), "redis-cli CLIENT GETNAME");
    assert.equal(await page.locator(".copy").count(), await page.locator("article [data-label]").count());
    assert.equal(await overflow(page), 0);
  });

  reading(`from a chapter to its files and back, ${where}`, base, options, async (page, open) => {
    await open("step03-resp/index.html");
    await page.locator(".table a", { hasText: "internal/resp/parser.go" }).first().click();
    await page.waitForURL(`${base}source/step03-resp/internal/resp/parser.go.html`);
    await page.getByRole("link", { name: "Back to chapter 3" }).click();
    await page.waitForURL((url) => url.href.startsWith(`${base}step03-resp/index.html`));

    await open("source/docs/_solutions/09-sorted-sets/internal/zset/zset.go.html");
    const back = await page.getByRole("link", { name: "Back to chapter 9" }).evaluate((link) => link.href);
    assert.equal(back, `${base}docs/chapters/09-sorted-sets.html`);

    await open("step03-resp/diff.html");
    const files = page.locator("nav[aria-label=Files] a");
    assert.equal(await files.count(), await page.locator(".file").count());
    await files.filter({ hasText: "parser_test.go" }).click();
    await page.locator('.file[id="internal/resp/parser_test.go"] pre').waitFor();
  });
}

reading("an address without its slash, and one with no page", served, { ...phone, javaScriptEnabled: false }, async (page, open) => {
  await open("step03-resp");
  assert.equal(page.url(), `${served}step03-resp/`);
  assert.equal(await page.locator(".copy").count(), 0);

  // The browser logs a 404 as an error, so the page is handed to it with another status.
  const missing = "docs/no/such/page";
  const response = await page.request.get(served + missing);
  assert.equal(response.status(), 404);
  await page.route(served + missing, (route) => route.fulfill({ response, status: 200 }));
  await open(missing);
  await page.locator("article").getByRole("link", { name: "A blocking echo server" }).click();
  await page.waitForURL(`${served}step01-tcp-echo/index.html`);
});
