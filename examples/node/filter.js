// Compresses standard input to standard output, or with -d decompresses it.
// It needs `npm install`, and libdynhuff where the loader finds it.

const { buffer } = require("node:stream/consumers");
const koffi = require("koffi");

const library = koffi.load("libdynhuff.so.1");
const message = library.func("const char *dynhuff_status_message(int status)");
const bound = library.func("int dynhuff_compress_bound(void *options, size_t size, _Out_ size_t *bound)");
const oneShot = (name) =>
  library.func(`int ${name}(void *options, const void *input, size_t size,
                            void *output, size_t capacity, _Out_ size_t *written)`);

function check(status) {
  if (status < 0) throw new Error(message(status));
}

function convert(name, input, capacity) {
  const output = Buffer.allocUnsafe(capacity);
  const written = [0];
  check(oneShot(name)(null, input, input.length, output, capacity, written));
  return output.subarray(0, written[0]);
}

function compress(input) {
  const capacity = [0];
  check(bound(null, input.length, capacity));
  return convert("dynhuff_compress", input, capacity[0]);
}

// No byte takes less than a bit.
const decompress = (input) => convert("dynhuff_decompress", input, 8 * input.length);

buffer(process.stdin)
  .then(process.argv[2] === "-d" ? decompress : compress)
  .then((output) => process.stdout.write(output))
  .catch((error) => {
    console.error(`filter: ${error.message}`);
    process.exitCode = 1;
  });
