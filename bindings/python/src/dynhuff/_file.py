"""Compressed files, as with gzip.open."""

import builtins
import io
import os
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any, Literal, Protocol, TypeAlias, Unpack, overload

from . import _native
from ._appending import appends, prepare_to_append
from ._errors import UsageError, in_range
from ._reader import Reader
from ._source import Source
from ._text import LineReader, TextReader, TextWriter
from ._types import ByteOptions
from ._wrapped import can_seek
from ._writer import Writer

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


File: TypeAlias = Path | _Readable | _Writable

_PATH_TYPES = (str, bytes, os.PathLike)
_FRAME_MAGIC = b"\x89DHF"


@overload
def open(
    file: File,
    mode: Literal["r", "rb"] = "rb",
    compresslevel: int | None = None,
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> Reader: ...
@overload
def open(
    file: File,
    mode: Literal["w", "wb", "x", "xb", "a", "ab"],
    compresslevel: int | None = None,
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> Writer: ...
@overload
def open(
    file: File,
    mode: Literal["rt", "wt", "xt", "at"],
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> io.TextIOWrapper: ...
@overload
def open(
    file: File,
    mode: str,
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> Reader | Writer | io.TextIOWrapper: ...
def open(
    file: File,
    mode: str = "rb",
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    length: int | None = None,
    **options: Unpack[ByteOptions],
) -> Reader | Writer | io.TextIOWrapper:
    """Opens a compressed file by name, or wraps a binary file object, which it leaves open.

    The arguments are those of gzip.open. A compresslevel up to 3 means algorithm="periodic", and
    one from 7 on means best=True. A name that ends in .v is read as that format. length is needed
    to read raw, and to write fgk and vtr. Appending needs the dh format. It locks the file, and
    finishes what a crash has left unfinished.
    """
    is_text = "t" in mode
    access = mode.replace("t" if is_text else "b", "", 1)
    if access not in ("r", "w", "x", "a"):
        raise UsageError(f"invalid mode: {mode!r}")
    if is_text:
        encoding = io.text_encoding(encoding)
        # A bad encoding must be refused before the file is opened, which may empty it.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise UsageError("encoding, errors and newline are for the text modes")

    # The options are used again after a rewind, which an iterator would not survive.
    if isinstance(weights := options.get("weights"), Iterator):
        options["weights"] = list(weights)
    if isinstance(dictionary := options.get("dictionary"), list | tuple):
        options["dictionary"] = [_native.Dictionary(source) for source in dictionary]
    elif dictionary is not None:
        options["dictionary"] = _native.Dictionary(dictionary)

    if access != "r":
        _apply_level(compresslevel, options)
        writer = _open_to_write(file, access, length, options)
        return TextWriter(writer, encoding, errors, newline) if is_text else writer
    with ExitStack() as owned:
        opened, source = _open_to_read(file, length, options, owned)
        if is_text:
            return TextReader(
                LineReader(opened, source, owned.pop_all()), encoding, errors, newline
            )
        return Reader(opened, source, owned.pop_all())


def _apply_level(level: int | None, options: ByteOptions) -> None:
    """The levels mean what they mean to the command."""
    if level is None or level == -1:  # zlib's name for the default
        return
    if in_range("compresslevel", level, 9) <= 3:
        options.setdefault("algorithm", "periodic")
    elif level >= 7:
        options.setdefault("best", True)


def _opened(file: File, mode: str, owned: ExitStack) -> Any:
    if isinstance(file, _PATH_TYPES):
        # A read then returns what is there, and a forked child has no buffer to write again.
        return owned.enter_context(builtins.open(file, mode, buffering=0))
    if isinstance(file, io.TextIOBase) or not hasattr(file, "read" if mode == "rb" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")
    return file


def _open_to_read(
    file: File, length: int | None, options: ByteOptions, owned: ExitStack
) -> tuple[IO[bytes], Source]:
    opened = _opened(file, "rb", owned)
    is_named_v = isinstance(file, _PATH_TYPES) and os.fsdecode(file).lower().endswith(".v")
    if is_named_v:
        opened = owned.enter_context(io.BufferedReader(opened))
        if not opened.peek(len(_FRAME_MAGIC)).startswith(_FRAME_MAGIC):
            options.setdefault("format", "v")
    return opened, Source(opened, length, options)


def _open_to_write(file: File, access: str, length: int | None, options: ByteOptions) -> Writer:
    # Every refusal that can comes before the file is opened, which may empty it.
    encoder = _native.Encoder(length, options)
    header = encoder.encode(b"")
    format = options.get("format") or "auto"
    format = "dh" if format == "auto" else format
    if access == "a" and format != "dh":
        raise UsageError("only the dh format can be appended to")
    with ExitStack() as owned:
        target = _opened(file, access + "b", owned)
        if format == "v" and (not can_seek(target) or appends(target)):
            raise UsageError("the v format needs a file that can seek, and that does not append")
        is_ours = target is not file
        if format == "dh" and (access == "a" or appends(target)):
            prepare_to_append(target, options, owned, is_ours)
        return Writer(target, owned.pop_all(), is_ours, encoder, header, format, options)
