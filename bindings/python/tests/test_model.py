import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest

import dynhuff
from dynhuff import Model

RECORDS = [b"id=%d,state=ok" % number for number in range(500)]


@pytest.fixture(scope="module")
def model():
    return Model.train(iter(RECORDS))


def test_a_frozen_model_and_its_packet(repository):
    folder = repository / "tests/frozen/models/1.1"
    model, packet = Model.load(folder / "records.model"), (folder / "records.dhp").read_bytes()
    assert model.decompress(packet).startswith(b"id=")
    assert model.compress(model.decompress(packet)) == packet
    assert model.save() == (folder / "records.model").read_bytes()


def test_any_message_comes_back(model, data):
    assert max(len(model.compress(record)) for record in RECORDS) <= 4
    assert model.order > 0 and model.expected_ratio < 0.3
    messages = [b"", b"\xff", data, *(data[:size] for size in range(100, 1100, 7))]
    with ThreadPoolExecutor(4) as pool:
        packets = list(pool.map(model.compress, map(bytearray, messages)))
    assert [model.decompress(memoryview(packet)) for packet in packets] == messages


def test_saving_loading_and_pickling(model, tmp_path):
    file = model.save(tmp_path / "model")
    twins = [
        Model.load(file),
        Model.load(str(tmp_path / "model")),
        pickle.loads(pickle.dumps(model)),
    ]
    assert [twin.save() for twin in twins] == [file] * 3


def test_samples_may_share_one_buffer(model):
    def samples():
        buffer = bytearray()
        for record in RECORDS:
            buffer[:] = record
            yield buffer

    assert Model.train(samples()).save() == model.save()


def test_refusals(model):
    with pytest.raises(dynhuff.UsageError, match="too few samples"):
        Model.train(RECORDS[:9])
    with pytest.raises(dynhuff.UsageError, match="1024"):
        Model.train(RECORDS, max_size=100)
    for samples in b"one sample", ["text"] * 20:
        with pytest.raises(TypeError):
            Model.train(samples)
    with pytest.raises(dynhuff.DataError, match="checksum"):
        Model.load(model.save()[:-1] + b"?")


def test_frozen_pickles(repository):
    folder = repository / "tests/frozen"
    coder, model = pickle.loads((folder / "pickles/1.1/coder-and-model.pickle").read_bytes())
    assert (coder.weight(0), coder.codeword(17), coder.label) == (2, [0, 1], "kept")
    assert model.save() == (folder / "models/1.1/records.model").read_bytes()


def test_equal_models_have_one_id(model):
    twin, other = Model.train(reversed(RECORDS), max_size=0), Model.train(RECORDS[:99])
    assert twin == model != other and len({twin, model, other}) == 2
    assert twin.id == zlib.crc32(model.save()[:-4]) != other.id


def test_a_later_version_is_named_for_what_it_is():
    for read, magic, subject in [
        (Model.load, b"\x89DHM", "model"),
        (dynhuff.Coder.restore, b"\x89DHC", "saved coder"),
        (dynhuff.decompress, b"\x89DHF", "frame"),
    ]:
        with pytest.raises(dynhuff.DataError, match=f"unsupported {subject} version 99"):
            read(magic + b"\x63....")


def test_another_file_is_not_taken_for_a_model_or_for_samples():
    for read, subject in (Model.load, "model"), (dynhuff.Coder.restore, "saved coder"):
        with pytest.raises(dynhuff.DataError, match=f"not a {subject}"):
            read(dynhuff.compress(b"other"))
    with pytest.raises(TypeError, match="iterable of messages"):
        Model.train(b"\n".join(RECORDS))
