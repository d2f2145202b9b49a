"""The decoded contents of a file, piece by piece."""

import errno
import io
from typing import IO

from . import _native
from ._errors import AMBIGUOUS_HEADER, DataError, TruncatedError
from ._file_objects import READ_SIZE, position, read_some, size_from
from ._types import ByteOptions


class Source:
    """The end of the file is never final: if the file grows, the next piece comes from there."""

    def __init__(self, file: IO[bytes], length: int | None, options: ByteOptions) -> None:
        self._file, self._length, self._options = file, length, options
        self._start = position(file)
        self._input_size: int | None = None
        self._restart()
        threads = options.get("threads") or 1
        self._read_size = READ_SIZE if threads == 1 else threads * _native.PART_SIZE

    def _restart(self) -> None:
        self._decoder = _native.Decoder(
            self._length, self._input_size, self._options, skips_zero_tail=True
        )
        self._error: DataError | None = None
        self._has_ended = False
        # The input, for as long as its format is not known.
        self._header = b""
        # Each has a piece only while a call is under way, or after it was interrupted.
        self._undecoded: list[bytes] = []
        self._decoded: list[bytes] = []
        self.is_mid_piece = False
        """Set while a piece is neither in the file nor with the caller, who clears it."""

    def can_rewind(self) -> bool:
        return self._start is not None

    def rewind(self) -> None:
        if self._start is None:
            raise io.UnsupportedOperation("the compressed file cannot seek backwards")
        self._file.seek(self._start)
        self._restart()

    def next_piece(self) -> bytes:
        """Returns nothing at the end. What was decoded before a fault comes before the error."""
        if self.is_mid_piece:
            raise OSError(errno.EIO, "an earlier read was interrupted, and data was lost")
        piece = self._decoded.pop() if self._decoded else b""
        while not piece and not self._has_ended:
            if self._error is not None:
                raise self._error.with_traceback(None)
            if not self._undecoded:
                read_some(self._file, self._read_size, self._undecoded)
            if not self._undecoded:
                return self._last_piece()
            self.is_mid_piece = True
            try:
                piece = self._decode(self._undecoded.pop())
            except BaseException:
                self.is_mid_piece = not self._decoded
                raise
            self.is_mid_piece = bool(piece)
        return piece

    def _decode(self, data: bytes) -> bytes:
        if self._decoder.format() == "auto":
            self._header += data
        try:
            # Ctrl-C is noticed when the decoder returns. This way, its output is stored by then.
            self._decoded.extend(map(self._decoder.decode_all, [data]))
            return self._decoded.pop()
        except DataError as error:
            # The size is asked for only now, because to seek a wrapped pipe would drain it.
            if error.status == AMBIGUOUS_HEADER and self._input_size is None:
                self._input_size = size_from(self._file, self._start)
                if self._input_size is not None:
                    header = self._header
                    self._restart()
                    return self._decode(header)
            piece, error.output, self._error = error.output, b"", error
            return piece

    def _last_piece(self) -> bytes:
        """Raises TruncatedError if the file ends too early, and can still go on if it grows."""
        if self._decoder.format() == "dh":
            self._decoder.check_frame_is_whole()
            return b""
        try:
            piece = self._decoder.copy().finish()
        except DataError as error:
            if isinstance(error, TruncatedError) and not error.output:
                raise
            piece, error.output, self._error = error.output, b"", error
            return piece or self.next_piece()
        self._has_ended = True
        return piece
