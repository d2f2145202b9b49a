"""The file object that open returns for writing."""

import atexit
import errno
import io
import os
import threading
import weakref
from contextlib import ExitStack
from typing import IO, Any

from . import _native
from ._errors import UsageError
from ._file_objects import READ_SIZE, Wrapper, flush, position, write_all
from ._types import ByteOptions

# What each open writer needs in order to close, by the writer's id. The collector finalizes a
# reference cycle in any order, so these must not be garbage together with what needs them.
_needed_to_close: dict[int, object] = {}
_open_writers: "weakref.WeakSet[Writer]" = weakref.WeakSet()


@atexit.register
def _finish_open_writers() -> None:
    """Python need not finalize what is still in use at exit, such as a logging handler's file."""
    with ExitStack() as every_one:
        for writer in list(_open_writers):
            every_one.callback(writer.finish_at_exit)


class Writer(Wrapper):
    """Compresses to a file, and closes what it owns. Threads take turns at it."""

    mode = "wb"

    def __init__(
        self,
        file: IO[bytes],
        owned: ExitStack,
        encoder: _native.Encoder,
        header: bytes,
        format: str,
        options: ByteOptions,
    ) -> None:
        self._file, self._owned, self._encoder = file, owned, encoder
        self._format, self._options = format, options
        self._unwritten_header = header
        self._first_byte_at = position(file) if format == "v" else None
        self._offset = 0
        self._has_lost_output = self._is_finished = self._is_exiting = False
        self._process = os.getpid()
        self._text: weakref.ref[io.TextIOWrapper] | None = None
        self._lock = threading.RLock()
        _needed_to_close[id(self)] = (file, owned)
        _open_writers.add(self)

    def serve(self, text: io.TextIOWrapper) -> None:
        """A text layer holds some text back, so this must outlive it. It closes this in the end."""
        self._text = weakref.ref(text)
        _needed_to_close[id(self)] = self

    def _send(self, code: Any, *arguments: object) -> None:
        """After a failure or an interrupt the stream has a gap, so every later call fails too."""
        if self._has_lost_output:
            raise OSError(errno.EIO, "an earlier write failed, so the stream is incomplete")
        self._has_lost_output = True
        try:
            compressed = code(*arguments)
        except (UsageError, TypeError, ValueError, BufferError):
            self._has_lost_output = False  # The encoder has refused the call, and took nothing.
            raise
        if compressed or self._unwritten_header:
            write_all(self._file, self._unwritten_header + compressed)
            self._unwritten_header = b""
        self._has_lost_output = False

    def write(self, data: Any, /) -> int:
        with self._lock:
            if self.closed:
                raise ValueError("write to a closed file")
            if type(data) is bytes:
                size = len(data)
            else:
                view = memoryview(data)
                data, size = view if view.c_contiguous else view.tobytes("A"), view.nbytes
            if self._is_exiting and self._format == "dh":
                # Nothing may ever close this file now, so each write is a whole frame.
                self._send(lambda: _native.compress(data, **self._options))
                flush(self._file)
            else:
                self._send(self._encoder.encode, data)
            self._offset += size
        return size

    def flush(self) -> None:
        """In the dh format, a reader then has all that was written."""
        with self._lock:
            super().flush()
            if not self._is_finished:
                if self._format == "dh":
                    self._send(self._encoder.flush)
                flush(self._file)

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            with self._owned:
                try:
                    self._finish()
                finally:
                    _needed_to_close.pop(id(self), None)
                    _open_writers.discard(self)
                    super().close()

    def finish_at_exit(self) -> None:
        """Makes the file whole. It stays open, because other exit handlers may still write."""
        # A forked child must leave its parent's file alone, and a daemon thread may be stuck.
        if self._process != os.getpid() or not self._lock.acquire(timeout=1):
            return
        try:
            if self._text is not None and (text := self._text()) is not None:
                text.reconfigure(write_through=True)
            self._finish()
            self._is_exiting = True
        finally:
            self._lock.release()

    def _finish(self) -> None:
        if self._is_finished:
            return
        self._is_finished = True
        self._send(self._encoder.finish)
        if self._first_byte_at is not None:
            end = self._file.tell()
            self._file.seek(self._first_byte_at)
            write_all(self._file, bytes([self._encoder.first_byte()]))
            flush(self._file)
            if self._file.tell() > end:
                raise UsageError("the v format needs a file that does not append")
            self._file.seek(end)
        flush(self._file)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Only forwards, which writes zeros, as with gzip."""
        with self._lock:
            target = offset if whence == io.SEEK_SET else self._offset + offset
            if target < self._offset:
                raise io.UnsupportedOperation("a compressed file cannot seek back while written")
            while self._offset < target:
                self.write(bytes(min(target - self._offset, READ_SIZE)))
            return self._offset

    def seekable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True
