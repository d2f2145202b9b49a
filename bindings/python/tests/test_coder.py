import csv
import functools
import pickle
import signal
import subprocess
import sys
from array import array
from collections import deque

import numpy
import pytest

import dynhuff
from dynhuff import Coder, Outcome


def test_codeword_vectors(repository):
    lines = (repository / "tests/vectors/codewords.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        sender = Coder(int(row["n"]), algorithm=row["algorithm"], escape=row["escape"])
        receiver = sender.copy()
        letters = [int(letter) for letter in row["letters"].split(",")]
        for letter, codeword in zip(letters, row["codewords"].split(","), strict=True):
            digits = []
            assert sender.encode_and_transmit(letter, digits.append) is Outcome.SENT
            assert digits == [int(digit) for digit in codeword] == sender.codeword(letter)
            assert receiver.receive_and_decode(functools.partial(digits.pop, 0)) == letter
            sender.update(letter)
            receiver.update(letter)

        sender.reset()
        receiver.reset()
        packed, bits = sender.encode_letters(letters)
        assert "".join(f"{byte:08b}" for byte in packed)[:bits] == row["codewords"].replace(",", "")
        first, position = receiver.decode_letters(packed, 2)
        rest, position = receiver.decode_letters(packed, len(letters) - 2, start=position, end=bits)
        assert (list(first + rest), position) == (letters, bits)


def test_an_exception_in_a_callback_reaches_the_caller_and_the_codeword_resumes():
    coder, digits = Coder(256), []

    def transmit(digit):
        if len(digits) == 3:
            raise KeyboardInterrupt
        digits.append(digit)

    with pytest.raises(KeyboardInterrupt):
        coder.encode_and_transmit(97, transmit)
    assert coder.encode_and_transmit(97, lambda _: False) is Outcome.STOPPED
    assert coder.encode_and_transmit(97, digits.append) is Outcome.SENT
    assert digits == [0, 1, 1, 0, 0, 0, 0, 1]

    with pytest.raises(StopIteration):
        coder.receive_and_decode(iter(digits[:5]).__next__)
    assert coder.receive_and_decode(lambda: None) is Outcome.NEED_INPUT
    assert coder.receive_and_decode(iter(digits[5:]).__next__) == 97


def test_misuse_is_refused():
    coder = Coder(26)
    for letter in -1, 26, 2**32:
        with pytest.raises(dynhuff.UsageError, match="out of range"):
            coder.update(letter)
        with pytest.raises(dynhuff.UsageError, match="out of range"):
            coder.encode_letters([0, letter])
    for digit in -1, 2, 2**32:
        with pytest.raises(dynhuff.UsageError, match="out of range"):
            coder.receive_and_decode(lambda digit=digit: digit)
    with pytest.raises(dynhuff.UsageError, match="its own handle"):
        coder.encode_and_transmit(0, coder.update)
    with pytest.raises(dynhuff.UsageError, match="end"):
        coder.decode_letters(b"a", 1, end=9)
    assert coder.totals() == (0, 0, 0)


def test_weights_train_another_coder():
    coder = Coder(4, escape="caller")
    assert coder.transmit_zero_node(print) is Outcome.NEW_LETTER
    for letter in 2, 2, 0:
        coder.update(letter)
    assert Coder(4, weights=coder.weights()).weight(2) == 2


def test_after_ctrl_c_the_same_call_resumes(data):
    sender, receiver, channel, received = Coder(256), Coder(256), deque(), []
    interrupts = 0

    def interrupt(_signal, frame):
        # The caller's own code cannot be protected, and the callbacks are in C.
        if frame.f_code.co_name in ("_resume", "encode_and_transmit", "receive_and_decode"):
            raise KeyboardInterrupt

    def repeated(call, *arguments):
        nonlocal interrupts
        while True:
            try:
                return call(*arguments)
            except KeyboardInterrupt:
                interrupts += 1

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 2e-4, 2e-4)
    try:
        for letter in data[:100_000]:
            repeated(sender.encode_and_transmit, letter, channel.append)
            received.append(repeated(receiver.receive_and_decode, channel.popleft))
            sender.update(letter)
            receiver.update(letter)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert interrupts > 0 and bytes(received) == data[:100_000] and not channel


def test_there_may_be_nothing_to_decode():
    for packed, count, start in (b"", 0, 0), (b"", 5, 0), (b"\0", 3, 8):
        assert Coder(26).decode_letters(packed, count, start=start) == (array("I"), start)


class Named(Coder):
    def __init__(self, name):
        super().__init__(314, algorithm="fgk", halving="lzhuf", halve_at=700)
        self.name = name


def test_a_pickled_coder_goes_on_inside_a_codeword(data):
    coder = Named("left")
    coder.encode_letters(data[:2000])
    codeword, digits = coder.codeword(313), []
    coder.encode_and_transmit(313, lambda digit: len(digits) < 3 and digits.append(digit))
    twin = pickle.loads(pickle.dumps(coder))
    twin.encode_and_transmit(313, digits.append)
    assert (digits, twin.name, twin.alphabet_size) == (codeword, "left", 314)
    coder.encode_and_transmit(313, digits.append)
    assert twin.encode_letters(data) == coder.encode_letters(data)
    assert b"_coder" not in pickle.dumps(Coder(2))


def test_saved_states_are_those_of_the_c_library(repository):
    state = (repository / "tests/frozen/states/1.1/vitter.state").read_bytes()
    assert Coder.restore(state).save() == state
    with pytest.raises(dynhuff.TruncatedError):
        Coder.restore(state[:-1])


@pytest.mark.parametrize("dtype", ["i1", "u1", "<i2", ">u2", "<u4", ">i4", "<i8", ">u8"])
def test_numpy_arrays_of_any_integer_type(data, dtype):
    letters = [byte % 100 for byte in data[:5000]]
    array = numpy.array(letters, dtype)
    packed, bits = Coder(100).encode_letters(letters)
    unaligned = numpy.frombuffer(b"x" + array.tobytes(), dtype, offset=1)
    for same in array, array.repeat(3)[::3], array[::-1].copy()[::-1], unaligned:
        assert Coder(100).encode_letters(same) == (packed, bits)
    decoded, end = Coder(100).decode_letters(packed, 10**15, end=bits, dtype=dtype)
    assert (decoded.tolist(), decoded.dtype, end) == (letters, dtype, bits)
    assert Coder(100).encode_letters(array[:0]) == (b"", 0)

    # The last two are letters in their low bits, or when read as unsigned.
    limits, coder = numpy.iinfo(dtype), Coder(127 if array.itemsize == 1 else 300)
    for bad in limits.max, limits.min or limits.max // 2 + 1:
        array[4321] = bad
        for source in array, array.tolist():
            with pytest.raises(dynhuff.UsageError, match="position 4321 is out of range"):
                coder.encode_letters(source)
    assert coder.totals().letters == 0


def test_arrays_that_cannot_be_letters_are_refused():
    for letters in numpy.zeros(3), numpy.zeros((2, 2), int), "abc":
        with pytest.raises(TypeError):
            Coder(9).encode_letters(letters)
    with pytest.raises(dynhuff.UsageError, match="uint8 cannot hold the letter 256"):
        Coder(257).decode_letters(b"", 0, dtype="uint8")
    with pytest.raises(TypeError):
        Coder(9).decode_letters(b"", 0, dtype=float)


def test_codewords_may_be_longer_than_expected():
    weights = [2**letter for letter in range(60)]
    sender = Coder(60, weights=weights, update_every=10**6)
    receiver = sender.copy()
    packed, bits = sender.encode_letters([0] * 5000)
    assert bits > 50 * 5000
    assert receiver.decode_letters(packed, 5000) == (array("I", [0] * 5000), bits)


def test_corrupt_data_gives_the_letters_before_it():
    # The escape of the second "a" names a letter that has been seen.
    with pytest.raises(dynhuff.DataError) as caught:
        Coder(256, escape="fixed").decode_letters(b"\x61\x30\x80", 2)
    assert list(caught.value.letters) == [97]


def test_numpy_is_not_needed():
    program = "import sys, dynhuff; dynhuff.Coder(2).decode_letters(b'a', 1); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "numpy" not in modules and "ctypes" not in modules


def test_a_saved_coders_alphabet_can_be_learned_first():
    assert dynhuff.Coder.saved_alphabet_size(dynhuff.Coder(5000, best=True).save()) == 5000
