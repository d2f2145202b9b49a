/** Statuses as exceptions, and checks of arguments. */

import { Status, c, readText } from "./library.js";

/** The version of the library, such as "1.3.0". */
export const version: string = "1.3.0";

/** An error that the library has reported. The library can be used as before. */
export class DynhuffError extends Error {
  override readonly name = "DynhuffError";
  /** The DYNHUFF_ERROR_* number in dynhuff.h. */
  readonly status: number;
  /** The bytes that the failing call had decoded. No checksum vouches for them. */
  output?: Uint8Array<ArrayBuffer>;
  /** The letters that a failing call of decodeLetters had decoded. */
  letters?: Uint32Array<ArrayBuffer>;
  /** The id of the dictionary that the frame needs, if it needs one. */
  dictionaryId?: number;
  /** With `recover`, the ranges of the input that were skipped. The output has all the rest. */
  skipped?: { start: number; end: number }[];

  /** @internal */
  constructor(status: number, message?: string) {
    super(message || readText(c.dynhuff_status_message(status)));
    this.status = status;
  }
}

/** @internal */
export function check(status: number): number {
  if (status < 0) throw new DynhuffError(status);
  return status;
}

/** @internal Reads a "model" or a "saved coder", and names it if its magic number or version is unknown. */
export function reading<T>(subject: string, file: Uint8Array, read: () => T): T {
  const VERSION_OFFSET = 4;
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DynhuffError)) throw error;
    if (error.status === Status.ERROR_UNSUPPORTED_VERSION) {
      error.message = `unsupported ${subject} version ${file[VERSION_OFFSET]}`;
    } else if (error.status === Status.ERROR_UNKNOWN_FORMAT) {
      error.message = `not a ${subject}: it does not start with the right magic number`;
    }
    throw error;
  }
}

/** @internal WebAssembly would silently wrap or round any other value. */
export function uint32(name: string, value: unknown): number {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number`);
  if (value >>> 0 !== value) throw new RangeError(`${name} is out of range: ${value}`);
  return value;
}

/** @internal The limit in the options of one call. */
export function maxOutputOf(options?: { maxOutput?: number | bigint }): number {
  const unknown = Object.keys(options ?? {}).find((name) => name !== "maxOutput");
  if (unknown !== undefined) throw new TypeError(`there is no option ${unknown}`);
  const limit = options?.maxOutput ?? undefined;
  return limit === undefined ? Infinity : Number(uint64("maxOutput", limit));
}

/** @internal */
export function uint64(name: string, value: unknown): bigint {
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new TypeError(`${name} must be a number`);
  }
  const isWhole = typeof value === "bigint" || Number.isInteger(value);
  if (!isWhole || value < 0 || value >= 2n ** 64n) {
    throw new RangeError(`${name} is out of range: ${value}`);
  }
  return BigInt(value);
}
