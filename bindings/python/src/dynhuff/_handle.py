"""Ownership of a C handle."""

import threading
from collections.abc import Callable
from ctypes import byref, c_void_p
from typing import NoReturn, Self

from ._errors import check


class Handle:
    """Frees its handle when collected, and lends it to one thread at a time."""

    def __init__(
        self, create: Callable[..., int], *arguments: object, free: Callable[[c_void_p], None]
    ) -> None:
        self._pointer = c_void_p()
        self._free = free
        # Re-entrant, so that a callback meets the library's refusal and not a deadlock.
        self._lock = threading.RLock()
        check(create(*arguments, byref(self._pointer)))

    def __enter__(self) -> c_void_p:
        self._lock.acquire()
        return self._pointer

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __del__(self) -> None:
        self._free(self._pointer)
        # In a reference cycle, another finalizer may still call. It is then refused.
        self._pointer.value = None

    def __reduce__(self) -> NoReturn:
        raise TypeError("a dynhuff handle cannot be pickled")

    def call(self, function: Callable[..., int], *arguments: object) -> int:
        with self as pointer:
            return check(function(pointer, *arguments))

    def clone(self, function: Callable[..., int]) -> "Handle":
        with self as pointer:
            return Handle(function, pointer, free=self._free)


class Copyable:
    """Gives the copy module the class's own copy, which clones its handle."""

    def copy(self) -> Self:
        raise NotImplementedError

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()
