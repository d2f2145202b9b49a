/** Dictionaries for streams. */

import { check, reading } from "./error.js";
import { Handle, create } from "./handle.js";
import { RESULTS, c, read32 } from "./library.js";
import { type Bytes, bytesOf, withCopy } from "./memory.js";
import { Model } from "./model.js";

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
    if (source instanceof Model && !source.hasRepeats) {
      throw new TypeError("a model is a dictionary only if it was trained with repeats");
    }
    const bytes = source instanceof Model ? source.save() : bytesOf(source);
    const make = (at: number) => create(c.dynhuff_dictionary_new, at, bytes.length);
    super(
      reading("model", bytes, () => withCopy(bytes, make)),
      c.dynhuff_dictionary_free,
    );
  }

  /** The number by which a frame names this dictionary: the CRC-32 of its bytes, or a model's id. */
  get id(): number {
    check(c.dynhuff_dictionary_id(this.pointer, RESULTS));
    return read32(RESULTS);
  }

  /** @internal Puts a dictionary, or the source of one, into a dynhuff_options. */
  static set(options: number, given: Dictionary | Bytes | Model): number {
    const dictionary = given instanceof Dictionary ? given : new Dictionary(given);
    const status = c.dynhuff_options_set_dictionary(options, dictionary.pointer);
    if (dictionary !== given) dictionary.free();
    return status;
  }
}
