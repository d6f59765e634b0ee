"""Signals, threads, forks and the command."""

import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import kovaton

ENDLESS = {"time.end": 1e7, "output.every": None}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or fork")


def interrupt_when(ready):
    """From a Python thread, which runs only if the call has released the GIL."""
    # A job that a shell starts in the background inherits SIGINT as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def wait():
        while not ready():
            time.sleep(0.01)
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=wait, daemon=True).start()


@posix
@pytest.mark.parametrize(
    "call",
    [
        lambda: kovaton.run("kdv", set=ENDLESS),
        lambda: list(kovaton.frames("kdv", set=ENDLESS)),
        lambda: kovaton.converge("kdv", refine="dt", set=ENDLESS),
        lambda: kovaton.sweep("kdv", set=ENDLESS, vary={"equation.c0": [0, 1, 2]}),
    ],
)
def test_ctrl_c_stops_every_long_call(call):
    interrupt_when(lambda: True)
    with pytest.raises(KeyboardInterrupt):
        call()


@posix
def test_ctrl_c_saves_a_folder(capsys, monkeypatch):
    monkeypatch.setattr(kovaton._progress, "QUIET_SECONDS", 0)
    interrupt_when(Path("r/frames.bin").exists)
    with pytest.raises(KeyboardInterrupt):
        kovaton.run("kdv", set=ENDLESS, out="r", progress=True)
    assert "0%" in capsys.readouterr().err
    with pytest.warns(kovaton.KovatonWarning, match="stopped before its end"):
        end = {"time.end": kovaton.load("r").t[-1] + 1, "output.every": None}
    assert np.array_equal(
        kovaton.resume("r", set=end, plots=False).u, kovaton.run("kdv", set=end).u
    )


def threaded(_):
    kovaton.sweep("kdv", set={"time.end": 0.1}, vary={"equation.c0": [0, 1]}, threads=2)
    return kovaton.run("kdv", set={"grid.length": 4000, "time.end": 0.1}, threads=2)


@posix
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_fork_works_after_a_threaded_run():
    first = threaded(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(threaded, range(2)).get(300)
    assert all(np.array_equal(result.u, first.u) for result in results)


def test_the_command_python_and_the_cargo_build_give_the_same_bits():
    commands = [[Path(sysconfig.get_path("scripts"), "kovaton")], [sys.executable, "-m", "kovaton"]]
    commands += [[built] for built in [os.environ.get("KOVATON_BUILT")] if built]
    in_memory = kovaton.run("collision", set={"time.end": 100}).u
    subprocess.run([*commands[0], "init", "collision"], check=True)
    for command in commands:
        subprocess.run(
            [
                *command,
                *[
                    "run",
                    "collision.toml",
                    "--out",
                    "r",
                    "--force",
                    "--no-plots",
                    "--set",
                    "time.end=100",
                ],
            ],
            check=True,
        )
        with np.load("r/solution.npz") as archive:
            assert np.array_equal(archive["u"], in_memory)
        assert (
            subprocess.run([*command, "run", "none.toml", "--out", "n"], check=False).returncode
            == 2
        )


def test_python_takes_as_many_threads_as_the_command(monkeypatch):
    # As under a CPU quota, of which Python's own counts know nothing.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(999), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 999)
    command = [sys.executable, "-m", "kovaton", "run", "kdv", "--out", "r", "--no-plots"]
    subprocess.run(command, check=True)
    from_python, from_command = kovaton.run("kdv").summary, kovaton.load("r").summary
    assert from_python["provenance"]["threads"] == from_command["provenance"]["threads"]
