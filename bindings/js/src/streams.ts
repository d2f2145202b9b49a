/** A pair of TransformStreams, in the manner of CompressionStream and DecompressionStream. */

import { Compressor, type DecodingOptions, Decompressor, type EncodingOptions } from "./bytes.js";
import { DynhuffError } from "./error.js";
import type { Handle } from "./handle.js";
import { Status } from "./library.js";
import { type Bytes, concatenate } from "./memory.js";

type Output = Uint8Array<ArrayBuffer>;

/** Write this to a CompressStream, and the receiver can decode all that came before it. */
export const FLUSH: unique symbol = Symbol("flush");

/** Frees the handle as soon as the stream ends. What a failing call had decoded goes to `lastOutput`. */
function transformer<Input>(
  handle: Handle,
  code: (chunk: Input) => Output,
  finish: () => Output,
  lastOutput: Output[] = [],
): Transformer<Input, Output> & { cancel(): void } {
  function pass(controller: TransformStreamDefaultController<Output>, call: () => Output): void {
    try {
      const output = call();
      if (output.length > 0) controller.enqueue(output);
    } catch (error) {
      if (error instanceof DynhuffError && error.output?.length) lastOutput.push(error.output);
      handle.free();
      throw error;
    }
  }
  return {
    transform: (chunk, controller) => pass(controller, () => code(chunk)),
    flush(controller) {
      pass(controller, finish);
      handle.free();
    },
    cancel: () => handle.free(),
  };
}

/** Compresses a stream of bytes or strings. With `flush: true`, it flushes after every chunk. */
export class CompressStream extends TransformStream<Bytes | string | typeof FLUSH, Output> {
  constructor({ flush = false, ...options }: EncodingOptions & { flush?: boolean } = {}) {
    if (options.format === "v") throw new DynhuffError(Status.ERROR_NOT_SEEKABLE);
    const isFrame = ["auto", "dh"].includes(options.format ?? "auto");
    if (flush && !isFrame) throw new DynhuffError(Status.ERROR_NEEDS_FRAME);
    const compressor = new Compressor(options);
    function code(chunk: Bytes | string | typeof FLUSH): Output {
      if (chunk === FLUSH) return compressor.flush();
      const output = compressor.compress(chunk);
      return flush ? concatenate([output, compressor.flush()]) : output;
    }
    super(transformer(compressor, code, () => compressor.finish()));
  }
}

/** Decompresses a stream. Flushed data comes out as soon as it has gone in. */
export class DecompressStream extends TransformStream<Bytes, Output> {
  constructor(options: DecodingOptions = {}) {
    const decompressor = new Decompressor(options);
    const lastOutput: Output[] = [];
    const code = (chunk: Bytes) => decompressor.decompress(chunk);
    super(transformer(decompressor, code, () => decompressor.finish(), lastOutput));
    Object.defineProperty(this, "readable", { value: endingWith(lastOutput, this.readable) });
  }
}

/** A stream that fails drops its queue. So this one gives `lastOutput` before it fails too. */
function endingWith(lastOutput: Output[], source: ReadableStream<Output>): ReadableStream<Output> {
  const reader = source.getReader();
  async function pull(controller: ReadableStreamDefaultController<Output>): Promise<void> {
    try {
      const { done, value } = await reader.read();
      if (done) controller.close();
      else controller.enqueue(value);
    } catch (error) {
      const output = lastOutput.pop();
      if (output === undefined) throw error;
      controller.enqueue(output);
    }
  }
  const cancel = (reason: unknown) => reader.cancel(reason);
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}
