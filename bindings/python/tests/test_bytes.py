import array
import copy
import io
import itertools
import operator
import re
import sys
import threading

import numpy
import pytest

import dynhuff
from dynhuff import _errors

LEGACY = ["fgk", "fgk32", "vtr", "vtr32", "v"]


@pytest.mark.parametrize("format", LEGACY)
def test_legacy_vectors(vector, format):
    original, packed = vector("text.in"), vector(f"text.{format}")
    assert dynhuff.compress(original, format=format) == packed
    assert dynhuff.decompress(packed, format="v" if format == "v" else "auto") == original


def test_every_option_changes_the_frame_and_is_read_back(data):
    frames = set()
    for options in [
        {},
        {"algorithm": "fgk"},
        {"algorithm": "periodic"},
        {"escape": "fixed"},
        {"update_every": 8},
        {"arity": 4},
        {"halve_at": 600},
        {"halving": "lzhuf"},
        {"order": 1},
        {"best": True},
        {"weights": range(256)},
        {"threads": 2},
    ]:
        frame = dynhuff.compress(data * 11, **options)
        assert dynhuff.decompress(frame, **options) == data * 11
        frames.add(frame)
    assert len(frames) == 12


def test_any_buffer_goes_in():
    frame = dynhuff.compress(b"abb")
    for buffer in bytearray(b"abb"), memoryview(b"xabb")[1:], array.array("B", b"abb"):
        assert dynhuff.compress(buffer) == frame
    assert dynhuff.compress(b"abb", format="raw") == b"\x61\x31\x60"
    assert dynhuff.decompress(b"\x61\x31\x60", format="raw", length=3) == b"abb"
    assert dynhuff.decompress(dynhuff.compress(b"") + frame * 2) == b"abbabb"
    with pytest.raises(TypeError):
        dynhuff.compress("text")


def test_results_are_ordinary_objects_with_one_owner():
    for size in 999, 40_000_000:
        result, ordinary = dynhuff.decompress(dynhuff.compress(bytes(size))), bytes(size)
        assert sys.getrefcount(result) == sys.getrefcount(ordinary)
        assert hash(result) == hash(ordinary)


@pytest.mark.parametrize("threads", [1, 2])
def test_each_fault_has_its_exception(data, threads):
    frame = dynhuff.compress(data)
    with pytest.raises(dynhuff.TruncatedError):
        dynhuff.decompress(frame[:-1], threads=threads)
    with pytest.raises(dynhuff.DataError, match="checksum"):
        dynhuff.decompress(frame[:-1] + bytes([frame[-1] ^ 1]), threads=threads)
    with pytest.raises(dynhuff.TrailingDataError) as caught:
        dynhuff.decompress(frame + b"more", threads=threads)
    assert caught.value.output == data
    with pytest.raises(dynhuff.DataError, match="output limit"):
        dynhuff.decompress(frame, max_output=len(data) - 1, threads=threads)
    assert dynhuff.decompress(frame, max_output=len(data), threads=threads) == data


def test_bad_options_are_named():
    for name, value in ("arity", 3), ("arity", 2**32 + 2), ("threads", -1), ("format", "zip"):
        with pytest.raises(dynhuff.UsageError, match=name):
            dynhuff.compress(b"", **{name: value})
    with pytest.raises(TypeError, match="memory: 'str' object"):
        dynhuff.compress(b"", memory="256K")
    with pytest.raises(TypeError, match="level"):
        dynhuff.compress(b"", level=9)
    with pytest.raises(dynhuff.DataError, match="halve-at"):
        dynhuff.decompress(b"\x89DHF\x01\x85\x01\x01\x80")
    with pytest.raises(dynhuff.error, match="version 9"):
        dynhuff.decompress(b"\x89DHF\x09")


def test_a_flushed_message_arrives_whole_and_copies_go_on_alone():
    sender, receiver = dynhuff.compressobj(), dynhuff.decompressobj()
    for message in b"one", b"two" * 999:
        packet = sender.compress(message) + sender.flush(dynhuff.SYNC_FLUSH)
        assert receiver.decompress(packet) == message
    for ending in b"left", b"right":
        twin_sender, twin_receiver = copy.copy(sender), copy.deepcopy(receiver)
        packet = twin_sender.compress(ending) + twin_sender.flush()
        assert twin_receiver.decompress(packet + b"next") == ending
        assert (twin_receiver.eof, twin_receiver.unused_data) == (True, b"next")
    receiver.decompress(sender.compress(b"the last") + sender.flush(dynhuff.SYNC_FLUSH), 4)
    with pytest.raises(dynhuff.TruncatedError) as caught:
        receiver.flush()
    assert caught.value.output == b"last"


@pytest.mark.parametrize("options", [{}, {"algorithm": "periodic"}, {"format": "v"}])
def test_max_length_leaves_a_tail(data, options):
    receiver = dynhuff.decompressobj(**options)
    output = receiver.decompress(dynhuff.compress(data, **options), 1000)
    assert len(output) == 1000
    output += receiver.decompress(receiver.unconsumed_tail, 5)
    assert len(output) == 1005
    assert output + receiver.flush() == data
    assert receiver.eof


def test_bulk_calls_release_the_gil(data):
    """With switching off, this thread runs again only when the other lets go."""
    large, steps, interval = data * 50, [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: steps.append(len(dynhuff.compress(large))))
    sys.setswitchinterval(1000)
    try:
        worker.start()
        steps.append("main")
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert steps[0] == "main"


@pytest.mark.parametrize("piece_size", [70_000, 5_000_000, 30_000_000])
def test_a_stream_on_threads_has_the_one_shot_bytes(data, piece_size):
    large, options = data * 55, {"algorithm": "periodic", "threads": 2}
    sender = dynhuff.Compressor(length=len(large), **options)
    pieces = [large[at : at + piece_size] for at in range(0, len(large), piece_size)]
    packets = [sender.compress(piece) for piece in pieces[:-1]]
    with pytest.raises(dynhuff.UsageError, match="declared length"):
        sender.flush()
    with pytest.raises(dynhuff.UsageError, match="declared length"):
        sender.compress(pieces[-1] + b"x")
    packets += [sender.compress(pieces[-1]), sender.copy().flush()]
    assert b"".join(packets) == dynhuff.compress(large, **options)


def test_every_frozen_frame_opens(repository):
    weights = [letter % 7 * (letter % 3) for letter in range(256)]
    paths = list(repository.glob("tests/frozen/frames/*/*.dh"))
    assert len(paths) > 15
    for path in paths:
        if path.stem == "dictionary":
            continue  # The Rust tests make its dictionary.
        with dynhuff.open(path, weights=iter(weights)) as file:
            assert file.read() == dynhuff.decompress(path.read_bytes(), weights=weights)
            assert file.seek(0) == 0 and len(file.read()) == file.tell()


def test_every_released_name_is_still_there(repository):
    releases = repository.glob("tests/frozen/python/*.txt")
    names = [name for release in releases for name in release.read_text().split()]
    assert len(operator.attrgetter(*names)(dynhuff)) > 50
    assert set(dynhuff.__all__) <= set(names)


def test_constants_match_the_header(repository):
    header = (repository / "include/dynhuff.h").read_text()
    defined = {name: int(n) for name, n in re.findall(r"#define DYNHUFF_(\w+) (-?\d+)\n", header)}
    ours = {f"ERROR_{name}": value for name, value in vars(_errors).items() if name.isupper()}
    ours |= {outcome.name.replace("SENT", "OK"): outcome.value for outcome in dynhuff.Outcome}
    with pytest.raises(dynhuff.UsageError) as caught:
        (coder := dynhuff.Coder(2)).encode_and_transmit(0, coder.update)
    ours["ERROR_BUSY"] = caught.value.status
    assert len(ours) > 10
    assert ours == {name: defined[name] for name in ours}
    assert dynhuff.__version__ == "{VERSION_MAJOR}.{VERSION_MINOR}.{VERSION_PATCH}".format(
        **defined
    )


@pytest.mark.parametrize("options", [{}, {"best": True}, {"algorithm": "periodic"}])
def test_needs_input_drives_a_loop_as_in_bz2(data, options):
    frame, decompressor = io.BytesIO(dynhuff.compress(data, **options)), dynhuff.decompressobj()
    pieces = []
    while not decompressor.eof:
        given = frame.read(50_000) if decompressor.needs_input else b""
        pieces.append(decompressor.decompress(given, 9000))
    assert b"".join(pieces) == data and not decompressor.needs_input


def test_loops_that_do_not_pass_the_tail_straight_back():
    sender = dynhuff.compressobj(best=True)
    first, second = (sender.compress(m) + sender.flush(2) for m in (b"a" * 1500, b"b" * 9))
    receiver = dynhuff.decompressobj()
    output = receiver.decompress(first, 1000) + receiver.decompress(second, 1000)
    assert output == b"a" * 1500 + b"b" * 9

    for options in {}, {"best": True}:
        receiver, output = dynhuff.decompressobj(), b""
        tail = dynhuff.compress(b"abc" * 999, **options)
        while not receiver.eof:
            output += receiver.decompress(tail, 100)
            tail = receiver.unconsumed_tail
            output += receiver.decompress(b"", 100)
        assert output == b"abc" * 999


def test_compressing_after_the_end_names_the_flush_that_goes_on():
    compressor = dynhuff.compressobj()
    compressor.flush()
    with pytest.raises(dynhuff.UsageError, match="SYNC_FLUSH"):
        compressor.compress(b"more")


@pytest.mark.parametrize("options", [{}, {"best": True}, {"repeats": True}])
def test_unread_input_is_kept_as_with_bz2(data, options):
    frame = dynhuff.compress(data, **options)
    receiver = dynhuff.decompressobj()
    assert receiver.decompress(frame, 16) + receiver.decompress(b"") == data

    receiver, buffer, output = dynhuff.decompressobj(), bytearray(), b""
    for start in range(0, len(frame), 999):
        buffer[:] = frame[start : start + 999]
        output += receiver.decompress(buffer, 16)
    while not (receiver.needs_input or receiver.eof):
        output += receiver.decompress(b"", 5000)
    assert output == data and receiver.eof
    assert dynhuff.decompressobj().decompress(frame, max_length=-1) == data


@pytest.mark.parametrize("options", [{}, {"best": True}, {"repeats": True}])
def test_the_tail_may_come_back_with_more_or_in_pieces(data, options):
    frame = dynhuff.compress(data, **options)
    receiver, output = dynhuff.decompressobj(), b""
    for start in range(0, len(frame), 999):
        output += receiver.decompress(receiver.unconsumed_tail + frame[start : start + 999], 700)
    assert output + receiver.flush() == data

    receiver, output, rest = dynhuff.decompressobj(), b"", frame
    for size in itertools.cycle([3000, 7]):
        output += receiver.decompress(rest[:size], 700)
        rest = receiver.unconsumed_tail + rest[size:]
        if not rest:
            break
    assert output == data and receiver.eof


def test_an_array_of_dates_is_bytes_too():
    dates = numpy.arange("2020-01-01", "2021-01-01", dtype="datetime64[D]")
    with dynhuff.open(file := io.BytesIO(), "wb") as writer:
        assert writer.write(dates) == dates.nbytes
    frame = file.getvalue() + bytes(-file.tell() % 8)
    receiver = dynhuff.decompressobj()
    assert receiver.decompress(numpy.frombuffer(frame, dates.dtype)) == dates.tobytes()
