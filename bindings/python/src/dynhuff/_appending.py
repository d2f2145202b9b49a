"""A frame that follows an unfinished one, or other bytes, could never be read."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from . import _native
from ._errors import DataError, UsageError
from ._source import Source
from ._types import ByteOptions
from ._wrapped import READ_SIZE, is_standard, known_position

FRAME_MAGIC = b"\x89DHF"
MAGIC_AND_VERSION = FRAME_MAGIC + b"\x01"


def appends(file: IO[bytes]) -> bool:
    """Whether every write goes to the end of the file, wherever its position is."""
    descriptor = _descriptor(file)
    if sys.platform != "win32" and descriptor is not None:
        import fcntl

        return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(file, "mode", ""))


def check_ends_a_frame(target: IO[bytes], options: ByteOptions, may_be_other_data: bool) -> None:
    with _contents(target) as existing:
        data = existing.read(READ_SIZE)
        if not FRAME_MAGIC.startswith(data[: len(FRAME_MAGIC)]):
            # Whoever opened the file may be putting a frame after a header of their own.
            if may_be_other_data:
                return
            raise UsageError("only the dh format can be appended to")
        scanner, ends_a_frame = _native.FrameScanner(), True
        magic_numbers, overlap = 0, b""
        try:
            while data:
                ends_a_frame = scanner.scan(data)
                searched = overlap + data
                magic_numbers += searched.count(MAGIC_AND_VERSION)
                overlap, data = searched[-len(FRAME_MAGIC) :], existing.read(READ_SIZE)
            size = existing.tell() - scanner.trailing_zeros
            # A frame that follows an unfinished one can pass for its chunks. A whole frame may also
            # have a magic number in a payload. Only decoding, which is slow, tells them apart.
            if ends_a_frame and magic_numbers > scanner.whole_frames:
                _check_by_decoding(existing, options)
        except DataError as error:
            raise UsageError(f"cannot append to this file: {error}") from error
    if not ends_a_frame:
        raise UsageError("cannot append to this file: its last frame is unfinished")
    if scanner.trailing_zeros:
        raise UsageError(
            f"cannot append to this file: it is padded with {scanner.trailing_zeros} zero bytes; "
            f"first truncate it to {size} bytes, with os.truncate(path, {size})"
        )


def _check_by_decoding(file: IO[bytes], options: ByteOptions) -> None:
    # The writer's other options, such as its limit for memory, need not suit the earlier frames.
    needed: ByteOptions = {}
    if "dictionary" in options:
        needed["dictionary"] = options["dictionary"]
    if "weights" in options:
        needed["weights"] = options["weights"]
    file.seek(0)
    source = Source(file, None, needed)
    while source.fill():
        source.pieces.clear()


def _descriptor(file: IO[bytes]) -> int | None:
    """Only of a plain file. Another object may have its own contents, or make a file when asked."""
    raw = getattr(file, "raw", file) if is_standard(file) else None
    return raw.fileno() if isinstance(raw, io.FileIO) else None


@contextmanager
def _contents(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """What the file holds already. It is empty if that cannot be read."""
    here = known_position(file)
    if here is not None and file.readable():
        file.seek(0)
        try:
            yield file
        finally:
            file.seek(here)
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
                    return open(path, "rb")
    return io.BytesIO()
