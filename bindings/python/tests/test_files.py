import gc
import io
import os
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor

import pytest

import dynhuff


def test_write_append_and_read_text(tmp_path):
    path = tmp_path / "lines.dh"
    for mode, line in ("xt", "één\n"), ("at", "two\n"):
        with dynhuff.open(path, mode, encoding="utf-8") as file:
            file.write(line)
    with dynhuff.open(str(path), "rt", encoding="utf-8") as file:
        assert list(file) == ["één\n", "two\n"]
    with pytest.raises(FileExistsError):
        dynhuff.open(path, "x")


def test_a_file_object_gets_the_one_shot_bytes_and_stays_open(data):
    target = io.BytesIO()
    with dynhuff.open(target, "wb", algorithm="periodic") as file:
        assert file.write(data[:999]) + file.write(data[999:]) == file.tell() == len(data)
    assert target.getvalue() == dynhuff.compress(data, algorithm="periodic")
    with pytest.raises(ValueError, match="closed"):
        file.write(b"late")


def test_seeking(data):
    with dynhuff.open(io.BytesIO(dynhuff.compress(data))) as file:
        assert file.seek(-10, io.SEEK_END) == len(data) - 10
        assert file.read() == data[-10:]
        file.seek(5)
        assert (file.read(3), file.tell()) == (data[5:8], 8)


def test_tarfile_can_use_it(tmp_path, data):
    (tmp_path / "member").write_bytes(data)
    with dynhuff.open(tmp_path / "t.dh", "w") as file, tarfile.open(None, "w", file) as archive:
        archive.add(tmp_path / "member", "member")
    with dynhuff.open(tmp_path / "t.dh") as file, tarfile.open(None, "r:", file) as archive:
        assert archive.extractfile("member").read() == data


def test_a_flush_reaches_a_reader_on_a_pipe():
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source, open(write_end, "wb") as sink:
        with dynhuff.open(source) as reader, dynhuff.open(sink, "w") as writer:
            writer.write(b"line\n")
            writer.flush()
            assert reader.readline() == b"line\n"
        with pytest.raises(dynhuff.UsageError, match="seek"):
            dynhuff.open(sink, "w", format="v")


@pytest.mark.parametrize("format", ["fgk32", "vtr", "v"])
def test_legacy_files(tmp_path, vector, format):
    path, original = tmp_path / f"name.{format}", vector("ambiguous-long.in")
    with dynhuff.open(path, "w", format=format, length=len(original)) as file:
        file.write(original)
    assert path.read_bytes() == vector(f"ambiguous-long.{format}")
    with dynhuff.open(path) as file:
        assert file.read() == original


def test_a_refusal_leaves_the_file_alone(tmp_path):
    path = tmp_path / "kept"
    path.write_bytes(b"precious")
    for mode, options in ("w", {"arity": 3}), ("w", {"format": "fgk"}), ("a", {}):
        with pytest.raises(dynhuff.UsageError):
            dynhuff.open(path, mode, **options)
    assert path.read_bytes() == b"precious"


def test_a_fault_comes_after_what_could_be_read(data):
    with dynhuff.open(io.BytesIO(dynhuff.compress(data) + b"junk")) as file:
        assert file.read(len(data)) == data
        with pytest.raises(dynhuff.TrailingDataError):
            file.read(1)
    with dynhuff.open(io.BytesIO(dynhuff.compress(data)[:-1])) as file, pytest.raises(EOFError):
        file.read()


def test_a_writer_that_is_left_to_the_collector_still_closes(tmp_path):
    for mode, content in ("wb", b"kept" * 500), ("wt", "kept" * 500):
        cycle = [dynhuff.open(tmp_path / mode, mode)]
        cycle[0].write(content)
        cycle.append(cycle)
        del cycle
        gc.collect()
        assert dynhuff.decompress((tmp_path / mode).read_bytes()) == b"kept" * 500


def test_threads_take_turns_at_one_file(tmp_path, data):
    with dynhuff.open(tmp_path / "shared", "w") as file, ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(file.write, [data] * 40)) == 40 * len(data)
    assert dynhuff.decompress((tmp_path / "shared").read_bytes()) == data * 40


def test_utf_16_gets_its_mark_and_a_frame_may_have_any_name(tmp_path):
    with dynhuff.open(tmp_path / "text.v", "wt", encoding="utf-16") as file:
        file.write("text")
    with dynhuff.open(tmp_path / "text.v", "rt", encoding="utf-16") as file:
        assert (file.read(), file.name) == ("text", str(tmp_path / "text.v"))
    with pytest.raises(TypeError):
        dynhuff.open(None, "w")


class Stingy(io.RawIOBase):
    """Takes a little of each write, and would block once it holds `capacity` bytes."""

    def __init__(self, capacity):
        self.taken, self.capacity = b"", capacity

    def writable(self):
        return True

    def write(self, data):
        piece = bytes(data[: min(1000, self.capacity - len(self.taken))])
        self.taken += piece
        return len(piece) or None


def test_a_file_that_takes_part_of_each_write_gets_it_all(data):
    target = Stingy(capacity=1 << 30)
    with dynhuff.open(target, "wb") as file:
        file.write(data)
    assert dynhuff.decompress(target.taken) == data


def test_after_a_failed_write_closing_does_not_succeed(data):
    target = Stingy(capacity=100)
    file = dynhuff.open(target, "wb")
    with pytest.raises(BlockingIOError):
        file.write(data)
        file.flush()
    target.capacity = 1 << 30
    with pytest.raises(OSError, match="incomplete"):
        file.close()


def test_an_empty_non_blocking_pipe_is_not_the_end():
    ends = os.pipe2(os.O_NONBLOCK)
    with open(ends[0], "rb") as pipe, open(ends[1], "wb", buffering=0) as sender:
        sender.write(dynhuff.compress(b"first"))
        file = dynhuff.open(pipe)
        with pytest.raises(BlockingIOError):
            file.read()
        sender.write(dynhuff.compress(b"second"))
        assert file.read(99) == b"firstsecond"


def test_v_is_refused_on_a_file_that_appends(tmp_path):
    with open(tmp_path / "log", "ab") as target, pytest.raises(dynhuff.UsageError):
        dynhuff.open(target, "wb", format="v")


@pytest.mark.parametrize("format", ["dh", "fgk", "vtr32"])
def test_zeros_after_the_data_are_ignored(data, format):
    padded = dynhuff.compress(data, format=format) + bytes(300_000)
    assert dynhuff.open(io.BytesIO(padded)).read() == data
    with pytest.raises(dynhuff.TrailingDataError):
        dynhuff.open(io.BytesIO(padded + b"x")).read()


@pytest.mark.parametrize("base", [object, io.RawIOBase])
def test_a_write_that_takes_nothing_is_an_error(base):
    class Full(base):
        def write(self, data):
            return 0

    with pytest.raises(OSError, match="took no bytes") as caught:
        dynhuff.open(Full(), "wb").close()
    assert not isinstance(caught.value, BlockingIOError)


def test_a_size_far_past_the_end(data):
    for call in "read", "read1", "readline", "seek":
        assert getattr(dynhuff.open(io.BytesIO(dynhuff.compress(data))), call)(sys.maxsize)


@pytest.mark.parametrize("leaving", ["del file; gc.collect(); os._exit(0)", "sys.exit()"])
@pytest.mark.parametrize(
    "opening",
    [
        "dynhuff.open('out', 'wb')",
        "dynhuff.open('out', 'wt')",
        "dynhuff.open('out', 'wb', format='fgk', length=6)",
        "io.TextIOWrapper(dynhuff.open('out', 'wb'))",
        "io.BufferedWriter(dynhuff.open('out', 'wb'))",
    ],
)
def test_a_forked_child_leaves_the_stream_to_its_parent(tmp_path, opening, leaving):
    program = f"""import dynhuff, gc, io, os, sys
file = {opening}
convert = str if isinstance(file, io.TextIOBase) else str.encode
file.write(convert("one"))
if os.fork() == 0:
    {leaving}
os.wait()
file.write(convert("two"))
file.close()"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert dynhuff.decompress((tmp_path / "out").read_bytes()) == b"onetwo"


@pytest.mark.parametrize(
    ("mode", "child", "parent", "expected"),
    [
        ("wb", "file.close()", "os._exit(0)", b"1"),
        ("wb", "file.write(b'2')", "os._exit(0)", b"12"),
        ("wt", "file.write('2')", "os._exit(0)", b"12"),
        ("wt", "file.write('2'); del file; os._exit(0)", "os._exit(0)", b"12"),
        ("wt", "file.flush()", "file.write('3')", b"13"),
        ("wt", "sys.stdout = file", "file.write('3')", b"13"),
    ],
)
def test_a_forked_child_takes_the_stream_over_by_using_it(tmp_path, mode, child, parent, expected):
    program = f"""import dynhuff, os, sys
file = dynhuff.open("out", "{mode}")
file.write(b"1" if "{mode}" == "wb" else "1")
if os.fork():
    os.wait()
    {parent}
else:
    {child}"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert dynhuff.decompress((tmp_path / "out").read_bytes()) == expected


def test_a_buffered_pipe_keeps_nothing_back():
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source, open(write_end, "wb") as sink:
        writer = dynhuff.open(sink, "wb")
        for message in b"one", b"two":
            writer.write(message)
            writer.flush()
        assert dynhuff.open(source).read1() == b"onetwo"
        writer.close()


def test_it_rewinds_to_where_it_began_although_the_file_has_moved(data):
    held = io.BytesIO(b"HEAD" + dynhuff.compress(data * 3))
    held.seek(4)
    file = dynhuff.open(held)
    assert (file.read(), held.seek(0), file.seek(0), file.read()) == (data * 3, 0, 0, data * 3)
