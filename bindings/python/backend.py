"""The build backend: maturin, with a way round one refusal of cargo's.

For a source distribution, maturin has cargo list the core crate's files. Cargo then lists those of
every default member of the workspace, and refuses the C library, whose build script lies outside
its folder. So maturin is run on a copy of the tree that has no default members.
"""

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

import maturin
from maturin import *  # noqa: F403

_PACKAGE = Path("bindings/python")


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    destination, here = str(Path(sdist_directory).resolve()), Path.cwd()
    if here.parts[-2:] != _PACKAGE.parts:
        # This is an unpacked source distribution, which has no C library.
        return maturin.build_sdist(destination, config_settings)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "dynhuff")
        unneeded = shutil.ignore_patterns(".*", "target", "node_modules", "dist", "__pycache__")
        shutil.copytree(here.parents[1], copy, ignore=unneeded)
        manifest = copy / "Cargo.toml"
        manifest.write_bytes(re.sub(rb"(?m)^default-members.*\n", b"", manifest.read_bytes()))
        with contextlib.chdir(copy / _PACKAGE):
            return maturin.build_sdist(destination, config_settings)
