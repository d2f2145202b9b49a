"""Incremental compression and decompression, as with zlib's objects."""

import sys
import threading
from typing import Self, Unpack

from . import _native
from ._copyable import Copyable
from ._errors import OUT_OF_ORDER, DataError, UsageError, in_range
from ._types import ByteOptions, Data

# The values of zlib's Z_SYNC_FLUSH and Z_FINISH.
SYNC_FLUSH = 2
FINISH = 4


class Compressor(Copyable):
    """Compresses a stream piece by piece. The fgk and vtr formats need its length in advance."""

    def __init__(self, *, length: int | None = None, **options: Unpack[ByteOptions]) -> None:
        self._encoder = _native.Encoder(length, options)

    def compress(self, data: Data, /) -> bytes:
        """Returns the output that is ready. The rest comes with later calls."""
        try:
            return self._encoder.encode(data)
        except UsageError as error:
            if error.status == OUT_OF_ORDER:
                error.add_note("flush() has ended the stream; flush(SYNC_FLUSH) lets it go on")
            raise

    def flush(self, mode: int = FINISH, /) -> bytes:
        """Ends the stream. With SYNC_FLUSH, it makes all so far decodable, and carries on."""
        if mode not in (SYNC_FLUSH, FINISH):
            raise UsageError(f"the mode must be SYNC_FLUSH or FINISH, not {mode!r}")
        return self._encoder.finish() if mode == FINISH else self._encoder.flush()

    def first_byte(self) -> bytes:
        """For a finished stream in the v format: what must replace its first byte."""
        return bytes([self._encoder.first_byte()])

    def copy(self) -> Self:
        """An independent compressor in the same state."""
        return self._twin(_encoder=self._encoder.copy())


class Decompressor(Copyable):
    """Decompresses one frame or legacy file piece by piece.

    raw needs its length. input_size settles the rare legacy header that is ambiguous.
    """

    eof: bool = False
    """Whether the end has been reached, and has passed its checks."""
    unused_data: bytes = b""
    """The input that came after the end."""
    _unread = b""
    # If the decoder has taken all the input but holds output, the last byte stands in for a tail.
    _stand_in = b""
    # How the caller goes on is known from what it asks: as with zlib, or as with bz2.
    _lent_stand_in = b""
    _keeps_unread = False

    def __init__(
        self,
        *,
        length: int | None = None,
        input_size: int | None = None,
        **options: Unpack[ByteOptions],
    ) -> None:
        self._decoder = _native.Decoder(length, input_size, options, skips_zero_tail=False)
        self._lock = threading.RLock()

    @property
    def unconsumed_tail(self) -> bytes:
        """The input that max_length left unread. Pass it to the next call.

        It is empty only when all the output so far has been returned.
        """
        self._lent_stand_in = self._lent_stand_in or self._stand_in
        return self._unread or self._stand_in

    @property
    def needs_input(self) -> bool:
        """As in bz2: False if a call with empty data may give more output, or at the end."""
        self._keeps_unread = True
        return not (self._unread or self._stand_in or self.eof)

    def decompress(self, data: Data, /, max_length: int = 0) -> bytes:
        """Returns all that can be decoded so far, or at most max_length bytes if that is not 0."""
        limit = in_range("max_length", max_length, sys.maxsize) or sys.maxsize
        with self._lock:
            if self.eof:
                self.unused_data += memoryview(data).tobytes()
                return b""
            if memoryview(data).nbytes:
                given = memoryview(data).cast("B")
                self._stand_in = given[-1:].tobytes()
                if given[:1] == self._lent_stand_in:
                    given = given[1:]
                self._lent_stand_in = b""
            else:
                given = memoryview(self._unread if self._keeps_unread else b"")
                self._stand_in = given[-1:].tobytes() or self._stand_in
                if self._keeps_unread:
                    self._lent_stand_in = b""
            output, unread, self.eof, has_more = self._decoder.decode_frame(given, limit)
            if unread or not has_more:
                self._stand_in = b""
            rest = given[len(given) - unread :].tobytes()
            self.unused_data, self._unread = (rest, b"") if self.eof else (b"", rest)
            return output

    def flush(self) -> bytes:
        """Takes the input as ended, and returns the rest. Raises TruncatedError if it was cut."""
        with self._lock:
            output = self.decompress(self.unconsumed_tail)
            if not self.eof:
                try:
                    output += self._decoder.finish()
                except DataError as error:
                    error.output = output + error.output
                    raise
                self.eof = True
            return output

    def copy(self) -> Self:
        """An independent decompressor in the same state."""
        with self._lock:
            return self._twin(_decoder=self._decoder.copy(), _lock=threading.RLock())
