/** The C library, compiled to WebAssembly. include/dynhuff.h describes its functions. */

import { binary } from "./binary.js";

/** A pointer, a size or a status is a number. A 64-bit integer is a bigint. */
export type CFunction = (...values: (number | bigint)[]) => number;

/** What the callbacks of the call that is under way do. They must not throw. */
export interface Callbacks {
  transmit?: (digit: number) => number;
  receive?: () => number;
}

let callbacks: Callbacks = {};

/** @internal */
export let memory: WebAssembly.Memory;
export let c: Record<string, CFunction>;
/** Room for the numbers and structures that one call reads and writes. */
export let RESULTS: number;
const RESULTS_SIZE = 256;

/**
 * Starts the package from `dynhuff/dynhuff.wasm`, as a `WebAssembly.Module`. This is needed only on a
 * host that cannot compile WebAssembly at run time. It does nothing if the package has started already.
 */
export function useModule(module: object): void {
  if (memory !== undefined) return;
  const { exports } = new WebAssembly.Instance(module, {
    callbacks: {
      transmit: (_user: number, digit: number) => callbacks.transmit?.(digit),
      receive: () => callbacks.receive?.(),
    },
  });
  c = exports as Record<string, CFunction>;
  RESULTS = c.wasm_allocate(RESULTS_SIZE);
  memory = exports.memory as WebAssembly.Memory;
}

try {
  useModule(new WebAssembly.Module(binary));
} catch (cause) {
  const refuse = (): never => {
    const advice = "pass the compiled dynhuff/dynhuff.wasm to useModule first";
    throw new Error(`this host could not compile WebAssembly, so ${advice}`, { cause });
  };
  c = new Proxy({}, { get: refuse });
}

/** A callback may use another coder, so the outer call's callbacks are put back afterwards. */
export function withCallbacks(inner: Callbacks, call: () => number): number {
  const outer = callbacks;
  callbacks = inner;
  try {
    return call();
  } finally {
    callbacks = outer;
  }
}

/** The DYNHUFF_* statuses that this package tells apart. */
export const Status = {
  OK: 0,
  NEED_INPUT: 1,
  NEED_OUTPUT: 2,
  NEW_LETTER: 3,
  END: 4,
  STOPPED: 5,
  ERROR_OUT_OF_MEMORY: -2,
  ERROR_WEIGHT_COUNT: -28,
  ERROR_NEEDS_FRAME: -35,
  ERROR_LETTER_OUT_OF_RANGE: -40,
  ERROR_LENGTH_MISMATCH: -51,
  ERROR_OUTPUT_TOO_SMALL: -53,
  ERROR_OUTPUT_LIMIT: -54,
  ERROR_NOT_SEEKABLE: -55,
  ERROR_UNKNOWN_FORMAT: -70,
  ERROR_CORRUPT: -72,
  ERROR_TRAILING_DATA: -74,
  ERROR_UNSUPPORTED_VERSION: -75,
  ERROR_DATA_SKIPPED: -87,
} as const;

let cachedBytes = new Uint8Array();
let cachedNumbers = new DataView(cachedBytes.buffer);

/** A view is emptied whenever the memory grows, so none may be kept across a call. */
export function heap(): Uint8Array<ArrayBuffer> {
  if (cachedBytes.length === 0) {
    cachedBytes = new Uint8Array(memory.buffer);
    cachedNumbers = new DataView(memory.buffer);
  }
  return cachedBytes;
}

function numbers(): DataView {
  heap();
  return cachedNumbers;
}

export const read32 = (address: number): number => numbers().getUint32(address, true);
export const read64 = (address: number): number => Number(numbers().getBigUint64(address, true));
export const readDouble = (address: number): number => numbers().getFloat64(address, true);

export function write32(address: number, value: number): void {
  numbers().setUint32(address, value, true);
}

export function write64(address: number, value: number | bigint): void {
  numbers().setBigUint64(address, BigInt(value), true);
}

export function readText(pointer: number): string {
  const start = pointer >>> 0;
  return new TextDecoder().decode(heap().subarray(start, heap().indexOf(0, start)));
}
