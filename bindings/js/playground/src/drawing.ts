/** Draws a step's tree. Its styles are plain attributes, so that the SVG also stands alone as a file. */

import type { TreeNode } from "dynhuff";

import type { Alphabet } from "./alphabet.js";
import { layOut } from "./layout.js";
import type { Step } from "./step.js";

const COLUMN = 60;
const ROW = 74;
const MARGIN = 34;
const MOVE_MILLISECONDS = 700;

export const LIGHT = {
  paper: "#ffffff",
  ink: "#1c2430",
  faint: "#566173",
  edge: "#8792a2",
  path: "#b3261e",
  moved: "#c96a00",
  added: "#1d7a3a",
  subject: "#1d5fd1",
  marked: "#fdf0bf",
  blocks: ["#d6e6fb", "#fdf0bf", "#e8dcf8", "#cff0ec", "#fbdde8"],
};

export type Palette = typeof LIGHT;

export const DARK: Palette = {
  paper: "#1b212b",
  ink: "#e6eaf0",
  faint: "#a7b1c0",
  edge: "#6d7889",
  path: "#ff8a80",
  moved: "#ffb24d",
  added: "#6fd18c",
  subject: "#82b1ff",
  marked: "#5c4d12",
  blocks: ["#24456e", "#5c4d12", "#4b3670", "#1a554f", "#6a2c44"],
};

export interface Point {
  x: number;
  y: number;
}

export interface Drawing {
  svg: SVGSVGElement;
  width: number;
  /** By place. */
  points: Point[];
}

export const heightOf = (depth: number): number => 2 * MARGIN - 4 + depth * ROW;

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

/** A block of one node has no colour. */
export function blockColours(blocks: number[][], palette: Palette): string[] {
  let count = 0;
  return blocks.map((block) =>
    block.length > 1 ? palette.blocks[count++ % palette.blocks.length] : palette.paper,
  );
}

/** By place. An operation marks only the block that it is about. */
function fillsOf({ nodes, blocks, operation }: Step, palette: Palette): string[] {
  if (operation)
    return nodes.map((_, place) =>
      operation.block.includes(place) ? palette.marked : palette.paper,
    );
  const colours = blockColours(blocks, palette);
  return blocks.flatMap((block, index) => block.map(() => colours[index]));
}

/** The patch behind it keeps it legible where it crosses an edge. */
function smallText({ x, y }: Point, text: string, fill: string, paper: string): Element[] {
  const width = 7.5 * text.length + 2;
  return [
    element("rect", { x: x - width / 2, y: y - 11, width, height: 13, rx: 3, fill: paper }),
    element("text", { x, y, fill, "font-size": 12 }, text),
  ];
}

function strokeOf(step: Step, place: number, palette: Palette): string {
  if (step.operation?.subject === place) return palette.subject;
  if (step.moved.has(place)) return palette.moved;
  if (step.added.has(place)) return palette.added;
  return step.path.includes(place) ? palette.path : palette.ink;
}

function drawNode(
  step: Step,
  place: number,
  fill: string,
  alphabet: Alphabet,
  palette: Palette,
): Element[] {
  const node: TreeNode = step.nodes[place];
  const [stroke, weight] = [strokeOf(step, place, palette), String(node.weight)];
  const style = { fill, stroke, "stroke-width": stroke === palette.ink ? 1 : 3 };

  const [number, oldPlace] = [step.rootNumber - place, step.moved.get(place)];
  const numbers =
    oldPlace === undefined
      ? smallText({ x: 0, y: 33 }, String(number), palette.faint, palette.paper)
      : smallText(
          { x: 0, y: 33 },
          `${step.rootNumber - oldPlace}→${number}`,
          stroke,
          palette.paper,
        );
  if (node.kind === "internal") {
    const font = weight.length > 3 ? { y: 4, "font-size": 11 } : { y: 5, "font-size": 15 };
    return [element("circle", { r: 17, ...style }), element("text", font, weight), ...numbers];
  }

  const isLetter = node.kind === "letter";
  const box = { x: -22, y: -18, width: 44, height: 36, rx: 4 };
  const emptyName = node.kind === "zero" ? "0-node" : "spare";
  const name = isLetter ? alphabet.label(node.letter) : emptyName;
  const font = {
    "font-size": name.length > 3 ? 11 : 15,
    "font-weight": isLetter && name.length <= 3 ? "bold" : "normal",
  };
  return [
    element("rect", { ...box, ...style, "stroke-dasharray": isLetter ? "none" : "4 2" }),
    element("text", { y: -3, ...font }, name),
    element("text", { y: 13, "font-size": 13 }, weight),
    ...numbers,
  ];
}

function drawEdges(step: Step, points: Point[], palette: Palette): Element[] {
  const [lines, digits]: Element[][] = [[], []];
  for (const [place, node] of step.nodes.entries()) {
    if (node.kind !== "internal") continue;
    for (const [digit, child] of node.children.entries()) {
      const [from, to, isSent] = [points[place], points[child], step.path.includes(child)];
      const style = {
        stroke: isSent ? palette.path : palette.edge,
        "stroke-width": isSent ? 3.5 : 1,
      };
      lines.push(element("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y - 17, ...style }));
      const point = { x: 0.2 * from.x + 0.8 * to.x, y: to.y - 24 };
      digits.push(
        ...smallText(point, String(digit), isSent ? palette.path : palette.ink, palette.paper),
      );
    }
  }
  return [...lines, ...digits];
}

/** It runs between the sides of two nodes. Its head is a shape of its own, since not every program draws markers. */
function drawArrow(from: Point, to: Point, colour: string): Element {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const [start, end] = [22, length - 23];
  const shaft = { x1: start, y1: 0, x2: end - 6, y2: 0, stroke: colour, "stroke-width": 2.5 };
  return element(
    "g",
    { class: "arrow", transform: `translate(${from.x} ${from.y}) rotate(${angle})` },
    element("line", shaft),
    element("polygon", { points: `${end},0 ${end - 9},-6 ${end - 9},6`, fill: colour }),
  );
}

function pointsOf(nodes: TreeNode[]): Point[] {
  return layOut(nodes).map(({ x, depth }) => ({
    x: MARGIN + x * COLUMN,
    y: MARGIN - 10 + depth * ROW,
  }));
}

const widthOf = (points: Point[]): number => Math.max(...points.map(({ x }) => x)) + MARGIN;

export function drawTree(step: Step, alphabet: Alphabet, title: string, palette: Palette): Drawing {
  const [points, fills] = [pointsOf(step.nodes), fillsOf(step, palette)];
  const nodes = points.map(({ x, y }, place) =>
    element(
      "g",
      { class: "node", transform: `translate(${x} ${y})` },
      ...drawNode(step, place, fills[place], alphabet, palette),
    ),
  );
  const oldPlace = step.operation && step.moved.get(step.subject);
  const arrows =
    oldPlace === undefined
      ? []
      : [drawArrow(points[oldPlace], points[step.subject], palette.subject)];

  const [width, height] = [widthOf(points), Math.max(...points.map(({ y }) => y)) + MARGIN + 6];
  const font = {
    "font-family": "sans-serif",
    "font-size": 15,
    "text-anchor": "middle",
    fill: palette.ink,
  };
  const svg = element(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", ...font },
    element("title", {}, title),
    element("rect", { width, height, fill: palette.paper }),
    element("g", { class: "edges" }, ...drawEdges(step, points, palette), ...arrows),
    ...nodes,
  );
  return { svg, width, points };
}

/** Moves each node from where it was before the operation. The edges appear once they have arrived. */
export function animate({ svg, width, points }: Drawing, { operation, moved }: Step): void {
  if (!operation || moved.size === 0 || matchMedia("(prefers-reduced-motion)").matches) return;
  const oldPoints = pointsOf(operation.before);
  const centring = (width - widthOf(oldPoints)) / 2;
  for (const [place, node] of svg.querySelectorAll(".node").entries()) {
    const [from, to] = [oldPoints[moved.get(place) ?? place], points[place]];
    const transform = [
      `translate(${from.x + centring}px, ${from.y}px)`,
      `translate(${to.x}px, ${to.y}px)`,
    ];
    node.animate({ transform }, { duration: MOVE_MILLISECONDS, easing: "ease-in-out" });
  }
  svg
    .querySelector(".edges")
    ?.animate({ opacity: [0, 0, 1], offset: [0, 0.7, 1] }, MOVE_MILLISECONDS);
}
