/** One-pass (adaptive) Huffman coding. The bytes are the same as those of the C library. */

export { Compressor, Decompressor, compress, decompress } from "./bytes.js";
export type {
  CallOptions,
  DecodingOptions,
  DecompressorOptions,
  EncodingOptions,
} from "./bytes.js";
export { Coder } from "./coder.js";
export type { Codeword, Receive, Totals, Transmit, TreeNode } from "./coder.js";
export { Dictionary } from "./dictionary.js";
export { DynhuffError, version } from "./error.js";
export { useModule } from "./library.js";
export type { Bytes } from "./memory.js";
export { Model } from "./model.js";
export type { ByteOptions, CodingOptions } from "./options.js";
export { CompressStream, DecompressStream, FLUSH } from "./streams.js";
