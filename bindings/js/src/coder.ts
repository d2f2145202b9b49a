/** The letter API: Algorithm 673's four operations, for any alphabet. */

import { DynhuffError, check, reading, uint32 } from "./error.js";
import { Existing, Handle, create } from "./handle.js";
import {
  type CFunction,
  RESULTS,
  Status,
  c,
  heap,
  read32,
  read64,
  withCallbacks,
} from "./library.js";
import { type Bytes, bytesOf, copyOut, fetchSized, withCopy, withRoom } from "./memory.js";
import { type CodingOptions, withOptions } from "./options.js";
import { packLetters, unpackLetters } from "./packed.js";

/** Sends one digit. It may return false to refuse it. */
export type Transmit = (digit: number) => unknown;

/** Returns the next digit, or nothing if there is none yet. */
export type Receive = () => number | undefined | null;

/** A letter that has not been seen yet is the path to the 0-node, and then an escape. */
export interface Codeword {
  path: number[];
  escape: number[];
}

/** What a coder has done since it was made or reset. */
export interface Totals {
  letters: number;
  pathDigits: number;
  escapeDigits: number;
}

/**
 * A node of the tree. `children[d]` is the index of the node that digit d leads to. The 0-node
 * stands for all unseen letters. A spare, in a tree with an arity above 2, waits for a new letter.
 */
export type TreeNode =
  | { kind: "internal"; weight: number; children: number[] }
  | { kind: "letter"; weight: number; letter: number }
  | { kind: "zero" | "spare"; weight: number };

const MAX_CODEWORD_DIGITS = 128;
const NODE_RECORD_SIZE = 16;

// What a callback answers the library.
const SENT = 0;
const REFUSED = 1;
const RECEIVE_NONE = -1;
const RECEIVE_ERROR = -3;

/**
 * One end of a channel for the letters 0 to alphabetSize - 1.
 *
 * If a callback throws, so does the call. Repeating the call resumes the codeword.
 */
export class Coder extends Handle {
  readonly alphabetSize: number;
  /** The number of children of a node. Each digit is below it. */
  readonly arity: number;

  /** The paper's Initialize. */
  constructor(alphabetSize: number, options?: CodingOptions);
  /** @internal */
  constructor(existing: Existing);
  constructor(source: number | Existing, options: CodingOptions = {}) {
    const initialize = (pointer: number) =>
      create(c.dynhuff_initialize, uint32("the alphabet size", source), pointer);
    super(
      source instanceof Existing ? source.pointer : withOptions(options, "letters", initialize),
      c.dynhuff_free,
    );
    check(c.wasm_alphabet_size(this.pointer, RESULTS));
    this.alphabetSize = read32(RESULTS);
    check(c.wasm_arity(this.pointer, RESULTS));
    this.arity = read32(RESULTS);
  }

  /**
   * Calls `transmit` with each digit of the letter's codeword. The tree does not change.
   *
   * The result is "stopped" if a digit was refused, and the same call again resumes at it. Under
   * the "caller" escape, it is "new-letter" if you now have to spell the letter.
   */
  encodeAndTransmit(letter: number, transmit: Transmit): "sent" | "stopped" | "new-letter" {
    const checked = uint32("the letter", letter);
    return send(transmit, (callback) =>
      c.dynhuff_encode_and_transmit(this.pointer, checked, callback, 0),
    );
  }

  /** Sends the 0-node's path without naming a letter. */
  transmitZeroNode(transmit: Transmit): "sent" | "stopped" | "new-letter" {
    return send(transmit, (callback) => c.dynhuff_transmit_zero_node(this.pointer, callback, 0));
  }

  /**
   * Calls `receive` for each digit of one codeword, and returns its letter. The tree does not
   * change. After "need-input", the next call resumes the codeword.
   */
  receiveAndDecode(receive: Receive): number | "need-input" | "new-letter" {
    const thrown: unknown[] = [];
    function answer(): number {
      try {
        const digit = receive();
        if (digit === undefined || digit === null) return RECEIVE_NONE;
        return Math.min(uint32("a digit", digit), 256);
      } catch (error) {
        thrown.push(error);
        return RECEIVE_ERROR;
      }
    }
    const status = withCallbacks({ receive: answer }, () =>
      c.dynhuff_receive_and_decode(this.pointer, c.wasm_receive_callback(), 0, RESULTS),
    );
    if (thrown.length > 0) throw thrown[0];
    if (check(status) === Status.OK) return read32(RESULTS);
    return status === Status.NEED_INPUT ? "need-input" : "new-letter";
  }

  /** Counts a letter. Sender and receiver each call this after every codeword. */
  update(letter: number): void {
    check(c.dynhuff_update(this.pointer, uint32("the letter", letter)));
  }

  /** Encodes and updates for each letter, far faster than with callbacks. */
  encodeLetters(letters: Iterable<number>): { packed: Uint8Array<ArrayBuffer>; bits: number } {
    const isTypedArray = ArrayBuffer.isView(letters) && "length" in letters;
    const numbers = isTypedArray ? (letters as Uint32Array) : [...letters];
    for (let position = 0; position < numbers.length; position++) {
      const letter = numbers[position];
      if (typeof letter !== "number" || letter >>> 0 !== letter || letter >= this.alphabetSize) {
        const message = `the letter at position ${position} is out of range: ${String(letter)}`;
        throw new DynhuffError(Status.ERROR_LETTER_OUT_OF_RANGE, message);
      }
    }
    return packLetters(this.pointer, new Uint32Array(numbers));
  }

  /**
   * Decodes and updates for up to `count` letters, from bit `start` up to bit `end`. It also
   * returns the bit to go on from. If the bits end first, there are fewer letters, and a call with
   * more bits resumes. Pass `bits` from encodeLetters as `end`, or the padding may decode too.
   */
  decodeLetters(
    packed: Bytes,
    count: number,
    { start = 0, end }: { start?: number; end?: number } = {},
  ): { letters: Uint32Array<ArrayBuffer>; position: number } {
    const bytes = bytesOf(packed);
    const last = end ?? 8 * bytes.length;
    const isOrdered = start >= 0 && start <= last && last <= 8 * bytes.length;
    if (!Number.isInteger(start) || !Number.isInteger(last) || !isOrdered) {
      throw new RangeError(`the bits from ${start} to ${last} are not in the data`);
    }
    // Each letter takes at least one bit, unless it is the only one.
    const most = this.alphabetSize > 1 ? Math.min(count, last - start) : count;
    return unpackLetters(this.pointer, bytes, uint32("count", most), start, last);
  }

  /** The digits that the letter would be sent as now. */
  codeword(letter: number): Codeword {
    check(c.wasm_escape_digits(this.pointer, uint32("the letter", letter), RESULTS));
    const escapeDigits = read32(RESULTS);
    const digitsAt = RESULTS + 4;
    check(c.dynhuff_codeword(this.pointer, letter, digitsAt, MAX_CODEWORD_DIGITS, RESULTS));
    const path = [...heap().subarray(digitsAt, digitsAt + read32(RESULTS))];
    return { path, escape: path.splice(path.length - escapeDigits) };
  }

  /** The weight of the letter's leaf, or 0 if it is unseen. Weights are exact up to 2^53. */
  weight(letter: number): number {
    check(c.dynhuff_weight(this.pointer, uint32("the letter", letter), RESULTS));
    return read64(RESULTS);
  }

  /** Every letter's weight, as the `weights` option takes them. */
  weights(): number[] {
    return withRoom(8 * this.alphabetSize, (address) => {
      check(c.dynhuff_weights(this.pointer, address, this.alphabetSize));
      return Array.from(new BigUint64Array(copyOut(address, 8 * this.alphabetSize).buffer), Number);
    });
  }

  /** The tree's nodes in the algorithm's own order: the root is first, and weights never rise. */
  nodes(): TreeNode[] {
    const records = fetchSized(NODE_RECORD_SIZE, (...room) => c.wasm_nodes(this.pointer, ...room));
    const view = new DataView(records.buffer);
    const nodes: TreeNode[] = [];
    for (let at = 0; at < records.length; at += NODE_RECORD_SIZE) {
      const kind = (["internal", "letter", "zero", "spare"] as const)[view.getUint32(at, true)];
      const value = view.getUint32(at + 4, true);
      const weight = Number(view.getBigUint64(at + 8, true));
      if (kind === "internal") {
        const children = Array.from({ length: this.arity }, (_, digit) => value - digit);
        nodes.push({ kind, weight, children });
      } else {
        nodes.push(kind === "letter" ? { kind, weight, letter: value } : { kind, weight });
      }
    }
    return nodes;
  }

  totals(): Totals {
    const [letters, pathDigits, escapeDigits] = [RESULTS, RESULTS + 8, RESULTS + 16];
    check(c.dynhuff_totals(this.pointer, letters, pathDigits, escapeDigits));
    return {
      letters: read64(letters),
      pathDigits: read64(pathDigits),
      escapeDigits: read64(escapeDigits),
    };
  }

  /** Goes back to the start, abandoning any pending codeword. */
  reset(): void {
    check(c.dynhuff_reset(this.pointer));
  }

  /** An independent coder in the same state. */
  clone(): Coder {
    return new Coder(new Existing(create(c.dynhuff_clone, this.pointer)));
  }

  /** The coder's whole state, which `restore` reads in any language and on any platform. */
  save(): Uint8Array<ArrayBuffer> {
    return fetchSized(1, (...room) => c.dynhuff_save(this.pointer, ...room));
  }

  /**
   * A coder that goes on exactly as the saved one would. Its memory grows with its alphabet, so
   * check an untrusted state with `savedAlphabetSize` first.
   */
  static restore(state: Bytes): Coder {
    return new Coder(new Existing(readState(c.dynhuff_restore, state)));
  }

  /** The alphabet size of a saved coder, without restoring it. */
  static savedAlphabetSize(state: Bytes): number {
    return readState(c.dynhuff_saved_alphabet_size, state);
  }
}

/** Returns the handle or the number that `read` stores. */
function readState(read: CFunction, state: Bytes): number {
  const bytes = bytesOf(state);
  return reading("saved coder", bytes, () =>
    withCopy(bytes, (at) => create(read, at, bytes.length)),
  );
}

/** An exception cannot pass through the library. It stops the call, and is thrown after it. */
function send(
  transmit: Transmit,
  call: (callback: number) => number,
): "sent" | "stopped" | "new-letter" {
  const thrown: unknown[] = [];
  function answer(digit: number): number {
    try {
      return transmit(digit) === false ? REFUSED : SENT;
    } catch (error) {
      thrown.push(error);
      return REFUSED;
    }
  }
  const status = withCallbacks({ transmit: answer }, () => call(c.wasm_transmit_callback()));
  if (thrown.length > 0) throw thrown[0];
  if (check(status) === Status.OK) return "sent";
  return status === Status.STOPPED ? "stopped" : "new-letter";
}
