"""Result folders, opened again."""

import os
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import kovaton

FIXTURES = Path(__file__).parents[2] / "tests/fixtures"


@pytest.fixture(params=["whole", "mapped"])
def either_way(request, monkeypatch):
    if request.param == "mapped":
        monkeypatch.setattr(kovaton._archive, "MAPPED_FROM", 0)


def test_large_frames_are_mapped_and_aligned(monkeypatch):
    monkeypatch.setattr(kovaton._archive, "MAPPED_FROM", 1e6)
    kovaton.run("kdv", set={"output.every": 0.005}, out="r", plots=False)
    tracemalloc.start()
    result = kovaton.load("r")
    top = np.dot(result.u, np.ones(len(result.x))).max()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.u.flags.aligned and top > 0 and peak < result.u.nbytes / 20
    assert np.array_equal(result.u, np.load("r/solution.npz")["u"])


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="counts descriptors")
def test_small_results_hold_no_descriptor():
    kovaton.run("kdv", set={"time.end": 1}, out="r", plots=False)
    before = len(os.listdir("/dev/fd"))
    results = [kovaton.load("r") for _ in range(20)]
    assert len(os.listdir("/dev/fd")) <= before and not results[0].u.flags.writeable


def test_a_flipped_bit_is_refused(either_way):
    kovaton.run("kdv", out="kept", plots=False)
    shutil.copytree("kept", "r")
    archive = bytearray(Path("r/solution.npz").read_bytes())
    archive[len(archive) // 2] ^= 1
    Path("r/solution.npz").write_bytes(archive)
    with pytest.raises(OSError, match="damaged"):
        kovaton.load("r")


@pytest.mark.filterwarnings("ignore::kovaton.KovatonWarning")
def test_folders_of_the_first_format_open(either_way):
    for copy in ["old", "cut"]:
        shutil.copytree(FIXTURES / "format-1", copy)
    finished, stopped = kovaton.load("old/finished"), kovaton.load("old/stopped")
    assert np.array_equal(finished.u, np.load("old/finished/solution.npz")["u"])
    assert stopped.status == "unfinished" and stopped.u.shape == (len(stopped.t), len(stopped.x))
    Path("cut/finished/solution.npz").write_text("cut")
    with pytest.raises(OSError, match="damaged"):
        kovaton.load("cut/finished")


def test_a_risk_that_is_an_error_leaves_the_earlier_result():
    kovaton.run("kdv", set={"time.end": 1}, out="r", plots=False)
    with pytest.raises(kovaton.KovatonWarning, match="moves over the grid"):
        kovaton.run("compacton", set={"equation.c0": 0, "equation.mu": 0}, out="r", force=True)
    assert kovaton.load("r").t[-1] == 1
