"""Prints the median seconds of a call of kovaton.run that takes no steps, on 128 nodes."""

import statistics
import timeit

import kovaton

SCENARIO = {
    "equation": {"kind": "custom", "f": "3*u^2", "g": "u"},
    "grid": {"length": 40, "nodes": 128},
    "time": {"end": 0, "dt": 0.01},
    "initial": {"formula": "0.5*sech((x-20)/2)^2"},
}

print(statistics.median(timeit.repeat(lambda: kovaton.run(SCENARIO).u, number=1, repeat=500)))
