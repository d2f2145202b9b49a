"""The file objects that open returns."""

import errno
import fcntl
import io
import os
import threading
from contextlib import ExitStack, suppress
from typing import IO, Any

from ._errors import DataError, UsageError, error_for
from ._library import END, ERROR_TRAILING_DATA, FORMAT_DH, FORMAT_RAW, NEED_OUTPUT, Buffer
from ._memory import borrowed
from ._options import ByteOptions
from ._streams import SYNC_FLUSH, Compressor, Decoder

_READ_SIZE = 1 << 17

# What each open writer needs in order to close. The collector finalizes a reference cycle in any
# order, so these must not be garbage together with their writer.
_needed_to_close: set[tuple[Compressor, ExitStack]] = set()


def position(file: IO[bytes]) -> int | None:
    """None if the file cannot seek."""
    return file.tell() if hasattr(file, "seekable") and file.seekable() else None


def appends(file: IO[bytes]) -> bool:
    """Whether every write goes to the end of the file, wherever its position is."""
    with suppress(AttributeError, OSError):
        return bool(fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(file, "mode", ""))


def _would_block() -> BlockingIOError:
    return BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))


def _read_some(file: IO[bytes]) -> bytes:
    """Returns nothing only at the end of the file."""
    # read1 does not wait for a whole buffer, so a flushed message is seen at once.
    data: bytes | None = getattr(file, "read1", file.read)(_READ_SIZE)
    if data == b"" and isinstance(file, io.BufferedReader) and not file.isatty():
        # Unlike read1, read tells a non-blocking file that is empty from one that has ended.
        data = file.read(1)
    if data is None:
        raise _would_block()
    return data


def _write_all(file: IO[bytes], data: bytes) -> None:
    """An unbuffered file may take only a part of each write."""
    while data:
        count: int | None = file.write(data)
        if count is True or (count is None and not isinstance(file, io.RawIOBase)):
            return  # A simple file-like object takes everything, and returns no count.
        if not count:
            raise _would_block()
        data = data[count:]


class _Wrapper:
    _file: IO[bytes]

    @property
    def name(self) -> Any:
        return self._file.name

    def fileno(self) -> int:
        return self._file.fileno()


class Reader(_Wrapper, io.RawIOBase):
    """Decompresses a file. A BufferedReader around it makes threads take turns."""

    mode = "rb"

    def __init__(
        self, file: IO[bytes], owned: ExitStack, length: int | None, options: ByteOptions
    ) -> None:
        self._file, self._owned = file, owned
        self._start = position(file)
        size = None
        if self._start is not None:
            with suppress(OSError):
                size = file.seek(0, io.SEEK_END) - self._start
            if size is not None:
                file.seek(self._start)
        self._decoder = Decoder(options, length, size)
        self._rewind()

    def _rewind(self) -> None:
        self._input = memoryview(b"")
        self._output = memoryview(b"")
        self._offset = 0
        self._has_more_output = self._has_ended = False
        self._is_after_frame = self._is_in_zero_tail = False
        self._error: DataError | None = None

    def _decode_more(self) -> bytes:
        if not self._input and not self._has_more_output:
            self._input = memoryview(_read_some(self._file))
            if not self._input:
                self._has_ended = True
                return self._decoder.decode_all(Buffer())
        if self._is_in_zero_tail or (self._is_after_frame and self._input[0] == 0):
            self._skip_zero_tail()
            return b""
        with borrowed(self._input) as source:
            status, output = self._decoder.decode(source, _READ_SIZE)
        self._input, self._has_more_output = self._input[source.position :], status == NEED_OUTPUT
        # In raw, zeros may be codewords. An empty legacy file may be a longer header that was cut.
        format, is_empty = self._decoder.format(), self._offset + len(output) == 0
        may_have_tail = format == FORMAT_DH or (format != FORMAT_RAW and not is_empty)
        self._is_after_frame = status == END and may_have_tail
        return output

    def _skip_zero_tail(self) -> None:
        """tar leaves zeros after the data on a pipe or a tape."""
        self._is_in_zero_tail = True
        if self._input.tobytes().strip(b"\0"):
            raise error_for(ERROR_TRAILING_DATA)
        self._input = memoryview(b"")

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

    def readinto(self, buffer: Any, /) -> int | None:
        with memoryview(buffer) as view, view.cast("B") as room:
            try:
                taken = self._take(len(room))
            except BlockingIOError:
                return None  # An exception would make the BufferedReader drop what it has.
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
        except BaseException:
            # Put back what was taken, so that the read can be repeated.
            self._output = memoryview(b"".join(pieces))
            self._offset -= len(self._output)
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


class Writer(_Wrapper, io.BufferedIOBase):
    """Compresses to a file, and closes what it owns."""

    mode = "wb"

    def __init__(
        self, file: IO[bytes], owned: ExitStack, compressor: Compressor, format: str
    ) -> None:
        self._file, self._owned, self._compressor = file, owned, compressor
        self._can_flush = format == "dh"
        self._first_byte_at = position(file) if format == "v" else None
        self._offset = 0
        self._has_lost_output = False
        self._lock = threading.RLock()
        _needed_to_close.add((compressor, owned))

    def _send(self, compressed: bytes) -> None:
        """After one failure the stream has a gap, so every later call fails too."""
        if self._has_lost_output:
            raise OSError(errno.EIO, "an earlier write failed, so the stream is incomplete")
        self._has_lost_output = True
        _write_all(self._file, compressed)
        self._has_lost_output = False

    def write(self, data: Any, /) -> int:
        size = memoryview(data).nbytes
        with self._lock:
            if self.closed:
                raise ValueError("write to a closed file")
            self._send(self._compressor.compress(data))
            self._offset += size
        return size

    def flush(self) -> None:
        """In the dh format, a reader then has all that was written."""
        with self._lock:
            super().flush()
            if self._can_flush:
                self._send(self._compressor.flush(SYNC_FLUSH))
            self._file.flush()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            _needed_to_close.discard((self._compressor, self._owned))
            with self._owned:
                try:
                    self._finish()
                finally:
                    super().close()

    def _finish(self) -> None:
        self._send(self._compressor.flush())
        if self._first_byte_at is not None:
            end = self._file.tell()
            self._file.seek(self._first_byte_at)
            self._send(self._compressor.first_byte())
            self._file.flush()
            if self._file.tell() > end:
                raise UsageError("the v format needs a file that does not append")
            self._file.seek(end)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Only to where it is. That is enough for a text layer to write a byte-order mark."""
        if offset != (self._offset if whence == io.SEEK_SET else 0):
            raise io.UnsupportedOperation("a compressed file cannot seek while it is written")
        return self._offset

    def seekable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True
