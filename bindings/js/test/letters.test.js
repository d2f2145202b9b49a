import assert from "node:assert/strict";
import { test } from "node:test";

import { Coder, Model, compress, decompress } from "dynhuff";

import { binary } from "../dist/binary.js";
import { memory } from "../dist/library.js";
import { read, readLines, sample, text } from "./support.js";

test("the codewords are those of the vectors", () => {
  for (const row of readLines("vectors/codewords.tsv").slice(1)) {
    const [, algorithm, escape, size, letterList, codewordList] = row.split("\t");
    const [letters, codewords] = [letterList.split(",").map(Number), codewordList.split(",")];
    const sender = new Coder(Number(size), { algorithm, escape });
    const receiver = sender.clone();
    for (const [index, letter] of letters.entries()) {
      const [digits, codeword] = [[], sender.codeword(letter)];
      assert.equal(
        sender.encodeAndTransmit(letter, (digit) => digits.push(digit)),
        "sent",
      );
      assert.equal(digits.join(""), codewords[index]);
      assert.deepEqual([...codeword.path, ...codeword.escape], digits);
      assert.equal(
        receiver.receiveAndDecode(() => digits.shift()),
        letter,
      );
      sender.update(letter);
      receiver.update(letter);
    }

    sender.reset();
    receiver.reset();
    const { packed, bits } = sender.encodeLetters(letters);
    const binaryDigits = [...packed].map((byte) => byte.toString(2).padStart(8, "0")).join("");
    assert.equal(binaryDigits.slice(0, bits), codewords.join(""));
    const first = receiver.decodeLetters(packed, 2);
    const rest = receiver.decodeLetters(packed, letters.length - 2, { start: first.position });
    assert.deepEqual([...first.letters, ...rest.letters, rest.position], [...letters, bits]);
  }
});

test("a long array has the bits of the raw format", () => {
  const data = sample(900_001, 2);
  const { packed, bits } = new Coder(256).encodeLetters(data);
  assert.deepEqual(packed, compress(data, { format: "raw" }));
  const { letters } = new Coder(256).decodeLetters(packed, Infinity, { end: bits });
  assert.deepEqual(letters, new Uint32Array(data));
});

test("the tree can be walked to each letter", () => {
  const coder = new Coder(26, { arity: 3 });
  for (const letter of [0, 0, 17, 3, 21, 0, 17, 10]) coder.update(letter);
  const nodes = coder.nodes();
  const at = (letter) =>
    coder.codeword(letter).path.reduce((node, digit) => nodes[node.children[digit]], nodes[0]);
  assert.deepEqual(at(17), { kind: "letter", letter: 17, weight: 2 });
  assert.deepEqual(at(25), { kind: "zero", weight: 0 });
  assert.deepEqual(
    [nodes[0].weight, coder.totals().letters, coder.weight(0), coder.weights()[3]],
    [8, 8, 3, 1],
  );
});

test("a codeword resumes after an exception, also in a restored coder", () => {
  const [coder, digits] = [new Coder(256), []];
  const failAtThird = (digit) => (digits.length === 3 ? assert.fail("full") : digits.push(digit));
  assert.throws(() => coder.encodeAndTransmit(97, failAtThird), /full/);
  assert.equal(
    coder.encodeAndTransmit(97, () => false),
    "stopped",
  );
  Coder.restore(coder.save()).encodeAndTransmit(97, (digit) => digits.push(digit));
  assert.equal(digits.join(""), "01100001");

  const receiver = new Coder(256);
  assert.throws(
    () => receiver.receiveAndDecode(() => (digits.length > 4 ? digits.shift() : "0")),
    TypeError,
  );
  assert.equal(
    receiver.receiveAndDecode(() => undefined),
    "need-input",
  );
  assert.equal(
    receiver.receiveAndDecode(() => digits.shift()),
    97,
  );

  const state = read("frozen/states/1.1/all-options.state");
  assert.deepEqual(Coder.restore(state).save(), state);
});

test("a callback may use other objects, but not its own", () => {
  const [coder, other, digits] = [new Coder(26), new Coder(2), []];
  coder.encodeAndTransmit(25, (digit) => {
    other.encodeAndTransmit(digit, (same) => digits.push(same));
    new Coder(1 << 19).free();
  });
  assert.deepEqual(digits, coder.codeword(25).escape);
  assert.throws(() => coder.encodeAndTransmit(0, () => coder.update(0)), /its own handle/);
  coder.encodeAndTransmit(0, () => coder.free());
  assert.throws(() => coder.update(0), /freed/);
  coder.free();
});

test("a bad letter is refused with its position", () => {
  const coder = new Coder(26);
  for (const letters of [[0, 26], [0, -1], [0, 0.5], [0, "1"], Int8Array.of(0, -1), [0, 2 ** 32]]) {
    assert.throws(() => coder.encodeLetters(letters), /position 1 is out of range/);
  }
  assert.throws(() => coder.update(2 ** 32), RangeError);
  assert.throws(() => coder.encodeLetters(new DataView(new ArrayBuffer(4))), TypeError);
  assert.throws(() => coder.receiveAndDecode(() => 2 ** 32 - 1), /digit is out of range/);
  assert.throws(() => coder.decodeLetters(Uint8Array.of(0), 1, { end: 9 }), RangeError);
  const repeatsAnEscape = Uint8Array.of(0x61, 0x30, 0x80);
  assert.throws(() => new Coder(256, { escape: "fixed" }).decodeLetters(repeatsAnEscape, 2), {
    letters: Uint32Array.of(97),
  });
  assert.equal(coder.totals().letters, 0);
});

const records = Array.from({ length: 500 }, (_, number) => `id=${number},state=ok`);

test("models are the C library's", () => {
  const [file, packet] = ["model", "dhp"].map((end) => read(`frozen/models/1.1/records.${end}`));
  const frozen = Model.load(file);
  assert.deepEqual([frozen.save(), frozen.compress(frozen.decompress(packet))], [file, packet]);

  const model = Model.train(records);
  assert.ok(model.compress(records[7]).length <= 4 && model.order > 0 && model.expectedRatio < 0.3);
  assert.equal(text(model.decompress(model.compress("ü?"))), "ü?");
  assert.throws(() => Model.train(records.slice(0, 9)), /too few samples/);
  assert.throws(() => Model.load(file.subarray(1)), /magic number/);
  assert.throws(() => Model.load(packet), /not a model/);
  assert.throws(() => Coder.restore(file), /not a saved coder/);
  assert.throws(() => new Model(file), /Model.load/);
  assert.throws(() => Model.train(file), /list of messages/);
});

test("memory does not grow over a million messages", () => {
  const [model, message] = [Model.train(records), new TextEncoder().encode(records[9])];
  function exchange(count) {
    for (let number = 0; number < count; number++) {
      model.decompress(model.compress(message));
      if (number % 10 === 0) decompress(compress(message));
      if (number % 1000 === 0) assert.throws(() => decompress(message));
    }
  }
  exchange(1000);
  const before = memory.buffer.byteLength;
  exchange(1_000_000);
  assert.equal(memory.buffer.byteLength, before);
});

test("the module is under 380 KB", () => {
  assert.ok(binary.length < 380_000, `${binary.length}`);
});
