// The tarball of `npm pack` in an empty project, in Node and in a browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { buildSync, context } from "esbuild";

import { PACKAGE, launchBrowser } from "./support.js";

const project = mkdtempSync(join(tmpdir(), "dynhuff-"));
const write = (name, contents) => writeFileSync(join(project, name), contents);
const run = (program, ...values) => execFileSync(program, values, { cwd: project }).toString();

const PROGRAM = `
  import { Coder, CompressStream, DecompressStream, compress } from "dynhuff";
  const stream = new Blob(["streamed"]).stream().pipeThrough(new CompressStream({ flush: true }));
  new Response(stream.pipeThrough(new DecompressStream())).text().then((text) => {
    console.log([text, compress("abb", { format: "raw" }), new Coder(26).nodes().length].join(" "));
  });`;
const EXPECTED = "streamed 97,49,96 1";

before(() => {
  write("package.json", '{ "type": "module" }');
  const tarball = run("npm", "pack", "--silent", "--ignore-scripts", PACKAGE).trim();
  run("npm", "install", "--silent", "--offline", `./${tarball}`);
  write("program.js", PROGRAM);
});
after(() => rmSync(project, { recursive: true }));

test("it runs in Node", () => {
  assert.equal(run(process.execPath, "program.js").trim(), EXPECTED);
});

test("it takes a compiled module where it cannot compile one", () => {
  write(
    "locked.js",
    `import assert from "node:assert";
     import { readFileSync } from "node:fs";
     const file = new URL(import.meta.resolve("dynhuff/dynhuff.wasm"));
     const module = new WebAssembly.Module(readFileSync(file));
     WebAssembly.Module = function () { throw new WebAssembly.CompileError("not allowed"); };
     void Response; // Node loads this on first use, and needs what is deleted next.
     delete globalThis.FinalizationRegistry;
     const { compress, useModule } = await import("dynhuff");
     assert.throws(() => compress("abb"), /useModule/);
     useModule(module);
     await import("./program.js");`,
  );
  assert.equal(run(process.execPath, "locked.js").trim(), EXPECTED);
});

test("its types check a caller", () => {
  write("typed.ts", `${PROGRAM}\n// @ts-expect-error\ncompress("", { algorithm: "zip" });`);
  const tsc = join(PACKAGE, "node_modules/.bin/tsc");
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts"];
  assert.equal(run(tsc, ...flags), "");
  const nodeTypes = ["--types", "node", "--typeRoots", join(PACKAGE, "node_modules/@types")];
  assert.equal(run(tsc, ...flags, "--lib", "es2022", ...nodeTypes), "");
});

test("the samples in its README run", () => {
  const readme = readFileSync(join(project, "node_modules/dynhuff/README.md"), "utf8");
  const samples = [...readme.matchAll(/^```js\n(.*?)^```$/gms)];
  assert.ok(samples.length > 2);
  for (const [, code] of samples) {
    write("sample.js", code);
    const comments = [...code.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, printed]) => printed);
    assert.equal(run(process.execPath, "sample.js").trim(), comments.join("\n"));
  }
});

test("it runs in a browser, with and without a bundler", async (t) => {
  buildSync({
    absWorkingDir: project,
    entryPoints: ["program.js"],
    bundle: true,
    outfile: "bundle.js",
  });
  write("bundled.html", '<link rel="icon" href="data:,"><script src="bundle.js"></script>');
  write(
    "plain.html",
    `<link rel="icon" href="data:,">
     <script type="importmap">{ "imports": { "dynhuff": "./node_modules/dynhuff/dist/index.js" } }</script>
     <script type="module" src="program.js"></script>`,
  );
  const [server, browser] = await Promise.all([context({}), launchBrowser()]);
  t.after(() => Promise.all([server.dispose(), browser.close()]));
  const { port } = await server.serve({ host: "127.0.0.1", port: 0, servedir: project });
  for (const name of ["bundled", "plain"]) {
    const page = await browser.newPage();
    const [message] = await Promise.all([
      page.waitForEvent("console"),
      page.goto(`http://127.0.0.1:${port}/${name}.html`),
    ]);
    assert.equal(message.text(), EXPECTED);
  }
});
