import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import * as dynhuff from "dynhuff";
import { CompressStream, Compressor, DecompressStream, DynhuffError, FLUSH } from "dynhuff";
import { Coder, Decompressor, Model, compress, decompress } from "dynhuff";

import { Status, heap } from "../dist/library.js";
import { TESTS, read, readLines, sample, text } from "./support.js";

const data = sample(700_000, 1);

/** The hash of c_tests/same_bytes.c. */
function fnv(...pieces) {
  let hash = 2166136261;
  for (const piece of pieces) for (const byte of piece) hash = Math.imul(hash ^ byte, 16777619);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

const sameBytes = (kind) =>
  readLines("vectors/same-bytes.txt")
    .map((line) => line.split(" "))
    .filter((row) => row[0] === kind);

test("every engine and container writes the C library's bytes", () => {
  const variants = [
    {},
    { algorithm: "fgk", updateEvery: 4 },
    { arity: 8 },
    { best: true, weights: Object.assign(Array(256).fill(0), [90, 50, 0, 7]) },
    {},
    { algorithm: "periodic" },
    { order: 2 },
    { format: "raw" },
    { format: "fgk" },
    { format: "v" },
    { repeats: true },
    { best: true, memory: 300_000 },
    { dictionary: Buffer.from("some words\nto start from\n") },
  ];
  const original = sample(70_000, 7).map((byte, index) =>
    index < 35_000 ? byte : 97 + (byte % 20),
  );
  assert.equal(sameBytes("sample").length, variants.length);
  for (const [, number, hash] of sameBytes("sample")) {
    const packed = compress(original, variants[number]);
    assert.equal(fnv(packed, packed), hash);
    assert.deepEqual(decompress(packed, { ...variants[number], length: 70_000 }), original);
  }
});

test("every frozen frame opens", () => {
  const weights = Array.from({ length: 256 }, (_, letter) => (letter % 7) * (letter % 3));
  assert.ok(sameBytes("frame").length > 15);
  for (const [, path, hash] of sameBytes("frame")) {
    assert.equal(fnv(decompress(read(path), { weights })), hash);
  }
});

test("the legacy formats are the original programs'", () => {
  for (const format of ["fgk", "fgk32", "vtr", "vtr32", "v"]) {
    const [original, packed] = ["in", format].map((end) =>
      read(`vectors/legacy/ambiguous-long.${end}`),
    );
    assert.deepEqual(compress(original, { format }), packed);
    assert.deepEqual(decompress(packed, format === "v" ? { format } : {}), original);
  }
});

test("any buffer goes in, and large data crosses in pieces", () => {
  const buffer = new TextEncoder().encode("xxabbé").buffer;
  for (const same of [buffer.slice(2), new DataView(buffer, 2), new Int8Array(buffer, 2)]) {
    assert.deepEqual(compress(same), compress("abbé"));
  }
  for (const options of [{}, { algorithm: "periodic" }, { best: true }, { halving: "lzhuf" }]) {
    assert.deepEqual(decompress(compress(data, options)), data);
  }
  assert.equal(text(decompress(Buffer.concat(["a", "", "b"].map((part) => compress(part))))), "ab");
});

test("bad input throws our message, and the module stays usable", () => {
  const frame = compress(data);
  const refuses = (call, message) =>
    assert.throws(call, (error) => error instanceof DynhuffError && message.test(error.message));
  refuses(() => decompress(frame.subarray(0, -1)), /truncated/);
  refuses(() => decompress(new Uint8Array()), /truncated/);
  refuses(() => decompress(frame.with(-1, frame.at(-1) ^ 1)), /checksum/);
  refuses(() => decompress(frame, { maxOutput: 99 }), /output limit/);
  refuses(() => decompress(Uint8Array.of(0x89, 0x44, 0x48, 0x46, 9)), /version 9/);
  refuses(() => compress("", { arity: 3 }), /power of two/);
  refuses(() => compress("", { weights: [] }), /one weight for each letter/);
  refuses(() => new Compressor({ length: 400_000 }).compress(data), /declared length/);
  refuses(() => new CompressStream({ format: "v" }), /seek/);
  assert.throws(() => decompress(Buffer.concat([frame, data])), { status: -74, output: data });
  assert.throws(() => compress("", { level: 9 }), /no option level/);
  assert.throws(() => compress("", { arity: 2 ** 32 + 2 }), /arity is out of range/);
  assert.throws(() => compress("", { format: "zip" }), /one of auto, dh/);
  assert.throws(() => compress(5), TypeError);
  assert.throws(() => decompress("text"), TypeError);
  assert.deepEqual(decompress(frame), data);
});

test("a flushed chunk arrives before the next is written", async () => {
  for (const flush of [true, false]) {
    const sender = new CompressStream({ order: 2, flush });
    const reader = sender.readable.pipeThrough(new DecompressStream()).getReader();
    const writer = sender.writable.getWriter();
    for (const line of ["one\n", "two\n"]) {
      writer.write(line);
      if (!flush) writer.write(FLUSH);
      assert.equal(text((await reader.read()).value), line);
    }
    writer.close();
    assert.equal((await reader.read()).done, true);
  }
});

test("streams have the bytes of whole buffers, and report a cut", async () => {
  const through = async (bytes, stream) =>
    new Uint8Array(
      await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer(),
    );
  const frame = await through(data, new CompressStream({ algorithm: "periodic" }));
  assert.deepEqual(frame, compress(data, { algorithm: "periodic" }));
  assert.deepEqual(await through(frame, new DecompressStream()), data);
  await assert.rejects(through(frame.subarray(0, -1), new DecompressStream()), /truncated/);
});

test("a stream gives what it has decoded before an error", async () => {
  const input = new Blob([Buffer.concat([compress("kept"), Buffer.from("junk")])]).stream();
  const reader = input.pipeThrough(new DecompressStream()).getReader();
  assert.equal(text((await reader.read()).value), "kept");
  await assert.rejects(reader.read(), /trailing/);
});

test("a stream that fails at its end gives its output to a reader that comes late", async () => {
  // Only the end shows that this short file has the 32-bit header, and that it is cut.
  const cut = compress("aaaaaaaaaaaaaaaaab", { format: "fgk32" }).subarray(0, -1);
  const stream = new DecompressStream();
  const [reader, writer] = [stream.readable.getReader(), stream.writable.getWriter()];
  writer.write(cut);
  const closed = assert.rejects(writer.close(), /truncated/);
  assert.match(text((await reader.read()).value), /^a+$/);
  await Promise.all([closed, assert.rejects(reader.read(), /truncated/)]);

  // Here the reader has had a chunk, and is not waiting when the end comes.
  const late = new DecompressStream({ format: "v" });
  const [lateReader, lateWriter] = [late.readable.getReader(), late.writable.getWriter()];
  const damaged = compress("aaaaaaaaaaaa", { format: "v" });
  damaged[damaged.length - 1] |= 1;
  lateWriter.write(damaged);
  const start = text((await lateReader.read()).value);
  await assert.rejects(lateWriter.close(), /truncated/);
  assert.equal(start + text((await lateReader.read()).value), "aaaaaaaaaaaa");
  await assert.rejects(lateReader.read(), /truncated/);
});

test("a decompressor gives the bytes after a frame, however they are cut", () => {
  const [frame, junk] = [compress("kept"), Uint8Array.of(0x89, 0x44, 0x48, 0, 1, 2)];
  for (const singleFrame of [true, false]) {
    const rest = singleFrame ? Buffer.concat([frame, junk]) : junk;
    const input = Buffer.concat([frame, rest]);
    for (let cut = 0; cut <= input.length; cut++) {
      const receiver = new Decompressor({ singleFrame });
      let [output, errors] = ["", 0];
      for (const piece of [input.subarray(0, cut), input.subarray(cut)]) {
        try {
          output += text(receiver.decompress(piece));
        } catch (error) {
          assert.equal(error.status, Status.ERROR_TRAILING_DATA);
          [output, errors] = [output + text(error.output), errors + 1];
        }
      }
      assert.deepEqual([output, errors > 0, receiver.eof], ["kept", !singleFrame, true]);
      assert.deepEqual(receiver.unusedData, new Uint8Array(rest));
    }
  }
});

test("a model has an ID, and a long packet takes memory in proportion", () => {
  const model = Model.train(
    Array.from({ length: 99 }, (_, id) => `id=${id}`),
    { maxSize: 0 },
  );
  assert.equal(model.id, Buffer.from(model.save().slice(-4)).readUInt32LE());
  for (const message of [sample(20e6, 3), Buffer.alloc(20e6, "id=")]) {
    assert.ok(Buffer.from(model.decompress(model.compress(message))).equals(message));
  }
  assert.ok(heap().length < 120e6);
});

test("a saved coder tells its alphabet, and a later version is named for what it is", () => {
  assert.equal(Coder.savedAlphabetSize(new Coder(5000, { best: true }).save()), 5000);
  const later = (magic) => Buffer.from(`\x89DH${magic}\x63....`, "latin1");
  assert.throws(() => Model.load(later("M")), /unsupported model version 99/);
  assert.throws(() => Coder.restore(later("C")), /unsupported saved coder version 99/);
});

test("a refused finish loses no output", () => {
  const sender = new Compressor({ length: 4 });
  const pieces = [sender.compress("\uD83D")];
  assert.throws(() => sender.finish(), /declared length/);
  pieces.push(sender.compress("\uDE00"), sender.finish());
  assert.equal(text(decompress(Buffer.concat(pieces))), "\u{1F600}");
});

test("a string may be cut inside a character", () => {
  const sender = new Compressor();
  const pieces = ["a\uD83D", "\uDE00b\uD83D", Uint8Array.of(99), "\uD83D"];
  const frame = Buffer.concat([...pieces.map((piece) => sender.compress(piece)), sender.finish()]);
  assert.equal(text(decompress(frame)), "a\u{1F600}b\uFFFDc\uFFFD");
});

test("the statuses and the version are the header's", () => {
  const header = text(read("../include/dynhuff.h"));
  const defined = (name) => Number(header.match(new RegExp(`DYNHUFF_${name} (-?\\d+)\n`))[1]);
  for (const [name, number] of Object.entries(Status)) assert.equal(number, defined(name));
  const version = ["MAJOR", "MINOR", "PATCH"].map((part) => defined(`VERSION_${part}`)).join(".");
  assert.equal(dynhuff.version, version);
  assert.equal(JSON.parse(text(read("../bindings/js/package.json"))).version, version);
});

test("every released name is still exported", () => {
  const releases = readdirSync(`${TESTS}/frozen/javascript`);
  for (const name of releases.flatMap((file) => readLines(`frozen/javascript/${file}`))) {
    const [owner, member] = name.split(".");
    assert.ok(owner in dynhuff, name);
    if (member) assert.ok(member in dynhuff[owner] || member in dynhuff[owner].prototype, name);
  }
});

test("options hold if they are inherited, or are getters", async () => {
  class Limits {
    #most = 9;
    get maxOutput() {
      return this.#most;
    }
  }
  const frame = compress(data.subarray(0, 99));
  for (const options of [new Limits(), Object.create({ maxOutput: 9 })]) {
    assert.throws(() => decompress(frame, options), /output limit/);
    assert.throws(() => new Decompressor(options).decompress(frame), /output limit/);
    assert.throws(() => new Decompressor().decompress(frame, options), /output limit/);
    const stream = new Blob([frame]).stream().pipeThrough(new DecompressStream(options));
    await assert.rejects(new Response(stream).arrayBuffer(), /output limit/);
  }
  assert.deepEqual(compress("abb", Object.create({ order: 2 })), compress("abb", { order: 2 }));
  assert.equal(new Coder(9, Object.create({ arity: 3 })).arity, 3);
  assert.throws(() => decompress(Buffer.concat([frame, frame]), { maxFrames: 1 }), /more frames/);
});

test("a limit for one call holds for each message", () => {
  for (const options of [{}, { repeats: true }]) {
    const [sender, receiver] = [new Compressor(options), new Decompressor()];
    const send = (size) => Buffer.concat([sender.compress("x".repeat(size)), sender.flush()]);
    const receive = (packet) => receiver.decompress(packet, { maxOutput: 100 });
    for (let count = 0; count < 9; count++) assert.equal(receive(send(100)).length, 100);
    assert.throws(() => receive(send(101)), { status: -54, output: new Uint8Array(100).fill(120) });
    assert.throws(() => receive(send(1)), /output limit/);
  }
});

test("a stream decodes only as much as its reader asks for", async () => {
  const frame = compress(new Uint8Array(20 << 20), { repeats: true });
  const stream = new DecompressStream();
  const [reader, writer] = [stream.readable.getReader(), stream.writable.getWriter()];
  const written = writer.write(frame);
  assert.equal((await reader.read()).value.length, 1 << 20);
  await new Promise((resolve) => setTimeout(resolve));
  // Only a stream that has not decoded the end yet can notice this.
  frame[frame.length - 1] ^= 1;
  const failed = assert.rejects(written, /checksum/);
  for (let count = 1; count < 20; count++)
    assert.equal((await reader.read()).value.length, 1 << 20);
  await Promise.all([failed, assert.rejects(reader.read(), /checksum/)]);
});

test("a stream can be transferred, aborted and cancelled", async () => {
  const original = new DecompressStream();
  const moved = structuredClone(original, { transfer: [original] });
  const output = new Blob([compress("moved")]).stream().pipeThrough(moved);
  const alive = setInterval(() => {}, 1000); // Node does not wait for a transferred stream.
  assert.equal(await new Response(output).text(), "moved");
  clearInterval(alive);

  for (const make of [() => new DecompressStream(), () => new CompressStream()]) {
    const aborted = make();
    const closed = assert.rejects(aborted.readable.getReader().closed, /stop/);
    await Promise.all([closed, aborted.writable.abort(new Error("stop"))]);

    const cancelled = make();
    await cancelled.readable.cancel(new Error("stop"));
    await assert.rejects(cancelled.writable.getWriter().write(compress("x")), /stop/);
  }
});
