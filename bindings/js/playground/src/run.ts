/** Runs one algorithm over the whole message or all the bits, with the real library. */

import { Coder, type Codeword, type CodingOptions, DynhuffError, type TreeNode } from "dynhuff";

import { type Alphabet, parseAlphabet } from "./alphabet.js";
import { InputError, type Settings, wholeNumber } from "./settings.js";

export type Algorithm = "vitter" | "fgk";

const MAX_LETTERS = 2000;

export class Run {
  readonly alphabet: Alphabet;
  readonly arity: number;
  readonly letters: number[] = [];
  readonly codewords: Codeword[] = [];
  /** Why decoding stopped early, if it did. */
  problem = "";
  /** Textbooks give the root the highest number that a full tree would need. */
  readonly rootNumber: number;
  readonly #options: CodingOptions;

  constructor(
    readonly algorithm: Algorithm,
    readonly settings: Settings,
  ) {
    const arity = wholeNumber("arity", settings.arity, 2, 10);
    this.arity = algorithm === "vitter" ? 2 : arity;
    this.alphabet = parseAlphabet(settings.alphabet);
    this.#options = {
      algorithm,
      arity: this.arity,
      escape: settings.escape === "fixed" ? "fixed" : "shrinking",
      updateEvery: wholeNumber("updating point", settings.every, 1, 1000),
    };

    using coder = new Coder(this.alphabet.size, this.#options);
    if (settings.task === "decode") {
      this.#decode(coder, digitsOf(settings.bits, arity));
    } else {
      this.#encode(coder, this.alphabet.lettersOf(settings.message));
    }
    const fullTree = Math.ceil((this.alphabet.size - 1) / (this.arity - 1)) * this.arity + 1;
    this.rootNumber = Math.max(fullTree, coder.nodes().length);
  }

  /** What one digit is called. */
  get unit(): string {
    return this.arity === 2 ? "bit" : "digit";
  }

  treeAfter(count: number): TreeNode[] {
    using coder = new Coder(this.alphabet.size, this.#options);
    for (const letter of this.letters.slice(0, count)) coder.update(letter);
    return coder.nodes();
  }

  #record(coder: Coder, letter: number): void {
    if (this.letters.length === MAX_LETTERS) {
      throw new InputError(`This page takes a message of at most ${MAX_LETTERS} letters.`);
    }
    this.letters.push(letter);
    this.codewords.push(coder.codeword(letter));
    coder.update(letter);
  }

  #encode(coder: Coder, letters: number[]): void {
    for (const letter of letters) this.#record(coder, letter);
  }

  #decode(coder: Coder, digits: number[]): void {
    let position = 0;
    const receive = () => (position < digits.length ? digits[position++] : undefined);
    while (position < digits.length) {
      const start = position;
      const where = () =>
        `the codeword that starts at ${this.unit} ${start + 1} ` +
        `(${digits.slice(start, position).join("")})`;
      let letter;
      try {
        letter = coder.receiveAndDecode(receive);
      } catch (error) {
        if (!(error instanceof DynhuffError)) throw error;
        this.problem =
          digits[position - 1] >= this.arity
            ? `Digit ${position} is ${digits[position - 1]}, but this tree has only 0 and 1.`
            : `Decoding fails at ${this.unit} ${position}: ${where()} does not name a new letter.`;
        return;
      }
      if (typeof letter !== "number") {
        this.problem = `The input ends after ${this.unit} ${position}, in the middle of ${where()}.`;
        return;
      }
      this.#record(coder, letter);
    }
  }
}

/** Spaces and line breaks are ignored. */
function digitsOf(text: string, arity: number): number[] {
  const digits: number[] = [];
  for (const [index, character] of [...text].entries()) {
    if (/\s/.test(character)) continue;
    if (!/[0-9]/.test(character) || Number(character) >= arity) {
      const allowed = arity === 2 ? "0 or 1" : `a digit from 0 to ${arity - 1}`;
      throw new InputError(
        `Character ${index + 1} of the bits, “${character}”, is not ${allowed}.`,
      );
    }
    digits.push(Number(character));
  }
  return digits;
}
