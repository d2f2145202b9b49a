/** The entry for Cloudflare Workers, which compile WebAssembly only where it is imported. */

// @ts-expect-error The build puts this file beside the others.
import module from "./dynhuff.wasm";
import { useModule } from "./library.js";

useModule(module);

export * from "./index.js";
