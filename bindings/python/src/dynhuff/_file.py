"""Compressed files, as with gzip.open."""

import builtins
import io
import os
from contextlib import ExitStack, suppress
from typing import IO, Any, Literal, TypeAlias, Unpack, overload

from ._errors import DataError, UsageError
from ._library import NEED_OUTPUT, Buffer
from ._memory import borrowed
from ._options import ByteOptions
from ._streams import SYNC_FLUSH, Compressor, Decoder

File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]

_READ_SIZE = 1 << 17


class _Reader(io.RawIOBase):
    def __init__(
        self, file: IO[bytes], owned: ExitStack, length: int | None, options: ByteOptions
    ) -> None:
        self._file, self._owned = file, owned
        self._start = _position(file)
        size = None
        if self._start is not None:
            with suppress(OSError):
                size = file.seek(0, io.SEEK_END) - self._start
                file.seek(self._start)
        self._decoder = Decoder(options, length, size)
        self._rewind()

    def _rewind(self) -> None:
        self._input = memoryview(b"")
        self._output = memoryview(b"")
        self._offset = 0
        self._has_more_output = self._has_ended = False
        self._error: DataError | None = None

    def _decode_more(self) -> bytes:
        if not self._input and not self._has_more_output:
            # read1 does not wait for a whole buffer, so a flushed message is seen at once.
            self._input = memoryview(getattr(self._file, "read1", self._file.read)(_READ_SIZE))
            if not self._input:
                self._has_ended = True
                return self._decoder.decode_all(Buffer())
        with borrowed(self._input) as source:
            status, output = self._decoder.decode(source, _READ_SIZE)
        self._input, self._has_more_output = self._input[source.position :], status == NEED_OUTPUT
        return output

    def _take(self, most: int) -> memoryview:
        """What was decoded before a fault comes first, and then the error."""
        while not self._output:
            if self._error:
                raise self._error
            if self._has_ended:
                break
            try:
                self._output = memoryview(self._decode_more())
            except DataError as error:
                self._output, self._error = memoryview(error.output), error
        taken, self._output = self._output[:most], self._output[most:]
        self._offset += len(taken)
        return taken

    def readinto(self, buffer: Any, /) -> int:
        with memoryview(buffer) as view, view.cast("B") as room:
            taken = self._take(len(room))
            room[: len(taken)] = taken
        return len(taken)

    def readall(self) -> bytes:
        pieces = []
        try:
            while piece := self._take(_READ_SIZE):
                pieces.append(piece)
        except DataError as error:
            error.output = b"".join(pieces)
            raise
        return b"".join(pieces)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """By decoding: from here, or to go back from the start."""
        while whence == io.SEEK_END and self._take(_READ_SIZE):
            pass
        target = offset if whence == io.SEEK_SET else self._offset + offset
        if target < self._offset and self._start is not None:
            self._file.seek(self._start)
            self._decoder.restart()
            self._rewind()
        while self._offset < target and self._take(target - self._offset):
            pass
        return self._offset

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def close(self) -> None:
        with self._owned:
            super().close()


class _Writer(io.BufferedIOBase):
    def __init__(
        self, file: IO[bytes], owned: ExitStack, compressor: Compressor, format: str
    ) -> None:
        self._file, self._owned, self._compressor = file, owned, compressor
        self._can_flush = format == "dh"
        self._first_byte_at = _position(file) if format == "v" else None
        self._offset = 0

    def write(self, data: Any, /) -> int:
        if self.closed:
            raise ValueError("write to a closed file")
        self._file.write(self._compressor.compress(data))
        size = memoryview(data).nbytes
        self._offset += size
        return size

    def flush(self) -> None:
        """In the dh format, a reader then has all that was written."""
        super().flush()
        if self._can_flush:
            self._file.write(self._compressor.flush(SYNC_FLUSH))
        self._file.flush()

    def close(self) -> None:
        if self.closed:
            return
        with self._owned:
            try:
                self._file.write(self._compressor.flush())
                if self._first_byte_at is not None:
                    end = self._file.tell()
                    self._file.seek(self._first_byte_at)
                    self._file.write(self._compressor.first_byte())
                    self._file.seek(end)
            finally:
                super().close()

    def tell(self) -> int:
        return self._offset

    def writable(self) -> bool:
        return True


def _position(file: IO[bytes]) -> int | None:
    return file.tell() if hasattr(file, "seekable") and file.seekable() else None


@overload
def open(
    file: File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> io.BufferedIOBase: ...
@overload
def open(
    file: File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> io.TextIOWrapper: ...
def open(
    file: File,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens a compressed file by name, or wraps a binary file object, which it leaves open.

    A name that ends in .v is read as that format. length is needed to read raw, and to write fgk
    and vtr. Appending adds a frame, and so works only in the dh format.
    """
    access, kind = mode[:1], mode[1:]
    if access not in ("r", "w", "x", "a") or kind not in ("", "b", "t"):
        raise UsageError(f"invalid mode: {mode!r}")
    if kind != "t" and (encoding, errors, newline) != (None, None, None):
        raise UsageError("encoding, errors and newline are for the text modes")
    stream: Any = (
        _open_to_read(file, length, options)
        if access == "r"
        else _open_to_write(file, access, length, options)
    )
    if kind == "t":
        return io.TextIOWrapper(stream, io.text_encoding(encoding), errors, newline)
    binary: io.BufferedIOBase = stream
    return binary


def _opened(file: File, mode: str, owned: ExitStack) -> IO[bytes]:
    if isinstance(file, str | bytes | os.PathLike):
        return owned.enter_context(builtins.open(file, mode))
    return file


def _open_to_read(file: File, length: int | None, options: ByteOptions) -> io.BufferedIOBase:
    if isinstance(file, str | bytes | os.PathLike) and os.fsdecode(file).lower().endswith(".v"):
        options.setdefault("format", "v")
    owned = ExitStack()
    return io.BufferedReader(_Reader(_opened(file, "rb", owned), owned, length, options))


def _open_to_write(file: File, access: str, length: int | None, options: ByteOptions) -> _Writer:
    # Every refusal that can comes before the file is opened, which empties it.
    compressor, format = Compressor(length=length, **options), options.get("format") or "auto"
    compressor.copy().compress(b"")
    format = "dh" if format == "auto" else format
    if access == "a" and format != "dh":
        raise UsageError("only the dh format can be appended to")
    with ExitStack() as owned:
        target = _opened(file, access + "b", owned)
        if format == "v" and _position(target) is None:
            raise UsageError("the v format needs a file that can seek")
        return _Writer(target, owned.pop_all(), compressor, format)
