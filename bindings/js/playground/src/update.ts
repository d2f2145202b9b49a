/**
 * Opens one update into its operations, by the rules in docs/format.md. The library keeps its trees in
 * forms that have no such moments, so they are worked out here, and `Run` checks where they lead.
 */

import type { TreeNode } from "dynhuff";

import { halved } from "./halving.js";

export type OperationKind = "count" | "split" | "interchange" | "slide" | "increment" | "halve";

/** A node's index in a tree is its place. The root has place 0, and a lower place is "ahead". */
export interface Operation {
  kind: OperationKind;
  before: TreeNode[];
  after: TreeNode[];
  /** The places, afterwards, of the node that it is about, and of the block that has played a part. */
  subject: number;
  block: number[];
  /** For each node that has moved: its new place, and its old one. */
  moved: Map<number, number>;
  /** Whether it is about the 0-node's sibling, which has waited for its ancestors. */
  hasWaited: boolean;
}

export interface Rules {
  algorithm: "vitter" | "fgk";
  arity: number;
  alphabetSize: number;
  keepsZeroNode: boolean;
  updateEvery: number;
  /** Infinity for never. */
  halveAt: number;
}

/** `count` is how often the letter has occurred, this time included. */
export function operationsOf(
  tree: TreeNode[],
  letter: number,
  count: number,
  rules: Rules,
): Operation[] {
  const update = new Update(tree, rules);
  if (count !== 1 && count % rules.updateEvery !== 0) {
    update.record("count", [...tree], update.leafOf(letter));
  } else if (rules.algorithm === "vitter") {
    update.byVitter(letter);
  } else {
    update.byFgk(letter);
  }
  if (update.nodes[0].weight >= rules.halveAt)
    update.record("halve", halved(update.nodes, rules), 0);
  return update.operations;
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Each operation makes a new list. A node that only moves stays the same object. */
class Update {
  readonly operations: Operation[] = [];
  #hasWaited = false;

  constructor(
    public nodes: TreeNode[],
    readonly rules: Rules,
  ) {}

  byVitter(letter: number): void {
    const seen = this.leafOf(letter);
    const leaf = seen < 0 ? this.#addLeaf(letter) : this.#interchangeWithLeader(seen);
    // The 0-node's sibling weighs as much as its parent, and must not slide past it.
    const waits = this.nodes[leaf + 1]?.kind === "zero";
    let place = waits ? this.#parentOf(leaf) : leaf;
    while (place >= 0) {
      const newPlace = this.#slideAndIncrement(place);
      place = this.#parentOf(this.nodes[newPlace].kind === "internal" ? place : newPlace);
    }
    this.#hasWaited = waits;
    if (waits) this.#slideAndIncrement(leaf);
  }

  byFgk(letter: number): void {
    const seen = this.leafOf(letter);
    const leaf = seen < 0 ? this.#addLeaf(letter) : seen;
    const waits = this.#leaderOf(leaf) === this.#parentOf(leaf);
    let place = waits ? this.#parentOf(leaf) : leaf;
    while (place >= 0) {
      place = this.#interchangeWithLeader(place);
      this.#increment(place);
      place = this.#parentOf(place);
    }
    this.#hasWaited = waits;
    if (waits) this.#increment(leaf);
  }

  /** −1 if the letter is new. */
  leafOf(letter: number): number {
    return this.nodes.findIndex((node) => node.kind === "letter" && node.letter === letter);
  }

  record(kind: OperationKind, after: TreeNode[], subject: number, block: number[] = []): void {
    const before = this.nodes;
    const moved = new Map<number, number>();
    for (const [place, node] of after.entries()) {
      if (node === before[place]) continue;
      const oldPlace = node.kind === "letter" ? this.leafOf(node.letter) : before.indexOf(node);
      if (oldPlace >= 0 && oldPlace !== place) moved.set(place, oldPlace);
    }
    this.operations.push({
      kind,
      before,
      after,
      subject,
      block,
      moved,
      hasWaited: this.#hasWaited,
    });
    this.nodes = after;
  }

  /** −1 for the root. */
  #parentOf(place: number): number {
    return this.nodes.findIndex(
      (node) => node.kind === "internal" && node.children.includes(place),
    );
  }

  #areInOneBlock(first: TreeNode | undefined, second: TreeNode): boolean {
    const isSameKind = (first?.kind === "internal") === (second.kind === "internal");
    return first?.weight === second.weight && (isSameKind || this.rules.algorithm === "fgk");
  }

  #leaderOf(place: number): number {
    let leader = place;
    while (this.#areInOneBlock(this.nodes[leader - 1], this.nodes[place])) leader--;
    return leader;
  }

  #addLeaf(letter: number): number {
    const { arity, alphabetSize, keepsZeroNode } = this.rules;
    const [nodes, zeroNode] = [[...this.nodes], this.nodes.length - 1];
    const isLast = nodes.filter(({ kind }) => kind === "letter").length === alphabetSize - 1;
    if (isLast && !keepsZeroNode) {
      nodes[zeroNode] = { kind: "spare", weight: 0 };
    } else if (!nodes.some(({ kind }) => kind === "spare")) {
      const children = range(zeroNode + 1, zeroNode + arity).reverse();
      nodes[zeroNode] = { kind: "internal", weight: 0, children };
      for (let spares = 1; spares < arity; spares++) nodes.push({ kind: "spare", weight: 0 });
      nodes.push({ kind: "zero", weight: 0 });
    }
    const leaf = nodes.findIndex(({ kind }) => kind === "spare");
    nodes[leaf] = { kind: "letter", weight: 0, letter };
    this.record("split", nodes, leaf);
    return leaf;
  }

  /** Returns the node's new place. */
  #interchangeWithLeader(place: number): number {
    const [nodes, leader] = [[...this.nodes], this.#leaderOf(place)];
    if (leader === place) return place;
    let last = place;
    while (this.#areInOneBlock(nodes[last + 1], nodes[place])) last++;
    [nodes[leader], nodes[place]] = [nodes[place], nodes[leader]];
    this.record("interchange", nodes, leader, range(leader, last));
    return leader;
  }

  /** Returns the node's new place. */
  #slideAndIncrement(place: number): number {
    const [node, ahead] = [this.nodes[place], this.nodes[place - 1]];
    const mustSlide =
      node.kind === "internal"
        ? ahead?.kind === "letter" && ahead.weight === node.weight + 1
        : ahead?.kind === "internal" && ahead.weight === node.weight;
    const newPlace = mustSlide ? this.#leaderOf(place - 1) : place;
    if (mustSlide) {
      const nodes = [...this.nodes];
      nodes.splice(newPlace, 0, ...nodes.splice(place, 1));
      this.record("slide", nodes, newPlace, range(newPlace + 1, place));
    }
    this.#increment(newPlace);
    return newPlace;
  }

  #increment(place: number): void {
    const nodes = [...this.nodes];
    nodes[place] = { ...nodes[place], weight: nodes[place].weight + 1 };
    this.record("increment", nodes, place);
  }
}
