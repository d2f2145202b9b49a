"""Before a frame is appended to a file, the library locks it and repairs its end."""

import io
import os
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from . import _native
from ._errors import UNKNOWN_FORMAT, DataError, UsageError
from ._types import ByteOptions
from ._wrapped import flush, is_standard, known_position, write_all


class Contents:
    """What the library needs of a file. It may have to be read through a second opening."""

    def __init__(self, readable: IO[bytes], target: IO[bytes]) -> None:
        self.read, self._readable, self._target = readable.read, readable, target

    def seek(self, offset: int, whence: int) -> int:
        self._readable.seek(offset, whence)
        return self._readable.tell()

    def replace_end(self, length: int, data: bytes) -> None:
        if self.seek(0, io.SEEK_END) > length:
            self._target.truncate(length)
        elif not data:
            return
        self._target.seek(length)
        write_all(self._target, data)
        flush(self._target)


def appends(file: IO[bytes]) -> bool:
    """Whether every write goes to the end of the file, wherever its position is."""
    descriptor = _descriptor(file)
    if sys.platform != "win32" and descriptor is not None:
        import fcntl

        return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(file, "mode", ""))


def prepare_to_append(
    target: IO[bytes], options: ByteOptions, owned: ExitStack, is_ours: bool
) -> None:
    """The lock lasts until owned is closed."""
    descriptor = _descriptor(target)
    if descriptor is not None and stat.S_ISREG(os.fstat(descriptor).st_mode):
        _native.lock_file(_handle(descriptor))
        if not is_ours:
            owned.callback(_unlock, target)
    with _contents(target) as existing:
        try:
            dropped, damage = _native.repair(Contents(existing, target), options)
        except DataError as error:
            if error.status != UNKNOWN_FORMAT:
                raise
            if is_ours:
                raise UsageError("only the dh format can be appended to") from None
            return  # Whoever opened the file may be putting a frame after a header of their own.
    name = getattr(target, "name", "the file")
    if dropped:
        warnings.warn(f"{name}: dropped a torn end of {dropped} bytes", RuntimeWarning, 4)
    if damage is not None:
        offset, cause = damage
        message = f"{name} can be read past offset {offset} only with recover=True: {cause}"
        warnings.warn(message, RuntimeWarning, 4)


def _unlock(file: IO[bytes]) -> None:
    if not file.closed:
        _native.unlock_file(_handle(file.fileno()))


def _handle(descriptor: int) -> int:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.get_osfhandle(descriptor)
    return descriptor


def _descriptor(file: IO[bytes]) -> int | None:
    """Only of a plain file. Another object may have its own contents, or make a file when asked."""
    raw = getattr(file, "raw", file) if is_standard(file) else None
    return raw.fileno() if isinstance(raw, io.FileIO) else None


@contextmanager
def _contents(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """What the file holds already. It is empty if that cannot be read."""
    if known_position(file) is not None and file.readable():
        try:
            yield file
        finally:
            file.seek(0, io.SEEK_END)
    else:
        with _reopened(file) as reopened:
            yield reopened


def _reopened(file: IO[bytes]) -> IO[bytes]:
    descriptor = _descriptor(file)
    if descriptor is not None and stat.S_ISREG((status := os.fstat(descriptor)).st_mode):
        file.flush()
        for path in file.name, f"/proc/self/fd/{descriptor}":
            with suppress(OSError):
                if not isinstance(path, int) and os.path.samestat(status, os.stat(path)):
                    return open(path, "rb", buffering=0)
    return io.BytesIO()
