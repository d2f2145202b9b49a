// With `node --import`, this starts the package as on a host that cannot compile WebAssembly.

import { readFileSync } from "node:fs";

const { Module } = WebAssembly;
const module = new Module(readFileSync(new URL("../dist/dynhuff.wasm", import.meta.url)));
WebAssembly.Module = function () {
  throw new WebAssembly.CompileError("not allowed");
};
const { useModule } = await import("dynhuff");
WebAssembly.Module = Module;
useModule(module);
