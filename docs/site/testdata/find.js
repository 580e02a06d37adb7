// Search and the players. Part of browser.js.
import assert from "node:assert/strict";
import { onDisk, phone, reading, served } from "./reading.js";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Types a query into the open search box, and returns the links to its results.
 * @param {Page} page
 * @param {string} query
 * @returns {Promise<import("playwright-core").Locator>}
 */
async function search(page, query) {
  if (!(await page.locator("#Search").isVisible())) await page.locator("#OpenSearch").click();
  await page.locator("#Search input").fill(query);
  await page.locator("#Search [role=status]").getByText(/section|Nothing found/).waitFor();
  return page.locator("#Search li a");
}

/**
 * Waits until the selected text is this, and is drawn in the window with nothing over it.
 * @param {Page} page
 * @param {string} text
 * @returns {Promise<unknown>}
 */
const landsOn = (page, text) => page.waitForFunction((text) => {
  const selection = getSelection();
  if (location.search || selection.toString().toLowerCase() !== text.toLowerCase()) return false;
  const range = selection.getRangeAt(0);
  const box = range.getClientRects()[0];
  return box && document.elementFromPoint(box.left + 2, box.top + box.height / 2)?.contains(range.startContainer);
}, text);

/**
 * Returns four plain words in a row from the last of the elements that has them, which stand nowhere else on the page.
 * @param {Page} page
 * @param {string} selector
 * @returns {Promise<string>}
 */
const wordsOnlyIn = (page, selector) => page.$$eval(selector, (blocks) => {
  const text = document.querySelector("article").textContent.toLowerCase().replace(/\W+/g, " ");
  const runs = blocks.flatMap((block) => block.textContent.match(/\b[a-z]{5,}( [a-z]+){2} [a-z]{6,}\b/g) ?? []);
  return runs.findLast((run) => text.split(run).length === 2);
});

reading("search takes questions, calls and quotes, and puts the glossary's term first", onDisk, {}, async (page, open) => {
  await open("docs/setup.html");
  for (const query of ["fsync()", "what is fsync?", '"fsync"', "“fsync”", "'fsync'", "`fsync`", "[fsync]", "fsync's", "What does FSYNC do?"]) {
    assert.equal(await (await search(page, query)).first().getAttribute("href"), "../docs/glossary.html#fsync", query);
  }
  assert.ok(await (await search(page, "deadline fsync")).count());
  assert.equal(await (await search(page, '"deadline fsync"')).count(), 0);
  await (await search(page, "fsync")).first().click();
  await page.waitForFunction(() => {
    const term = document.querySelector("p:target");
    return term?.textContent.startsWith("fsync.") && term.getBoundingClientRect().top < innerHeight / 2;
  });
});

reading("every glossary term is first for its own name", onDisk, {}, async (page, open) => {
  await open("docs/glossary.html");
  await search(page, "fsync");
  const misses = await page.$$eval("article p > strong:first-child", (names) => names.flatMap((name) => {
    const input = document.querySelector("#Search input");
    input.value = name.textContent.slice(0, -1);
    input.dispatchEvent(new Event("input"));
    return document.querySelector("#Search li a").hash === `#${name.parentElement.id}` ? [] : input.value;
  }));
  assert.deepEqual(misses, []);
});

for (const [where, base, options] of [["served", served, {}], ["from files on a phone", onDisk, phone]]) {
  reading(`a hit in a fold is not quoted, and its link opens the fold, ${where}`, base, options, async (page, open) => {
    await open("step03-resp/index.html");
    await page.locator(".alone:visible").first().check();
    const kinds = ["Hint 2", "Answer"].map((summary) => `details:has(> summary:text("${summary}")) p`);
    for (const selector of [...kinds, ".ours > p", ".ours pre .comment"]) {
      const words = await wordsOnlyIn(page, selector);
      const link = (await search(page, `"${words}"`)).and(page.locator("[href*=step03]"));
      assert.match(await link.locator("span").textContent(), /^Inside “(Hint 2: an outline|Answer|Our code)”, which this link opens.$/);
      await Promise.all([page.waitForEvent("load"), link.click()]);
      await landsOn(page, words);
      assert.equal(await page.locator("article details[open]").count(), 1, selector);
    }
  });
}

reading("a hit on the other system's path is shown", onDisk, {}, async (page, open) => {
  await open("docs/setup.html");
  await page.locator("article .systems [value=linux]").first().click();
  await (await search(page, '"Homebrew installs the client"')).first().click();
  await landsOn(page, "Homebrew installs the client");
});

const players = ["step02-epoll-kqueue/index", "step03-resp/index", "step05-expiry/index", "docs/chapters/18-replication"];
for (const chapter of players) {
  reading(`the player of ${chapter} can be found, and each frame shows what it tells`, onDisk, phone, async (page, open) => {
    await open(chapter + ".html");
    const heading = page.locator("h2:has(+ link + script + .player)");
    const hash = "#" + (await heading.getAttribute("id"));
    assert.equal(await page.locator(`.outline.folded a[href="${hash}"]`).count(), 1);
    const link = (await search(page, await heading.textContent())).first();
    assert.ok((await link.getAttribute("href")).endsWith(`${chapter}.html${hash}`));
    await link.click();
    for (const width of [375, 1440]) {
      await page.setViewportSize({ width, height: 800 });
      assert.deepEqual(await page.locator(".player").evaluate(frameFaults), [], `${width} pixels wide`);
    }
  });
}

/**
 * Steps through a player in the browser.
 * @param {HTMLElement} player
 * @returns {string[]} what is hidden, and what is drawn before it has arrived
 */
function frameFaults(player) {
  const texts = (within, selector) => [...within.querySelectorAll(selector)].map((node) => node.firstChild.textContent);
  const slider = player.querySelector("input");
  const frames = JSON.parse(player.querySelector("script").textContent);
  return frames.flatMap(({ lines, input, replication }, i) => {
    slider.value = String(i);
    slider.dispatchEvent(new Event("input"));
    const [trace, stage] = [player.querySelector(".player-trace"), player.querySelector(".player-stage")];
    const faults = [];
    if (texts(trace, ".pl-line").join() !== lines.join()) faults.push("wrong lines");
    for (const box of [trace, ...stage.querySelectorAll(".pl-panel")]) {
      if (box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1) faults.push(`${box.className} overflows`);
    }
    const reads = frames.slice(0, i + 1).filter((frame) => frame.input?.read).length;
    if (input && texts(stage.firstChild, ".pl-chunk").length !== reads) faults.push("a read that is still to come");
    const ends = replication ? texts(stage.lastChild, ".pl-chunk .pl-note").filter((note) => note.startsWith("ends at")) : [];
    if (replication && (ends.at(-1) ?? "ends at -1") !== `ends at ${replication.acked}`) faults.push(`the replica ${ends.at(-1)}`);
    return faults.map((fault) => `frame ${i + 1}: ${fault}`);
  });
}

reading("the front page has a live player in place of its picture", served, {}, async (page, open) => {
  await open("index.html");
  assert.equal(await page.locator("img[src$='player.png']").count(), 0);
  await page.locator(".player").getByRole("button", { name: "Next" }).click();
  assert.match(await page.locator(".player-caption").textContent(), /Client A is accepted/);
});

reading("without JavaScript, a player is the list of its captions", onDisk, { javaScriptEnabled: false }, async (page, open) => {
  await open("index.html");
  assert.match(await page.locator(".player").innerText(), /Client A is accepted[^]*A short write[^]*The loop closes A/);
});
