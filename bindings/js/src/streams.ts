/** A pair of TransformStreams, in the manner of CompressionStream and DecompressionStream. */

import { Compressor, type DecodingOptions, Decompressor, type EncodingOptions } from "./bytes.js";
import { DynhuffError } from "./error.js";
import type { Handle } from "./handle.js";
import { Status } from "./library.js";
import { type Bytes, concatenate } from "./memory.js";
import { plainOptions } from "./options.js";

type Output = Uint8Array<ArrayBuffer>;

/** Write this to a CompressStream, and the receiver can decode all that came before it. */
export const FLUSH: unique symbol = Symbol("flush");

/** No chunk from a DecompressStream is larger. */
const MAX_CHUNK = 1 << 20;

/** Frees the handle as soon as the stream ends. */
function transformer<Input>(
  handle: Handle,
  code: (chunk: Input) => Iterable<Output>,
  finish: () => Output,
  onCancel?: (reason: unknown) => void,
): Transformer<Input, Output> & { cancel(reason: unknown): void } {
  type Controller = TransformStreamDefaultController<Output>;
  function pass(controller: Controller, call: () => Iterable<Output>): void {
    try {
      for (const output of call()) if (output.length > 0) controller.enqueue(output);
    } catch (error) {
      handle.free();
      throw error;
    }
  }
  return {
    transform: (chunk, controller) => pass(controller, () => code(chunk)),
    flush(controller) {
      pass(controller, () => [finish()]);
      handle.free();
    },
    cancel(reason) {
      handle.free();
      onCancel?.(reason);
    },
  };
}

/** Compresses a stream of bytes or strings. With `flush: true`, it flushes after every chunk. */
export class CompressStream extends TransformStream<Bytes | string | typeof FLUSH, Output> {
  constructor(given: EncodingOptions & { flush?: boolean } = {}) {
    const { flush = false, ...options } = plainOptions(given, "length", "flush");
    if (options.format === "v") throw new DynhuffError(Status.ERROR_NOT_SEEKABLE);
    const isFrame = ["auto", "dh"].includes(options.format ?? "auto");
    if (flush && !isFrame) throw new DynhuffError(Status.ERROR_NEEDS_FRAME);
    const compressor = new Compressor(options);
    function code(chunk: Bytes | string | typeof FLUSH): Output[] {
      if (chunk === FLUSH) return [compressor.flush()];
      const output = compressor.compress(chunk);
      return [flush ? concatenate([output, compressor.flush()]) : output];
    }
    super(transformer(compressor, code, () => compressor.finish()));
  }
}

/**
 * Decompresses a stream. Flushed data comes out as soon as it has gone in. The chunks have at most
 * 1 MiB, and are made as the reader asks for them.
 */
export class DecompressStream extends TransformStream<Bytes, Output> {
  constructor(options: DecodingOptions = {}) {
    const decompressor = new Decompressor(options);
    const sink = new DecodingSink(decompressor);
    // Other bytes come here only if the whole stream is transferred, which leaves the sink behind.
    const code = (chunk: Bytes) =>
      chunk === sink.decoded ? [sink.decoded] : decompressor.chunks(chunk, MAX_CHUNK);
    const finish = () => (sink.hasFinished ? new Uint8Array() : decompressor.finish());
    super(transformer(decompressor, code, finish, (reason) => sink.fail(reason)));
    Object.defineProperty(this, "writable", { value: sink.inFrontOf(this.writable) });
  }
}

/**
 * A transformer cannot wait for the reader between two chunks, but a write to its stream does. So
 * this decodes in front of the stream, and writes one chunk at a time. The stream then never has a
 * queue, which it would drop at an error.
 */
class DecodingSink {
  /** The chunk that is on its way to the reader. */
  decoded = new Uint8Array();
  hasFinished = false;
  readonly #decompressor: Decompressor;
  #controller?: WritableStreamDefaultController;

  constructor(decompressor: Decompressor) {
    this.#decompressor = decompressor;
  }

  fail(reason: unknown): void {
    this.#decompressor.free();
    this.#controller?.error(reason);
  }

  inFrontOf(stream: WritableStream<Bytes>): WritableStream<Bytes> {
    // A stream that is locked cannot be transferred, so this waits for the first use.
    let lockedWriter: WritableStreamDefaultWriter<Bytes> | undefined;
    const writer = () => {
      if (lockedWriter === undefined) {
        lockedWriter = stream.getWriter();
        lockedWriter.closed.catch((reason) => this.fail(reason));
      }
      return lockedWriter;
    };
    const send = async (output?: Output) => {
      if (output?.length) await writer().write((this.decoded = output));
    };
    // The writer's own promise has already reported any error in these.
    const ignore = () => {};
    const failAfterOutput = (error: unknown): never => {
      this.#decompressor.free();
      const output = error instanceof DynhuffError ? error.output : undefined;
      send(output)
        .then(() => writer().abort(error), ignore)
        .catch(ignore);
      throw error;
    };
    return new WritableStream({
      start: (controller) => void (this.#controller = controller),
      write: async (data) => {
        try {
          for (const chunk of this.#decompressor.chunks(data, MAX_CHUNK)) await send(chunk);
        } catch (error) {
          failAfterOutput(error);
        }
      },
      // This does not wait for the reader, which may come later.
      close: () => {
        try {
          const last = this.#decompressor.finish();
          this.hasFinished = true;
          send(last)
            .then(() => writer().close())
            .catch(ignore);
        } catch (error) {
          failAfterOutput(error);
        }
      },
      abort: (reason) => writer().abort(reason),
    });
  }
}
