"""Incremental compression and decompression, as with zlib's objects."""

import operator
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

    With recover=True it takes any number of frames, and flush() ends the stream.

    raw needs its length. input_size settles the rare legacy header that is ambiguous.

    Input that max_length leaves unread is kept, and the next call goes on with it, as with bz2. A
    caller that has looked at unconsumed_tail may also pass that back, as with zlib.
    """

    eof: bool = False
    """Whether the end has been reached, and has passed its checks."""
    unused_data: bytes = b""
    """The input that came after the end."""

    def __init__(
        self,
        *,
        length: int | None = None,
        input_size: int | None = None,
        **options: Unpack[ByteOptions],
    ) -> None:
        self._decoder = _native.Decoder(length, input_size, options, skips_zero_tail=False)
        self._lock = threading.RLock()
        # The end of the input. It is all unread, or else it is the last byte that was decoded, so
        # that a loop over unconsumed_tail goes on while the decoder holds output.
        self._tail = self._unread = memoryview(b"")
        # The tail as the caller has last seen it. It ends with what is unread.
        self._shown_tail = b""

    @property
    def unconsumed_tail(self) -> bytes:
        """The input that max_length left unread. It is empty once all the output has been given."""
        with self._lock:
            self._shown_tail = self._tail.tobytes()
            return self._shown_tail

    @property
    def needs_input(self) -> bool:
        """As in bz2: False if a call with empty data may give more output, or at the end."""
        with self._lock:
            if self._tail or self.eof:
                return False
            self._shown_tail = b""  # The caller now knows that there is no tail.
            return True

    @property
    def verified(self) -> int:
        """How many bytes of the output so far a checksum has confirmed."""
        return self._decoder.verified()

    @property
    def dictionary_id(self) -> int | None:
        """The id of the dictionary that the frame needs, if it needs one."""
        return self._decoder.dictionary_id()

    def decompress(self, data: Data, /, max_length: int = 0) -> bytes:
        """Returns all that can be decoded so far, or at most max_length bytes if it is above 0."""
        limit = in_range("max_length", max(operator.index(max_length), 0), sys.maxsize)
        given = b"".join([data])  # This copies any buffer that could change.
        with self._lock:
            if self.eof:
                self.unused_data += given
                return b""
            if given:
                self._tail, self._unread = memoryview(given), self._with_unread(given)
            output, left, self.eof, has_more = self._decoder.decode_frame(
                self._unread, limit or sys.maxsize
            )
            self._unread = self._unread[len(self._unread) - left :]
            if self.eof:
                self.unused_data, self._unread = self._unread.tobytes(), memoryview(b"")
            self._tail = self._tail[-1:] if has_more and not left else self._unread
            return output

    def _with_unread(self, given: bytes) -> memoryview:
        """All that is left to decode, once this has been given."""
        shown, self._shown_tail = self._shown_tail, b""
        is_passed_back = shown and (given.startswith(shown) or shown.startswith(given))
        if is_passed_back:
            decoded = len(shown) - len(self._unread)
            self._shown_tail = shown[len(given) : decoded]
            return memoryview(given)[decoded:]
        return memoryview(b"".join([self._unread, given]) if self._unread else given)

    def flush(self) -> bytes:
        """Takes the input as ended, and returns the rest. Raises TruncatedError if it was cut."""
        with self._lock:
            output = self.decompress(b"")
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
