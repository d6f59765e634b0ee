"""Reads solution.npz."""

import struct
import zipfile
from pathlib import Path
from typing import IO

import numpy as np

from ._scenario import Array

# Frames of more bytes are mapped. A map holds a descriptor, and on Windows keeps its file in place.
MAPPED_FROM = 64_000_000
BLOCK = 1 << 16


def read_archive(path: Path, nodes: int) -> tuple[Array, Array]:
    """The times and the frames, once their checksums have been found right."""
    try:
        with zipfile.ZipFile(path) as archive:
            t, entry = whole(archive.open("t.npy")), archive.getinfo("u.npy")
            if entry.file_size > MAPPED_FROM and entry.compress_type == zipfile.ZIP_STORED:
                finish(archive.open(entry))
                u = mapped(path, entry)
            else:
                u = whole(archive.open(entry))
        if (u.shape, u.dtype) != ((len(t), nodes), np.dtype("<f8")):
            raise ValueError("u does not fit the scenario")
    except (zipfile.BadZipFile, EOFError, KeyError, ValueError, struct.error) as error:
        raise OSError(f"{path}: this is damaged: {error}") from error
    u.flags.writeable = False
    return t, u


def whole(entry: IO[bytes]) -> Array:
    array: Array = np.lib.format.read_array(entry)
    finish(entry)
    return array


def finish(entry: IO[bytes]) -> None:
    """Reads an entry to its end, which is where its checksum is compared."""
    with entry:
        while entry.read(BLOCK):
            pass


def mapped(path: Path, entry: zipfile.ZipInfo) -> Array:
    with path.open("rb") as file:
        # The data follow the entry's name and extra field, whose lengths end its header.
        file.seek(entry.header_offset + 26)
        file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
        layout = np.lib.format
        is_first = layout.read_magic(file) == (1, 0)
        read = layout.read_array_header_1_0 if is_first else layout.read_array_header_2_0
        shape, by_columns, dtype = read(file)
        return np.asarray(
            np.memmap(file, dtype, "r", file.tell(), shape, "F" if by_columns else "C")
        )
