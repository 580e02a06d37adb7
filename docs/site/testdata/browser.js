// Uses the site as a reader would. TestBrowser runs it as
// node browser.js BROWSER URL DIR PAGE..., where URL serves what DIR holds.
import assert from "node:assert/strict";
import { onDisk, overflow, pages, phone, reading, served } from "./reading.js";
import "./copy.js";
import "./find.js";
import "./place.js";

const chapter = "step03-resp/index.html";

reading("every page fits a phone, unfolded, and shows its pictures", served, phone, async (page, open) => {
  for (const path of pages) {
    await open(path);
    await page.$$eval("details", (all) => all.forEach((details) => (details.open = true)));
    assert.equal(await overflow(page), 0, path);
    assert.deepEqual(await page.$$eval("img", (all) => all.filter((img) => !img.naturalWidth).map((img) => img.src)), [], path);
  }
});

for (const [where, base] of [["served", served], ["from files", onDisk]]) {
  reading(`search by keyboard, ${where}`, base, {}, async (page, open) => {
    await open("docs/setup.html");
    await page.keyboard.press("/");
    await page.keyboard.type("<img src=x> (zzz[");
    await page.getByText("Nothing found.").waitFor();
    await page.getByRole("textbox").fill("lengths, not delim");
    assert.equal(await page.locator("#Search li b").first().textContent(), "Lengths, not delimiters");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.waitForURL(`${base}${chapter}#lengths-not-delimiters`);
  });
}

reading("the theme follows the system until it is switched", served, { colorScheme: "dark" }, async (page, open) => {
  const look = () => page.evaluate(() => [
    getComputedStyle(document.body).backgroundColor,
    getComputedStyle(document.querySelector(".drawing img")).filter !== "none",
  ]);
  await open(chapter);
  assert.deepEqual(await look(), ["rgb(23, 23, 23)", true]);
  await page.getByRole("button", { name: "Dark theme", pressed: true }).click();
  assert.deepEqual(await look(), ["rgb(255, 255, 255)", false]);
  await page.reload();
  assert.deepEqual(await look(), ["rgb(255, 255, 255)", false]);
});

reading("menu, answers, and previous and next", served, phone, async (page, open) => {
  await open("index.html");
  const link = page.locator("#Pages").getByText("Speaking RESP");
  assert.equal(await link.isVisible(), false);
  await page.getByRole("button", { name: "Pages" }).press("Enter");
  await link.click();
  await page.waitForURL(served + chapter);
  const answer = page.locator("article details").first();
  assert.equal(await answer.locator("p").first().isVisible(), false);
  await answer.locator("summary").press("Enter");
  assert.equal(await answer.locator("p").first().isVisible(), true);
  await page.locator("[rel=next]").click();
  await page.waitForURL(served + "step04-commands/index.html");
  await page.locator("[rel=prev]").click();
  await page.waitForURL(served + chapter);
});

const players = ["step02-epoll-kqueue/index", "step03-resp/index", "step05-expiry/index", "docs/chapters/18-replication"];
for (const chapter of players) {
  reading(`the player of ${chapter} steps`, onDisk, phone, async (page, open) => {
    await open(chapter + ".html");
    const player = page.locator(".player");
    const frame = async () => Number(await player.getAttribute("data-frame"));
    const stage = () => player.locator(".player-stage").innerHTML();
    const first = await stage();
    await player.getByRole("button", { name: "Next" }).click();
    assert.equal(await frame(), 1);
    await player.getByRole("button", { name: "Back" }).click();
    assert.deepEqual([await frame(), await stage()], [0, first]);
    const last = Number(await player.getByRole("slider").getAttribute("max"));
    for (let i = 1; i <= last; i++) {
      await page.keyboard.press("ArrowRight");
      assert.equal(await overflow(page), 0, `frame ${i}`);
    }
    assert.equal(await frame(), last);
    assert.notEqual(await stage(), first);
  });
}

// The base is the page itself, so a request for any other file fails the test.
for (const [colorScheme, background] of [["light", "rgb(255, 255, 255)"], ["dark", "rgb(23, 23, 23)"]]) {
  reading(`a failed round plays alone, ${colorScheme}`, onDisk + "failed-round.html", { ...phone, colorScheme }, async (page, open) => {
    await open("");
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), background);
    const frames = [
      ["SADD k tea", "after this step", "10 of 30 bytes durable", "its name is not durable", "31 bytes held back"],
      ["a power cut", "earlier, after step 1"],
      ["Possible causes", "No sync.", "docs/sync.md"],
    ];
    for (const texts of frames) {
      const stage = await page.locator(".player-stage").textContent();
      for (const text of [...texts, "</script><!--<img src=x>"]) assert.ok(stage.includes(text), text);
      assert.equal(await page.locator("img").count(), 0);
      assert.equal(await overflow(page), 0);
      await page.getByRole("button", { name: "Next" }).press("Enter");
    }
    assert.deepEqual(await page.locator(".pl-sides .pl-on").allTextContents(), ["tea", "milk"]);
  });
}
