import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
export const TESTS = join(PACKAGE, "../../tests");

export const read = (path) => new Uint8Array(readFileSync(join(TESTS, path)));
export const readLines = (path) => readFileSync(join(TESTS, path), "utf8").trim().split("\n");
export const text = (bytes) => new TextDecoder().decode(bytes);

/** The same bytes as `sample` in c_tests/check.h. */
export function sample(size, seed) {
  return new Uint8Array(size).map(() => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return (seed >>> 24) >> ((seed >>> 16) % 7);
  });
}

/** The browser in $CHROMIUM, or else the chromium on the PATH. */
export function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: ["--disable-gpu", "--disable-quic"],
  });
}
