/** Arrays of letters to and from packed bits. The arguments have been checked. */

import { DynhuffError, check } from "./error.js";
import { RESULTS, Status, c, heap, read32, read64, write64 } from "./library.js";
import { bytesOf, concatenate, copyOut, withCopy, withRoom } from "./memory.js";

const ROOM = 1 << 18;

// These are not known until the module has started.
const positionAt = () => RESULTS;
const countAt = () => RESULTS + 8;

/** @internal */
export function packLetters(
  coder: number,
  letters: Uint32Array,
): { packed: Uint8Array<ArrayBuffer>; bits: number } {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let spareBits = 0;
  withCopy(bytesOf(letters), (lettersAt) => {
    withRoom(ROOM, (room) => {
      let done = 0;
      do {
        const [next, left] = [lettersAt + 4 * done, letters.length - done];
        write64(positionAt(), spareBits);
        check(c.dynhuff_encode_letters(coder, next, left, room, ROOM, positionAt(), countAt()));
        done += read32(countAt());
        const wholeBytes = Math.floor(read64(positionAt()) / 8);
        spareBits = read64(positionAt()) % 8;
        pieces.push(copyOut(room, wholeBytes));
        // The byte that is partly filled starts the next piece.
        if (spareBits > 0) heap()[room] = heap()[room + wholeBytes];
      } while (done < letters.length);
      if (spareBits > 0) pieces.push(copyOut(room, 1));
    });
  });
  const packed = concatenate(pieces);
  return { packed, bits: 8 * packed.length - ((8 - spareBits) % 8) };
}

/** @internal */
export function unpackLetters(
  coder: number,
  packed: Uint8Array,
  count: number,
  start: number,
  end: number,
): { letters: Uint32Array<ArrayBuffer>; position: number } {
  // Only the bytes that these letters can reach are copied. No codeword has more than 128.
  const firstByte = Math.floor(start / 8);
  const bytes = packed.subarray(firstByte, firstByte + 128 * count + 1);
  const bits = BigInt(Math.min(end - 8 * firstByte, 8 * bytes.length));
  return withCopy(bytes, (bytesAt) =>
    withRoom(4 * count, (room) => {
      write64(positionAt(), start % 8);
      const status = c.dynhuff_decode_letters(
        coder,
        bytesAt,
        bits,
        positionAt(),
        room,
        count,
        countAt(),
      );
      const decoded = () => new Uint32Array(copyOut(room, 4 * read32(countAt())).buffer);
      if (status >= 0)
        return { letters: decoded(), position: 8 * firstByte + read64(positionAt()) };
      const error = new DynhuffError(status);
      if (status === Status.ERROR_CORRUPT) error.letters = decoded();
      throw error;
    }),
  );
}
