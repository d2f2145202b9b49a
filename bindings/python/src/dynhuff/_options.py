"""Keyword arguments as a dynhuff_options."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from ._errors import UsageError, unsigned
from ._handle import Handle
from ._library import library


class CodingOptions(TypedDict, total=False):
    """The keywords that decide the codewords. dynhuff.h describes each."""

    algorithm: Literal["vitter", "fgk", "periodic"]
    escape: Literal["shrinking", "fixed", "caller"]
    update_every: int
    arity: int
    halve_at: int
    best: bool
    weights: Iterable[int]


class ByteOptions(CodingOptions, total=False):
    """The keywords of everything that codes bytes."""

    format: Literal["auto", "dh", "raw", "fgk", "fgk32", "vtr", "vtr32", "v"]
    threads: int
    max_output: int


# In the order of their DYNHUFF_* numbers.
_NAMES = {
    "algorithm": ("vitter", "fgk", "periodic"),
    "escape": ("shrinking", "fixed", "caller"),
    "format": ("auto", "dh", "raw", "fgk", "fgk32", "vtr", "vtr32", "v"),
}
_BITS = {"update_every": 32, "arity": 32, "halve_at": 64, "threads": 32, "max_output": 64}


def make_options(keywords: Mapping[str, Any], known: type = ByteOptions) -> Handle:
    options = Handle(library.dynhuff_options_new, free=library.dynhuff_options_free)
    # First, so that other keywords refine it.
    if keywords.get("best"):
        options.call(library.dynhuff_options_set_best)
    for name, value in keywords.items():
        if name not in known.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name != "best" and value is not None:
            _set(options, name, value)
    return options


def _set(options: Handle, name: str, value: Any) -> None:
    setter = getattr(library, f"dynhuff_options_set_{name}")
    if name in _BITS:
        options.call(setter, unsigned(name, value, _BITS[name]))
    elif name in _NAMES:
        if value not in _NAMES[name]:
            raise UsageError(f"{name} must be one of {', '.join(_NAMES[name])}, not {value!r}")
        options.call(setter, _NAMES[name].index(value))
    else:
        if isinstance(value, Mapping):
            raise TypeError("weights must be a sequence with one weight for each letter")
        table = array("Q", (unsigned("a weight", weight, 64) for weight in value))
        if not table:
            raise UsageError("the table must have one weight for each letter")
        options.call(setter, *table.buffer_info())
