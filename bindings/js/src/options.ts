/** Options as a dynhuff_options. */

import { Dictionary } from "./dictionary.js";
import { DynhuffError, check, uint32, uint64 } from "./error.js";
import { create } from "./handle.js";
import { Status, c } from "./library.js";
import { type Bytes, withCopy } from "./memory.js";
import type { Model } from "./model.js";

/** The options that decide a tree's codewords. Sender and receiver need the same ones. */
export interface CodingOptions {
  /** Vitter's Algorithm Λ by default. "periodic" is the fastest, and only for bytes. */
  algorithm?: "vitter" | "fgk" | "periodic";
  /** How a letter is spelled on its first occurrence. The default is "shrinking". */
  escape?: "shrinking" | "fixed" | "caller";
  /** A letter changes the tree only when its count is 1 or a multiple of this. */
  updateEvery?: number;
  /** The number of children of a node, 2 to 256. Packed bits need a power of two. */
  arity?: number;
  /** All weights are halved whenever their total reaches this. */
  halveAt?: number | bigint;
  halving?: "default" | "lzhuf";
  /** Chooses the options that compress typical files best. */
  best?: boolean;
  /** The tree starts with these weights, one for each letter. */
  weights?: Iterable<number | bigint>;
}

/** The options of everything that codes bytes. To decode a .dh frame needs only its weights or dictionary. */
export interface ByteOptions extends CodingOptions {
  /** Each byte is predicted from this many bytes before it, 0 to 3. */
  order?: number;
  /** Strings that have come before are also coded, which suits logs and records. */
  repeats?: boolean;
  /**
   * Both sides start from this, and it turns repeats on. A Dictionary is learned only once. Of several,
   * an encoder uses the last, and a decoder the one that each frame names.
   */
  dictionary?: Dictionary | Bytes | Model | readonly (Dictionary | Bytes | Model)[];
  /** A new frame starts at the first line feed or flush after this many bytes of input. */
  restart?: number | bigint;
  /** A flush gets a checksum after this many bytes of output: 2,048 by default, and 0 for every flush. */
  checkEvery?: number | bigint;
  /** Decoding goes on after damage. If anything was skipped, it still throws at the end. */
  recover?: boolean;
  /** The coder stays within this many bytes, at least 32,768. A frame that needs more is refused. */
  memory?: number;
  /** By default "dh" is written, and all formats but "raw" and "v" are recognised. */
  format?: "auto" | "dh" | "raw" | "fgk" | "fgk32" | "vtr" | "vtr32" | "v";
  /** Decoding fails rather than give more than this many bytes. */
  maxOutput?: number | bigint;
  /** Decoding fails rather than start more than this many frames or parts. */
  maxFrames?: number | bigint;
}

type Setter = (options: number, name: string, value: unknown) => number;

/** The names are in the order of their DYNHUFF_* numbers. */
function choice(setter: string, names: string[]): Setter {
  return (options, name, value) => {
    const index = names.indexOf(value as string);
    if (index < 0) throw new RangeError(`${name} must be one of ${names.join(", ")}`);
    return c[setter](options, index);
  };
}

function integer(setter: string, convert: typeof uint32 | typeof uint64): Setter {
  return (options, name, value) => c[setter](options, convert(name, value));
}

function setWeights(options: number, _name: string, table: unknown): number {
  const weights = BigUint64Array.from([...(table as number[])], (each) => uint64("a weight", each));
  // To the library, an empty table means no table.
  if (weights.length === 0) throw new DynhuffError(Status.ERROR_WEIGHT_COUNT);
  return withCopy(new Uint8Array(weights.buffer), (address) =>
    c.dynhuff_options_set_weights(options, address, weights.length),
  );
}

function addDictionaries(options: number, _name: string, given: unknown): number {
  for (const source of Array.isArray(given) ? given : [given])
    check(Dictionary.add(options, source));
  return Status.OK;
}

const CODING_SETTERS: Record<keyof CodingOptions, Setter> = {
  algorithm: choice("dynhuff_options_set_algorithm", ["vitter", "fgk", "periodic"]),
  escape: choice("dynhuff_options_set_escape", ["shrinking", "fixed", "caller"]),
  updateEvery: integer("dynhuff_options_set_update_every", uint32),
  arity: integer("dynhuff_options_set_arity", uint32),
  halveAt: integer("dynhuff_options_set_halve_at", uint64),
  halving: choice("dynhuff_options_set_halving", ["default", "lzhuf"]),
  best: () => Status.OK,
  weights: setWeights,
};

const FORMATS = ["auto", "dh", "raw", "fgk", "fgk32", "vtr", "vtr32", "v"];

const BYTE_SETTERS: Record<keyof ByteOptions, Setter> = {
  ...CODING_SETTERS,
  order: integer("dynhuff_options_set_order", uint32),
  repeats: (options, _name, value) => c.dynhuff_options_set_repeats(options, value ? 1 : 0),
  dictionary: addDictionaries,
  restart: integer("dynhuff_options_set_restart", uint64),
  checkEvery: integer("dynhuff_options_set_check_every", uint64),
  recover: (options, _name, value) => c.dynhuff_options_set_recover(options, value ? 1 : 0),
  memory: integer("dynhuff_options_set_memory", uint32),
  format: choice("dynhuff_options_set_format", FORMATS),
  maxOutput: integer("dynhuff_options_set_max_output", uint64),
  maxFrames: integer("dynhuff_options_set_max_frames", uint64),
};

function copyOf<T extends object>(given: T, names: string[]): T {
  const copy = { ...given } as Record<string, unknown>;
  for (const name of names) copy[name] ??= (given as typeof copy | null)?.[name];
  return copy as T;
}

/** @internal A plain copy. Unlike a spread, it also has what is inherited, such as a class's getters. */
export function plainOptions<T extends ByteOptions>(given: T, ...others: (keyof T & string)[]): T {
  return copyOf(given, [...Object.keys(BYTE_SETTERS), ...others]);
}

/** @internal Lends a dynhuff_options for the time of a call. */
export function withOptions<T>(
  given: ByteOptions,
  kind: "letters" | "bytes",
  call: (options: number) => T,
): T {
  const setters: Record<string, Setter> = kind === "bytes" ? BYTE_SETTERS : CODING_SETTERS;
  const options = create(c.dynhuff_options_new);
  try {
    // This comes first, so that the other options refine it.
    if (given.best) check(c.dynhuff_options_set_best(options));
    for (const [name, value] of Object.entries(copyOf(given, Object.keys(setters)))) {
      if (!Object.hasOwn(setters, name)) throw new TypeError(`there is no option ${name}`);
      if (value !== undefined) check(setters[name](options, name, value));
    }
    return call(options);
  } finally {
    c.dynhuff_options_free(options);
  }
}
