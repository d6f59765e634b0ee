"""Checks that NumPy itself reads a result, and that kovaton reads what NumPy saves.

Usage: open_results.py KOVATON
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SCENARIO = """
grid = { length = 8, nodes = 16 }
time = { end = 0.1, dt = 0.01 }
initial = { file = "u0.npy" }
output = { every = 0.05 }
"""


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    x = np.arange(16) / 2
    u = 1 + np.sin(np.pi * x / 4) / 10
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "u0.npy", np.column_stack((x, u)))
        (folder / "s.toml").write_text(SCENARIO)
        command = [str(program), "run", "s.toml", "--out", "r", "--no-plots"]
        subprocess.run(command, cwd=folder, check=True)
        final = np.loadtxt(folder / "r/final.csv", delimiter=",", skiprows=1)
        with np.load(folder / "r/solution.npz") as result:
            np.testing.assert_array_equal(result["x"], x)
            np.testing.assert_array_equal(result["t"], [0, 0.05, 0.1])
            np.testing.assert_array_equal(result["u"][[0, -1]], [u, final[:, 1]])


if __name__ == "__main__":
    main()
