"""dynhuff.open serves wherever gzip.open does."""

import csv
import gzip
import io
import json
import mmap
import os
import pickle
import random
import shutil
import signal
import socket
import subprocess
import sys
import tarfile
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import dynhuff


def pipe_with(contents):
    read_end, write_end = os.pipe()

    def fill():
        with open(write_end, "wb") as sink:
            sink.write(contents)

    threading.Thread(target=fill, daemon=True).start()
    return open(read_end, "rb")


def test_numpy_does_not_go_round_it(tmp_path):
    array, path = numpy.asfortranarray(numpy.arange(300_000.0).reshape(-1, 3)), tmp_path / "a.dh"
    with dynhuff.open(path, "wb") as file:
        numpy.save(file, array)
        pickle.dump(array, file, protocol=5)
    with pipe_with(path.read_bytes()) as pipe:
        for source in path, pipe:
            with dynhuff.open(source) as file:
                assert (numpy.load(file) == array).all()
                assert (pickle.load(file) == array).all()


def test_text_consumers(tmp_path):
    rows, path = [["a", "é,\r\n"], ["2", '"']] * 9000, tmp_path / "text.dh"
    with dynhuff.open(path, "wt", 9, "utf-8", None, "") as file:
        csv.writer(file).writerows(rows)
    with dynhuff.open(path, "rt", encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == rows
    with dynhuff.open(path, "wt", compresslevel=1) as file:
        json.dump(rows, file)
    fast = dynhuff.compress(json.dumps(rows).encode(), algorithm="periodic")
    assert path.read_bytes()[:100] == fast[:100]
    with pytest.raises(LookupError):
        dynhuff.open(path, "wt", encoding="no such encoding")
    assert json.load(dynhuff.open(path, "rt")) == rows


def test_archives(tmp_path, data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("inner.dh", dynhuff.compress(data))
    with zipfile.ZipFile(dynhuff.open(io.BytesIO(dynhuff.compress(archive.getvalue())))) as zipped:
        assert dynhuff.open(zipped.open("inner.dh")).read() == data

    (tmp_path / "member").write_bytes(data)
    with dynhuff.open(tmp_path / "t", "w") as file, tarfile.open(None, "w|", file) as tar:
        tar.add(tmp_path / "member", "member")
    with pipe_with((tmp_path / "t").read_bytes()) as pipe:
        tar = tarfile.TarFile(fileobj=dynhuff.open(pipe))
        assert tar.extractfile(tar.next()).read() == data


@pytest.mark.parametrize("format", ["dh", "fgk"])
def test_a_wrapped_pipe_is_not_drained(data, format):
    with pipe_with(gzip.compress(dynhuff.compress(data, format=format), 1)) as pipe:
        assert dynhuff.open(gzip.GzipFile(fileobj=pipe)).read() == data


def test_files_with_few_methods(tmp_path, data):
    pieces = []

    class Sink:
        write = pieces.append

    class Trickle(io.BufferedIOBase):
        def read(self, size):
            return frame.read(min(size, 7))

    with dynhuff.open(Sink(), "wb") as file:
        shutil.copyfileobj(io.BytesIO(data), file)
        file.flush()
    frame = io.BytesIO(b"".join(pieces))
    assert dynhuff.open(Trickle()).read() == data
    with mmap.mmap(-1, len(frame.getvalue())) as mapped:
        mapped[:] = frame.getvalue()
        file = dynhuff.open(mapped)
        assert file.read() + file.read(file.seek(0) + 5) == data + data[:5]


def test_an_unbuffered_socket(data):
    left, right = socket.socketpair()
    left.settimeout(30)
    with left, right, ThreadPoolExecutor() as pool:
        received = pool.submit(dynhuff.open(right.makefile("rb", 0)).read)
        with dynhuff.open(left.makefile("wb", 0), "wb") as file:
            file.write(data * 5)
        left.shutdown(socket.SHUT_WR)
        assert received.result() == data * 5


def test_random_calls_act_as_on_plain_bytes(data):
    contents, choose = data * 8, random.Random(2)
    file = dynhuff.open(io.BytesIO(dynhuff.compress(contents, algorithm="periodic")))
    plain = io.BytesIO(contents)
    for _ in range(600):
        size = choose.choice([0, 1, 70, 9000, 300_000, 2_500_000])
        name = choose.choice(["read", "readline", "readlines", "seek", "seek", "read1", "peek"])
        if name == "peek":
            assert contents.startswith(file.peek(size), plain.tell())
        elif name == "read1":
            piece = file.read1(size)
            assert piece == plain.read(len(piece)) and len(piece) <= size
        else:
            assert getattr(file, name)(size) == getattr(plain, name)(size)
        assert file.tell() == plain.tell()
    file.close()
    for call in file.read, file.readline, file.tell, file.peek, lambda: file.seek(0):
        with pytest.raises(ValueError, match="closed"):
            call()


def test_a_writer_seeks_forwards_over_zeros():
    target = io.BytesIO()
    with dynhuff.open(target, "wb") as file:
        assert (file.seek(3), file.write(b"x"), file.tell()) == (3, 1, 4)
        with pytest.raises(OSError, match="back"):
            file.seek(0)
    assert dynhuff.decompress(target.getvalue()) == b"\0\0\0x"


def test_a_reader_goes_on_when_the_file_grows(tmp_path):
    path = tmp_path / "log.dh"
    with dynhuff.open(path, "wb") as writer, dynhuff.open(path) as reader:
        for piece in b"", b"half a ":
            writer.write(piece)
            writer.flush()
            with pytest.raises(EOFError):
                reader.readline()
        writer.write(b"line\n")
        writer.close()
        assert (reader.readline(), reader.read()) == (b"half a line\n", b"")
        with dynhuff.open(path, "ab") as writer:
            writer.write(b"more")
        assert reader.read() == b"more"


def test_text_is_not_dropped_when_the_file_grows(tmp_path):
    for encoding in "utf-8", "utf-16":
        path = tmp_path / encoding
        writer = dynhuff.open(path, "wt", encoding=encoding)
        print("first\nhello ", end="", file=writer, flush=True)
        by_line, by_size = (dynhuff.open(path, "rt", encoding=encoding) for _ in range(2))
        assert by_line.readline() == "first\n"
        for call in by_line.readline, lambda file=by_size: file.read(100):
            with pytest.raises(EOFError):
                call()
        print("world", file=writer)
        writer.close()
        if encoding == "utf-8":
            assert list(by_line) == ["hello world\n"]
        # Where Python has dropped text, the error stays until a seek.
        for file in [by_size] if encoding == "utf-8" else [by_size, by_line]:
            with pytest.raises(EOFError):
                file.readline()
            assert (file.seek(0), file.read()) == (0, "first\nhello world\n")


def test_text_positions_and_long_lines(data):
    lines = ["é" * size + "\n" for size in (5, 3_000_000, 0, 70_000, 9)]
    file = dynhuff.open(io.BytesIO(dynhuff.compress("".join(lines).encode())), "rt", None, "utf-8")
    positions = [(file.tell(), file.readline()) for _ in lines]
    assert [line for _, line in positions] == lines
    for position, line in reversed(positions):
        assert (file.seek(position), file.readline()) == (position, line)


def test_text_and_bytes_keep_their_order_and_a_detached_writer_closes(tmp_path):
    file = dynhuff.open(tmp_path / "mixed", "wt")
    file.write("a")
    binary = file.buffer
    binary.write(b"b")
    file.write("c")
    binary.write(b"d")
    del binary
    file.detach()
    del file
    assert dynhuff.decompress((tmp_path / "mixed").read_bytes()) == b"abcd"


def test_ctrl_c_while_coding_loses_nothing(data):
    def interrupt_soon():
        signal.setitimer(signal.ITIMER_REAL, 0.002)

    large, target = data * 40, io.BytesIO()
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), dynhuff.open(target, "wb") as file:
            interrupt_soon()
            file.write(large)
        assert dynhuff.decompress(target.getvalue()) in (large, b"")
        file = dynhuff.open(io.BytesIO(dynhuff.compress(large)))
        with pytest.raises(KeyboardInterrupt):
            interrupt_soon()
            file.read()
        assert (file.seek(0), file.read()) == (0, large)
    finally:
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize(
    "program",
    [
        "file = io.TextIOWrapper(dynhuff.open('out', 'wb', format='fgk', length=2))\n"
        "file.write('hi')",
        "def child(): sys.held = dynhuff.open('out', 'wt'); sys.held.write('hi')\n"
        "multiprocessing.get_context('fork').Process(target=child).start()",
    ],
)
def test_other_ways_to_exit(tmp_path, program):
    imports = "import dynhuff, io, multiprocessing, sys\n"
    subprocess.run([sys.executable, "-c", imports + program], cwd=tmp_path, check=True)
    assert dynhuff.decompress((tmp_path / "out").read_bytes()) == b"hi"


@pytest.mark.parametrize("format", ["dh", "fgk", "vtr32"])
def test_a_file_that_grows_byte_by_byte_loses_nothing(tmp_path, data, format):
    path, received = tmp_path / "growing", b""
    with open(path, "wb", buffering=0) as sink, dynhuff.open(path, format=format) as reader:
        for byte in dynhuff.compress(data[:300], format=format):
            with pytest.raises(dynhuff.TruncatedError) as caught:
                reader.read()
            received += caught.value.output
            sink.write(bytes([byte]))
        assert received + reader.read() == data[:300]


@pytest.mark.parametrize("mode", ["wt", "wb"])
@pytest.mark.parametrize("imports", ["atexit, logging", "dynhuff, atexit, logging"])
def test_a_writer_that_is_held_until_exit_leaves_a_whole_file(tmp_path, imports, mode):
    program = f"""import {imports}, io
atexit.register(logging.warning, "last")
import dynhuff
file = dynhuff.open("log.dh", "{mode}")
logging.basicConfig(stream=file if "{mode}" == "wt" else io.TextIOWrapper(file), format="%(msg)s")
logging.warning("first")"""
    result = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    assert dynhuff.decompress((tmp_path / "log.dh").read_bytes()) == b"first\nlast\n"


def test_a_frame_that_has_a_magic_number_in_its_payload_can_be_appended_to(tmp_path, data):
    inner, path = dynhuff.compress(data, best=True)[:999], tmp_path / "nested.dh"
    options = {"dictionary": data[:99], "memory": 1 << 15}
    path.write_bytes(dynhuff.compress(inner, algorithm="periodic"))
    assert path.read_bytes().count(b"\x89DHF\x01") == 2
    for _ in range(2):
        with dynhuff.open(path, "ab", **options) as file:
            file.write(b"more")
    assert dynhuff.decompress(path.read_bytes(), dictionary=data[:99]) == inner + b"moremore"


def test_files_use_their_threads(tmp_path, data):
    large, path = data * 60, tmp_path / "large.dh"
    thread_counts, is_done = set(), threading.Event()

    def watch():
        while not is_done.wait(0.001):
            thread_counts.add(len(os.listdir("/proc/self/task")))

    def most_new_threads(work):
        thread_counts.clear()
        before = len(os.listdir("/proc/self/task"))
        work()
        return max(thread_counts) - before

    def write():
        with dynhuff.open(path, "wb", threads=2) as file:
            shutil.copyfileobj(io.BytesIO(large), file)

    def read():
        assert dynhuff.open(path, threads=2).read() == large

    with ThreadPoolExecutor() as pool:
        pool.submit(watch)
        try:
            assert most_new_threads(write) >= 1 and most_new_threads(read) >= 1
        finally:
            is_done.set()
    assert path.read_bytes() == dynhuff.compress(large, threads=2)


def test_damage_is_reported_alike_on_threads(data):
    frame = dynhuff.compress(data * 40, algorithm="periodic", threads=2)
    for damaged in frame[:-9], frame + b"junk", frame[:5_000_000] + b"?" + frame[5_000_001:]:
        errors = []
        for threads in 1, 3:
            with pytest.raises(dynhuff.DataError) as caught:
                dynhuff.open(io.BytesIO(damaged), threads=threads).read()
            errors.append((caught.value.status, caught.value.output))
        assert errors[0] == errors[1]
