"""Compressed files, as with gzip.open."""

import builtins
import io
import os
from contextlib import ExitStack
from typing import IO, Any, Literal, TypeAlias, Unpack, overload

from ._errors import UsageError
from ._options import ByteOptions
from ._streams import Compressor
from ._wrappers import Reader, Writer, appends, position

File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]

_FRAME_MAGIC = b"\x89DHF"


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
        return io.TextIOWrapper(
            stream, io.text_encoding(encoding), errors, newline, write_through=True
        )
    binary: io.BufferedIOBase = stream
    return binary


def _opened(file: File, mode: str, owned: ExitStack) -> IO[bytes]:
    if isinstance(file, str | bytes | os.PathLike):
        return owned.enter_context(builtins.open(file, mode))
    if not hasattr(file, "read" if mode == "rb" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")
    return file


def _first_bytes(file: File) -> bytes:
    """Of a regular file that is named, and otherwise none."""
    if not isinstance(file, str | bytes | os.PathLike) or not os.path.isfile(file):
        return b""
    with builtins.open(file, "rb") as opened:
        return opened.read(len(_FRAME_MAGIC))


def _open_to_read(file: File, length: int | None, options: ByteOptions) -> io.BufferedIOBase:
    name = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else ""
    if name.lower().endswith(".v") and _first_bytes(file) != _FRAME_MAGIC:
        options.setdefault("format", "v")
    owned = ExitStack()
    return io.BufferedReader(Reader(_opened(file, "rb", owned), owned, length, options))


def _open_to_write(file: File, access: str, length: int | None, options: ByteOptions) -> Writer:
    # Every refusal that can comes before the file is opened, which empties it.
    compressor, format = Compressor(length=length, **options), options.get("format") or "auto"
    compressor.copy().compress(b"")
    format = "dh" if format == "auto" else format
    if access == "a" and (format != "dh" or _first_bytes(file) not in (b"", _FRAME_MAGIC)):
        raise UsageError("only the dh format can be appended to")
    with ExitStack() as owned:
        target = _opened(file, access + "b", owned)
        if format == "v" and (position(target) is None or appends(target)):
            raise UsageError("the v format needs a file that can seek, and that does not append")
        return Writer(target, owned.pop_all(), compressor, format)
