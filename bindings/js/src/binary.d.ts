/** The WebAssembly module. embed.js writes the file that this declares. */
export const binary: Uint8Array<ArrayBuffer>;
