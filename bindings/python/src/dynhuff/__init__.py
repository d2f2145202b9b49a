"""One-pass (adaptive) Huffman coding, in the manner of the zlib and gzip modules.

>>> decompress(compress(b"abracadabra"))
b'abracadabra'
"""

from . import _library
from ._coder import Coder, Outcome, Totals
from ._errors import DataError, Error, TrailingDataError, TruncatedError, UsageError
from ._file import open
from ._oneshot import compress, decompress
from ._options import ByteOptions, CodingOptions
from ._streams import FINISH, SYNC_FLUSH, Compressor, Decompressor

__version__: str = _library.library.dynhuff_version_string().decode()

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
    "Error",
    "Outcome",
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
