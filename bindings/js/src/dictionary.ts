/** Dictionaries for streams. */

import { check, reading } from "./error.js";
import { Handle, create } from "./handle.js";
import { RESULTS, c, heap, read32 } from "./library.js";
import { type Bytes, bytesOf, withRoom } from "./memory.js";
import { Model } from "./model.js";

/** Only the last 1 MiB of a file is used, so a large one passes through this much room. */
const ROOM = 3 << 20;

function newDictionary(file: Uint8Array): number {
  return withRoom(Math.min(file.length, ROOM), (address) => {
    let size = 0;
    for (let taken = 0; taken < file.length;) {
      const piece = file.subarray(taken, taken + ROOM - size);
      heap().set(piece, address + size);
      taken += piece.length;
      size = c.wasm_shorten_dictionary(address, size + piece.length);
    }
    return create(c.dynhuff_dictionary_new, address, size);
  });
}

/**
 * Bytes that both sides of a stream start from, so that it is small from its first line.
 *
 * It is learned when the first stream starts from it, and later streams copy the result. Streams
 * that have been given it go on working after it is freed.
 */
export class Dictionary extends Handle {
  /** The source is any bytes, or a model that was trained with repeats. */
  constructor(source: Bytes | Model) {
    // If a file's name were taken for its content, nobody who had the file could decode the stream.
    if (typeof source === "string") {
      throw new TypeError("a dictionary must be bytes: read its file, or encode its text");
    }
    const bytes = source instanceof Model ? source.save() : bytesOf(source);
    super(
      reading("model", bytes, () => newDictionary(bytes)),
      c.dynhuff_dictionary_free,
    );
    if (source instanceof Model && !this.isFromModel) {
      this.free();
      throw new TypeError("a model is a dictionary only if it was trained with repeats");
    }
  }

  /**
   * Whether it is made of a model's samples. Any other file is taken as plain bytes. That includes
   * a damaged model and one that was trained without repeats, which make poor dictionaries.
   */
  get isFromModel(): boolean {
    check(c.dynhuff_dictionary_is_from_model(this.pointer, RESULTS));
    return read32(RESULTS) !== 0;
  }

  /** The number by which a frame names this dictionary: the CRC-32 of its bytes, or a model's id. */
  get id(): number {
    check(c.dynhuff_dictionary_id(this.pointer, RESULTS));
    return read32(RESULTS);
  }

  /** @internal Puts a dictionary, or the source of one, into a dynhuff_options. */
  static add(options: number, given: Dictionary | Bytes | Model): number {
    const dictionary = given instanceof Dictionary ? given : new Dictionary(given);
    const status = c.dynhuff_options_add_dictionary(options, dictionary.pointer);
    if (dictionary !== given) dictionary.free();
    return status;
  }
}
