/** Runs one algorithm over the whole message or all the bits, with the real library. */

import { Coder, type Codeword, type CodingOptions, DynhuffError, type TreeNode } from "dynhuff";

import { type Alphabet, ownCharacters, parseAlphabet } from "./alphabet.js";
import { InputError, type Settings, wholeNumber } from "./settings.js";
import { type Operation, type Rules, operationsOf } from "./update.js";

export type Algorithm = Rules["algorithm"];

const MAX_LETTERS = 2000;

const withCommas = (number: number): string => number.toLocaleString("en");

export class Run {
  readonly alphabet: Alphabet;
  readonly rules: Rules;
  readonly letters: number[] = [];
  readonly codewords: Codeword[] = [];
  /** Why decoding stopped early, if it did. */
  problem = "";
  readonly #options: CodingOptions;

  constructor(
    algorithm: Algorithm,
    readonly settings: Settings,
  ) {
    const arity = wholeNumber("arity", settings.arity, 2, 10);
    this.alphabet = parseAlphabet(settings.alphabet);
    const alphabetSize = this.alphabet.size;
    this.rules = {
      algorithm,
      arity: algorithm === "vitter" ? 2 : arity,
      alphabetSize,
      keepsZeroNode: settings.escape === "fixed",
      updateEvery: wholeNumber("updating point for buffering", settings.every, 1, 1000),
      halveAt: settings.halve === "" ? Infinity : halvingLimit(settings.halve, alphabetSize),
    };
    this.#options = {
      algorithm,
      arity: this.rules.arity,
      escape: this.rules.keepsZeroNode ? "fixed" : "shrinking",
      updateEvery: this.rules.updateEvery,
      halveAt: this.rules.halveAt < Infinity ? this.rules.halveAt : 0,
    };

    using coder = new Coder(alphabetSize, this.#options);
    if (settings.task === "decode") {
      this.#decode(coder, digitsOf(settings.bits, arity));
    } else {
      this.#encode(coder, settings.message);
    }
  }

  /** What one digit is called. */
  get unit(): string {
    return this.rules.arity === 2 ? "bit" : "digit";
  }

  /**
   * Textbooks give the root the number of nodes in a tree of the whole alphabet. A 0-node that stays
   * makes the last tree larger than that.
   */
  rootNumberOf(nodes: TreeNode[]): number {
    const { alphabetSize, arity } = this.rules;
    return Math.max(Math.ceil((alphabetSize - 1) / (arity - 1)) * arity + 1, nodes.length);
  }

  treeAfter(count: number): TreeNode[] {
    using coder = new Coder(this.alphabet.size, this.#options);
    for (const letter of this.letters.slice(0, count)) coder.update(letter);
    return coder.nodes();
  }

  /** How often the letter with this number, from 1, has occurred up to there. */
  occurrencesAt(number: number): number {
    return this.letters.slice(0, number).filter((letter) => letter === this.letters[number - 1])
      .length;
  }

  /** The operations of the update for the letter with this number. They lead to the library's own tree. */
  operationsAt(number: number): Operation[] {
    const [before, letter] = [this.treeAfter(number - 1), this.letters[number - 1]];
    const operations = operationsOf(before, letter, this.occurrencesAt(number), this.rules);
    if (JSON.stringify(operations.at(-1)?.after) !== JSON.stringify(this.treeAfter(number))) {
      throw new Error(`the operations for letter ${number} do not lead to the library's tree`);
    }
    return operations;
  }

  #record(coder: Coder, letter: number): void {
    this.letters.push(letter);
    this.codewords.push(coder.codeword(letter));
    coder.update(letter);
  }

  #encode(coder: Coder, message: string): void {
    const letters = this.alphabet.lettersOf(message);
    if (letters.length > MAX_LETTERS) throw this.#tooLong(message, letters);
    for (const letter of letters) this.#record(coder, letter);
  }

  #tooLong(message: string, letters: number[]): InputError {
    const [isBytes, characters] = [this.settings.alphabet === "", [...message].length];
    const counted = isBytes
      ? `bytes in UTF-8 (${withCommas(characters)} characters)`
      : "characters";
    // The cut may fall inside a character.
    const start = this.alphabet.textOf(letters.slice(0, MAX_LETTERS)).replace(/\uFFFD$/, "");
    return new InputError(
      `The message has ${withCommas(letters.length)} ${counted}, and this page takes at most ${withCommas(MAX_LETTERS)}.`,
      [
        ...(characters <= MAX_LETTERS ? [ownCharacters(message)] : []),
        { label: "Cut the message to fit", changes: { message: start } },
      ],
    );
  }

  #decode(coder: Coder, digits: number[]): void {
    let position = 0;
    const receive = () => (position < digits.length ? digits[position++] : undefined);
    while (position < digits.length) {
      if (this.letters.length === MAX_LETTERS) {
        this.problem = `This page stops after ${withCommas(MAX_LETTERS)} letters, at ${this.unit} ${position}.`;
        return;
      }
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
          digits[position - 1] >= this.rules.arity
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

function halvingLimit(text: string, alphabetSize: number): number {
  const [limit, least] = [Number(text), 2 * alphabetSize];
  if (Number.isSafeInteger(limit) && limit >= least) return limit;
  throw new InputError(
    `The limit for halving must be a whole number, and at least twice the size of the alphabet.`,
    [{ label: `Halve at ${least}`, changes: { halve: String(least) } }],
  );
}

/** Spaces, line breaks and commas are ignored. */
function digitsOf(text: string, arity: number): number[] {
  const digits: number[] = [];
  for (const [index, character] of [...text].entries()) {
    if (/[\s,]/.test(character)) continue;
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
