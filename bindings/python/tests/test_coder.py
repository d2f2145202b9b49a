import csv
import functools
import pickle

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
    with pytest.raises(TypeError):
        pickle.dumps(coder)
    assert coder.totals() == (0, 0, 0)


def test_weights_train_another_coder():
    coder = Coder(4, escape="caller")
    assert coder.transmit_zero_node(print) is Outcome.NEW_LETTER
    for letter in 2, 2, 0:
        coder.update(letter)
    assert Coder(4, weights=coder.weights()).weight(2) == 2
