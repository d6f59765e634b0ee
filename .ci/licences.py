"""Prints the licences of all that is compiled into a wheel, for LICENSE-THIRD-PARTY."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
TARGETS = [
    "aarch64-apple-darwin",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "x86_64-unknown-linux-gnu",
]
NAMES = ("LICEN", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")
INTRODUCTION = """\
kovaton's wheels contain the crates below, the DejaVu Sans font, and parts of Rust's standard
library, which is under MIT OR Apache-2.0. This file is written by .ci/licences.py.
"""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--all-features"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked() -> set[str]:
    """The name and version of each crate. Macros and build scripts are not in the wheel."""
    options = ["--edges=normal,no-proc-macro", "--prefix=none", "--package=kovaton-python"]
    tree = cargo("tree", *options, *(f"--target={target}" for target in TARGETS))
    return {" ".join(line.split()[:2]) for line in tree.splitlines()}


def licence_files(folder: Path) -> list[Path]:
    """Those of a crate, and those of anything that it bundles, such as a font."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".rs")
    return sorted(path for path in files if path.name.upper().startswith(NAMES))


def main() -> None:
    crates, listed = linked(), []
    # Texts that differ only in layout are printed once.
    texts: dict[str, str] = {}
    owners: defaultdict[str, list[str]] = defaultdict(list)
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    for package in sorted(packages, key=lambda package: (package["name"], package["version"])):
        name, folder = f"{package['name']} v{package['version']}", Path(package["manifest_path"])
        if name not in crates or package["source"] is None:
            continue
        files = licence_files(folder.parent)
        authors = ", ".join(author.split(" <")[0] for author in package["authors"]) or "its authors"
        credit = "" if files else f"; by {authors}, and it has no licence file of its own"
        listed.append(f"{name}: {package['license']}{credit}")
        for path in files:
            lines = path.read_text(encoding="utf-8", errors="replace").strip("\n").splitlines()
            text = "\n".join(line.rstrip() for line in lines)
            words = " ".join(text.split())
            texts.setdefault(words, text)
            owners[words].append(f"{package['name']}/{path.relative_to(folder.parent).as_posix()}")
    parts = [INTRODUCTION, "\n".join(listed) + "\n"]
    for words, text in texts.items():
        parts.append("\n".join(["=" * 80, *owners[words], "=" * 80, "", text, ""]))
    sys.stdout.buffer.write("\n".join(parts).encode())


if __name__ == "__main__":
    main()
