/** Draws a step's tree. Its styles are attributes, so that the SVG also stands alone as a file. */

import type { TreeNode } from "dynhuff";

import type { Alphabet } from "./alphabet.js";
import { layOut } from "./layout.js";
import type { Step } from "./step.js";

const COLUMN = 60;
const ROW = 74;
const MARGIN = 34;

const INK = "#1c2430";
const FAINT = "#566173";
const PATH = "#b3261e";
const MOVED = "#c96a00";
const ADDED = "#1d7a3a";
const BLOCK_COLOURS = ["#d6e6fb", "#fdf0bf", "#e8dcf8", "#cff0ec", "#fbdde8"];

function element<Name extends keyof SVGElementTagNameMap>(
  name: Name,
  attributes: Record<string, string | number>,
  ...children: (Element | string)[]
): SVGElementTagNameMap[Name] {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) {
    made.setAttribute(attribute, String(value));
  }
  made.append(...children);
  return made;
}

/** A block of one node is white. */
export function blockColours(blocks: number[][]): string[] {
  let count = 0;
  return blocks.map((block) =>
    block.length > 1 ? BLOCK_COLOURS[count++ % BLOCK_COLOURS.length] : "white",
  );
}

/** Its white outline keeps it legible where it crosses an edge. */
function smallText(x: number, y: number, fill: string, text: string): SVGTextElement {
  const outline = { stroke: "white", "stroke-width": 4, "paint-order": "stroke" };
  return element("text", { x, y, fill, "font-size": 12, ...outline }, text);
}

function drawNode(step: Step, place: number, fill: string, alphabet: Alphabet): Element[] {
  const node: TreeNode = step.nodes[place];
  const oldPlace = step.moved.get(place);
  let stroke = INK;
  if (step.path.includes(place)) stroke = PATH;
  if (step.added.has(place)) stroke = ADDED;
  if (oldPlace !== undefined) stroke = MOVED;
  const style = { fill, stroke, "stroke-width": stroke === INK ? 1 : 3 };

  const number = step.rootNumber - place;
  const numbers =
    oldPlace === undefined
      ? smallText(0, 34, FAINT, String(number))
      : smallText(0, 34, MOVED, `${step.rootNumber - oldPlace}→${number}`);
  if (node.kind === "internal") {
    const weight = element("text", { y: 5 }, String(node.weight));
    return [element("circle", { r: 17, ...style }), weight, numbers];
  }

  const isLetter = node.kind === "letter";
  const box = { x: -22, y: -18, width: 44, height: 36, rx: 4 };
  const emptyName = node.kind === "zero" ? "0-node" : "spare";
  const name = isLetter ? alphabet.label(node.letter) : emptyName;
  const font = {
    "font-size": name.length > 3 ? 11 : 15,
    "font-weight": isLetter ? "bold" : "normal",
  };
  return [
    element("rect", { ...box, ...style, "stroke-dasharray": isLetter ? "none" : "4 2" }),
    element("text", { y: -3, ...font }, name),
    element("text", { y: 13, "font-size": 13 }, String(node.weight)),
    numbers,
  ];
}

export function drawTree(step: Step, alphabet: Alphabet, title: string): SVGSVGElement {
  const points = layOut(step.nodes).map(({ x, depth }) => ({
    x: MARGIN + x * COLUMN,
    y: MARGIN - 10 + depth * ROW,
  }));
  const edges: Element[] = [];
  const digits: Element[] = [];
  for (const [place, node] of step.nodes.entries()) {
    if (node.kind !== "internal") continue;
    for (const [digit, child] of node.children.entries()) {
      const [from, to, isSent] = [points[place], points[child], step.path.includes(child)];
      const style = { stroke: isSent ? PATH : "#8792a2", "stroke-width": isSent ? 3.5 : 1 };
      edges.push(element("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y - 17, ...style }));
      const [x, y] = [0.2 * from.x + 0.8 * to.x, to.y - 24];
      digits.push(smallText(x, y, isSent ? PATH : INK, String(digit)));
    }
  }

  const colours = blockColours(step.blocks);
  const nodes = step.blocks.flatMap((block, index) =>
    block.map((place) => {
      const position = { transform: `translate(${points[place].x} ${points[place].y})` };
      const parts = drawNode(step, place, colours[index], alphabet);
      return element("g", { class: "node", "data-place": place, ...position }, ...parts);
    }),
  );

  const width = Math.max(...points.map(({ x }) => x)) + MARGIN;
  const height = Math.max(...points.map(({ y }) => y)) + MARGIN + 6;
  const font = { "font-family": "sans-serif", "font-size": 15, "text-anchor": "middle", fill: INK };
  return element(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", ...font },
    element("title", {}, title),
    element("rect", { width, height, fill: "white" }),
    ...edges,
    ...digits,
    ...nodes,
  );
}
