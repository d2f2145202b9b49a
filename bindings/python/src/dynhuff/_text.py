"""The text modes of open. io.TextIOWrapper holds some text back, which must not get lost."""

import io
from typing import Any

from ._errors import DataError
from ._reader import Reader
from ._wrapped import READ_SIZE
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
    waits_for_line_ends = False
    lasting_error: Exception | None = None
    _is_after_line_end = True

    def read1(self, size: int | None = -1, /) -> bytes:
        size = _MAX_HELD_LINE if size is None or size < 0 else size
        with self._lock:
            if self.lasting_error is not None:
                raise self.lasting_error
            try:
                whole_lines = self.peek().rfind(b"\n", 0, size) + 1 if size else 0
                if whole_lines == 0 and self.waits_for_line_ends:
                    data = self.readline(size)
                else:
                    data = super().read1(whole_lines or size)
            except Exception as error:
                if not self._is_after_line_end:
                    self.lasting_error = error
                raise
            self._is_after_line_end = self.knows_line_ends and data[-1:] in (b"\n", b"")
            return data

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
        # Waiting for the rest of a line could block, unless this is a file.
        reader.waits_for_line_ends = reader.knows_line_ends and self.seekable()
        self._CHUNK_SIZE = _MAX_HELD_LINE

    def read(self, size: int | None = -1, /) -> str:
        if self._reader.lasting_error is not None:
            raise self._reader.lasting_error
        try:
            return super().read(size)
        except (DataError, OSError) as error:
            self._reader.lasting_error = error
            raise
