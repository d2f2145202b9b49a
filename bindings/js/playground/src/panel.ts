/** One algorithm's part of the page. All that the user has typed goes in as text, never as markup. */

import type { Codeword } from "dynhuff";

import { blockColours, drawTree } from "./drawing.js";
import type { Algorithm, Run } from "./run.js";
import { type Step, stepOf } from "./step.js";

const NAMES = { vitter: "Vitter's Algorithm Λ", fgk: "Algorithm FGK" };

/** A tree may shrink this far to fit. Beyond that, it scrolls. */
const MIN_SCALE = 0.85;

function make(name: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

const digitsOf = ({ path, escape }: Codeword): string => path.join("") + escape.join("");

export class Panel {
  readonly element: HTMLElement;
  #file = { name: "", svg: "" };
  #allBits = "";

  constructor(
    readonly algorithm: Algorithm,
    template: HTMLTemplateElement,
    onDecode: (bits: string) => void,
  ) {
    this.element = template.content.children[0].cloneNode(true) as HTMLElement;
    this.element.id = algorithm;
    this.#part("h2").textContent = NAMES[algorithm];
    this.#part(".tree").ariaLabel = `The tree of ${NAMES[algorithm]}`;
    this.#part(".fit").onclick = () => {
      this.#part(".fit").ariaPressed = String(this.#part(".tree").classList.toggle("fitted"));
    };
    this.#part(".save").onclick = () => this.#save();
    this.#part(".decode").onclick = () => onDecode(this.#allBits);
  }

  show(run: Run, index: number): void {
    const step = stepOf(run, index);
    const hasOtherArity = run.arity !== Number(run.settings.arity);
    const isDecoding = run.settings.task === "decode";
    this.#part(".note").textContent =
      (hasOtherArity ? "Λ works only on binary trees. " : "") +
      (isDecoding ? "The result is right only if this algorithm made the bits." : "");
    this.#part(".caption").textContent = step.caption;
    this.#part(".problem").textContent = run.problem;
    this.#part(".text").textContent = run.alphabet.textOf(run.letters.slice(0, step.sent));
    this.#part(".decode").hidden = isDecoding;
    this.#allBits = run.codewords.map(digitsOf).join(" ");
    this.#showTree(run, step, index);
    this.#showBits(run, step);
    this.#showBlocks(run, step);
  }

  #part(selector: string): HTMLElement {
    return this.element.querySelector(selector) as HTMLElement;
  }

  #showTree(run: Run, step: Step, index: number): void {
    const svg = drawTree(step, run.alphabet, `${NAMES[this.algorithm]}. ${step.caption}`);
    const name = `${this.algorithm}-step-${index}.svg`;
    this.#file = { name, svg: new XMLSerializer().serializeToString(svg) };
    svg.style.maxWidth = "100%";
    svg.style.minWidth = `${MIN_SCALE * svg.width.baseVal.value}px`;
    const frame = this.#part(".tree");
    frame.replaceChildren(svg);
    this.#part(".fit").hidden = MIN_SCALE * svg.width.baseVal.value <= frame.clientWidth;

    // A wide tree is scrolled to the leaf that this step is about.
    const letter = run.letters[step.sent - 1];
    const leaf = step.nodes.findIndex((node) => node.kind === "letter" && node.letter === letter);
    const target = svg.querySelector(`[data-place="${step.path.at(-1) ?? Math.max(leaf, 0)}"]`);
    const middle = (box: Element) =>
      box.getBoundingClientRect().x + box.getBoundingClientRect().width / 2;
    if (target) frame.scrollLeft += middle(target) - middle(frame);
  }

  #showBits(run: Run, step: Step): void {
    const sent = run.codewords.slice(0, step.sent);
    const count = (codewords: Codeword[]) => codewords.map(digitsOf).join("").length;
    const heading = `${run.arity === 2 ? "Bits" : "Digits"} so far`;
    this.#part(".bits-heading").textContent =
      `${heading}: ${count(sent)} of ${count(run.codewords)}`;
    const spans = sent.map(({ path, escape }) =>
      make("span", path.join(""), make("u", escape.join("")), " "),
    );
    spans.at(-1)?.classList.add("current");
    this.#part(".bits").replaceChildren(...spans);
  }

  #showBlocks(run: Run, step: Step): void {
    const colours = blockColours(step.blocks);
    const items = step.blocks.map((block, index) => {
      const leader = step.rootNumber - block[0];
      const numbers = block.length > 1 ? `${leader - block.length + 1}–${leader}` : `${leader}`;
      const { kind, weight } = step.nodes[block[0]];
      const kindName = kind === "internal" ? ", internal" : ", leaf";
      const description = ` weight ${weight}${run.algorithm === "vitter" ? kindName : ""}`;
      const item = make("li", make("b", numbers), description);
      item.style.background = colours[index];
      return item;
    });
    this.#part(".blocks").replaceChildren(...items.reverse());
  }

  #save(): void {
    const link = document.createElement("a");
    link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(this.#file.svg)}`;
    link.download = this.#file.name;
    link.click();
  }
}
