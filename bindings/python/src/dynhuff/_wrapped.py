"""Other people's file objects.

As with gzip, reading asks them only for read, and writing only for write and flush. Any other
method may be missing, or may be forwarded to a file that has other contents. So one is called only
when the user asks for the same, or when the object is a file by Python's own standards.
"""

import errno
import io
import os
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

READ_SIZE = 1 << 17

# What a method raises if it is missing, or does not work on this kind of file.
UNSUPPORTED = (AttributeError, OSError, NotImplementedError)


class Wrapper(io.BufferedIOBase):
    """What a reader and a writer tell of the compressed file.

    Neither may be an io.BufferedReader or an io.BufferedWriter. numpy takes those for plain files,
    and would use the descriptor directly.
    """

    _file: IO[bytes]

    @property
    def name(self) -> Any:
        return getattr(self._file, "name", "")

    def fileno(self) -> int:
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return self._file.fileno()


def can_seek(file: IO[bytes]) -> bool:
    with suppress(*UNSUPPORTED):
        return file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")
    return False


def is_standard(file: IO[bytes]) -> bool:
    """Whether its class promises all the methods of a file."""
    return isinstance(file, io.IOBase) or type(file).__module__ == "tempfile"


def known_position(file: IO[bytes]) -> int | None:
    """None unless it is a standard file that can seek."""
    if is_standard(file) and can_seek(file):
        with suppress(*UNSUPPORTED):
            return file.tell()
    return None


def go_back(file: IO[bytes], start: int | None, count: int) -> None:
    """To start, or else by count bytes. Without tell, it goes to 0, as gzip does."""
    if not can_seek(file):
        raise io.UnsupportedOperation("the compressed file cannot seek backwards")
    if start is None:
        start = 0
        with suppress(*UNSUPPORTED):
            start = max(file.tell() - count, 0)
    file.seek(start)


def bytes_left(file: IO[bytes]) -> int | None:
    """None if it cannot be found. To find it may mean to read the whole file."""
    if can_seek(file):
        with suppress(*UNSUPPORTED):
            here = file.tell()
            file.seek(0, io.SEEK_END)
            end = file.tell()
            file.seek(here)
            return end - here
    return None


def would_block() -> BlockingIOError:
    return BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))


def write_all(file: IO[bytes], data: bytes) -> None:
    """An unbuffered file may take only a part of each write."""
    write: Callable[[bytes], object] = file.write
    while data:
        count = write(data)
        if count is None and isinstance(file, io.RawIOBase):
            raise would_block()
        if not isinstance(count, int) or count is True:
            return  # A simple file-like object takes everything, and returns no count.
        if count <= 0:
            raise OSError(errno.EIO, f"the file took no bytes: its write returned {count}")
        data = data[count:]


def flush(file: IO[bytes]) -> None:
    if hasattr(file, "flush"):
        file.flush()
