/** Trained models for short messages. */

import { DynhuffError, check, maxOutputOf, reading, uint32 } from "./error.js";
import { Handle, create } from "./handle.js";
import { type CFunction, RESULTS, Status, c, read32, readDouble } from "./library.js";
import { type Bytes, bytesOf, bytesOrText, concatenate, copyOut } from "./memory.js";
import { MAX_ALLOCATION, fetchSized, withCopy, withRoom } from "./memory.js";

const DEFAULT_MAX_SIZE = 65536;

/** It does no harm to allocate this much for a message that turns out shorter. */
const AMPLE_ROOM = 1 << 20;

/**
 * Huffman codes for one kind of short message, trained once on samples.
 *
 * Each message is coded alone, so packets may be lost or reordered. A packet has no checksum: one
 * that is damaged, or was made with another model, decodes to wrong bytes without an error.
 */
export class Model extends Handle {
  private constructor(pointer: number) {
    if (typeof pointer !== "number") throw new TypeError("use Model.load or Model.train");
    super(pointer, c.dynhuff_model_free);
  }

  /**
   * Trains a model whose file has at most `maxSize` bytes. A few hundred samples do well. With
   * `repeats`, packets can repeat parts of the samples, and the model can serve as a Dictionary.
   */
  static train(
    samples: Iterable<Bytes | string>,
    { maxSize = DEFAULT_MAX_SIZE, repeats = false } = {},
  ): Model {
    if (typeof samples === "string" || ArrayBuffer.isView(samples)) {
      throw new TypeError("the samples must be a list of messages");
    }
    // They are copied, because an iterator may use one buffer for them all.
    const copies = Array.from(samples, (sample) => new Uint8Array(bytesOrText(sample)));
    const sizes = Uint32Array.from(copies, (sample) => sample.length);
    const limit = uint32("maxSize", maxSize);
    const train = repeats ? c.dynhuff_model_train_with_repeats : c.dynhuff_model_train;
    return withCopy(concatenate(copies), (bytesAt) =>
      withCopy(bytesOf(sizes), (sizesAt) => {
        return new Model(create(train, bytesAt, sizesAt, sizes.length, limit));
      }),
    );
  }

  /** Reads the file that `save` returned, in any language. */
  static load(file: Bytes): Model {
    const bytes = bytesOf(file);
    const load = (at: number) => new Model(create(c.dynhuff_model_load, at, bytes.length));
    return reading("model", bytes, () => withCopy(bytes, load));
  }

  save(): Uint8Array<ArrayBuffer> {
    return fetchSized(1, (...room) => c.dynhuff_model_save(this.pointer, ...room));
  }

  /** Returns the packet for one message. It is at most 1 byte longer. */
  compress(message: Bytes | string): Uint8Array<ArrayBuffer> {
    const bytes = bytesOrText(message);
    return this.#convert(c.dynhuff_model_compress, bytes, bytes.length + 1, MAX_ALLOCATION);
  }

  /** Returns the message in one whole packet, or fails if it has more than `maxOutput` bytes. */
  decompress(packet: Bytes, options?: { maxOutput?: number | bigint }): Uint8Array<ArrayBuffer> {
    const limit = maxOutputOf(options);
    const bytes = bytesOf(packet);
    const room = Math.min(
      (this.hasRepeats ? 32 : 8) * bytes.length,
      Math.max(bytes.length, AMPLE_ROOM),
    );
    return this.#convert(c.dynhuff_model_decompress, bytes, room, Math.min(limit, MAX_ALLOCATION));
  }

  /** Whether its packets can have repeats. */
  get hasRepeats(): boolean {
    check(c.dynhuff_model_has_repeats(this.pointer, RESULTS));
    return read32(RESULTS) !== 0;
  }

  /** A 32-bit number that two peers can compare, to check that they have the same model. */
  get id(): number {
    check(c.dynhuff_model_id(this.pointer, RESULTS));
    return read32(RESULTS);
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

  /** The room is doubled until the result fits, so the memory is in proportion to that. */
  #convert(
    code: CFunction,
    input: Uint8Array,
    firstRoom: number,
    limit: number,
  ): Uint8Array<ArrayBuffer> {
    return withCopy(input, (inputAt) => {
      for (let room = Math.min(firstRoom, limit); ; room = Math.min(2 * room, limit)) {
        const output = withRoom(room, (outputAt) => {
          const status = code(this.pointer, inputAt, input.length, outputAt, room, RESULTS);
          if (status === Status.ERROR_OUTPUT_TOO_SMALL) {
            if (room < limit) return undefined;
            throw new DynhuffError(Status.ERROR_OUTPUT_LIMIT);
          }
          check(status);
          return copyOut(outputAt, read32(RESULTS));
        });
        if (output !== undefined) return output;
      }
    });
  }
}
