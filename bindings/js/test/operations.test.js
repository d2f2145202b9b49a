// The playground's operations, against the library's own trees.

import assert from "node:assert/strict";
import { test } from "node:test";

import { buildSync } from "esbuild";

import { PACKAGE } from "./support.js";

const contents = `export { Run } from "./run.js"; export { DEFAULTS } from "./settings.js"; export { stepOf } from "./step.js";`;
const [bundle] = buildSync({
  stdin: { contents, resolveDir: `${PACKAGE}/playground/src` },
  bundle: true,
  format: "esm",
  target: "es2022",
  write: false,
}).outputFiles;
const { DEFAULTS, Run, stepOf } = await import(
  `data:text/javascript,${encodeURIComponent(bundle.text)}`
);

/** Every place but the root's is the child of one node, and can be reached from the root. */
function assertIsTree(nodes) {
  const reached = [0];
  for (const place of reached)
    if (reached.length <= nodes.length) reached.push(...(nodes[place].children ?? []));
  assert.deepEqual(
    reached.sort((left, right) => left - right),
    [...nodes.keys()],
  );
}

test("the operations lead to the library's tree, with every option", () => {
  let seed = 1;
  const below = (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const kinds = new Set();
  for (let round = 0; round < 600; round++) {
    const alphabet = "abcdefghijklmnopqrstuvwxyz".slice(0, 2 + below(round % 2 ? 6 : 25));
    const skewed = () => alphabet[below(1 + below(alphabet.length))];
    const settings = {
      ...DEFAULTS,
      alphabet,
      message: Array.from({ length: 90 }, skewed).join(""),
      escape: ["fixed", "shrinking"][below(2)],
      arity: String(below(2) ? 2 : 2 + below(9)),
      every: String(below(2) ? 1 : 1 + below(4)),
      halve: below(2) ? "" : String(2 * alphabet.length + below(9)),
    };
    const algorithm = ["vitter", "fgk"][below(2)];
    const run = new Run(algorithm, settings);
    for (let number = 1; number <= run.letters.length; number++) {
      let tree = run.treeAfter(number - 1);
      for (const { kind, before, after } of run.operationsAt(number)) {
        assert.deepEqual(before, tree);
        assertIsTree((tree = after));
        kinds.add(`${algorithm} ${kind}`);
      }
      assert.deepEqual(tree, run.treeAfter(number));
    }
    const { caption } = stepOf(run, { step: 2 + 2 * below(90), operation: 1 + below(6) });
    assert.match(caption, /^(Finished\. )?(This is occurrence [^.]*\. )?[^.]*\.$/);
    assert.doesNotMatch(caption, /undefined|NaN/);
  }
  assert.equal(kinds.size, 11);
  assert.ok(!kinds.has("fgk slide"));
});

test("abracadabra slides where the paper's algorithm does", () => {
  const run = new Run("vitter", { ...DEFAULTS, message: "abracadabra" });
  const moves = (step) => run.operationsAt(step / 2).filter(({ moved }) => moved.size > 0);
  for (const step of [6, 10, 14]) {
    const [{ kind, after, subject }] = moves(step);
    assert.deepEqual([kind, after[subject].kind, after[subject].weight], ["slide", "internal", 0]);
  }
  for (const step of [8, 12])
    assert.deepEqual(new Set(moves(step).map(({ kind }) => kind)), new Set(["slide"]));
});
