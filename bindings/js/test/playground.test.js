import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";

import { PACKAGE, launchBrowser, readLines } from "./support.js";

let server, browser, address;
const errors = [];

before(async () => {
  server = spawn(process.execPath, ["playground/serve.js", "0"], {
    cwd: PACKAGE,
    stdio: ["ignore", "pipe", "inherit"],
  });
  [address] = String(await once(server.stdout, "data")).match(/http\S+/);
  browser = await launchBrowser();
});
afterEach(() => assert.deepEqual(errors, []));
after(async () => {
  await browser.close();
  server.kill();
  assert.deepEqual(await once(server, "exit"), [0, null]);
});

async function open(settings = {}, width = 1280) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(`${address}#${new URLSearchParams(settings)}`);
  return page;
}

const textOf = async (page, selector) => (await page.textContent(selector)).trim();
const nodesOf = (page, selector) =>
  page.$$eval(selector, (nodes) =>
    nodes.map((node) =>
      [...node.querySelectorAll("text")].map((text) => text.textContent).join(" "),
    ),
  );

test("it opens on the textbook's example, with its bits and node numbers", async () => {
  const page = await open();
  assert.equal(await textOf(page, "#step-name"), "Step 1 of 16");
  await page.click("#last");
  const row = readLines("vectors/codewords.tsv").find((line) => line.endsWith("textbook"));
  assert.equal(await textOf(page, "#fgk .bits"), row.split("\t")[5].replaceAll(",", " "));

  await page.fill("[name=message]", "aard");
  const tree = ["4 51", "a 2 50", "2 49", "r 1 48", "1 47", "d 1 46", "0-node 0 45"];
  assert.deepEqual(await nodesOf(page, "#fgk .node"), tree);
  const blocks = await page.locator("#fgk .blocks li").allTextContents();
  assert.deepEqual(blocks, ["45 weight 0", "46–48 weight 1", "49–50 weight 2", "51 weight 4"]);
});

test("the keyboard steps through the path and the moves", async () => {
  const page = await open({ message: "aardv" });
  assert.match(
    await textOf(page, "#fgk .caption"),
    /swaps nodes 47 and 48, and swaps nodes 49 and 50/,
  );
  assert.deepEqual(await nodesOf(page, '#fgk .node:has([stroke="#c96a00"])'), [
    "3 49→50",
    "a 2 50→49",
    "2 47→48",
    "r 1 48→47",
  ]);
  await page.keyboard.press("ArrowLeft");
  assert.match(
    await textOf(page, "#fgk .caption"),
    /0-node \(000\).*escape \(1011\).* 21, minus 10/,
  );
  assert.equal(await page.locator('#fgk line[stroke="#b3261e"]').count(), 3);

  for (let presses = 0; presses < 8; presses++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await textOf(page, "#step-name"), "Step 0 of 10");
  await page.keyboard.press("ArrowRight");
  assert.equal(await textOf(page, "#vitter .bits"), "00000");
});

test("the address brings everything back", async () => {
  const page = await open();
  await page.fill("[name=alphabet]", "");
  await page.fill("[name=message]", "ü &#%+\nüü üü");
  await page.fill("[name=arity]", "3");
  await page.fill("[name=every]", "2");
  await page.selectOption("[name=escape]", "shrinking");
  await page.click("#back");
  const other = await open();
  await other.goto(page.url());
  await other.waitForSelector("#vitter .note:not(:empty)");
  assert.equal(await other.innerHTML("#panels"), await page.innerHTML("#panels"));

  await page.click("#fgk .decode");
  assert.equal(await page.textContent("#fgk .text"), "ü &#%+\nüü üü");
});

test("bad input gets a message that says where", async () => {
  for (const [settings, selector, message] of [
    [{ task: "decode", bits: "000 x" }, "#problem", /Character 5 of the bits, “x”/],
    [{ task: "decode", bits: "00000 1 01" }, "#fgk .problem", /after bit 8, .* starts at bit 7/],
    [{ task: "decode", bits: "00000 000000" }, "#fgk .problem", /fails at bit 11: .* at bit 6/],
    [{ task: "decode", bits: "2", arity: "3" }, "#vitter .problem", /Digit 1 is 2/],
    [{ message: "abC" }, "#problem", /Character 3 of the message, “C”/],
    [{ message: "a".repeat(2001) }, "#problem", /at most 2000/],
    [{ alphabet: "z-a" }, "#problem", /backwards/],
    [{ alphabet: "a" }, "#problem", /at least two/],
    [{ arity: "99", show: "?", step: "-x" }, "#problem", /from 2 to 10/],
  ]) {
    assert.match(await textOf(await open(settings), selector), message);
  }
});

test("what a user types stays text, also in a saved tree", async () => {
  const message = '<img src=x onerror="alert(1)">&amp;,-\\\u0001';
  const page = await open({ message });
  await page.click("#fit-alphabet");
  assert.equal(await page.textContent("#fgk .text"), message);
  assert.equal(await page.locator("img").count(), 0);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#fgk .save")]);
  const file = readFileSync(await download.path(), "utf8");
  const nodes = await page.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    return parsed.querySelector("parsererror") ? 0 : parsed.querySelectorAll(".node").length;
  }, file);
  assert.equal(nodes, 2 * new Set(message).size + 1);
});

test("60 leaves stay legible at a phone's width", async () => {
  const message = String.fromCharCode(...Array.from({ length: 60 }, (_, index) => 48 + index));
  const page = await open({ message, alphabet: "" }, 360);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const boxes = await page.$$eval("#vitter .node", (nodes) =>
    nodes.map((node) => node.getBoundingClientRect().toJSON()),
  );
  assert.equal(boxes.length, 121);
  for (const [index, box] of boxes.entries()) {
    assert.ok(box.width >= 28);
    const overlaps = (other) =>
      other.left < box.right &&
      box.left < other.right &&
      other.top < box.bottom &&
      box.top < other.bottom;
    assert.ok(!boxes.slice(0, index).some(overlaps));
  }
  await page.click("#vitter .fit");
  assert.ok((await page.locator("#vitter svg").boundingBox()).width < 360);
});
