/** Places a tree's nodes, with each parent above the middle of its children. */

import type { TreeNode } from "dynhuff";

/** Both are in units of one node. The leftmost node has x = 0. */
export interface Position {
  x: number;
  depth: number;
}

/** A subtree's leftmost and rightmost x at each depth, measured from its root. */
type Outline = { left: number; right: number }[];

export function layOut(nodes: TreeNode[]): Position[] {
  const fromParent = nodes.map(() => 0);

  /** Puts each child as near to those before it as their outlines allow. */
  function outlineOf(place: number): Outline {
    const node = nodes[place];
    const children = node.kind === "internal" ? node.children : [];
    const joined: Outline = [];
    let x = 0;
    for (const child of children) {
      const outline = outlineOf(child);
      const shared = outline.slice(0, joined.length);
      x = Math.max(0, ...shared.map(({ left }, depth) => joined[depth].right + 1 - left));
      fromParent[child] = x;
      for (const [depth, { left, right }] of outline.entries()) {
        joined[depth] = { left: joined[depth]?.left ?? left + x, right: right + x };
      }
    }
    const middle = x / 2;
    for (const child of children) fromParent[child] -= middle;
    const below = joined.map(({ left, right }) => ({ left: left - middle, right: right - middle }));
    return [{ left: 0, right: 0 }, ...below];
  }

  const positions: Position[] = [];
  function put(place: number, x: number, depth: number): void {
    const node = nodes[place];
    positions[place] = { x, depth };
    if (node.kind !== "internal") return;
    for (const child of node.children) put(child, x + fromParent[child], depth + 1);
  }
  put(0, -Math.min(...outlineOf(0).map(({ left }) => left)), 0);
  return positions;
}
