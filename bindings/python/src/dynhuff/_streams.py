"""Incremental compression and decompression, as with zlib's objects."""

import copy
import ctypes
import sys
from collections.abc import Callable
from ctypes import byref, c_uint8, c_void_p
from typing import Self, Unpack

from ._errors import DataError, UsageError, check, error_for, unsigned
from ._handle import Copyable, Handle
from ._library import END, NEED_OUTPUT, Buffer, library
from ._memory import Data, Output, borrowed, unread
from ._options import ByteOptions, make_options

# The values of zlib's Z_SYNC_FLUSH and Z_FINISH.
SYNC_FLUSH = 2
FINISH = 4

_SMALL = 256


def _fill(output: Output, limit: int, function: Callable[..., int], *arguments: object) -> int:
    """Repeats a streaming call while it asks for room and the limit allows more."""
    while True:
        status = function(*arguments, byref(output.buffer))
        if status != NEED_OUTPUT or output.buffer.size >= limit:
            return status
        output.resize(min(2 * output.buffer.size, limit))


class Compressor(Copyable):
    """Compresses a stream piece by piece. The fgk and vtr formats need its length in advance."""

    def __init__(self, *, length: int | None = None, **options: Unpack[ByteOptions]) -> None:
        with make_options(options) as pointer:
            self._handle = Handle(
                library.dynhuff_encoder_new, pointer, free=library.dynhuff_encoder_free
            )
        if length is not None:
            self._handle.call(library.dynhuff_encoder_set_length, unsigned("length", length, 64))

    def compress(self, data: Data, /) -> bytes:
        """Returns the output that is ready. The rest comes with later calls."""
        with borrowed(data) as source:
            return self._run(source.size + _SMALL, library.dynhuff_encoder_encode, byref(source))

    def flush(self, mode: int = FINISH, /) -> bytes:
        """Ends the stream; or with SYNC_FLUSH makes all so far decodable, and carries on."""
        if mode not in (SYNC_FLUSH, FINISH):
            raise UsageError(f"the mode must be SYNC_FLUSH or FINISH, not {mode!r}")
        is_last = mode == FINISH
        return self._run(
            _SMALL, library.dynhuff_encoder_finish if is_last else library.dynhuff_encoder_flush
        )

    def first_byte(self) -> bytes:
        """For a finished stream in the v format: what must replace its first byte."""
        byte = c_uint8()
        self._handle.call(library.dynhuff_encoder_first_byte, byref(byte))
        return bytes(byte)

    def copy(self) -> Self:
        """An independent compressor in the same state."""
        twin = object.__new__(type(self))
        twin._handle = self._handle.clone(library.dynhuff_encoder_clone)
        return twin

    def _run(self, room: int, function: Callable[..., int], *arguments: object) -> bytes:
        with self._handle as encoder, Output(room) as output:
            check(_fill(output, sys.maxsize, function, encoder, *arguments))
            return output.result()


class Decoder:
    """A dynhuff_decoder, which reads frames in a row."""

    def __init__(self, options: ByteOptions, length: int | None, input_size: int | None) -> None:
        with make_options(options) as pointer:
            self.handle = Handle(
                library.dynhuff_decoder_new, pointer, free=library.dynhuff_decoder_free
            )
        self._length, self._input_size = length, input_size
        self.restart()

    def restart(self) -> None:
        self.handle.call(library.dynhuff_decoder_reset)
        if self._length is not None:
            length = unsigned("length", self._length, 64)
            self.handle.call(library.dynhuff_decoder_set_length, length)
        if self._input_size is not None:
            size = unsigned("input_size", self._input_size, 64)
            self.handle.call(library.dynhuff_decoder_set_input_size, size)

    def format(self) -> int:
        number = ctypes.c_int()
        self.handle.call(library.dynhuff_decoder_format, byref(number))
        return number.value

    def decode(self, source: Buffer, limit: int = sys.maxsize) -> tuple[int, bytes]:
        """Goes as far as the end of a frame, of the input, or of the limit."""
        room = min(2 * (source.size - source.position) + _SMALL, limit)
        with self.handle as decoder, Output(room) as output:
            status = _fill(output, limit, library.dynhuff_decoder_decode, decoder, byref(source))
            return status, _checked(status, decoder, output)

    def decode_all(self, source: Buffer) -> bytes:
        """Takes this as the rest of the input, and finishes."""
        with self.handle as decoder, Output(2 * source.size + _SMALL) as output:
            status = END
            while status == END and source.position < source.size:
                status = _fill(
                    output, sys.maxsize, library.dynhuff_decoder_decode, decoder, byref(source)
                )
            if status >= 0:
                status = _fill(output, sys.maxsize, library.dynhuff_decoder_finish, decoder)
            return _checked(status, decoder, output)


def _checked(status: int, decoder: c_void_p, output: Output) -> bytes:
    if status < 0:
        message = ctypes.create_string_buffer(_SMALL)
        library.dynhuff_decoder_message(decoder, message, _SMALL)
        raise error_for(status, message.value.decode(), output.result())
    return output.result()


class Decompressor(Copyable):
    """Decompresses one frame or legacy file piece by piece.

    raw needs its length. input_size settles the rare legacy header that is ambiguous.
    """

    eof: bool = False
    """Whether the end has been reached, and has passed its checks."""
    unused_data: bytes = b""
    """The input that came after the end."""
    unconsumed_tail: bytes = b""
    """The input that max_length left unread. Pass it to the next call."""

    def __init__(
        self,
        *,
        length: int | None = None,
        input_size: int | None = None,
        **options: Unpack[ByteOptions],
    ) -> None:
        self._decoder = Decoder(options, length, input_size)

    def decompress(self, data: Data, /, max_length: int = 0) -> bytes:
        """Returns all that can be decoded so far, or at most max_length bytes if that is not 0."""
        limit = unsigned("max_length", max_length, 63) or sys.maxsize
        with self._decoder.handle, borrowed(data) as source:
            status, output = (END, b"") if self.eof else self._decoder.decode(source, limit)
            self.eof = status == END
            self.unconsumed_tail = b"" if self.eof else unread(source)
            self.unused_data += unread(source) if self.eof else b""
            return output

    def flush(self) -> bytes:
        """Takes the input as ended, and returns the rest. Raises TruncatedError if it was cut."""
        with self._decoder.handle:
            output = self.decompress(self.unconsumed_tail)
            if not self.eof:
                try:
                    output += self._decoder.decode_all(Buffer())
                except DataError as error:
                    error.output = output + error.output
                    raise
                self.eof = True
            return output

    def copy(self) -> Self:
        """An independent decompressor in the same state."""
        twin = object.__new__(type(self))
        with self._decoder.handle:
            vars(twin).update(vars(self), _decoder=copy.copy(self._decoder))
            twin._decoder.handle = self._decoder.handle.clone(library.dynhuff_decoder_clone)
        return twin
