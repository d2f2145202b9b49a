/** Moves bytes into and out of the library's memory. */

import { DynhuffError, check } from "./error.js";
import { RESULTS, Status, c, heap, read32 } from "./library.js";

/** Any buffer, typed array or DataView. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** @internal A string stands for its UTF-8. */
export function bytesOrText(data: Bytes | string): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : bytesOf(data);
}

/** @internal */
export function bytesOf(data: Bytes): Uint8Array {
  if (data instanceof Uint8Array) return data;
  if (ArrayBuffer.isView(data))
    return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  // Unlike instanceof, this also knows a buffer from another frame.
  if (Object.prototype.toString.call(data).endsWith("ArrayBuffer]")) return new Uint8Array(data);
  throw new TypeError("the data must be a typed array, a DataView or an ArrayBuffer");
}

/** @internal */
export const MAX_ALLOCATION = 2 ** 31 - 1;

function allocate(size: number): number {
  const address = size <= MAX_ALLOCATION ? c.wasm_allocate(size) >>> 0 : 0;
  if (address === 0) throw new DynhuffError(Status.ERROR_OUT_OF_MEMORY);
  return address;
}

/** @internal Lends `size` bytes for the time of a call. */
export function withRoom<T>(size: number, call: (address: number) => T): T {
  const address = allocate(size);
  try {
    return call(address);
  } finally {
    c.wasm_free(address, size);
  }
}

/** @internal */
export function withCopy<T>(bytes: Uint8Array, call: (address: number) => T): T {
  return withRoom(bytes.length, (address) => {
    heap().set(bytes, address);
    return call(address);
  });
}

/** @internal */
export function copyOut(address: number, size: number): Uint8Array<ArrayBuffer> {
  return heap().slice(address, address + size);
}

/** @internal Runs a function that stores the number of items that it needs, even without room. */
export function fetchSized(
  itemSize: number,
  call: (address: number, capacity: number, count: number) => number,
): Uint8Array<ArrayBuffer> {
  const status = call(0, 0, RESULTS);
  if (status !== Status.ERROR_OUTPUT_TOO_SMALL) check(status);
  const count = read32(RESULTS);
  return withRoom(count * itemSize, (address) => {
    check(call(address, count, RESULTS));
    return copyOut(address, count * itemSize);
  });
}

/** @internal */
export function concatenate(pieces: Uint8Array<ArrayBuffer>[]): Uint8Array<ArrayBuffer> {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}
