"""Whole buffers in one call."""

from collections.abc import Callable
from ctypes import byref, c_size_t
from typing import Unpack

from ._errors import error_for
from ._handle import Handle
from ._library import Buffer, library
from ._memory import Data, Output, borrowed
from ._options import ByteOptions, make_options
from ._streams import Decoder


def compress(data: Data, /, **options: Unpack[ByteOptions]) -> bytes:
    """Compresses data: to a .dh frame, unless format names another."""
    handle, bound = make_options(options), c_size_t()
    with borrowed(data) as source:
        handle.call(library.dynhuff_compress_bound, source.size, byref(bound))
        return _convert(library.dynhuff_compress, handle, source, bound.value)


def decompress(
    data: Data, /, *, length: int | None = None, **options: Unpack[ByteOptions]
) -> bytes:
    """Decompresses all of data, one frame after another.

    The formats v and raw must be named, and raw needs its length and coding options.
    """
    with borrowed(data) as source:
        if (options.get("threads") or 1) > 1 and options.get("format") != "raw":
            # Only this call is parallel, and it needs room for the most: a byte to a bit.
            room = min(8 * source.size, (options.get("max_output") or 8 * source.size) + 1)
            return _convert(library.dynhuff_decompress, make_options(options), source, room)
        return Decoder(options, length, source.size).decode_all(source)


def _convert(function: Callable[..., int], options: Handle, source: Buffer, room: int) -> bytes:
    size = c_size_t()
    with options as pointer, Output(room) as output:
        status = function(pointer, source.data, source.size, output.buffer.data, room, byref(size))
        output.buffer.position = size.value
        if status < 0:
            raise error_for(status, output=output.result())
        return output.result()
