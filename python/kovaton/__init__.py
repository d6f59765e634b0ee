"""Solitary waves with compact support.

>>> import kovaton
>>> result = kovaton.run("kdv", set={"time.end": 2})
>>> result.status, result.u.shape, round(result.waves[0]["position"], 2)
('finished', (11, 600), 32.0)
"""

from importlib.metadata import version

from ._errors import InputError, KovatonWarning
from ._result import Result, load
from ._run import frames, resume, run
from ._solve import solve
from ._studies import Table, converge, sweep
from ._wave import Wave, wave

__version__: str = version("kovaton")
__all__ = [
    "InputError",
    "KovatonWarning",
    "Result",
    "Table",
    "Wave",
    "converge",
    "frames",
    "load",
    "resume",
    "run",
    "solve",
    "sweep",
    "wave",
]
