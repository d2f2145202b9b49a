"""Bytes to and from the library, through CPython's own C API."""

import ctypes
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_ssize_t, c_void_p, py_object
from mmap import mmap
from typing import Any, Self, TypeAlias, cast

from ._library import Buffer

Data: TypeAlias = "bytes | bytearray | memoryview | array[Any] | mmap"


# Up to this size, glibc reuses a block that is freed whole, which saves more in page faults than
# a copy of the result costs.
_REUSED_BY_MALLOC = 32 << 20


def _python(name: str, result: Any, *arguments: Any) -> Any:
    """A prototype of our own: those on ctypes.pythonapi are shared with other packages."""
    return ctypes.PYFUNCTYPE(result, *arguments)((name, ctypes.pythonapi))


_get_buffer = _python("PyObject_GetBuffer", c_int, py_object, c_void_p, c_int)
_release_buffer = _python("PyBuffer_Release", None, c_void_p)
_new_bytes = _python("PyBytes_FromStringAndSize", c_void_p, c_void_p, c_ssize_t)
_resize_bytes = _python("_PyBytes_Resize", c_int, c_void_p, c_ssize_t)
_bytes_address = _python("PyBytes_AsString", c_void_p, c_void_p)
_drop = _python("Py_DecRef", None, c_void_p)


class _View(ctypes.Structure):
    """Py_buffer."""

    _fields_ = (("data", c_void_p), ("owner", c_void_p), ("size", c_ssize_t), ("_", c_void_p * 8))


@contextmanager
def borrowed(data: Data) -> Iterator[Buffer]:
    """The bytes of any contiguous buffer, which meanwhile cannot be resized."""
    view = _View()
    _get_buffer(data, byref(view), 0)
    try:
        yield Buffer(view.data, view.size, 0)
    finally:
        _release_buffer(byref(view))


def unread(buffer: Buffer) -> bytes:
    return bytes(
        (ctypes.c_char * (buffer.size - buffer.position)).from_address(
            (buffer.data or 0) + buffer.position
        )
    )


class Output:
    """A bytes object under construction. It is held by address, since only an object with a
    single reference may be resized."""

    def __init__(self, size: int) -> None:
        self._object = c_void_p(_new_bytes(None, size))
        self.buffer = Buffer(_bytes_address(self._object), size, 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _drop(self._object)

    def resize(self, size: int) -> None:
        _resize_bytes(byref(self._object), size)
        self.buffer.data, self.buffer.size = _bytes_address(self._object), size

    def result(self) -> bytes:
        """What has been written. To be called once."""
        if self.buffer.size <= _REUSED_BY_MALLOC:
            return ctypes.string_at(self.buffer.data, self.buffer.position)
        self.resize(self.buffer.position)
        return cast(bytes, ctypes.cast(self._object, py_object).value)
