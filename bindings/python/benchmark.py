"""Prints the package's figures in docs/performance.md.

    python bindings/python/benchmark.py LIBDYNHUFF_SO SHARED_FOLDER

It needs zstandard. The folder has `corpus` and `messages` in it.
"""

import ctypes
import gzip
import io
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import zstandard

import dynhuff


def speed_ratio(ours: Callable[[], object], theirs: Callable[[], object]) -> float:
    """The two take turns, and each one's best time counts."""
    best = [float("inf")] * 2
    for _ in range(30):
        for index, call in enumerate((ours, theirs)):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best[1] / best[0]


def bulk_against_c(library: ctypes.CDLL, data: bytes, name: str) -> tuple[float, float]:
    """C writes to a buffer that it has used before, while Python has to make a new object."""
    options, size = ctypes.c_void_p(), ctypes.c_size_t
    library.dynhuff_options_new(ctypes.byref(options))
    keywords: dynhuff.ByteOptions = {}
    if name == "periodic":
        keywords["algorithm"] = "periodic"
        library.dynhuff_options_set_algorithm(options, 2)
    elif name == "order 2":
        keywords["order"] = 2
        library.dynhuff_options_set_order(options, 2)
    frame, room = dynhuff.compress(data, **keywords), ctypes.create_string_buffer(2 * len(data))

    def in_c(function: Callable[..., int], source: bytes) -> Callable[[], object]:
        written = ctypes.byref(size())
        return lambda: function(options, source, size(len(source)), room, size(len(room)), written)

    return (
        speed_ratio(
            lambda: dynhuff.compress(data, **keywords), in_c(library.dynhuff_compress, data)
        ),
        speed_ratio(lambda: dynhuff.decompress(frame), in_c(library.dynhuff_decompress, frame)),
    )


def messages_against_zstandard(samples: list[bytes], messages: list[bytes]) -> tuple[float, float]:
    model = dynhuff.Model.train(samples)
    dictionary = zstandard.train_dictionary(65536, list(samples))
    compressor = zstandard.ZstdCompressor(dict_data=dictionary)
    decompressor = zstandard.ZstdDecompressor(dict_data=dictionary)

    def each(call: Callable[[bytes], bytes], inputs: list[bytes]) -> Callable[[], list[bytes]]:
        return lambda: [call(item) for item in inputs]

    ours, theirs = each(model.compress, messages), each(compressor.compress, messages)
    decoding = each(model.decompress, ours()), each(decompressor.decompress, theirs())
    return speed_ratio(ours, theirs), speed_ratio(*decoding)


def text_against_gzip(text: str) -> tuple[float, float]:
    records = [{"line": line.split()} for line in text.splitlines()[:2000]]
    frame, member = dynhuff.compress(text.encode()), gzip.compress(text.encode())

    def dump(file: io.TextIOWrapper) -> None:
        with file:
            json.dump(records, file)

    return (
        speed_ratio(
            lambda: dump(dynhuff.open(io.BytesIO(), "wt")),
            lambda: dump(gzip.open(io.BytesIO(), "wt", 1)),
        ),
        speed_ratio(
            lambda: list(dynhuff.open(io.BytesIO(frame))),
            lambda: list(gzip.open(io.BytesIO(member))),
        ),
    )


def report(name: str, ratios: tuple[float, float]) -> None:
    print(f"| {name} | {ratios[0]:.2f} / {ratios[1]:.2f} |", flush=True)


def main() -> None:
    library, folder = ctypes.CDLL(sys.argv[1]), Path(sys.argv[2])
    bible = (folder / "corpus/large/bible.txt").read_bytes()
    for name in "vitter", "periodic", "order 2":
        report(f"bible.txt, {name}, against C", bulk_against_c(library, bible, name))
    for path in sorted(folder.glob("messages/*.train*")):
        test = path.with_name(path.name.replace("train", "test"))
        samples, messages = path.read_bytes().splitlines(), test.read_bytes().splitlines()
        report(f"{path.name}, against zstandard", messages_against_zstandard(samples, messages))
    report("json.dump and reading lines, against gzip -1", text_against_gzip(bible.decode()))


if __name__ == "__main__":
    main()
