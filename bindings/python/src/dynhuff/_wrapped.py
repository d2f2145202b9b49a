"""Other people's file objects.

As with gzip, reading asks them only for read, and writing only for write and flush. Any other
method may be missing, or may be forwarded to a file that has other contents. So one is called only
when the user asks for the same, or when the object is of one of the io module's classes.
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


def never_waits_to_fill(file: IO[bytes]) -> bool:
    """Whether a large read is known to return what is there, and not to wait for the rest."""
    return isinstance(file, io.RawIOBase) or (isinstance(file, io.IOBase) and can_seek(file))


def go_back(file: IO[bytes], count: int) -> None:
    """Without tell, it goes to the start, as gzip does."""
    if not can_seek(file):
        raise io.UnsupportedOperation("the compressed file cannot seek backwards")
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
