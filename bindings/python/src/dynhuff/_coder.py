"""The letter API: Algorithm 673's four operations, for any alphabet."""

import enum
import sys
from array import array
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, Self, SupportsIndex, Unpack, overload

from . import _native
from ._copyable import Copyable
from ._errors import DataError, UsageError, in_range
from ._types import CodingOptions, Data

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


class Outcome(enum.Enum):
    """What a call with a callback did, unless it received a letter."""

    SENT = 0
    NEED_INPUT = 1
    """receive had no digit. The next call resumes the codeword."""
    NEW_LETTER = 3
    """The 0-node's path was sent or received, and the caller spells the letter."""
    STOPPED = 5
    """transmit refused a digit. The same call again resumes at it."""


# Python's own look-up of a member takes longer than to send a codeword.
_OUTCOMES = {outcome.value: outcome for outcome in Outcome}


class Totals(NamedTuple):
    """What a coder has done since it was made or reset."""

    letters: int
    path_digits: int
    escape_digits: int


class Coder(Copyable):
    """One end of a channel for the letters 0 to alphabet_size - 1. It can be pickled.

    If a callback raises an exception, so does the call. Repeating the call resumes the codeword.
    """

    # A call that was interrupted just as it ended, and its status and letter.
    _undelivered: tuple[object, tuple[int, int]] | None = None

    def __init__(self, alphabet_size: int, **options: Unpack[CodingOptions]) -> None:
        self._coder = _native.Coder(alphabet_size, options)

    @property
    def alphabet_size(self) -> int:
        """The number of letters."""
        return self._coder.alphabet_size

    def encode_and_transmit(
        self, letter: SupportsIndex, transmit: Callable[[int], object]
    ) -> Outcome:
        """Calls transmit with each digit of the codeword. It may return False to refuse one."""
        status, _ = self._resume(letter, self._coder.encode_and_transmit, letter, transmit)
        return _OUTCOMES[status]

    def transmit_zero_node(self, transmit: Callable[[int], object]) -> Outcome:
        """Sends the 0-node's path without naming a letter."""
        status, _ = self._resume("0-node", self._coder.transmit_zero_node, transmit)
        return _OUTCOMES[status]

    def receive_and_decode(self, receive: Callable[[], int | None]) -> int | Outcome:
        """Calls receive for each digit of one codeword, and returns its letter.

        receive returns None when it has no digit.
        """
        status, letter = self._resume("receive", self._coder.receive_and_decode, receive)
        return _OUTCOMES[status] if status else letter

    def _resume(
        self, call: object, method: Callable[..., None], *arguments: object
    ) -> tuple[int, int]:
        """Python raises KeyboardInterrupt right after a native call, and its result would be lost.
        So the result comes in a list, and is kept for when the caller repeats the call."""
        undelivered, self._undelivered = self._undelivered, None
        if undelivered is not None and undelivered[0] == call:
            return undelivered[1]
        results: list[tuple[int, int]] = []
        try:
            method(*arguments, results)
        except BaseException:
            if results:
                self._undelivered = call, results[0]
            raise
        return results[0]

    def update(self, letter: SupportsIndex) -> None:
        """Counts a letter. Sender and receiver each call this after every codeword."""
        self._undelivered = None
        self._coder.update(letter)

    def encode_letters(self, letters: Iterable[SupportsIndex]) -> tuple[bytes, int]:
        """Encodes and updates for each letter. Returns the packed bits, and their number.

        An array of any integer type is read without a Python loop. If a letter is out of range,
        the error gives its position, and nothing has been coded.
        """
        return self._coder.encode_letters(letters)

    @overload
    def decode_letters(
        self, packed: Data, count: int, *, start: int = 0, end: int | None = None
    ) -> "tuple[array[int], int]": ...
    @overload
    def decode_letters(
        self,
        packed: Data,
        count: int,
        *,
        start: int = 0,
        end: int | None = None,
        dtype: "DTypeLike",
    ) -> "tuple[NDArray[Any], int]": ...
    def decode_letters(
        self,
        packed: Data,
        count: int,
        *,
        start: int = 0,
        end: int | None = None,
        dtype: "DTypeLike | None" = None,
    ) -> tuple[Any, int]:
        """Decodes and updates for up to count letters, from bit start up to bit end.

        Returns the letters, and the bit to go on from. They are an array.array, or a numpy array
        if dtype is given. If the bits end first, there are fewer than count letters, and a call
        with more bits resumes any unfinished codeword. So compare the length with count. Pass the
        number of bits that encode_letters returned as end, or the padding may decode as letters.
        """
        bits = 8 * memoryview(packed).nbytes
        end = bits if end is None else in_range("end", end, bits)
        start, count = in_range("start", start, 2**64 - 1), in_range("count", count, sys.maxsize)
        if dtype is not None:
            _check_dtype(dtype, self.alphabet_size)
        if self.alphabet_size > 1:
            count = min(count, max(end - start, 0))  # Each letter takes at least one bit.

        letters: Any = array("I", [0]) * max(count, 1)  # An empty array may be misaligned.
        decoded, position, error = self._coder.decode_letters(packed, start, end, letters, count)
        del letters[decoded:]
        if dtype is not None:
            import numpy

            letters = numpy.asarray(letters).astype(dtype, copy=False)
        if isinstance(error, DataError):
            error.letters = letters
        if error is not None:
            raise error
        return letters, position

    def codeword(self, letter: SupportsIndex) -> list[int]:
        """The digits that the letter would be sent as now."""
        return self._coder.codeword(letter)

    def weight(self, letter: SupportsIndex) -> int:
        """The weight of the letter's leaf, or 0 if it is unseen."""
        return self._coder.weight(letter)

    def weights(self) -> list[int]:
        """Every letter's weight, as the weights keyword takes them."""
        return self._coder.weights()

    def totals(self) -> Totals:
        """The letters updated for, and the digits of the whole codewords sent or received."""
        return Totals(*self._coder.totals())

    def reset(self) -> None:
        """Goes back to the start, abandoning any pending codeword."""
        self._undelivered = None
        self._coder.reset()

    def copy(self) -> Self:
        """An independent coder in the same state."""
        return self._twin(_coder=self._coder.copy())

    def save(self) -> bytes:
        """The coder's whole state, which restore reads in any language and on any platform."""
        return self._coder.save()

    @classmethod
    def restore(cls, state: Data) -> Self:
        """A coder that goes on exactly as the saved one would.

        Its memory grows with its alphabet, so check an untrusted state with saved_alphabet_size.
        """
        coder = object.__new__(cls)
        coder._coder = _native.Coder.restore(state)
        return coder

    @staticmethod
    def saved_alphabet_size(state: Data) -> int:
        """The alphabet size of a saved coder, without restoring it."""
        return _native.Coder.saved_alphabet_size(state)

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        return self.save(), {name: value for name, value in vars(self).items() if name != "_coder"}

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        saved, attributes = state
        vars(self).update(attributes, _coder=_native.Coder.restore(saved))


# A pickle names the class by its module, and only the public one is sure to stay.
Coder.__module__ = "dynhuff"


def _check_dtype(dtype: "DTypeLike", alphabet_size: int) -> None:
    import numpy

    kind: numpy.dtype[Any] = numpy.dtype(dtype)
    if kind.kind not in "iu":
        raise TypeError(f"dtype must be an integer type, not {kind}")
    if numpy.iinfo(kind).max < alphabet_size - 1:
        raise UsageError(f"{kind} cannot hold the letter {alphabet_size - 1}")
