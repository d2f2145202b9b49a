/** Compresses bytes, as whole buffers or piece by piece. */

import { DynhuffError, check, uint64 } from "./error.js";
import { Handle, create } from "./handle.js";
import { RESULTS, Status, c, heap, read32, readText, write32 } from "./library.js";
import { type Bytes, bytesOf, bytesOrText, concatenate, copyOut } from "./memory.js";
import { withRoom } from "./memory.js";
import { type ByteOptions, withOptions } from "./options.js";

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

/** WebAssembly's memory never shrinks, so large data passes through it in pieces of this size. */
const PIECE = 1 << 18;

// A dynhuff_input and a dynhuff_output. Each is a pointer, a size and a position.
const inputBuffer = () => RESULTS;
const outputBuffer = () => RESULTS + 12;
const POSITION = 8;

const MAGIC_SIZE = 4;

function describe(buffer: number, address: number, size: number): void {
  write32(buffer, address);
  write32(buffer + 4, size);
  write32(buffer + POSITION, 0);
}

/** Gathers what a streaming call writes. Once a call has failed, it makes no more. */
class Pieces {
  readonly #pieces: Uint8Array<ArrayBuffer>[] = [];
  status: number = Status.OK;
  /** How much had been fed when a frame last ended. */
  endOfFrame: number | undefined;

  /** Repeats a call for as long as it asks for more room. */
  drain(call: (output: number) => number): this {
    if (this.status < 0) return this;
    withRoom(PIECE, (room) => {
      do {
        describe(outputBuffer(), room, PIECE);
        this.status = call(outputBuffer());
        const size = read32(outputBuffer() + POSITION);
        if (size > 0) this.#pieces.push(copyOut(room, size));
      } while (this.status === Status.NEED_OUTPUT);
    });
    return this;
  }

  /** Repeats a call until it has taken all of `bytes`, or with `stopsAtEnd` until a frame ends. */
  feed(
    bytes: Uint8Array,
    call: (input: number, output: number) => number,
    stopsAtEnd = false,
  ): this {
    const goesOn = () => this.status >= 0 && !(stopsAtEnd && this.status === Status.END);
    const taken = () => read32(inputBuffer() + POSITION);
    withRoom(PIECE, (address) => {
      for (let start = 0; start < bytes.length && goesOn(); start += PIECE) {
        const piece = bytes.subarray(start, start + PIECE);
        heap().set(piece, address);
        describe(inputBuffer(), address, piece.length);
        while (taken() < piece.length && goesOn()) {
          this.drain((output) => call(inputBuffer(), output));
          if (this.status === Status.END) this.endOfFrame = start + taken();
        }
      }
    });
    return this;
  }

  joined(): Uint8Array<ArrayBuffer> {
    return concatenate(this.#pieces);
  }
}

/** Compresses a stream piece by piece. Each call returns the output that is ready. */
export class Compressor extends Handle {
  /** The bytes that may still be given. A refusal from the library could come halfway through. */
  #bytesLeft = Infinity;
  /** The first half of a surrogate pair, if the last piece was a string that ended with one. */
  #halfCharacter = "";

  constructor({ length, ...options }: EncodingOptions = {}) {
    const declared = length === undefined ? undefined : uint64("length", length);
    const make = (pointer: number) => create(c.dynhuff_encoder_new, pointer);
    super(withOptions(options, "bytes", make), c.dynhuff_encoder_free);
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

  #encode(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    const encoder = this.pointer;
    if (bytes.length > this.#bytesLeft) throw new DynhuffError(Status.ERROR_LENGTH_MISMATCH);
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

  constructor({ length, inputSize, singleFrame = false, ...options }: DecompressorOptions = {}) {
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

  /** Takes the next piece, and returns all that can be decoded so far. */
  decompress(data: Bytes): Uint8Array<ArrayBuffer> {
    return this.#decoded(this.#feed(data));
  }

  /** Takes any last piece, and returns the rest. It throws if the stream was cut short. */
  finish(data: Bytes = new Uint8Array()): Uint8Array<ArrayBuffer> {
    const pieces = this.#feed(data);
    pieces.drain((output) => c.dynhuff_decoder_finish(this.pointer, output));
    if (pieces.status >= 0) this.#eof = true;
    return this.#decoded(pieces);
  }

  #feed(data: Bytes): Pieces {
    const decoder = this.pointer;
    const decode = (input: number, output: number) =>
      c.dynhuff_decoder_decode(decoder, input, output);
    const bytes = bytesOf(data);
    const pieces = new Pieces();
    const hasStopped = () => this.#isSingleFrame && this.#eof;
    if (!hasStopped()) pieces.feed(bytes, decode, this.#isSingleFrame);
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

  #decoded(pieces: Pieces): Uint8Array<ArrayBuffer> {
    if (pieces.status >= 0) return pieces.joined();
    c.dynhuff_decoder_message(this.pointer, RESULTS, 256);
    const error = new DynhuffError(pieces.status, readText(RESULTS));
    error.output = pieces.joined();
    throw error;
  }
}

/** Compresses data to a .dh frame, unless `format` names another. A string stands for its UTF-8. */
export function compress(data: Bytes | string, options: ByteOptions = {}): Uint8Array<ArrayBuffer> {
  const bytes = bytesOrText(data);
  const compressor = new Compressor({ ...options, length: bytes.length });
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
  const decompressor = new Decompressor({ ...options, inputSize: bytes.length });
  try {
    return decompressor.finish(bytes);
  } finally {
    decompressor.free();
  }
}
