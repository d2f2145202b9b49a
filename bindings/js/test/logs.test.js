import assert from "node:assert/strict";
import { test } from "node:test";

import { Compressor, Decompressor, Dictionary, compress, decompress } from "../dist/index.js";

const lines = Array.from({ length: 30 }, (_, number) => `line ${number} of the log\n`);
const text = (bytes) => Buffer.from(bytes).toString();
const send = (compressor, line) => Buffer.concat([compressor.compress(line), compressor.flush()]);

test("each message is verified, and a lost one is noticed", () => {
  const [sender, receiver] = [new Compressor({ repeats: true, checkEvery: 0 }), new Decompressor()];
  assert.equal(text(receiver.decompress(send(sender, lines[0]))), lines[0]);
  assert.equal(receiver.verified, lines[0].length);
  send(sender, lines[1]);
  assert.throws(() => receiver.decompress(send(sender, lines[2])), /corrupt data.*offset/);
  assert.equal(receiver.verified, lines[0].length);
});

test("a clone goes on as the original does, and a reset starts a new frame", () => {
  const sender = new Compressor({ repeats: true });
  const first = send(sender, lines[0]);
  sender.compress("\ud83d");
  const copy = sender.clone();
  assert.deepEqual(send(copy, "\ude00\n"), send(sender, "\ude00\n"));
  sender.reset();
  assert.deepEqual(send(sender, lines[0]), first);
});

test("restarts make frames of whole lines", () => {
  const receiver = new Decompressor({ singleFrame: true });
  const first = receiver.decompress(compress(lines.join(""), { restart: 40 }));
  assert.equal(text(first), lines.slice(0, 3).join(""));
  assert.equal(text(decompress(receiver.unusedData)), lines.slice(3).join(""));
});

test("recovery reads past an unfinished frame, and says where it was", () => {
  const unfinished = send(new Compressor({ repeats: true }), lines[0]);
  const joined = Buffer.concat([unfinished, compress(lines[1])]);
  assert.throws(
    () => decompress(joined, { recover: true }),
    (error) => {
      assert.deepEqual(error.skipped, [{ start: unfinished.length, end: unfinished.length }]);
      return text(error.output) === lines[0] + lines[1];
    },
  );
  assert.equal(text(decompress(compress(lines[1]), { recover: true })), lines[1]);
});

test("a decoder picks among dictionaries, and names a missing one", () => {
  const dictionary = ["old\n", "new\n"].map((content) => new Dictionary(Buffer.from(content)));
  const frames = Buffer.concat([
    compress("a", { dictionary: dictionary[0] }),
    compress("b", { dictionary }),
  ]);
  assert.equal(text(decompress(frames, { dictionary })), "ab");
  assert.throws(() => decompress(frames, { dictionary: dictionary[0] }), {
    dictionaryId: dictionary[1].id,
  });
});
