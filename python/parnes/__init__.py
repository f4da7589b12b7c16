"""Compressed sensing of images: measure with few readings, and recover the picture.

    >>> import parnes
    >>> result = parnes.run("sample:camera", ratio=0.3)
    >>> result.image.shape
    (512, 512)

Each function runs the ``parnes`` command that comes with this package. A keyword is one
of that command's flags, with underscores for its hyphens: ``max_iter=50`` is
``--max-iter 50``. ``python -m parnes run --help`` lists them.
"""

from ._api import from_readings, from_slices, measure, recover, run, solve, sweep
from ._command import Error, ParnesWarning, UsageError
from ._measurements import Measurements
from ._results import Recovery, Solution, Sweep, Target

__all__ = [
    "Error",
    "Measurements",
    "ParnesWarning",
    "Recovery",
    "Solution",
    "Sweep",
    "Target",
    "UsageError",
    "from_readings",
    "from_slices",
    "measure",
    "recover",
    "run",
    "solve",
    "sweep",
]
