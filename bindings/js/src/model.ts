/** Trained models for short messages. */

import { check, uint32 } from "./error.js";
import { Handle, create } from "./handle.js";
import { type CFunction, c, heap, read32, readDouble } from "./library.js";
import { type Bytes, RESULTS, bytesOf, bytesOrText, concatenate, copyOut } from "./memory.js";
import { fetchSized, withCopy, withRoom } from "./memory.js";

const DEFAULT_MAX_SIZE = 65536;

/**
 * Huffman codes for one kind of short message, trained once on samples.
 *
 * Each message is coded alone, so packets may be lost or reordered. A packet has no checksum: one
 * that is damaged, or was made with another model, decodes to wrong bytes without an error.
 */
export class Model extends Handle {
  private constructor(pointer: number) {
    super(pointer, c.dynhuff_model_free);
  }

  /** Trains a model whose file has at most `maxSize` bytes. A few hundred samples do well. */
  static train(samples: Iterable<Bytes | string>, { maxSize = DEFAULT_MAX_SIZE } = {}): Model {
    if (typeof samples === "string") throw new TypeError("the samples must be a list of messages");
    // They are copied, because an iterator may use one buffer for them all.
    const copies = Array.from(samples, (sample) => new Uint8Array(bytesOrText(sample)));
    const sizes = Uint32Array.from(copies, (sample) => sample.length);
    const limit = uint32("maxSize", maxSize);
    return withCopy(concatenate(copies), (bytesAt) =>
      withCopy(bytesOf(sizes), (sizesAt) => {
        return new Model(create(c.dynhuff_model_train, bytesAt, sizesAt, sizes.length, limit));
      }),
    );
  }

  /** Reads the file that `save` returned, in any language. */
  static load(file: Bytes): Model {
    const bytes = bytesOf(file);
    return withCopy(bytes, (at) => new Model(create(c.dynhuff_model_load, at, bytes.length)));
  }

  save(): Uint8Array<ArrayBuffer> {
    return fetchSized(1, (...room) => c.dynhuff_model_save(this.pointer, ...room));
  }

  /** Returns the packet for one message. It is at most 1 byte longer. */
  compress(message: Bytes | string): Uint8Array<ArrayBuffer> {
    const bytes = bytesOrText(message);
    return this.#convert(c.dynhuff_model_compress, bytes, bytes.length + 1);
  }

  /** Returns the message in one whole packet. */
  decompress(packet: Bytes): Uint8Array<ArrayBuffer> {
    const bytes = bytesOf(packet);
    return this.#convert(c.dynhuff_model_decompress, bytes, 8 * bytes.length);
  }

  /** The length of the model's longest context, in bytes. */
  get order(): number {
    check(c.dynhuff_model_order(this.pointer, RESULTS));
    return read32(RESULTS);
  }

  /** The packets' size divided by the messages', on samples that training set aside. */
  get expectedRatio(): number {
    check(c.dynhuff_model_expected_ratio(this.pointer, RESULTS));
    return readDouble(RESULTS);
  }

  #convert(code: CFunction, input: Uint8Array, capacity: number): Uint8Array<ArrayBuffer> {
    return withRoom(input.length + capacity, (inputAt) => {
      const outputAt = inputAt + input.length;
      heap().set(input, inputAt);
      check(code(this.pointer, inputAt, input.length, outputAt, capacity, RESULTS));
      return copyOut(outputAt, read32(RESULTS));
    });
  }
}
