"""Prints the seconds that SciPy takes for the eigenvalues of one dense real matrix."""

import sys
import time

import numpy as np
from scipy.linalg import eigvals

size = int(sys.argv[1])
matrix = np.random.default_rng(0).standard_normal((size, size))
eigvals(matrix[:50, :50])
started = time.perf_counter()
eigvals(matrix)
print(time.perf_counter() - started)
