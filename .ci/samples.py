"""Runs every code sample in the documentation, against an installed dynhuff.

Blocks marked `text` are output or notation. A page's blocks share a folder: the checkout for the
pages about the checkout, and otherwise an empty one.
"""

import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ABOUT_THE_CHECKOUT = {"README.md", "docs/install.md", "docs/performance.md", "docs/architecture.md"}

# .ci/run has run the tests, and has checked the benchmark, which measures nothing without a corpus.
RUN_ELSEWHERE = {"cargo test\n", "cargo bench --bench report -- --write\n"}

# How to run the sample in "$1".
RUNNERS = {
    "sh": 'bash -euo pipefail "$1"',
    "c": 'cc -std=c99 -Wall -Wextra -Werror "$1" $(pkg-config --cflags --libs dynhuff) -o "$1.out"'
    ' && "$1.out"',
    "python": 'python "$1"',
}


def run_page(page: Path, scratch: Path) -> None:
    name = page.relative_to(ROOT).as_posix()
    # Samples may install under $HOME, but must still find Rust.
    environment = {
        "CARGO_HOME": str(Path.home() / ".cargo"),
        "RUSTUP_HOME": str(Path.home() / ".rustup"),
        **os.environ,
        "HOME": str(scratch),
    }
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)
    for number, (language, code) in enumerate(blocks, 1):
        if language == "text" or code in RUN_ELSEWHERE:
            continue
        print(f"{name}, block {number}", flush=True)
        sample = scratch / f"sample{number}.{language}"
        sample.write_text(code, "utf-8")
        subprocess.run(
            ["bash", "-c", RUNNERS[language], "sample", sample],
            cwd=ROOT if name in ABOUT_THE_CHECKOUT else scratch,
            env=environment,
            stdout=subprocess.DEVNULL,
            check=True,
        )


def main() -> None:
    # Under nohup, the recipe for rotating a log would wait for ever.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    pages = [ROOT / "README.md", ROOT / "bindings/python/README.md", *ROOT.glob("docs/*.md")]
    for page in pages:
        with tempfile.TemporaryDirectory() as scratch:
            run_page(page, Path(scratch))


if __name__ == "__main__":
    main()
