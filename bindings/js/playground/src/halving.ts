/** Halves the leaves' weights, and builds a tree from them as docs/format.md says. */

import type { TreeNode } from "dynhuff";

export function halved(
  old: TreeNode[],
  { algorithm, arity }: { algorithm: string; arity: number },
): TreeNode[] {
  const leaves: TreeNode[] = old
    .filter(({ kind }) => kind === "letter")
    .map((leaf) => ({ ...leaf, weight: Math.ceil(leaf.weight / 2) }));

  // Halving adds no leaf, so the 0-node and the spares keep the last places.
  const nodes = [...old];
  let place = old.findIndex(({ weight }) => weight === 0);
  if (place < 0) place = old.length;
  let lastChild = old.length - 1;
  while (place-- > 0) {
    const children = Array.from({ length: arity }, (_, digit) => lastChild - digit);
    const areFilled = children.every((child) => child > place);
    const weight = areFilled
      ? children.reduce((sum, child) => sum + nodes[child].weight, 0)
      : Infinity;
    const leaf = leaves.at(-1);
    if (leaf && (leaf.weight < weight || (leaf.weight === weight && algorithm === "vitter"))) {
      nodes[place] = leaf;
      leaves.pop();
    } else {
      nodes[place] = { kind: "internal", weight, children };
      lastChild -= arity;
    }
  }
  return nodes;
}
