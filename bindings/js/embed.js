// Writes a WebAssembly file as dist/binary.js. The package then loads in the same way in Node, in a
// browser and under any bundler, with nothing to fetch and nothing to await. The module is deflated
// first, because text would make it a third larger.

import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";

import { buildSync } from "esbuild";

const deflated = deflateRawSync(readFileSync(process.argv[2]), { level: 9 });
const licence = readFileSync("node_modules/fflate/LICENSE", "utf8");

buildSync({
  stdin: {
    contents: `
      import { inflateSync } from "fflate";
      const text = atob("${deflated.toString("base64")}");
      const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
      export const binary = inflateSync(bytes);`,
    resolveDir: ".",
  },
  banner: { js: `/*! This file includes the inflate function of fflate.\n\n${licence}*/` },
  bundle: true,
  format: "esm",
  minify: true,
  outfile: "dist/binary.js",
});
