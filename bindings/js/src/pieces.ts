/** Runs the library's streaming calls, and gathers what they write. */

import { RESULTS, Status, heap, read32, write32 } from "./library.js";
import { concatenate, copyOut, withRoom } from "./memory.js";

/** WebAssembly's memory never shrinks, so large data passes through it in pieces of this size. */
const PIECE = 1 << 18;

// A dynhuff_input and a dynhuff_output. Each is a pointer, a size and a position.
const inputBuffer = () => RESULTS;
const outputBuffer = () => RESULTS + 12;
const POSITION = 8;

function describe(buffer: number, address: number, size: number): void {
  write32(buffer, address);
  write32(buffer + 4, size);
  write32(buffer + POSITION, 0);
}

/** @internal Once a call has failed, or its output has reached the limit, no more are made. */
export class Pieces {
  readonly #pieces: Uint8Array<ArrayBuffer>[] = [];
  readonly #limit: number;
  status: number = Status.OK;
  /** How much has been written, and how much of the input has been taken. */
  size = 0;
  taken = 0;
  /** How much had been taken when a frame last ended. */
  endOfFrame: number | undefined;

  constructor(limit = Infinity) {
    this.#limit = limit;
  }

  get hasStopped(): boolean {
    return this.status < 0 || this.size === this.#limit;
  }

  /** Repeats a call for as long as it asks for more room. */
  drain(call: (output: number) => number): this {
    if (this.hasStopped) return this;
    withRoom(PIECE, (room) => {
      do {
        describe(outputBuffer(), room, Math.min(PIECE, this.#limit - this.size));
        this.status = call(outputBuffer());
        const size = read32(outputBuffer() + POSITION);
        if (size > 0) this.#pieces.push(copyOut(room, size));
        this.size += size;
      } while (this.status === Status.NEED_OUTPUT && !this.hasStopped);
    });
    return this;
  }

  /** Repeats a call until it has taken all of `bytes`, or with `stopsAtEnd` until a frame ends. */
  feed(
    bytes: Uint8Array,
    call: (input: number, output: number) => number,
    stopsAtEnd = false,
  ): this {
    const goesOn = () => !this.hasStopped && !(stopsAtEnd && this.status === Status.END);
    withRoom(PIECE, (address) => {
      do {
        const [start, piece] = [this.taken, bytes.subarray(this.taken, this.taken + PIECE)];
        heap().set(piece, address);
        describe(inputBuffer(), address, piece.length);
        do {
          this.drain((output) => call(inputBuffer(), output));
          this.taken = start + read32(inputBuffer() + POSITION);
          if (this.status === Status.END) this.endOfFrame = this.taken;
        } while (this.taken < start + piece.length && goesOn());
      } while (this.taken < bytes.length && goesOn());
    });
    return this;
  }

  joined(): Uint8Array<ArrayBuffer> {
    return concatenate(this.#pieces);
  }
}
