"""The letter API: Algorithm 673's four operations, for any alphabet."""

import enum
import operator
from array import array
from collections.abc import Callable, Iterable
from ctypes import byref, c_size_t, c_uint8, c_uint32, c_uint64
from typing import NamedTuple, Self, Unpack

from . import _library
from ._errors import UsageError, check, unsigned
from ._handle import Copyable, Handle
from ._library import MAX_CODEWORD_DIGITS, ReceiveFunction, TransmitFunction, library
from ._memory import Data, Output, borrowed
from ._options import CodingOptions, make_options


class Outcome(enum.Enum):
    """What a call with a callback did, unless it received a letter."""

    SENT = _library.OK
    NEED_INPUT = _library.NEED_INPUT
    """receive had no digit. The next call resumes the codeword."""
    NEW_LETTER = _library.NEW_LETTER
    """The 0-node's path went by, and the caller spells the letter."""
    STOPPED = _library.STOPPED
    """transmit refused a digit. The same call again resumes at it."""


class Totals(NamedTuple):
    """What a coder has done since it was made or reset."""

    letters: int
    path_digits: int
    escape_digits: int


class _Callback:
    """An exception cannot pass through C. It stops the call, and is raised after it."""

    def __init__(self, function: Callable[..., int], on_error: int) -> None:
        self._function, self._on_error = function, on_error
        self._error: BaseException | None = None

    def __call__(self, _user: int | None, *arguments: int) -> int:
        try:
            return self._function(*arguments)
        except BaseException as error:
            self._error = error
            return self._on_error

    def check(self, status: int) -> int:
        if self._error is not None:
            raise self._error
        return check(status)


class Coder(Copyable):
    """One end of a channel for the letters 0 to alphabet_size - 1.

    If a callback raises, so does the call; repeating the call resumes the codeword.
    """

    def __init__(self, alphabet_size: int, **options: Unpack[CodingOptions]) -> None:
        self._alphabet_size = unsigned("the alphabet size", alphabet_size, 32)
        with make_options(options, CodingOptions) as pointer:
            self._handle = Handle(
                library.dynhuff_initialize, self._alphabet_size, pointer, free=library.dynhuff_free
            )

    def encode_and_transmit(self, letter: int, transmit: Callable[[int], object]) -> Outcome:
        """Calls transmit with each digit of the codeword. It may return False to refuse one."""
        return self._send(library.dynhuff_encode_and_transmit, transmit, _letter(letter))

    def transmit_zero_node(self, transmit: Callable[[int], object]) -> Outcome:
        """Sends the 0-node's path without naming a letter."""
        return self._send(library.dynhuff_transmit_zero_node, transmit)

    def _send(
        self, function: Callable[..., int], transmit: Callable[[int], object], *letter: int
    ) -> Outcome:
        callback = _Callback(lambda digit: transmit(digit) is False, on_error=1)
        with self._handle as coder:
            status = function(coder, *letter, TransmitFunction(callback), None)
        return Outcome(callback.check(status))

    def receive_and_decode(self, receive: Callable[[], int | None]) -> int | Outcome:
        """Calls receive for each digit of one codeword, and returns its letter. receive returns
        None when it has no digit."""

        def next_digit() -> int:
            digit = receive()
            return _library.RECEIVE_NONE if digit is None else unsigned("a digit", digit, 8)

        callback, letter = _Callback(next_digit, on_error=_library.RECEIVE_ERROR), c_uint32()
        with self._handle as coder:
            status = library.dynhuff_receive_and_decode(
                coder, ReceiveFunction(callback), None, byref(letter)
            )
        return letter.value if callback.check(status) == _library.OK else Outcome(status)

    def update(self, letter: int) -> None:
        """Counts a letter. Sender and receiver each call this after every codeword."""
        self._handle.call(library.dynhuff_update, _letter(letter))

    def encode_letters(self, letters: Iterable[int]) -> tuple[bytes, int]:
        """Encodes and updates for each letter. Returns the packed bits, and their number."""
        if not (isinstance(letters, array) and letters.typecode == "I"):
            try:
                letters = array("I", iter(letters))
            except OverflowError as error:
                raise UsageError("a letter is out of range") from error
        bits, coded = c_uint64(), c_size_t()
        with self._handle as coder, borrowed(letters) as source, Output(source.size + 64) as output:
            room = output.buffer
            while source.position < source.size:
                left = (source.size - source.position) // letters.itemsize
                status = library.dynhuff_encode_letters(
                    coder, source.data + source.position, left,
                    room.data, room.size, byref(bits), byref(coded),
                )  # fmt: skip
                source.position += coded.value * letters.itemsize
                if check(status) == _library.NEED_OUTPUT:
                    output.resize(2 * room.size)
            room.position = (bits.value + 7) // 8
            return output.result(), bits.value

    def decode_letters(
        self, packed: Data, count: int, *, start: int = 0, end: int | None = None
    ) -> "tuple[array[int], int]":
        """Decodes and updates for count letters from bit start on, or for fewer if it reaches bit
        end. Returns the letters, and the bit to go on from."""
        letters, decoded = array("I", [0]) * unsigned("count", count, 63), c_size_t()
        position = c_uint64(unsigned("start", start, 64))
        with borrowed(packed) as source:
            end = 8 * source.size if end is None else operator.index(end)
            if not 0 <= end <= 8 * source.size:
                raise UsageError(f"end is out of range: {end}")
            self._handle.call(
                library.dynhuff_decode_letters,
                *(source.data, end, byref(position)),
                *(*letters.buffer_info(), byref(decoded)),
            )
        del letters[decoded.value :]
        return letters, position.value

    def codeword(self, letter: int) -> list[int]:
        """The digits that the letter would be sent as now."""
        digits, count = (c_uint8 * MAX_CODEWORD_DIGITS)(), c_size_t()
        self._handle.call(
            library.dynhuff_codeword, _letter(letter), digits, len(digits), byref(count)
        )
        return list(digits[: count.value])

    def weight(self, letter: int) -> int:
        """The weight of the letter's leaf, or 0 if it is unseen."""
        weight = c_uint64()
        self._handle.call(library.dynhuff_weight, _letter(letter), byref(weight))
        return weight.value

    def weights(self) -> list[int]:
        """Every letter's weight, as the weights keyword takes them."""
        weights = array("Q", [0]) * self._alphabet_size
        self._handle.call(library.dynhuff_weights, *weights.buffer_info())
        return weights.tolist()

    def totals(self) -> Totals:
        """The letters updated for, and the digits of the whole codewords sent or received."""
        totals = [c_uint64() for _ in Totals._fields]
        self._handle.call(library.dynhuff_totals, *map(byref, totals))
        return Totals(*(total.value for total in totals))

    def reset(self) -> None:
        """Goes back to the start, abandoning any pending codeword."""
        self._handle.call(library.dynhuff_reset)

    def copy(self) -> Self:
        """An independent coder in the same state."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _handle=self._handle.clone(library.dynhuff_clone))
        return twin


def _letter(letter: int) -> int:
    return unsigned("the letter", letter, 32)
