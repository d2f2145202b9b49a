import random
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def vector(repository):
    return lambda name: (repository / "tests/vectors/legacy" / name).read_bytes()


@pytest.fixture(scope="session")
def data():
    return bytes(random.Random(1).choices(range(200), [1 / k for k in range(1, 201)], k=400_000))
