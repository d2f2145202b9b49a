// Prints the package's speeds as ratios to the native library's portable path.
//
//     node bindings/js/benchmark.js PROGRAM FILE
//
// PROGRAM is benches/one_shot_loop.c, built against libdynhuff.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { compress, decompress } from "./dist/index.js";

const [program, file] = process.argv.slice(2);
const data = readFileSync(file);

function bestSeconds(call) {
  let best = Infinity;
  for (let round = 0; round < 10; round++) {
    const start = performance.now();
    call();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

// Each mode's name, its options, and the program's arguments for it.
const modes = [
  ["vitter", {}, ["0", "0"]],
  ["fgk", { algorithm: "fgk" }, ["1", "0"]],
  ["periodic", { algorithm: "periodic" }, ["2", "0"]],
  ["order 2", { order: 2 }, ["0", "2"]],
];
for (const [name, options, numbers] of modes) {
  const frame = compress(data, options);
  // The two take turns, and each one's best time counts.
  let [native, ours] = [[], []];
  const least = (best, times) => times.map((time, index) => Math.min(time, best[index] ?? time));
  for (let turn = 0; turn < 4; turn++) {
    native = least(
      native,
      execFileSync(program, [file, ...numbers])
        .toString()
        .split(" "),
    );
    ours = least(ours, [() => compress(data, options), () => decompress(frame)].map(bestSeconds));
  }
  const ratios = ours.map((seconds, index) => (native[index] / seconds).toFixed(2));
  console.log(`| ${name} | ${ratios.join(" / ")} |`);
}
