/** Compresses bytes, as whole buffers or piece by piece. */

import { DynhuffError, check, maxOutputOf, uint64 } from "./error.js";
import { Existing, Handle, create } from "./handle.js";
import { RESULTS, Status, c, heap, read32, read64, readText } from "./library.js";
import { type Bytes, bytesOf, bytesOrText, concatenate } from "./memory.js";
import { type ByteOptions, plainOptions, withOptions } from "./options.js";
import { Pieces } from "./pieces.js";

export interface EncodingOptions extends ByteOptions {
  /** The number of bytes that will be given. The "fgk" and "vtr" formats need it in advance. */
  length?: number | bigint;
}

export interface DecodingOptions extends ByteOptions {
  /** The number of bytes to decode from the "raw" format, which does not record it. */
  length?: number | bigint;
  /** The size of the whole input. It settles the rare legacy header that is ambiguous. */
  inputSize?: number | bigint;
}

export interface DecompressorOptions extends DecodingOptions {
  /** Stop at the end of the first frame, as zlib does. Whatever follows is then no error. */
  singleFrame?: boolean;
}

/** The options of one call of a Decompressor. */
export interface CallOptions {
  /** The call fails rather than return more than this many bytes, and so do all later ones. */
  maxOutput?: number | bigint;
}

const MAGIC_SIZE = 4;

/** Compresses a stream piece by piece. Each call returns the output that is ready. */
export class Compressor extends Handle {
  /** The bytes that may still be given. A refusal from the library could come halfway through. */
  #bytesLeft = Infinity;
  /** The first half of a surrogate pair, if the last piece was a string that ended with one. */
  #halfCharacter = "";

  constructor(options?: EncodingOptions);
  /** @internal */
  constructor(existing: Existing);
  constructor(given: EncodingOptions | Existing = {}) {
    const { length, ...options } = plainOptions<EncodingOptions>(
      given instanceof Existing ? {} : given,
      "length",
    );
    const declared = length === undefined ? undefined : uint64("length", length);
    const make = (pointer: number) => create(c.dynhuff_encoder_new, pointer);
    super(
      given instanceof Existing ? given.pointer : withOptions(options, "bytes", make),
      c.dynhuff_encoder_free,
    );
    if (declared !== undefined) {
      check(c.dynhuff_encoder_set_length(this.pointer, declared));
      this.#bytesLeft = Number(declared);
    }
  }

  /** Takes the next piece. A string stands for its UTF-8, and may be cut anywhere. */
  compress(data: Bytes | string): Uint8Array<ArrayBuffer> {
    if (typeof data !== "string") {
      const bytes = bytesOf(data);
      if (this.#halfCharacter === "") return this.#encode(bytes);
      const output = this.#encode(concatenate([this.#halfCharacterBytes(), new Uint8Array(bytes)]));
      this.#halfCharacter = "";
      return output;
    }
    const text = this.#halfCharacter + data;
    const whole = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.length - 1 : text.length;
    const output = this.#encode(bytesOrText(text.slice(0, whole)));
    this.#halfCharacter = text.slice(whole);
    return output;
  }

  /** Returns all that is needed to decode the pieces so far. The stream goes on. */
  flush(): Uint8Array<ArrayBuffer> {
    return encoded(new Pieces().drain((output) => c.dynhuff_encoder_flush(this.pointer, output)));
  }

  /** Ends the stream, and returns the rest of it. */
  finish(): Uint8Array<ArrayBuffer> {
    const finish = (output: number) => c.dynhuff_encoder_finish(this.pointer, output);
    if (this.#bytesLeft !== Infinity && this.#bytesLeft !== this.#halfCharacterBytes().length) {
      throw new DynhuffError(Status.ERROR_LENGTH_MISMATCH);
    }
    return concatenate([this.compress(new Uint8Array()), encoded(new Pieces().drain(finish))]);
  }

  /** Starts a new stream with the same options, and forgets any declared length. */
  reset(): void {
    check(c.dynhuff_encoder_reset(this.pointer));
    [this.#bytesLeft, this.#halfCharacter] = [Infinity, ""];
  }

  /** An independent compressor in the same state. */
  clone(): Compressor {
    const copy = new Compressor(new Existing(create(c.dynhuff_encoder_clone, this.pointer)));
    [copy.#bytesLeft, copy.#halfCharacter] = [this.#bytesLeft, this.#halfCharacter];
    return copy;
  }

  #encode(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    const encoder = this.pointer;
    if (bytes.length > this.#bytesLeft) throw new DynhuffError(Status.ERROR_LENGTH_MISMATCH);
    if (bytes.length === 0) return new Uint8Array();
    const encode = (input: number, output: number) =>
      c.dynhuff_encoder_encode(encoder, input, output);
    const output = encoded(new Pieces().feed(bytes, encode));
    this.#bytesLeft -= bytes.length;
    return output;
  }

  /** If its other half does not come, it becomes U+FFFD, as in a TextEncoderStream. */
  #halfCharacterBytes(): Uint8Array<ArrayBuffer> {
    return new TextEncoder().encode(this.#halfCharacter);
  }

  /** For a finished stream in the "v" format, the byte that must replace its first one. */
  firstByte(): number {
    check(c.dynhuff_encoder_first_byte(this.pointer, RESULTS));
    return heap()[RESULTS];
  }
}

function encoded(pieces: Pieces): Uint8Array<ArrayBuffer> {
  check(pieces.status);
  return pieces.joined();
}

/** Decompresses a stream piece by piece. It may be several concatenated frames. */
export class Decompressor extends Handle {
  readonly #isSingleFrame: boolean;
  #eof = false;
  #unusedData = new Uint8Array();
  /** The bytes since a frame ended, while they are too few to show whether another has begun. */
  #afterFrame: Uint8Array<ArrayBuffer> | undefined;
  #hasPassedLimit = false;

  constructor(given: DecompressorOptions = {}) {
    const all = plainOptions(given, "length", "inputSize", "singleFrame");
    const { length, inputSize, singleFrame = false, ...options } = all;
    const rawLength = length === undefined ? undefined : uint64("length", length);
    const size = inputSize === undefined ? undefined : uint64("inputSize", inputSize);
    const make = (pointer: number) => create(c.dynhuff_decoder_new, pointer);
    super(withOptions(options, "bytes", make), c.dynhuff_decoder_free);
    if (rawLength !== undefined) check(c.dynhuff_decoder_set_length(this.pointer, rawLength));
    if (size !== undefined) check(c.dynhuff_decoder_set_input_size(this.pointer, size));
    this.#isSingleFrame = singleFrame;
  }

  /** Whether a frame has ended and has passed its checks, and no other has begun. */
  get eof(): boolean {
    return this.#eof;
  }

  /** The input that came after the compressed data. Without `singleFrame`, that also throws. */
  get unusedData(): Uint8Array<ArrayBuffer> {
    return this.#unusedData;
  }

  /** How many bytes of the output so far a checksum has confirmed. */
  get verified(): number {
    check(c.dynhuff_decoder_totals(this.pointer, RESULTS, RESULTS + 8, RESULTS + 16));
    return read64(RESULTS + 16);
  }

  /** The id of the dictionary that the latest frame needs, if it needs one. */
  get dictionaryId(): number | undefined {
    return c.dynhuff_decoder_dictionary_id(this.pointer, RESULTS) === Status.OK
      ? read32(RESULTS)
      : undefined;
  }

  /** Takes the next piece, and returns all that can be decoded so far. */
  decompress(data: Bytes, options?: CallOptions): Uint8Array<ArrayBuffer> {
    const limit = maxOutputOf(options);
    return this.#decoded(this.#feed(data, limit), limit);
  }

  /** Takes any last piece, and returns the rest. It throws if the stream was cut short. */
  finish(data: Bytes = new Uint8Array(), options?: CallOptions): Uint8Array<ArrayBuffer> {
    const limit = maxOutputOf(options);
    const pieces = this.#feed(data, limit);
    pieces.drain((output) => c.dynhuff_decoder_finish(this.pointer, output));
    if (!pieces.hasStopped) this.#eof = true;
    return this.#decoded(pieces, limit);
  }

  /** @internal As `decompress`, but it decodes only `size` bytes at a time, as they are asked for. */
  *chunks(data: Bytes, size: number): Generator<Uint8Array<ArrayBuffer>> {
    let rest = bytesOf(data);
    while (!(this.#isSingleFrame && this.#eof)) {
      const pieces = new Pieces(size).feed(rest, this.#decode, this.#isSingleFrame);
      this.#eof = pieces.status === Status.END;
      const chunk = this.#decoded(pieces, size);
      if (chunk.length > 0) yield chunk;
      if (chunk.length < size) return;
      rest = rest.subarray(pieces.taken);
    }
  }

  readonly #decode = (input: number, output: number): number =>
    c.dynhuff_decoder_decode(this.pointer, input, output);

  #feed(data: Bytes, limit: number): Pieces {
    void this.pointer; // A freed object is refused even without data.
    if (this.#hasPassedLimit) throw new DynhuffError(Status.ERROR_OUTPUT_LIMIT);
    const bytes = bytesOf(data);
    const pieces = new Pieces(limit + 1);
    const hasStopped = () => this.#isSingleFrame && this.#eof;
    if (bytes.length > 0 && !hasStopped()) pieces.feed(bytes, this.#decode, this.#isSingleFrame);
    if (pieces.endOfFrame !== undefined) [this.#eof, this.#afterFrame] = [true, new Uint8Array()];

    const rest = bytes.subarray(pieces.endOfFrame ?? 0);
    const after = (earlier: Uint8Array<ArrayBuffer>) =>
      concatenate([earlier, new Uint8Array(rest)]);
    if (hasStopped() || pieces.status === Status.ERROR_TRAILING_DATA) {
      this.#unusedData = after(this.#afterFrame ?? this.#unusedData);
      [this.#eof, this.#afterFrame] = [true, undefined];
    } else if (rest.length > 0) {
      const earlier = this.#afterFrame;
      const isFew = earlier !== undefined && earlier.length + rest.length < MAGIC_SIZE;
      [this.#eof, this.#afterFrame] = [false, isFew ? after(earlier) : undefined];
    }
    return pieces;
  }

  #decoded(pieces: Pieces, limit: number): Uint8Array<ArrayBuffer> {
    if (pieces.size > limit) {
      [this.#hasPassedLimit, this.#eof] = [true, false];
      const error = new DynhuffError(Status.ERROR_OUTPUT_LIMIT);
      error.output = pieces.joined().subarray(0, limit);
      throw error;
    }
    if (pieces.status >= 0) return pieces.joined();
    c.dynhuff_decoder_message(this.pointer, RESULTS, 256);
    const error = new DynhuffError(pieces.status, readText(RESULTS));
    error.output = pieces.joined();
    if (this.dictionaryId !== undefined) error.dictionaryId = this.dictionaryId;
    if (pieces.status === Status.ERROR_DATA_SKIPPED) error.skipped = [...this.#takeSkipped()];
    throw error;
  }

  *#takeSkipped(): Generator<{ start: number; end: number }> {
    while (
      c.dynhuff_decoder_take_skipped(this.pointer, RESULTS, RESULTS + 8, RESULTS + 16) === Status.OK
    ) {
      yield { start: read64(RESULTS), end: read64(RESULTS + 8) };
    }
  }
}

/** Compresses data to a .dh frame, unless `format` names another. A string stands for its UTF-8. */
export function compress(data: Bytes | string, options: ByteOptions = {}): Uint8Array<ArrayBuffer> {
  const bytes = bytesOrText(data);
  const compressor = new Compressor({ ...plainOptions(options), length: bytes.length });
  try {
    const output = concatenate([compressor.compress(bytes), compressor.finish()]);
    if (options.format === "v") output[0] = compressor.firstByte();
    return output;
  } finally {
    compressor.free();
  }
}

/** Decompresses all of data. The formats "v" and "raw" must be named. */
export function decompress(data: Bytes, options: DecodingOptions = {}): Uint8Array<ArrayBuffer> {
  const bytes = bytesOf(data);
  const all = plainOptions(options, "length");
  const decompressor = new Decompressor({ ...all, inputSize: bytes.length });
  try {
    return decompressor.finish(bytes);
  } finally {
    decompressor.free();
  }
}
