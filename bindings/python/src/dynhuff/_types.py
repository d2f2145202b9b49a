"""The types of arguments."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    from array import array
    from os import PathLike

    from typing_extensions import Buffer

    from ._native import Dictionary, Model

Data: TypeAlias = "Buffer | array[Any]"
DictionarySource: TypeAlias = "Dictionary | Model | Data | str | PathLike[str]"


class CodingOptions(TypedDict, total=False):
    """The keywords that decide a tree's codewords. The README describes each."""

    algorithm: Literal["vitter", "fgk", "periodic"]
    escape: Literal["shrinking", "fixed", "caller"]
    update_every: int
    arity: int
    halve_at: int
    halving: Literal["default", "lzhuf"]
    best: bool
    weights: Iterable[int]


class ByteOptions(CodingOptions, total=False):
    """The keywords of everything that codes bytes."""

    order: int
    repeats: bool
    dictionary: "DictionarySource | list[Any] | tuple[DictionarySource, ...]"
    restart: int
    check_every: int
    recover: bool
    memory: int
    format: Literal["auto", "dh", "raw", "fgk", "fgk32", "vtr", "vtr32", "v"]
    threads: int
    max_output: int
    max_frames: int
