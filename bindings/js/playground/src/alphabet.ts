/** Turns text into letters and back. A list is written as for the command's --alphabet. */

import { InputError, type Remedy } from "./settings.js";

const MAX_SIZE = 65536;

export interface Alphabet {
  size: number;
  lettersOf(text: string): number[];
  textOf(letters: number[]): string;
  /** A short name that can be seen, even for a space, a control character or an accent. */
  label(letter: number): string;
}

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;
const hex = (number: number): string => number.toString(16).toUpperCase().padStart(2, "0");

function labelOf(character: string): string {
  if (character === " ") return "␣";
  return /[\p{C}\p{Z}\p{M}\p{Default_Ignorable_Code_Point}]/u.test(character)
    ? `x${hex(codeOf(character))}`
    : character;
}

function nameOf(character: string): string {
  const names: Record<string, string> = { " ": "a space", "\n": "a line break", "\t": "a tab" };
  return names[character] ?? `“${labelOf(character)}”`;
}

const BYTES: Alphabet = {
  size: 256,
  lettersOf: (text) => [...new TextEncoder().encode(text)],
  textOf: (letters) => new TextDecoder().decode(new Uint8Array(letters)),
  label: (byte) => (byte < 128 ? labelOf(String.fromCharCode(byte)) : `x${hex(byte)}`),
};

const ESCAPES: Record<string, string | undefined> = {
  "\\n": "\n",
  "\\r": "\r",
  "\\t": "\t",
  "\\,": ",",
  "\\-": "-",
  "\\\\": "\\",
};

const escaped = (character: string): string =>
  Object.keys(ESCAPES).find((token) => ESCAPES[token] === character) ?? character;

function unescaped(token: string): string {
  const character = token.startsWith("\\") ? ESCAPES[token] : token;
  if (character === undefined) {
    throw new InputError("In the alphabet, a backslash must be followed by n, r, t, “,”, - or \\.");
  }
  return character;
}

function charactersOf(list: string): string[] {
  const characters = new Set<string>();
  // Each match is one character, or two with a hyphen between them. Commas are skipped.
  for (const [, from, to = from] of list.matchAll(/(\\.?|[^,])(?:-(\\.?|[^,]))?/gsu)) {
    const [first, last] = [codeOf(unescaped(from)), codeOf(unescaped(to))];
    if (last < first) throw new InputError(`The range ${from}-${to} runs backwards.`);
    if (characters.size + last - first >= MAX_SIZE) {
      throw new InputError(`This page takes an alphabet of at most ${MAX_SIZE} characters.`);
    }
    for (let code = first; code <= last; code++) {
      const character = String.fromCodePoint(code);
      if (characters.has(character)) {
        const hint = character === " " ? " Leave out any spaces after its commas." : "";
        throw new InputError(`The alphabet lists ${nameOf(character)} twice.${hint}`);
      }
      characters.add(character);
    }
  }
  if (characters.size < 2) throw new InputError("The alphabet needs at least two characters.");
  return [...characters];
}

export function parseAlphabet(list: string): Alphabet {
  if (list === "") return BYTES;
  const characters = charactersOf(list);
  const letters = new Map(characters.map((character, letter) => [character, letter]));
  function lettersOf(text: string): number[] {
    return Array.from(text, (character, index) => {
      const letter = letters.get(character);
      if (letter !== undefined) return letter;
      throw new InputError(
        `Character ${index + 1} of the message, ${nameOf(character)}, is not in the alphabet.`,
        [
          {
            label: `Add ${nameOf(character)} to the alphabet`,
            changes: { alphabet: `${list},${escaped(character)}` },
          },
          ownCharacters(text),
        ],
      );
    });
  }
  return {
    size: characters.length,
    lettersOf,
    textOf: (letters) => letters.map((letter) => characters[letter]).join(""),
    label: (letter) => labelOf(characters[letter]),
  };
}

/** Fewer than two characters make no alphabet, so then it is all bytes. */
export function ownCharacters(text: string): Remedy {
  const characters = [...new Set(text)].sort((left, right) => codeOf(left) - codeOf(right));
  const alphabet = characters.length < 2 ? "" : characters.map(escaped).join("");
  return { label: "Use the message's own characters", changes: { alphabet } };
}

/** A space between a comma and the next item is seldom meant as a letter. */
export function warningAbout(list: string, message: string): InputError | undefined {
  const alphabet = list.replaceAll(/(?<!\\), (?=[^-,])/g, ",");
  if (alphabet === list || message.includes(" ")) return undefined;
  return new InputError("The space after a comma is in the alphabet too, and changes the bits.", [
    { label: "Leave it out", changes: { alphabet } },
  ]);
}
