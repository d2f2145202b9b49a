"""The Rust module. Only compress, decompress, Model and Dictionary are public."""

import os
from array import array
from collections.abc import Callable, Iterable
from typing import SupportsIndex, Unpack, final

from ._types import ByteOptions, CodingOptions, Data, DictionarySource

VERSION: str
PART_SIZE: int

def compress(data: Data, /, **options: Unpack[ByteOptions]) -> bytes:
    """Compresses data to a .dh frame, unless format names another."""

def decompress(
    data: Data, /, *, length: int | None = None, **options: Unpack[ByteOptions]
) -> bytes:
    """Decompresses all of data, which may be several concatenated frames."""

@final
class Model:
    """Huffman codes for one kind of short message, trained once on samples."""

    @staticmethod
    def train(
        samples: Iterable[Data], max_size: int | None = None, *, repeats: bool = False
    ) -> Model:
        """Trains a model whose file has at most max_size bytes: 65,536 by default."""

    @staticmethod
    def load(source: Data | str | os.PathLike[str]) -> Model:
        """Reads a model from the bytes that save returned, or from the file at a path."""

    def save(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """Returns the model's file, and also writes it to path if that is given."""

    def compress(self, message: Data, /) -> bytes:
        """Returns the packet for one message. It has no checksum."""

    def decompress(self, packet: Data, /, *, max_output: int | None = None) -> bytes:
        """Returns the message in one whole packet."""

    @property
    def id(self) -> int:
        """A 32-bit number that two peers can compare, to check that they have the same model."""

    @property
    def order(self) -> int: ...
    @property
    def expected_ratio(self) -> float: ...
    @property
    def has_repeats(self) -> bool: ...

@final
class Dictionary:
    """Bytes that both sides of a stream start from, so that it is small from its first line."""

    def __new__(cls, source: DictionarySource, /) -> Dictionary: ...
    @property
    def id(self) -> int:
        """The number by which a frame names it: the CRC-32 of its bytes, or a model's id."""

    @property
    def is_from_model(self) -> bool:
        """Whether it is made of a model's samples. Any other file is taken as plain bytes."""

@final
class Encoder:
    def __new__(cls, length: int | None, options: ByteOptions) -> Encoder: ...
    def encode(self, data: Data) -> bytes: ...
    def flush(self) -> bytes: ...
    def finish(self) -> bytes: ...
    def first_byte(self) -> int: ...
    def copy(self) -> Encoder: ...

@final
class Decoder:
    def __new__(
        cls, length: int | None, input_size: int | None, options: ByteOptions, skips_zero_tail: bool
    ) -> Decoder: ...
    def format(self) -> str: ...
    def threads(self) -> int: ...
    def verified(self) -> int: ...
    def dictionary_id(self) -> int | None: ...
    def decode_frame(self, data: Data, limit: int) -> tuple[bytes, int, bool, bool]:
        """Returns the output, the number of bytes left unread, whether a frame has ended, and
        whether the limit has stopped it."""

    def bytes_expected(self) -> int:
        """How many bytes a read may wait for, without holding back any that were flushed."""

    def length_to_decode(self, data: Data, most_output: int) -> int:
        """How much of data to decode at once, so that repeats do not fill the memory."""

    def decode_all(self, data: Data) -> bytes:
        """Takes all of data, across the ends of frames."""

    def finish(self) -> bytes: ...
    def check_frame_is_whole(self) -> None:
        """Raises TruncatedError inside a frame, but can go on afterwards, unlike finish."""

    def copy(self) -> Decoder: ...

def lock_file(handle: int) -> None: ...
def unlock_file(handle: int) -> None: ...
def repair(contents: object, options: ByteOptions) -> tuple[int, tuple[int, str] | None]:
    """Returns the number of bytes dropped, and the offset and cause of any damage."""

@final
class Coder:
    def __new__(cls, alphabet_size: int, options: CodingOptions) -> Coder: ...
    @property
    def alphabet_size(self) -> int: ...
    # These three append their status and any letter to results.
    def encode_and_transmit(
        self,
        letter: SupportsIndex,
        transmit: Callable[[int], object],
        results: list[tuple[int, int]],
    ) -> None: ...
    def transmit_zero_node(
        self, transmit: Callable[[int], object], results: list[tuple[int, int]]
    ) -> None: ...
    def receive_and_decode(
        self, receive: Callable[[], int | None], results: list[tuple[int, int]]
    ) -> None: ...
    def update(self, letter: SupportsIndex) -> None: ...
    def encode_letters(self, letters: Iterable[SupportsIndex]) -> tuple[bytes, int]: ...
    def decode_letters(
        self, packed: Data, position: int, end: int, letters: array[int], wanted: int
    ) -> tuple[int, int, Exception | None]:
        """Returns the number of letters, the next position, and any error that stopped it."""

    def codeword(self, letter: SupportsIndex) -> list[int]: ...
    def weight(self, letter: SupportsIndex) -> int: ...
    def weights(self) -> list[int]: ...
    def totals(self) -> tuple[int, int, int]: ...
    def reset(self) -> None: ...
    def copy(self) -> Coder: ...
    def save(self) -> bytes: ...
    @staticmethod
    def restore(state: Data) -> Coder: ...
    @staticmethod
    def saved_alphabet_size(state: Data) -> int: ...
