"""Other people's file objects, which may have little more than a read or a write method."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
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


def appends(file: IO[bytes]) -> bool:
    """Whether every write goes to the end of the file, wherever its position is."""
    if sys.platform != "win32":
        import fcntl

        with suppress(*_UNSUPPORTED):
            return bool(fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND)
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
    elif _is_regular_file_with_name(file):
        file.flush()
        with open(file.name, "rb") as reopened:
            yield reopened
    else:
        yield io.BytesIO()


def _is_regular_file_with_name(file: IO[bytes]) -> bool:
    if isinstance(file, io.FileIO | io.BufferedWriter):
        with suppress(*_UNSUPPORTED):
            status = os.fstat(file.fileno())
            has_path = not isinstance(file.name, int)
            is_regular = stat.S_ISREG(status.st_mode)
            return has_path and is_regular and os.path.samestat(status, os.stat(file.name))
    return False


def _would_block() -> BlockingIOError:
    return BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))


def read_some(file: IO[bytes], size: int) -> bytes:
    """Returns nothing only at the end of the file."""
    # read1 does not wait for a whole buffer, so a flushed message is seen at once.
    data: bytes | None
    try:
        data = getattr(file, "read1", file.read)(size)
    except io.UnsupportedOperation:  # io.BufferedIOBase's own read1 does nothing else.
        data = file.read(size)
    if data == b"" and isinstance(file, io.BufferedReader) and not file.isatty():
        # Unlike read1, read tells a non-blocking file that is empty from one that has ended.
        data = file.read(1)
    if data is None:
        raise _would_block()
    return data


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
