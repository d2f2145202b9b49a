/** Ownership of a handle of the C library. */

import { check } from "./error.js";
import { type CFunction, RESULTS, read32 } from "./library.js";

declare global {
  interface SymbolConstructor {
    /** This is declared so that the package's types need no newer `lib` setting. */
    readonly dispose: unique symbol;
  }
}

/** Cloudflare Workers have no registry with a compatibility date before May 2025. */
const abandoned =
  typeof FinalizationRegistry === "undefined"
    ? undefined
    : new FinalizationRegistry<[CFunction, number]>(([free, pointer]) => free(pointer));

/** @internal Calls a function that stores a new handle through its last argument. */
export function create(make: CFunction, ...values: number[]): number {
  check(make(...values, RESULTS));
  return read32(RESULTS);
}

/**
 * An object with memory in the library. The garbage collector frees that in the end, but it cannot
 * see how much there is. So call `free`, or declare it with `using`, if you make many.
 */
export abstract class Handle {
  #pointer: number;
  readonly #free: CFunction;

  /** @internal */
  protected constructor(pointer: number, free: CFunction) {
    this.#pointer = pointer;
    this.#free = free;
    abandoned?.register(this, [this.#free, pointer], this);
  }

  /** @internal */
  protected get pointer(): number {
    if (this.#pointer === 0) throw new TypeError("this object has been freed");
    return this.#pointer;
  }

  /** Frees the memory now. After that, the object cannot be used. */
  free(): void {
    abandoned?.unregister(this);
    this.#free(this.#pointer);
    this.#pointer = 0;
  }

  [Symbol.dispose](): void {
    this.free();
  }
}

/** @internal A constructor takes this in place of its arguments, to own a handle that exists. */
export class Existing {
  constructor(readonly pointer: number) {}
}
