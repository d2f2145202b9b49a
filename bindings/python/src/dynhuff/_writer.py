"""The file object that open returns for writing."""

import atexit
import errno
import functools
import io
import os
import sys
import threading
import weakref
from contextlib import ExitStack
from itertools import starmap
from typing import IO, Any

from . import _native
from ._errors import UsageError
from ._types import ByteOptions
from ._wrapped import READ_SIZE, Wrapper, flush, write_all

# Small pieces for an unbuffered file of our own are gathered, up to this many.
_MAX_GATHERED = 256

# The files that open writers own. The collector finalizes a reference cycle in any order, so these
# must not be garbage together with their writers.
_needed_to_close: set[ExitStack] = set()
_open_writers: "weakref.WeakSet[Writer]" = weakref.WeakSet()


@atexit.register
def _finish_open_writers() -> None:
    """Python need not finalize what is still in use at exit, such as a logging handler's file."""
    with ExitStack() as every_one:
        for writer in list(_open_writers):
            every_one.callback(writer.finish_at_exit)


def _prepare_to_fork() -> None:
    for writer in list(_open_writers):
        writer.take_pending_text()


def _note_fork() -> None:
    for writer in _open_writers:
        writer.note_fork()


if sys.platform != "win32":
    os.register_at_fork(before=_prepare_to_fork, after_in_child=_note_fork)


@functools.cache
def _watch_for_exit(_process: int) -> None:
    """A child of multiprocessing runs no atexit handlers, but has its own."""
    if "multiprocessing.util" in sys.modules:
        from multiprocessing import parent_process, util

        if parent_process() is not None:
            util.Finalize(None, _finish_open_writers, exitpriority=-1000)


def _byte_count(data: Any) -> int:
    try:
        return memoryview(data).nbytes
    except ValueError:  # numpy can give the bytes of dates, but not their type.
        return len(b"".join([data]))


class Writer(Wrapper):
    """Compresses to a file, and closes what it owns. Threads take turns at it.

    A forked child has a copy of the writer. Unless the child writes to it or closes it, the stream
    is the parent's, and the copy goes away without a trace.
    """

    mode = "wb"

    def __init__(
        self,
        file: IO[bytes],
        owned: ExitStack,
        gathers: bool,
        encoder: _native.Encoder,
        header: bytes,
        format: str,
        options: ByteOptions,
    ) -> None:
        self._file, self._owned, self._encoder = file, owned, encoder
        self._format, self._options = format, options
        self._unwritten, self._gathers = [header], gathers
        self._first_byte_at = file.tell() if format == "v" else None
        self._offset = 0
        self._has_lost_output = self._is_finished = self._is_exiting = False
        self._is_inherited = self._is_being_collected = self._skips_flush = False
        self._text: weakref.ref[io.TextIOWrapper] | None = None
        self._lock = threading.RLock()
        _needed_to_close.add(owned)
        _open_writers.add(self)
        _watch_for_exit(os.getpid())

    def take_pending_text(self) -> None:
        """Any text that a child's copy gets later is then the child's own."""
        text = None if self._text is None else self._text()
        if text is not None and self._lock.acquire(blocking=False):
            self._skips_flush = True
            try:
                text.flush()
            finally:
                self._skips_flush = False
                self._lock.release()

    def note_fork(self) -> None:
        # A thread that held the lock does not exist in the child.
        self._is_inherited, self._lock = True, threading.RLock()

    def serve(self, text: io.TextIOWrapper | None) -> None:
        self._text = None if text is None else weakref.ref(text)

    def __del__(self) -> None:
        # A text layer that is collected along with this still has to write, and then closes this.
        if self._text is None:
            self._dealloc_warn(self)
            super().__del__()

    def _dealloc_warn(self, _: object) -> None:
        """An object of the io module calls this when it is collected, before it flushes."""
        self._is_being_collected = True

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self.close()
        except OSError:
            # The caller learns of the loss from the interrupt that caused it.
            if kind is None or not issubclass(kind, KeyboardInterrupt) or not self._has_lost_output:
                raise

    def _send(self, code: Any, *arguments: object) -> None:
        """After a write has failed, the stream has a gap. So every later call fails too."""
        if self._has_lost_output:
            raise OSError(errno.EIO, "an earlier write failed, so the stream is incomplete")
        # Ctrl-C is noticed when the encoder returns. This way, its output is stored by then.
        self._unwritten.extend(filter(None, starmap(code, [arguments])))
        is_little = 0 < len(self._unwritten) < _MAX_GATHERED and len(self._unwritten[-1]) < 1024
        if not (self._gathers and is_little):
            self._write_out()

    def _write_out(self) -> None:
        if self._unwritten:
            self._has_lost_output = True
            data, self._unwritten = b"".join(self._unwritten), []
            write_all(self._file, data)
            self._has_lost_output = False

    def _flush_file(self) -> None:
        self._write_out()
        flush(self._file)

    def write(self, data: Any, /) -> int:
        size = len(data) if type(data) is bytes else _byte_count(data)
        with self._lock:
            if self.closed:
                raise ValueError("write to a closed file")
            if self._is_inherited and self._is_being_collected and self._text is None:
                return size  # Someone else's buffer has held this since before the fork.
            self._is_inherited = False
            if self._is_exiting:
                # Nothing may ever close this file now, so each write is a whole frame.
                self._send(functools.partial(_native.compress, **self._options), data)
                self._flush_file()
            else:
                self._send(self._encoder.encode, data)
            self._offset += size
        return size

    def flush(self) -> None:
        """In the dh format, a reader then has all that was written."""
        with self._lock:
            super().flush()
            if not (self._is_finished or self._is_inherited or self._skips_flush):
                if self._format == "dh":
                    self._send(self._encoder.flush)
                self._flush_file()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            with self._owned:
                try:
                    if not (self._is_inherited and self._is_being_collected):
                        self._finish()
                finally:
                    _needed_to_close.discard(self._owned)
                    _open_writers.discard(self)
                    super().close()

    def finish_at_exit(self) -> None:
        """Makes the file whole. It stays open, because other exit handlers may still write."""
        # Only a frame can be finished early, because more frames may follow it.
        if self._format != "dh":
            return
        # A daemon thread may be stuck.
        if not self._lock.acquire(timeout=1):
            return
        try:
            if self._text is not None and (text := self._text()) is not None:
                text.reconfigure(write_through=True)
            if not self._is_inherited:
                self._finish()
                self._is_exiting = True
        finally:
            self._lock.release()

    def _finish(self) -> None:
        if self._is_finished:
            return
        self._is_finished = True
        self._send(self._encoder.finish)
        self._write_out()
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
