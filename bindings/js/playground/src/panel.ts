/** One algorithm's part of the page. All that the user has typed goes in as text, never as markup. */

import type { Codeword } from "dynhuff";

import {
  DARK,
  type Drawing,
  LIGHT,
  type Palette,
  animate,
  blockColours,
  drawTree,
  heightOf,
} from "./drawing.js";
import type { Algorithm, Run } from "./run.js";
import { savePng, saveSvg } from "./saving.js";
import type { Position } from "./settings.js";
import { type Step, stepOf } from "./step.js";
import { lineOf, pseudocode } from "./words.js";

const NAMES = { vitter: "Vitter's Algorithm Λ", fgk: "Algorithm FGK" };

/** A tree may shrink this far to fit. Beyond that, it scrolls. */
const MIN_SCALE = 0.85;

/** Only this many of the latest codewords have their escapes underlined. More would make a step slow. */
const MAX_MARKED_CODEWORDS = 100;

export const darkScheme: MediaQueryList = matchMedia("(prefers-color-scheme: dark)");

export function make(name: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

const digitsOf = ({ path, escape }: Codeword): string => path.join("") + escape.join("");

const markedUp = ({ path, escape }: Codeword): HTMLElement =>
  make("span", path.join(""), make("u", escape.join("")), " ");

export interface PanelActions {
  decode(bits: string): void;
  goToOperation(number: number): void;
}

export class Panel {
  readonly element: HTMLElement;
  readonly #actions: PanelActions;
  #treeWidth = 0;

  constructor(
    readonly algorithm: Algorithm,
    template: HTMLTemplateElement,
    actions: PanelActions,
  ) {
    this.#actions = actions;
    this.element = template.content.children[0].cloneNode(true) as HTMLElement;
    this.element.id = algorithm;
    this.#part("h2").textContent = NAMES[algorithm];
    this.#part(".tree").ariaLabel = `The tree of ${NAMES[algorithm]}`;
    this.#part(".fit").onclick = () => {
      this.#part(".fit").ariaPressed = String(this.#part(".tree").classList.toggle("fitted"));
    };
    new ResizeObserver(() => this.#offerToShrink()).observe(this.#part(".tree"));
  }

  /** Shows what is the same at every step, so that nothing above the tree changes its size later. */
  start(run: Run): void {
    const isDecoding = run.settings.task === "decode";
    const hasOtherArity = run.rules.arity !== Number(run.settings.arity);
    this.#part(".decoded").hidden = !isDecoding;
    this.#part(".decoded p").textContent = isDecoding ? run.alphabet.textOf(run.letters) : "";
    this.#part(".problem").textContent = run.problem;
    this.#part(".note").textContent =
      (hasOtherArity ? "Λ works only on binary trees. " : "") +
      (isDecoding ? "The result is right only if this algorithm made the bits." : "");
    this.#part(".decode").hidden = isDecoding;
    this.#part(".decode").onclick = () =>
      this.#actions.decode(run.codewords.map(digitsOf).join(" "));
    const depth = Math.max(0, ...run.codewords.map(({ path }) => path.length + 1));
    this.#part(".tree").style.height = `${heightOf(depth) + 4}px`;
  }

  show(run: Run, position: Position): void {
    const [step, palette] = [stepOf(run, position), darkScheme.matches ? DARK : LIGHT];
    const draw = (colours: Palette) =>
      drawTree(step, run.alphabet, `${NAMES[this.algorithm]}. ${step.caption}`, colours);
    const name = `${this.algorithm}-step-${position.step}${step.operation ? `-${step.operation.number}` : ""}`;
    this.#part(".save").onclick = () => saveSvg(draw(LIGHT), name);
    this.#part(".save-png").onclick = () => savePng(draw(LIGHT), name);

    this.#part(".caption").textContent = step.caption;
    this.#part(".text").textContent = run.alphabet.textOf(run.letters.slice(0, step.sent));
    this.#part(".code").hidden = position.operation === undefined;
    this.#showOperations(run, step);
    this.#showBits(run, step);
    // In the middle of an update, the weights are not in order.
    this.#part(".block-list").hidden = position.operation !== undefined;
    this.#showBlocks(run, step, palette);
    this.#showTree(draw(palette), step);
    for (const list of [".bits", ".text"])
      this.#part(list).scrollTop = this.#part(list).scrollHeight;
  }

  #part(selector: string): HTMLElement {
    return this.element.querySelector(selector) as HTMLElement;
  }

  #offerToShrink(): void {
    this.#part(".fit").hidden = MIN_SCALE * this.#treeWidth <= this.#part(".tree").clientWidth;
  }

  #showTree(drawing: Drawing, step: Step): void {
    const [{ svg, width, points }, frame] = [drawing, this.#part(".tree")];
    svg.style.maxWidth = "100%";
    svg.style.minWidth = `${MIN_SCALE * width}px`;
    frame.replaceChildren(svg);
    this.#treeWidth = width;
    this.#offerToShrink();

    // A large tree is scrolled to the node that this step is about.
    const [{ x, y }, scale] = [points[step.subject], svg.getBoundingClientRect().width / width];
    frame.scrollTo(scale * x - frame.clientWidth / 2, scale * y - frame.clientHeight / 2);
    animate(drawing, step);
  }

  #showOperations(run: Run, { titles, operation }: Step): void {
    const lines = pseudocode(run.rules).map(({ text, isIndented, kind }) => {
      const line = make("li", text);
      line.classList.toggle("indented", isIndented === true);
      if (operation && kind === lineOf(operation)) line.ariaCurrent = "step";
      return line;
    });
    this.#part(".code").replaceChildren(...lines);

    const list = this.#part(".operations");
    const hadFocus = list.contains(document.activeElement);
    const buttons = titles.map((title, index) => {
      const button = make("button", `${index + 1}. ${title}`);
      button.onclick = () => this.#actions.goToOperation(index + 1);
      if (index + 1 === operation?.number) button.ariaCurrent = "step";
      return button;
    });
    list.replaceChildren(...buttons);
    const current = buttons[(operation?.number ?? 1) - 1];
    if (current)
      list.scrollLeft = current.offsetLeft - (list.clientWidth - current.offsetWidth) / 2;
    if (hadFocus) current?.focus({ preventScroll: true });
  }

  #showBits(run: Run, step: Step): void {
    const sent = run.codewords.slice(0, step.sent);
    const count = (codewords: Codeword[]) =>
      codewords.reduce((sum, { path, escape }) => sum + path.length + escape.length, 0);
    const heading = `${run.rules.arity === 2 ? "Bits" : "Digits"} so far`;
    this.#part(".bits-heading").textContent =
      `${heading}: ${count(sent)} of ${count(run.codewords)}`;
    const spans = sent.slice(-MAX_MARKED_CODEWORDS).map(markedUp);
    spans.at(-1)?.classList.add("current");
    const earlier = sent
      .slice(0, -MAX_MARKED_CODEWORDS)
      .map((codeword) => `${digitsOf(codeword)} `);
    this.#part(".bits").replaceChildren(earlier.join(""), ...spans);

    const letter = step.sent > 0 ? `“${run.alphabet.label(run.letters[step.sent - 1])}” ` : "";
    this.#part(".codeword").replaceChildren(letter, ...sent.slice(-1).map(markedUp));
  }

  #showBlocks(run: Run, step: Step, palette: Palette): void {
    const colours = blockColours(step.blocks, palette);
    const items = step.blocks.map((block, index) => {
      const leader = step.rootNumber - block[0];
      const numbers = block.length > 1 ? `${leader - block.length + 1}–${leader}` : `${leader}`;
      const { kind, weight } = step.nodes[block[0]];
      const kindName = kind === "internal" ? ", internal" : ", leaf";
      const description = ` weight ${weight}${run.rules.algorithm === "vitter" ? kindName : ""}`;
      const item = make("li", make("b", numbers), description);
      item.style.background = colours[index];
      return item;
    });
    this.#part(".blocks").replaceChildren(...items.reverse());
  }
}
