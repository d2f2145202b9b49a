import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { Compressor, Decompressor, Dictionary, Model, compress, decompress } from "dynhuff";

import { heap } from "../dist/library.js";

const LINES = Array.from(
  { length: 600 },
  (_, n) => `${n * 7} GET /pages/${(n * n) % 31}.html HTTP/1.1 200 OK\n`,
);
const [OLD, LOG] = [LINES.slice(0, 500).join(""), LINES.slice(500).join("")];
const decode = (bytes) => new TextDecoder().decode(bytes);

test("repeats shrink a log, and a frame that needs more memory is refused", () => {
  const frame = compress(OLD, { repeats: true, memory: 100_000 });
  assert.ok(2 * frame.length < compress(OLD, { best: true }).length);
  assert.equal(decode(decompress(frame)), OLD);
  assert.throws(() => decompress(frame, { memory: 99_999 }), /it needs 100000 bytes/);
  assert.throws(() => decompress(frame, { maxOutput: 100 }), /output limit/);
  assert.equal(decompress(compress(new Uint8Array(9 << 20), { repeats: true })).length, 9 << 20);
});

test("a stream outlives its dictionary, and a missing one is named", () => {
  const dictionary = new Dictionary(Buffer.from(OLD));
  const id = dictionary.id.toString(16).padStart(8, "0");
  const [sender, receiver] = [new Compressor({ dictionary }), new Decompressor({ dictionary })];
  dictionary.free();
  const frame = Uint8Array.from([...sender.compress(LOG), ...sender.finish()]);
  assert.equal(decode(receiver.finish(frame)), LOG);
  assert.equal(decode(decompress(frame, { dictionary: Buffer.from(OLD) })), LOG);
  assert.throws(() => compress(LOG, { dictionary: "old.log" }), /must be bytes/);
  assert.throws(() => decompress(frame), new RegExp(`ID ${id}`));
  assert.throws(() => compress(LOG, { dictionary }), /freed/);
});

test("a model with repeats codes packets, and is a dictionary", () => {
  const model = Model.train(LINES.slice(0, 500), { repeats: true });
  assert.ok(model.hasRepeats);
  for (const message of ["", LINES[550], OLD]) {
    const packet = model.compress(message);
    assert.equal(decode(model.decompress(packet)), message);
    assert.equal(decode(model.decompress(packet, { maxOutput: message.length })), message);
  }
  assert.throws(() => model.decompress(model.compress(OLD), { maxOutput: 99 }), /output limit/);
  assert.throws(() => model.decompress(model.compress(OLD), { max_output: 99 }), /no option/);
  assert.equal(new Dictionary(model).id, model.id);
  assert.throws(() => new Dictionary(Model.train(LINES)), /trained with repeats/);
  const options = { dictionary: model };
  assert.equal(decode(decompress(compress(LOG, options), options)), LOG);
});

test("a dictionary says whether it is a model, and only the end of a large one is kept", () => {
  // On these samples, training finds that repeats do not pay.
  const samples = Array.from({ length: 500 }, (_, id) => `id=${id},state=ok`);
  const model = Model.train(samples, { repeats: true });
  assert.ok(new Dictionary(model).isFromModel);
  assert.ok(!new Dictionary(model.save().subarray(0, -1)).isFromModel);

  const large = Buffer.alloc(200 << 20, OLD);
  assert.equal(new Dictionary(large).id, gzipSync(large, { level: 0 }).subarray(-8).readUInt32LE());
  assert.ok(heap().length < 100 << 20);
});
