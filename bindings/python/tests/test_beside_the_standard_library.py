"""The same scenarios, against gzip and zlib and against dynhuff."""

import gzip
import io
import subprocess
import sys
import tarfile
import warnings
import zlib
from types import SimpleNamespace

import pytest

import dynhuff

TEXT = b"".join(b"line %d\n" % number for number in range(3000))


def library(module, streams, sync_flush, **options):
    return SimpleNamespace(
        open=lambda *arguments: module.open(*arguments, **options),
        compress=lambda data: module.compress(data, **options),
        decompress=module.decompress,
        compressobj=lambda: streams.compressobj(**options),
        decompressobj=streams.decompressobj,
        sync_flush=sync_flush,
    )


LIBRARIES = {
    "standard": library(gzip, zlib, zlib.Z_SYNC_FLUSH),
    "tree": library(dynhuff, dynhuff, dynhuff.SYNC_FLUSH),
    "periodic": library(dynhuff, dynhuff, dynhuff.SYNC_FLUSH, algorithm="periodic"),
    "contexts": library(dynhuff, dynhuff, dynhuff.SYNC_FLUSH, best=True),
}


def a_loop_on_the_tail_gets_all_the_output(library, _):
    sender, receiver = library.compressobj(), library.decompressobj()
    for message, limit in (b"a" * 1500, 1000), (TEXT, 7), (b"b" * 2000, 1000), (b"c", 1):
        tail, received = sender.compress(message) + sender.flush(library.sync_flush), b""
        while tail:
            piece = receiver.decompress(tail, limit)
            assert len(piece) <= limit
            tail, received = receiver.unconsumed_tail, received + piece
        assert received == message
    assert receiver.decompress(sender.flush() + b"rest") == b""
    assert (receiver.eof, receiver.unused_data) == (True, b"rest")


def a_wrappers_own_read_is_used(library, _):
    class Limited:
        def read(self, size=-1):
            return inner.read(min(size, len(frame) - inner.tell()))

        def __getattr__(self, name):
            return getattr(inner, name)

    class LimitedSubclass(io.BufferedReader):
        read = Limited.read

    frame = library.compress(TEXT)
    for mode, expected in ("rb", TEXT), ("rt", TEXT.decode()):
        for wrap in lambda _: Limited(), LimitedSubclass:
            inner = io.BytesIO(frame + library.compress(b"beyond the limit"))
            assert library.open(wrap(inner), mode).read() == expected


def nothing_but_read_or_write_is_called(library, _):
    class Strict:
        def __init__(self, **methods):
            vars(self).update(methods)

        def __getattr__(self, name):
            assert name in ("name", "mode", "flush", "read")
            raise AttributeError(name)

    held = io.BytesIO()
    for mode in "wb", "ab":
        with library.open(Strict(write=held.write), mode) as file:
            file.write(TEXT)
    held.seek(0)
    with library.open(Strict(read=held.read)) as file:
        assert (file.name, file.peek(1)[:1], file.readline()) == ("", b"l", b"line 0\n")
        assert file.seek(len(TEXT)) == len(TEXT) and file.read() == TEXT


def a_file_with_only_read_and_seek_can_go_back(library, _):
    held = io.BytesIO(library.compress(TEXT * 40))
    file = library.open(SimpleNamespace(read=held.read, seek=held.seek))
    assert (file.read(), file.seek(5), file.read(2)) == (TEXT * 40, 5, b"0\n")


def a_member_of_a_tar_archive(library, _):
    archive, member = io.BytesIO(), tarfile.TarInfo("member")
    member.size = len(frame := library.compress(TEXT))
    with tarfile.open(None, "w", archive) as tar:
        tar.addfile(member, io.BytesIO(frame))
    for tar_mode in "r:", "r|":
        for mode, expected in ("rb", TEXT), ("rt", TEXT.decode()):
            with tarfile.open(None, tar_mode, io.BytesIO(archive.getvalue())) as tar:
                assert library.open(tar.extractfile(tar.next()), mode).read() == expected


def no_read_gives_more_than_was_asked(library, _):
    contents = b"x" * 50 + TEXT
    for mode in "rb", "rt":
        opened = library.open(io.BytesIO(library.compress(contents)), mode)
        file = getattr(opened, "buffer", opened)
        pieces = [file.read1(0)]
        for _ in range(20):
            room = bytearray(10)
            pieces += [file.read1(10), file.read(10), file.readline(10)]
            pieces.append(room[: file.readinto1(room)])
        assert max(map(len, pieces)) == 10 and b"".join(pieces) + file.read() == contents


def appending_after_zeros_works(library, folder):
    path, frame = folder / "padded", library.compress(TEXT)
    path.write_bytes(frame + bytes(200_000))
    with warnings.catch_warnings(action="ignore"), library.open(path, "ab") as file:
        file.write(b"more")
    with library.open(path) as file:
        assert file.read() == TEXT + b"more"


SCENARIOS = [
    a_loop_on_the_tail_gets_all_the_output,
    a_wrappers_own_read_is_used,
    nothing_but_read_or_write_is_called,
    a_file_with_only_read_and_seek_can_go_back,
    a_member_of_a_tar_archive,
    no_read_gives_more_than_was_asked,
    appending_after_zeros_works,
]


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenario(scenario, name, tmp_path):
    scenario(LIBRARIES[name], tmp_path)


@pytest.mark.parametrize(
    "work",
    [
        "gzip.open(io.BytesIO(gzip.compress(data))).readlines()",
        "dynhuff.open(io.BytesIO(dynhuff.compress(data))).readlines()",
        "dynhuff.open(Slow(), 'wb').close()",
        "dynhuff.Coder(9).encode_and_transmit(1, pause)",
        "dynhuff.Coder(9).receive_and_decode(pause)",
        "dynhuff.Coder(9).encode_letters(Slow())",
        "dynhuff.Coder(9).update(Slow())",
        "dynhuff.Coder(9, weights=map(pause, range(9)))",
        "dynhuff.Model.train(b'%d' % pause() for _ in range(99))",
        "dynhuff.Model.load(Slow())",
    ],
)
def test_a_daemon_thread_that_is_at_work_does_not_spoil_the_exit(work):
    program = f"""import dynhuff, gzip, io, sys, threading, time, types
data, started = b"line\\n" * 9999, threading.Event()
def pause(*_):
    started.set()
    time.sleep(0.01)
    return 1
class Slow:
    write = __index__ = pause
    __iter__ = lambda _: map(pause, range(99))
    def __fspath__(self):
        while pause(): pass
def work():
    while True:
        {work}
        started.set()
threading.Thread(target=work, daemon=True).start()
started.wait()
# The thread then wakes while the interpreter is being torn down.
class Lingering:
    def __del__(self, sleep=time.sleep): sleep(0.05)
sys.modules["lingering"] = types.ModuleType("lingering")
sys.modules["lingering"].held = Lingering()"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, b"")
