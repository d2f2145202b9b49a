/** What there is to see at one step. Each letter has two: it is sent, and the tree is updated. */

import type { TreeNode } from "dynhuff";

import type { Run } from "./run.js";

export interface Step {
  /** A node's index in this list is its place. Its number is `rootNumber` minus its place. */
  nodes: TreeNode[];
  rootNumber: number;
  /** Each block is a list of places. */
  blocks: number[][];
  /** The places on the path that is sent, from the root on. */
  path: number[];
  /** For each node that the update has moved: its new place, and its old one. */
  moved: Map<number, number>;
  added: Set<number>;
  /** The number of letters that have been sent. */
  sent: number;
  caption: string;
}

export function stepOf(run: Run, wanted: number): Step {
  const index = Math.min(wanted, 2 * run.letters.length);
  const [updates, sent] = [Math.floor(index / 2), Math.ceil(index / 2)];
  const nodes = run.treeAfter(updates);
  const step: Step = {
    nodes,
    rootNumber: run.rootNumber,
    blocks: blocksOf(nodes, run.algorithm === "vitter"),
    path: [],
    moved: new Map(),
    added: new Set(),
    sent,
    caption: "At the start, the tree is only the 0-node.",
  };
  if (sent > updates) {
    showSending(step, run);
  } else if (sent > 0) {
    showUpdate(step, run, run.treeAfter(updates - 1));
  }
  return step;
}

function blocksOf(nodes: TreeNode[], separatesLeaves: boolean): number[][] {
  const key = (node: TreeNode) => `${node.weight} ${separatesLeaves && node.kind === "internal"}`;
  const blocks: number[][] = [];
  for (const [place, node] of nodes.entries()) {
    if (place === 0 || key(node) !== key(nodes[place - 1])) blocks.push([]);
    blocks[blocks.length - 1].push(place);
  }
  return blocks;
}

function showSending(step: Step, run: Run): void {
  const { path, escape } = run.codewords[step.sent - 1];
  let place = 0;
  step.path.push(place);
  for (const digit of path) {
    const node = step.nodes[place];
    if (node.kind === "internal") place = node.children[digit];
    step.path.push(place);
  }

  const letter = run.letters[step.sent - 1];
  const label = `“${run.alphabet.label(letter)}”`;
  const [pathText, escapeText] = [path, escape].map((digits) => digits.join("") || "empty");
  const isNew = step.nodes[place].kind !== "letter";
  if (run.settings.task === "decode") {
    step.caption = isNew
      ? `The path (${pathText}) leads to the 0-node, so an escape follows (${escapeText}). ` +
        `It names letter ${step.sent}, ${label}.`
      : `The path ${pathText} leads to a leaf, so letter ${step.sent} is ${label}.`;
  } else {
    step.caption = isNew
      ? `Letter ${step.sent}, ${label}, is new. Its codeword is the path to the 0-node ` +
        `(${pathText}), and then its escape (${escapeText}).`
      : `Letter ${step.sent}, ${label}, has a leaf, so its codeword is the path to it: ${pathText}.`;
  }
  if (isNew && run.arity === 2 && run.settings.escape === "fixed") {
    const subtracted = letter - Number.parseInt(escapeText, 2);
    const sum = subtracted > 0 ? `, minus ${subtracted}` : "";
    step.caption += ` That is its index in the alphabet, ${letter}${sum}.`;
  }
}

/** An internal node takes its children along when it moves, so they tell which node it is. */
function identity(node: TreeNode): string | undefined {
  if (node.kind === "internal") return `parent of ${node.children[0]}`;
  return node.kind === "letter" ? `letter ${node.letter}` : undefined;
}

function showUpdate(step: Step, run: Run, before: TreeNode[]): void {
  const oldPlaces = new Map(before.map((node, place) => [identity(node), place]));
  for (const [place, node] of step.nodes.entries()) {
    if (identity(node) === undefined) continue;
    const oldPlace = oldPlaces.get(identity(node));
    if (oldPlace === undefined) {
      step.added.add(place);
    } else if (oldPlace !== place) {
      step.moved.set(place, oldPlace);
    }
  }

  const label = run.alphabet.label(run.letters[step.sent - 1]);
  if (step.nodes[0].weight === before[0].weight) {
    step.caption = `“${label}” has not reached its next updating point, so the tree stays as it is.`;
    return;
  }
  const change = step.added.size > 0 ? "gets a leaf" : "gains weight";
  const moves = describeMoves(step, run);
  const listed = moves.length > 6 ? `moves ${step.moved.size} nodes` : moves.join(", and ");
  const moving = moves.length > 0 ? `The update ${listed}.` : "No older node has to move.";
  step.caption = `“${label}” ${change}. ${moving}`;
}

/** From the bottom up, as an update works. Two nodes that have traded places are one swap. */
function describeMoves(step: Step, run: Run): string[] {
  const numberOf = (place: number) => step.rootNumber - place;
  const nameAt = (place: number) => {
    const node = step.nodes[place];
    return node.kind === "letter" ? `“${run.alphabet.label(node.letter)}”` : "a subtree";
  };
  const moves: string[] = [];
  for (const [place, oldPlace] of [...step.moved].reverse()) {
    if (step.moved.get(oldPlace) !== place) {
      moves.push(`moves ${nameAt(place)} from ${numberOf(oldPlace)} to ${numberOf(place)}`);
    } else if (place > oldPlace) {
      moves.push(`swaps nodes ${numberOf(place)} and ${numberOf(oldPlace)}`);
    }
  }
  return moves;
}
