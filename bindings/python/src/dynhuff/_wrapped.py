"""Other people's file objects, which may have little more than a read or a write method."""

import errno
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

READ_SIZE = 1 << 17

# What a method raises if it is missing, or does not work on this kind of file.
_UNSUPPORTED = (AttributeError, OSError, NotImplementedError)


class Wrapper(io.BufferedIOBase):
    """What a reader and a writer tell of the compressed file.

    Neither may be an io.BufferedReader or an io.BufferedWriter. numpy takes those for plain files,
    and would use the descriptor directly.
    """

    _file: IO[bytes]

    @property
    def name(self) -> Any:
        return self._file.name

    def fileno(self) -> int:
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return self._file.fileno()


def position(file: IO[bytes]) -> int | None:
    """None if the file cannot seek."""
    with suppress(*_UNSUPPORTED):
        if file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek"):
            return file.tell()
    return None


def size_from(file: IO[bytes], start: int | None) -> int | None:
    """None if it cannot be found. To find it may mean to read the whole file."""
    if start is not None:
        with suppress(*_UNSUPPORTED):
            here = file.tell()
            file.seek(0, io.SEEK_END)
            size = file.tell() - start
            file.seek(here)
            return size
    return None


def _descriptor(file: IO[bytes]) -> int | None:
    """Only of a plain file. Another object may have its own contents, or make a file when asked."""
    raw = getattr(file, "raw", file)
    return raw.fileno() if isinstance(raw, io.FileIO) else None


def appends(file: IO[bytes]) -> bool:
    """Whether every write goes to the end of the file, wherever its position is."""
    descriptor = _descriptor(file)
    if sys.platform != "win32" and descriptor is not None:
        import fcntl

        return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(file, "mode", ""))


@contextmanager
def reopened_to_read(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """What a file that is open for writing holds already. It is empty if that cannot be read."""
    here = position(file)
    if here is not None and hasattr(file, "readable") and file.readable():
        file.seek(0)
        try:
            yield file
        finally:
            file.seek(here)
    elif (path := _path_of_regular_file(file)) is not None:
        file.flush()
        with open(path, "rb") as reopened:
            yield reopened
    else:
        yield io.BytesIO()


def _path_of_regular_file(file: IO[bytes]) -> str | None:
    descriptor = _descriptor(file)
    if descriptor is None or not stat.S_ISREG((status := os.fstat(descriptor)).st_mode):
        return None
    for path in file.name, f"/proc/self/fd/{descriptor}":
        with suppress(OSError):
            if not isinstance(path, int) and os.path.samestat(status, os.stat(path)):
                return path
    return None


def _would_block() -> BlockingIOError:
    return BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))


def read_some(file: IO[bytes], size: int, pieces: list[bytes]) -> None:
    """Adds a piece to an empty list, unless the file has ended."""

    def read_with(method: Callable[[int], bytes | None], size: int) -> None:
        # Ctrl-C is noticed when the method returns. This way, its result is stored by then.
        results: list[bytes | None] = []
        try:
            results.extend(map(method, [size]))
        finally:
            if results and results[0]:
                pieces[:] = [results[0]]
        if results[0] is None:
            raise _would_block()

    try:
        # read1 does not wait for a whole buffer, so a flushed message is seen at once.
        read_with(getattr(file, "read1", file.read), size)
    except io.UnsupportedOperation:  # io.BufferedIOBase's own read1 does nothing else.
        read_with(file.read, size)
    if not pieces and isinstance(file, io.BufferedReader) and not file.isatty():
        # Unlike read1, read tells a non-blocking file that is empty from one that has ended.
        read_with(file.read, 1)


def write_all(file: IO[bytes], data: bytes) -> None:
    """An unbuffered file may take only a part of each write."""
    while data:
        count: object = file.write(data)
        is_count = isinstance(count, int) and count is not True
        if not is_count and not isinstance(file, io.RawIOBase):
            return  # A simple file-like object takes everything, and returns no count.
        if not isinstance(count, int) or count == 0:
            raise _would_block()
        data = data[count:]


def flush(file: IO[bytes]) -> None:
    if hasattr(file, "flush"):
        file.flush()
