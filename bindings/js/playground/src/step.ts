/** What there is to see at one step. Each letter has two: it is sent, and the tree is updated. */

import type { TreeNode } from "dynhuff";

import type { Run } from "./run.js";
import type { Position } from "./settings.js";
import type { Operation } from "./update.js";
import { type Words, wordsFor } from "./words.js";

export interface Step {
  /** A node's index in this list is its place. Its number is `rootNumber` minus its place. */
  nodes: TreeNode[];
  rootNumber: number;
  /** Each block is a list of places. */
  blocks: number[][];
  /** The places on the path that is sent, from the root on. */
  path: number[];
  /** For each node that has moved: its new place, and its old one. */
  moved: Map<number, number>;
  added: Set<number>;
  /** The place of the node that this is about. */
  subject: number;
  /** The number of letters that have been sent. */
  sent: number;
  caption: string;
  /** The titles of an update's operations, and the one that is shown alone, if any. */
  titles: string[];
  operation?: Operation & { number: number };
}

export function stepOf(run: Run, position: Position): Step {
  const index = Math.min(position.step, 2 * run.letters.length);
  const [updates, sent] = [Math.floor(index / 2), Math.ceil(index / 2)];
  const operations = sent > 0 && sent === updates ? run.operationsAt(sent) : [];
  // The other algorithm may have more steps, or more operations in this one.
  const number = Math.min(
    index < position.step ? Infinity : (position.operation ?? Infinity),
    operations.length,
  );
  const nodes = operations[number - 1]?.after ?? run.treeAfter(updates);
  const words = operations.map((operation) => wordsFor(operation, run, run.occurrencesAt(sent)));
  const step: Step = {
    nodes,
    rootNumber: run.rootNumberOf(nodes),
    blocks: blocksOf(nodes, run.rules.algorithm === "vitter"),
    path: [],
    moved: new Map(),
    added: new Set(),
    subject: 0,
    sent,
    caption: "At the start, the tree is only the 0-node.",
    titles: words.map(({ title }) => title),
  };
  if (sent > updates) {
    showSending(step, run);
  } else if (sent > 0 && position.operation !== undefined) {
    step.operation = { ...operations[number - 1], number };
    showChanges(step, [step.operation]);
    [step.subject, step.caption] = [step.operation.subject, words[number - 1].sentence];
  } else if (sent > 0) {
    showChanges(step, operations);
    step.subject = nodes.findIndex(
      (node) => node.kind === "letter" && node.letter === run.letters[sent - 1],
    );
    const label = `“${run.alphabet.label(run.letters[sent - 1])}”`;
    step.caption =
      operations[0].kind === "count"
        ? words.map(({ sentence }) => sentence).join(" ")
        : summaryOf(words, label);
  }
  const [count, { updateEvery }] = [run.occurrencesAt(sent), run.rules];
  const isAtStart = position.operation === undefined || number === 1;
  if (operations.length > 0 && isAtStart && updateEvery > 1 && count % updateEvery === 0)
    step.caption = `This is occurrence ${count}, a multiple of ${updateEvery}. ${step.caption}`;
  if (index < position.step || (number > 0 && number < (position.operation ?? 0)))
    step.caption = `Finished. ${step.caption}`;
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

  step.subject = place;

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
  if (isNew && run.rules.arity === 2 && run.settings.escape === "fixed") {
    const subtracted = letter - Number.parseInt(escapeText, 2);
    const sum = subtracted > 0 ? `, minus ${subtracted}` : "";
    step.caption += ` That is its index in the alphabet, ${letter}${sum}.`;
  }
}

/** Follows each node through the operations. */
function showChanges(step: Step, operations: Operation[]): void {
  let origins = step.nodes.map((_, place) => ({ place, isNew: false }));
  for (const { kind, before, after, moved } of operations) {
    const earlier = origins;
    origins = after.map((node, place) => {
      if (kind === "halve" && node.kind !== "letter") return { place, isNew: false };
      const isNew = kind === "split" && node !== before[place] && node.kind !== "zero";
      return isNew ? { place, isNew } : earlier[moved.get(place) ?? place];
    });
  }
  for (const [place, origin] of origins.entries()) {
    if (origin.isNew) step.added.add(place);
    if (origin.place !== place) step.moved.set(place, origin.place);
  }
}

function summaryOf(words: Words[], label: string): string {
  const clauses = words.flatMap(({ clause }) => clause ?? []);
  const increments = words.length - clauses.length;
  const counted = increments === 1 ? "one weight" : `${increments} weights`;
  return clauses.length === 0
    ? `The update for ${label} increments ${counted}, and no node has to move.`
    : `The update for ${label} increments ${counted}. On its way, ${new Intl.ListFormat("en").format(clauses)}.`;
}
