"""Builds libdynhuff with cargo, and puts it inside the package."""

import shutil
import subprocess
import tomllib
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# A source distribution carries the crate; in the repository it is above.
CRATE = HERE / "crate" if (HERE / "crate").is_dir() else HERE.parents[1]
MANIFEST = tomllib.loads((CRATE / "Cargo.toml").read_text("utf-8"))


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if not shutil.which("cargo"):
            raise SystemExit("building dynhuff needs Rust's cargo on the PATH")
        target = CRATE / "target" / "python"
        cargo = "cargo rustc --locked --release --package dynhuff-capi --lib --crate-type cdylib"
        settings = [
            "--config",
            "profile.release.lto=true",
            "--config",
            "profile.release.strip=true",
        ]
        subprocess.run([*cargo.split(), *settings, "--target-dir", target], cwd=CRATE, check=True)
        package = HERE / "src" if self.editable_mode else Path(self.build_lib)
        shutil.copy(target / "release" / "libdynhuff.so", package / "dynhuff")


class SourceWithCrate(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        others = shutil.ignore_patterns(".*", "bindings", "fuzz", "node_modules", "target")
        shutil.copytree(CRATE, Path(base_dir, "crate"), ignore=others)


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """The library is loaded with ctypes, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=MANIFEST["workspace"]["package"]["version"],
    distclass=BinaryDistribution,
    cmdclass={
        "build_py": BuildWithLibrary,
        "sdist": SourceWithCrate,
        "bdist_wheel": WheelForAnyPython,
    },
)
