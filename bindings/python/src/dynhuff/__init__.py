"""One-pass (adaptive) Huffman coding, in the manner of the zlib and gzip modules.

>>> decompress(compress(b"abracadabra"))
b'abracadabra'
"""

from . import _native
from ._coder import Coder, Outcome, Totals
from ._errors import (
    DataError,
    Error,
    SkippedDataError,
    TrailingDataError,
    TruncatedError,
    UsageError,
)
from ._file import open
from ._native import Dictionary, Model, compress, decompress
from ._streams import FINISH, SYNC_FLUSH, Compressor, Decompressor
from ._types import ByteOptions, CodingOptions

__version__: str = _native.VERSION

# The names that zlib uses.
compressobj = Compressor
decompressobj = Decompressor
error = Error

__all__ = [
    "FINISH",
    "SYNC_FLUSH",
    "ByteOptions",
    "Coder",
    "CodingOptions",
    "Compressor",
    "DataError",
    "Decompressor",
    "Dictionary",
    "Error",
    "Model",
    "Outcome",
    "SkippedDataError",
    "Totals",
    "TrailingDataError",
    "TruncatedError",
    "UsageError",
    "compress",
    "compressobj",
    "decompress",
    "decompressobj",
    "error",
    "open",
]
