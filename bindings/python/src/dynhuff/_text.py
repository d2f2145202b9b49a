"""The text modes of open. io.TextIOWrapper holds some text back, which must not get lost."""

import io
from typing import Any

from ._errors import DataError
from ._file_objects import READ_SIZE
from ._reader import Reader
from ._writer import Writer

_MAX_HELD_LINE = 8 * READ_SIZE


class TextWriter(io.TextIOWrapper):
    """Gathers small writes, which makes json.dump many times faster."""

    def __init__(self, writer: Writer, *settings: Any) -> None:
        super().__init__(writer, *settings)
        self._writer = writer
        writer.serve(self)

    @property
    def buffer(self) -> Any:
        """Text and bytes may now be mixed, so text is no longer gathered."""
        writer = super().buffer
        if writer is not None and not writer.closed and not self.write_through:
            self.reconfigure(write_through=True)
        return writer

    def detach(self) -> Any:
        writer = super().detach()
        self._writer.serve(None)
        return writer


class LineReader(Reader):
    """The bytes for a TextReader.

    When a read fails, io.TextIOWrapper drops the part of a line that it has gathered. So this gives
    it whole lines where it can. Where text was dropped after all, the error stays until a seek.
    """

    knows_line_ends = False
    lasting_error: Exception | None = None
    _is_after_line_end = True

    def read1(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            if self.lasting_error is not None:
                raise self.lasting_error
            try:
                self._fill(1)
                # Waiting for the rest of a line could block, unless this is a file.
                while self.seekable() and self._needs_more_of_a_line() and self._decode_more():
                    pass
            except Exception as error:
                if not self._is_after_line_end:
                    self.lasting_error = error
                raise
            data = self.peek(self._available()) if self._available() else b""
            data = self._take(data.rfind(b"\n") + 1 or len(data))
            self._is_after_line_end = self.knows_line_ends and data[-1:] in (b"\n", b"")
            return data

    def _needs_more_of_a_line(self) -> bool:
        is_short = 0 < self._available() < _MAX_HELD_LINE
        return self.knows_line_ends and is_short and b"\n" not in self.peek(self._available())

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self.lasting_error, self._is_after_line_end = None, True
        return super().seek(offset, whence)


class TextReader(io.TextIOWrapper):
    def __init__(
        self, reader: LineReader, encoding: str | None, errors: str | None, newline: str | None
    ) -> None:
        super().__init__(reader, encoding, errors, newline)
        self._reader = reader
        is_like_ascii = "a\n".encode(self.encoding).endswith(b"a\n")
        reader.knows_line_ends = is_like_ascii and newline in (None, "", "\n")

    def read(self, size: int | None = -1, /) -> str:
        if self._reader.lasting_error is not None:
            raise self._reader.lasting_error
        try:
            return super().read(size)
        except (DataError, OSError) as error:
            self._reader.lasting_error = error
            raise
