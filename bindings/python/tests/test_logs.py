"""Appending after a crash, recovery, restarts and checked messages."""

import functools
import io
import tempfile
import warnings

import pytest

import dynhuff

LINES = [b"line %d of the log\n" % number for number in range(30)]


def packets(lines=LINES, **options):
    compressor = dynhuff.Compressor(**options)
    flushed = [compressor.compress(line) + compressor.flush(dynhuff.SYNC_FLUSH) for line in lines]
    return [*flushed, compressor.flush()]


def decodable(data, **options):
    try:
        return dynhuff.decompress(data, **options)
    except dynhuff.DataError as error:
        return error.output


@pytest.mark.parametrize("options", [{}, {"repeats": True}, {"dictionary": b"line 1\n"}])
def test_appending_after_any_cut_keeps_all_that_could_be_decoded(options):
    whole = b"".join(packets(**options))
    for length in range(len(whole)):
        file = io.BytesIO(whole + whole[:length])
        before = decodable(file.getvalue(), **options)
        with warnings.catch_warnings(action="ignore"), dynhuff.open(file, "ab", **options) as log:
            log.write(b"more")
        assert dynhuff.decompress(file.getvalue(), **options) == before + b"more"


def test_every_kind_of_file_is_repaired_with_a_warning(tmp_path):
    torn, path = b"".join(packets(repeats=True)[:5])[:-1], tmp_path / "log.dh"
    for open_target in (
        functools.partial(open, path, "ab"),
        functools.partial(open, path, "a+b"),
        tempfile.NamedTemporaryFile,
        tempfile.SpooledTemporaryFile,
    ):
        path.write_bytes(b"")
        with open_target() as target:
            target.write(torn)
            with pytest.warns(RuntimeWarning, match="torn"), dynhuff.open(target, "ab") as log:
                log.write(b"more")
            contents = path.read_bytes() or (target.seek(0), target.read())[1]
        assert dynhuff.decompress(contents) == b"".join(LINES[:4]) + b"more"


def test_a_second_writer_is_refused_until_the_first_has_closed(tmp_path):
    path = tmp_path / "log.dh"
    with open(path, "ab") as wrapped:
        for first in path, wrapped, path:
            with dynhuff.open(first, "at") as log:
                log.write("x")
                with pytest.raises(dynhuff.UsageError, match="another writer"):
                    dynhuff.open(path, "ab")
    assert dynhuff.decompress(path.read_bytes()) == b"xxx"


def test_after_a_join_it_still_starts_and_recovery_reads_all(tmp_path):
    path, unfinished = tmp_path / "log.dh", b"".join(packets(repeats=True)[:-1])
    path.write_bytes(unfinished + dynhuff.compress(b"second\n"))
    with pytest.warns(RuntimeWarning, match="recover=True"), dynhuff.open(path, "ab") as log:
        log.write(b"third\n")
    with pytest.raises(dynhuff.DataError, match=f"unfinished.*offset {len(unfinished)}"):
        dynhuff.decompress(path.read_bytes())

    expected = [*LINES, b"second\n", b"third\n"]
    with pytest.raises(dynhuff.SkippedDataError) as caught:
        dynhuff.decompress(path.read_bytes(), recover=True)
    assert caught.value.output == b"".join(expected)
    assert caught.value.skipped == [(len(unfinished), len(unfinished))]

    lines = []
    with pytest.raises(dynhuff.SkippedDataError), dynhuff.open(path, recover=True) as file:
        lines.extend(file)
    assert lines == expected

    decompressor = dynhuff.Decompressor(recover=True)
    assert decompressor.decompress(path.read_bytes()) == b"".join(expected)
    with pytest.raises(dynhuff.SkippedDataError):
        decompressor.flush()


def test_each_message_is_verified_and_a_lost_one_is_noticed():
    sent, receiver = packets(repeats=True, check_every=0), dynhuff.Decompressor()
    for count in range(1, 10):
        assert receiver.decompress(sent[count - 1]) == LINES[count - 1]
        assert receiver.verified == len(b"".join(LINES[:count]))
    with pytest.raises(dynhuff.DataError):
        receiver.decompress(sent[10])
    assert receiver.verified == len(b"".join(LINES[:9]))


def test_restarts_make_frames_of_whole_lines():
    decompressor = dynhuff.Decompressor()
    frames = dynhuff.compress(b"".join(LINES), restart=40)
    assert decompressor.decompress(frames) == b"".join(LINES[:3])
    assert dynhuff.decompress(decompressor.unused_data) == b"".join(LINES[3:])


def test_a_decoder_picks_among_dictionaries_and_names_a_missing_one():
    old, new = dynhuff.Dictionary(b"old line\n"), dynhuff.Dictionary(b"new line\n")
    frames = dynhuff.compress(b"a", dictionary=old) + dynhuff.compress(b"b", dictionary=[old, new])
    assert dynhuff.decompress(frames, dictionary=[old, new]) == b"ab"
    assert dynhuff.open(io.BytesIO(frames), dictionary=(new, b"old line\n")).read() == b"ab"
    with pytest.raises(dynhuff.DataError) as caught:
        dynhuff.decompress(frames, dictionary=old)
    assert (caught.value.dictionary_id, caught.value.output) == (new.id, b"a")
