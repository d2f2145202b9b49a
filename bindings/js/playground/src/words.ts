/** What the page says of an operation, and the pseudocode that it belongs to. */

import type { TreeNode } from "dynhuff";

import type { Run } from "./run.js";
import type { Operation, OperationKind, Rules } from "./update.js";

export interface CodeLine {
  text: string;
  isIndented?: boolean;
  /** The operations that it stands for. "last" is any that has waited. */
  kind?: OperationKind | "last";
}

export function pseudocode({ algorithm, arity, updateEvery, halveAt }: Rules): CodeLine[] {
  const lines: CodeLine[] = [];
  if (updateEvery > 1) {
    lines.push({
      kind: "count",
      text: `count the letter; go on only at 1, and at multiples of ${updateEvery}`,
    });
  }
  lines.push({
    kind: "split",
    text: `if it is new, ${arity > 2 ? "take a spare or " : ""}split the 0-node`,
  });
  const climb = { text: "start at its leaf, and repeat up to the root:" };
  if (algorithm === "vitter") {
    lines.push(
      { kind: "interchange", text: "otherwise interchange its leaf with its leader" },
      climb,
    );
    lines.push({
      kind: "slide",
      text: "slide it past the block that it must overtake, if any",
      isIndented: true,
    });
  } else {
    lines.push(climb, {
      kind: "interchange",
      text: "interchange it with its leader",
      isIndented: true,
    });
  }
  lines.push({ kind: "increment", text: "increment its weight", isIndented: true });
  const former = algorithm === "vitter" ? "; for an internal node that slid, the former one" : "";
  lines.push({ text: `go to its parent${former}`, isIndented: true });
  lines.push({ kind: "last", text: "a leaf as heavy as its parent is incremented last" });
  if (halveAt < Infinity)
    lines.push({ kind: "halve", text: `if the root weighs ${halveAt} or more, halve` });
  return lines;
}

export const lineOf = ({ kind, hasWaited }: Operation): CodeLine["kind"] =>
  hasWaited && kind !== "halve" ? "last" : kind;

export interface Words {
  /** A few words, for a list. */
  title: string;
  /** What happens, for the summary of an update. An increment has none. */
  clause?: string;
  /** One sentence that says why. */
  sentence: string;
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** `count` is how often the letter has occurred. */
export function wordsFor(operation: Operation, run: Run, count: number): Words {
  const { before, after, subject, block, moved } = operation;
  const [node, { weight }] = [after[subject], after[subject]];
  const numberOf = (place: number) => run.rootNumberOf(after) - place;
  const nameOf = (other: TreeNode) =>
    other.kind === "letter" ? `“${run.alphabet.label(other.letter)}”` : "the internal node";
  const [name, oldPlace] = [nameOf(node), moved.get(subject) ?? subject];
  const [from, to] = [numberOf(oldPlace), numberOf(subject)];

  switch (operation.kind) {
    case "count":
      return {
        title: "Count it",
        sentence: `${name} has now occurred ${count} times, which is no multiple of the updating point ${run.rules.updateEvery}, so no weight rises.`,
      };
    case "split":
      return wordsForNewLeaf(operation, name, run.rootNumberOf(after) - run.rootNumberOf(before));
    case "interchange": {
      const members = run.rules.algorithm === "vitter" ? "leaves" : "nodes";
      return {
        title: `Interchange ${from} with its leader ${to}`,
        clause: `${name} at ${from} is interchanged with its leader at ${to}`,
        sentence:
          `${capitalised(name)} at ${from} is about to weigh ${weight + 1}, so it is interchanged with the leader of the ` +
          `${members} of weight ${weight}, ${nameOf(after[oldPlace])} at ${to}, to be ahead of them all.`,
      };
    }
    case "slide": {
      const passed = `past the block of ${node.kind === "internal" ? "leaves" : "internal nodes"} of weight ${after[block[0]].weight}`;
      const reason =
        node.kind === "internal"
          ? "must be ahead of the leaves of that weight"
          : "must be ahead of all that is lighter";
      return {
        title: `Slide from ${from} to ${to}`,
        clause: `${name} slides from ${from} to ${to}`,
        sentence: `${capitalised(name)} is about to weigh ${weight + 1}, and ${reason}, so it slides from ${from} to ${to}, ${passed}.`,
      };
    }
    case "increment":
      return {
        title: `Increment ${to}`,
        sentence: `${capitalised(subject === 0 ? "the root" : name)} at ${to} goes from weight ${weight - 1} to ${weight}, ${reasonToIncrement(operation)}.`,
      };
    case "halve":
      return {
        title: "Halve",
        clause: "the leaves' weights are halved",
        sentence:
          `The root weighed ${before[0].weight}, and the limit is ${run.rules.halveAt}, so each leaf's weight is ` +
          `halved, rounding up, and the tree is built again with a total of ${weight}.`,
      };
  }
}

function wordsForNewLeaf({ before, after, subject }: Operation, name: string, rise: number): Words {
  if (after.length > before.length) {
    const spares = after.length - before.length - 2;
    const others = spares === 0 ? "" : spares === 1 ? ", a spare" : `, ${spares} spares`;
    const numbers = rise > 0 ? `, which makes every number rise by ${rise}` : "";
    return {
      title: "Split the 0-node",
      clause: `the 0-node is split${rise > 0 ? ` (every number rises by ${rise})` : ""}`,
      sentence: `${name} is new, so the 0-node is split into a leaf for it${others} and a new 0-node, under a parent of weight 0${numbers}.`,
    };
  }
  return before[subject].kind === "spare"
    ? {
        title: "Take a spare",
        clause: `${name} takes a spare`,
        sentence: `${name} is new, so it takes the highest spare of weight 0, and the 0-node need not be split.`,
      }
    : {
        title: "Take the 0-node",
        clause: `${name} takes the 0-node`,
        sentence: `${name} is the last unseen letter, so the 0-node becomes its leaf, still of weight 0.`,
      };
}

function reasonToIncrement({ after, subject, hasWaited }: Operation): string {
  const node = after[subject];
  if (node.kind !== "internal") {
    return hasWaited
      ? "now that its parent is heavier and no longer in its way"
      : "because its letter has just been sent";
  }
  const weights = node.children.map((child) => after[child].weight);
  return weights.reduce((sum, weight) => sum + weight) === node.weight
    ? `because its children weigh ${weights.join(" + ")}`
    : `first, because the letter's leaf below it weighs ${node.weight - 1} too, and must not pass its own parent`;
}
