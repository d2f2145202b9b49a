import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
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

async function open(settings = {}, width = 1280, options = {}) {
  const page = await browser.newPage({ viewport: { width, height: 800 }, ...options });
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

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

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
    /at 47 is interchanged with its leader at 48, and .* 49 is interchanged with its leader at 50/,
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

  await page.focus("#first");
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
    [{ message: "a".repeat(2001) }, "#problem", /has 2,001 characters, .* at most 2,000/],
    [{ halve: "51" }, "#problem", /twice the size/],
    [{ alphabet: "a-z, A-Z" }, "#problem", /space after a comma/],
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
  await page.click("text=own characters");
  assert.equal(await page.textContent("#fgk .text"), message);
  assert.equal(await page.locator("img").count(), 0);

  const file = String(await saved(page, "#fgk .save"));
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

for (const width of [1280, 360]) {
  test(`an update opens into its operations, and the tree holds still, at ${width} px`, async () => {
    const page = await open({ message: "abb", step: 6, show: "vitter" }, width);
    assert.deepEqual(await page.locator(".operations button").allTextContents(), [
      "1. Interchange 48 with its leader 49",
      "2. Slide from 49 to 50",
      "3. Increment 50",
      "4. Increment 51",
    ]);
    await page.click("text=2. Slide");
    assert.ok(await page.evaluate(() => document.getAnimations().length > 0));
    assert.match(
      await textOf(page, ".caption"),
      /“b” is about to weigh 2.* slides from 49 to 50.* internal nodes of weight 1/,
    );
    assert.match(await textOf(page, ".code [aria-current]"), /^slide/);
    assert.deepEqual(await nodesOf(page, '.node:has([stroke="#1d5fd1"])'), ["b 1 49→50"]);
    assert.deepEqual(await nodesOf(page, '.node:has([fill="#fdf0bf"])'), ["1 50→49"]);
    assert.match(page.url(), /step=6&operation=2$/);

    await page.click("#first");
    const [tops, steps] = [new Set(), []];
    while ((await page.getAttribute("#next", "aria-disabled")) === "false") {
      await page.keyboard.press("ArrowRight");
      steps.push(await textOf(page, "#step-name"));
      tops.add(await page.$eval(".tree", (tree) => tree.getBoundingClientRect().top + scrollY));
      assert.ok(
        await page.$eval(".caption", (caption) => caption.scrollHeight <= caption.clientHeight),
      );
    }
    assert.deepEqual([steps.length, steps.at(-1), tops.size], [15, "Step 6 of 6, operation 4", 1]);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const heights = await page.$$eval("button, input, select, textarea", (all) =>
      all.map((each) => each.offsetHeight),
    );
    assert.ok(heights.every((height) => height === 0 || height >= 44));
  });
}

test("a whole update shows the new node that has slid, and halving", async () => {
  const page = await open({ message: "abb", step: 4 });
  assert.match(
    await textOf(page, "#vitter .caption"),
    /is split and the internal node slides from 49 to 50/,
  );
  assert.deepEqual(await nodesOf(page, '#vitter .node:has([stroke="#c96a00"])'), [
    "1 49→50",
    "a 1 50→49",
  ]);
  await page.click("text=a small one");
  await page.click("#fgk >> text=Halve >> nth=-1");
  assert.match(await textOf(page, "#fgk .caption"), /root weighed 6, .* halved.* total of 4/);

  const halving = await open({
    message: "abcdaabbcd",
    alphabet: "abcd",
    halve: 8,
    step: 16,
    operation: 5,
  });
  assert.ok((await nodesOf(halving, "#vitter .node")).includes("a 2 7→6"));
});

test("on a phone, the second tree holds still and the codeword is whole", async () => {
  for (const start of [{ step: 0 }, { step: 0, operation: 1 }]) {
    const [page, tops] = [await open({ message: "abracadabra", ...start }, 375), new Set()];
    for (let step = 0; step < 22; step++) {
      await page.keyboard.press("ArrowRight");
      tops.add(
        await page.$eval("#fgk .tree", (tree) => tree.getBoundingClientRect().top + scrollY),
      );
      assert.ok(await page.$eval(".codeword", (word) => word.scrollWidth <= word.clientWidth));
    }
    assert.equal(tops.size, 1);
  }
});

test("a saved tree has its labels outside a browser, and is light in dark mode", async () => {
  const page = await open({ message: "abb", step: 6, operation: 2 }, 1280, { colorScheme: "dark" });
  assert.equal(
    await page.$eval("body", (body) => getComputedStyle(body).backgroundColor),
    "rgb(17, 21, 28)",
  );
  assert.equal(await page.getAttribute("#vitter svg > rect", "fill"), "#1b212b");
  assert.equal(String((await saved(page, "#vitter .save-png")).subarray(1, 4)), "PNG");

  const file = String(await saved(page, "#vitter .save"));
  assert.ok(file.includes('fill="#ffffff"') && !/paint-order|<style|<text[^>]*stroke/.test(file));
  const draw = (input) => execFileSync("rsvg-convert", { input });
  const labels = [...file.matchAll(/<text.*?<\/text>/g)];
  assert.equal(labels.length, 17);
  for (const { 0: label, index } of labels) {
    assert.notDeepEqual(
      draw(file.slice(0, index) + file.slice(index + label.length)),
      draw(file),
      label,
    );
  }
});

test("a node's number does not depend on later letters", async () => {
  for (const message of ["ab", "abc"]) {
    const page = await open({ message, alphabet: "abc", step: 1 });
    assert.deepEqual(await nodesOf(page, "#fgk .node"), ["0-node 0 5"]);
  }
});

test("a long message keeps its controls and its codeword beside the tree", async () => {
  const message = Array.from({ length: 2000 }, (_, index) =>
    String.fromCharCode(33 + ((index * index) % 89)),
  );
  const page = await open({ message: message.join("").replaceAll("!", "é"), alphabet: "" }, 360);
  assert.match(await textOf(page, "#problem"), /has 2,023 bytes in UTF-8 \(2,000 characters\)/);
  await page.click("text=own characters");
  assert.ok((await page.locator("[name=message]").boundingBox()).height > 100);
  const [codeword, buttons] = await Promise.all(
    [".codeword", ".save"].map((part) => page.locator(`#vitter ${part}`).boundingBox()),
  );
  assert.ok(buttons.y - codeword.y < 900);
  const [circle, weight] = await page.$eval("#vitter .node", (root) =>
    [0, 1].map((index) => root.children[index].getBBox().width),
  );
  assert.ok(weight < circle - 4);

  await page.click("#vitter .tree");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await textOf(page, "#step-name"), "Step 3999 of 4000");
  await page.fill("[name=alphabet]", "");
  await page.fill("[name=message]", "abcdefghijkl");
  await page.setViewportSize({ width: 800, height: 360 });
  await page.waitForSelector("#vitter .fit", { state: "hidden" });
  await page.setViewportSize({ width: 360, height: 800 });
  await page.waitForSelector("#vitter .fit");
});

test("the step survives a mistake, and Back returns from decoding", async () => {
  const page = await open({ message: "abracadabra", step: 7 });
  await page.fill("[name=arity]", "");
  await page.fill("[name=arity]", "2");
  assert.equal(await textOf(page, "#step-name"), "Step 7 of 22");

  await page.click("#fgk .decode");
  await page.fill("[name=bits]", (await page.inputValue("[name=bits]")).replaceAll(" ", ","));
  assert.equal(await textOf(page, "#fgk .decoded p"), "abracadabra");
  await page.goBack();
  await page.waitForSelector("#message-field");
  assert.equal(await textOf(page, "#step-name"), "Step 7 of 22");
});

test("the algorithm that can decode the bits comes first", async () => {
  const encoding = await open({ message: "aardvark" });
  const page = await open({ task: "decode", bits: await textOf(encoding, "#fgk .bits") });
  assert.notEqual(await textOf(page, "#vitter .problem"), "");
  assert.equal(await textOf(page, ".panel:first-child .decoded p"), "aardvark");
});

test("a missing character can be added, and one that cannot be seen has a label", async () => {
  const page = await open({ message: "a\n" });
  await page.click("text=Add a line break");
  assert.equal(await page.inputValue("[name=alphabet]"), "a-z,\\n");
  await page.fill("[name=message]", "❤️e\u0301");
  await page.click("text=own characters");
  assert.match((await nodesOf(page, "#fgk .node")).join(), /^(?=.*xFE0F 1)(?=.*x301 1)/);
});
