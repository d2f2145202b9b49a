import copy
import io
import os
import pickle
import signal
import threading
import tracemalloc
import zlib

import pytest

import dynhuff

LINES = [b"%05d GET /pages/%d.html HTTP/1.1 200 OK\n" % (n * 7, n * n % 31) for n in range(600)]
OLD, LOG = b"".join(LINES[:500]), b"".join(LINES[500:])


def test_repeats_shrink_a_log_and_need_no_option_to_decode():
    frame = dynhuff.compress(OLD, repeats=True)
    assert 2 * len(frame) < len(dynhuff.compress(OLD, best=True))
    assert dynhuff.decompress(frame) == OLD


def test_a_frame_that_needs_more_memory_is_refused():
    frame = dynhuff.compress(OLD, repeats=True, memory=100_000)
    assert dynhuff.decompress(frame, memory=100_000) == OLD
    with pytest.raises(dynhuff.DataError, match="it needs 100000 bytes"):
        dynhuff.decompress(frame, memory=99_999)
    with pytest.raises(dynhuff.UsageError, match="32 KiB"):
        dynhuff.compress(OLD, memory=1000)


def test_a_dictionary_is_any_bytes_or_file(tmp_path):
    (tmp_path / "old").write_bytes(OLD)
    dictionary = dynhuff.Dictionary(OLD)
    assert dictionary.id == zlib.crc32(OLD)
    frame = dynhuff.compress(LOG, dictionary=dictionary)
    for source in [dictionary, OLD, tmp_path / "old", str(tmp_path / "old")]:
        assert dynhuff.decompress(frame, dictionary=source) == LOG
        with dynhuff.open(io.BytesIO(frame), dictionary=source) as file:
            assert file.read() == LOG
    for wrong in [None, LOG]:
        with pytest.raises(dynhuff.DataError, match=f"ID {dictionary.id:08x}"):
            dynhuff.decompress(frame, dictionary=wrong)


def test_a_model_with_repeats_codes_packets_and_is_a_dictionary():
    model = dynhuff.Model.train(LINES[:500], repeats=True)
    assert model.has_repeats and not dynhuff.Model.train(LINES).has_repeats
    assert pickle.loads(pickle.dumps(model)) == model
    for message in [b"", LINES[550], OLD[:3000], OLD]:
        packet = model.compress(message)
        assert model.decompress(packet, max_output=len(message)) == message
    with pytest.raises(dynhuff.DataError, match="output limit"):
        model.decompress(model.compress(LINES[550]), max_output=10)
    assert dynhuff.Dictionary(model).id == model.id
    assert dynhuff.decompress(dynhuff.compress(LOG, dictionary=model), dictionary=model) == LOG


def test_text_and_a_model_without_repeats_are_refused_as_dictionaries():
    for wrong, message in (OLD.decode(), "encode text"), (dynhuff.Model.train(LINES), "repeats"):
        with pytest.raises(dynhuff.UsageError, match=message):
            dynhuff.compress(LOG, dictionary=wrong)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_file_that_expands_greatly_is_read_in_little_memory(threads):
    frame = dynhuff.compress(bytes(4 << 20), repeats=True) * 50
    tracemalloc.start()
    with dynhuff.open(io.BytesIO(frame), threads=threads) as file:
        size = sum(map(len, iter(lambda: file.read(1 << 20), b"")))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert size == 200 << 20 and peak < threads * (24 << 20)


def traced_peak(call):
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("options", [{"repeats": True}, {"order": 1}, {}])
def test_a_reader_stays_near_its_limit_for_memory(options):
    file = io.BytesIO(dynhuff.compress(bytes(20 << 20), memory=256 << 10, **options))

    def read():
        with dynhuff.open(file, memory=256 << 10, threads=2) as reader:
            return sum(map(len, iter(lambda: reader.read(4096), b"")))

    size, peak = traced_peak(read)
    assert size == 20 << 20 and peak < 384 << 10


def test_only_the_end_of_a_large_dictionary_is_kept(tmp_path):
    large = OLD * 2000
    (tmp_path / "large").write_bytes(large)
    dictionary, peak = traced_peak(lambda: dynhuff.Dictionary(tmp_path / "large"))
    assert peak < 4 << 20 and dictionary.id == zlib.crc32(large)
    assert dictionary == dynhuff.Dictionary(large)
    assert len(pickle.dumps(dictionary)) < 2 << 20
    assert pickle.loads(pickle.dumps(dictionary)) == copy.deepcopy(dictionary) == dictionary


def test_a_dictionary_says_whether_it_is_a_model():
    # On these samples, training finds that repeats do not pay.
    model = dynhuff.Model.train((b"id=%d,state=ok" % n for n in range(500)), repeats=True)
    assert copy.copy(dynhuff.Dictionary(model)).is_from_model
    for other in OLD, model.save()[:-1], dynhuff.Model.train(LINES).save():
        assert not dynhuff.Dictionary(other).is_from_model


def test_frames_can_be_limited():
    frames = dynhuff.compress(b"x") * 3
    assert dynhuff.decompress(frames, max_frames=3) == b"xxx"
    with pytest.raises(dynhuff.DataError, match="more frames"):
        dynhuff.decompress(frames, max_frames=2)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_can_use_a_dictionary_that_another_thread_was_using():
    dictionary, stop = dynhuff.Dictionary(OLD * 40), threading.Event()

    def keep_compressing():
        while not stop.is_set():
            dynhuff.compress(LOG, dictionary=dictionary)

    (thread := threading.Thread(target=keep_compressing)).start()
    try:
        for _ in range(30):
            if (child := os.fork()) == 0:
                signal.alarm(20)
                os._exit(not dynhuff.compress(LOG, dictionary=dictionary))
            assert os.waitpid(child, 0)[1] == 0
    finally:
        stop.set()
        thread.join()
