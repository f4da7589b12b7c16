"""The functions. Each writes its arrays to files, runs one command, and reads the result."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Sequence

import numpy as np

from . import _results
from ._command import UsageError
from ._measurements import File, Measurements
from ._results import Recovery, Solution, Sweep
from ._workspace import Option, Source, Workspace, workspace


def run(image: Source, **options: Option) -> Recovery:
    """Measures an image, recovers it, and scores the result.

    The image is an array of height × width, or × 3 for colour; a file; or a name such as
    ``"sample:camera"``. Common options are ``ratio``, ``sensing``, ``method``, ``noise``
    and ``seed``. With ``planes="bands"`` or ``"frames"``, the third axis holds those.
    """
    with workspace() as w:
        output = w.folder / "result.npy"
        return _results.recovery(output, w.execute("run", _single(w, "image", image), output, options).rows[0])


def measure(image: Source, **options: Option) -> Measurements:
    """Simulates the readings of an image. It takes the options of ``run`` that concern measuring."""
    with workspace() as w:
        output = w.folder / "result.npz"
        w.execute("measure", _single(w, "image", image), output, options)
        return Measurements(output.read_bytes())


def recover(measurements: Measurements | File, **options: Option) -> Recovery:
    """Recovers the picture from measurements, or from a measurement file.

    Common options are ``method``, ``reference`` for an original to score against, and
    ``complex=True`` for the phase of an MRI picture.
    """
    if not isinstance(measurements, (Measurements, str, os.PathLike)):
        raise TypeError(f"recover takes Measurements or a path, not {type(measurements).__name__}; "
                        "measure and from_readings make them from arrays")
    with workspace() as w:
        output = w.folder / "result.npy"
        reply = w.execute("recover", _single(w, "measurements", measurements), output, options)
        return _results.recovery(output, reply.rows[0])


def from_readings(readings: Source, **options: Option) -> Measurements:
    """Turns an instrument's readings into measurements, as ``parnes import`` does.

    ``sensing`` names the instrument, and ``size`` is (width, height). Options such as
    ``matrix``, ``rows``, ``masks`` and ``coils`` take arrays. The holes of a scan are NaN, or
    masked. For k-space with several slices, see ``from_slices``.
    """
    with workspace() as w:
        output = w.folder / "result.npz"
        try:
            reply = w.execute("import", [w.file("readings", readings)], output, options)
        except UsageError as error:
            if "give -o a folder" not in str(error):
                raise
            raise UsageError(f"{error}\nIn Python, call from_slices.") from None
        return Measurements(output.read_bytes(), reply.notes)


def from_slices(kspace: Source, **options: Option) -> list[Measurements]:
    """Is ``from_readings`` for an MRI scan of any number of slices, and returns the measurements of each."""
    with workspace() as w:
        output = w.folder / "slices"
        reply = w.execute("import", [w.file("kspace", kspace)], output, {"sensing": "kspace", **options})
        return [Measurements(path.read_bytes(), reply.notes) for path in sorted(output.iterdir())]


def sweep(
    images: Source | Measurements | Sequence[Source | Measurements], folder: File | None = None, **options: Option,
) -> Sweep:
    """Tries many ratios and methods on an image, on measurements, or on a list of either.

    Common options are ``ratios``, ``methods`` and ``sensing``, which take lists, and
    ``target_psnr``. The report and its charts are kept in ``folder``, if one is given.
    """
    with workspace() as w:
        if isinstance(images, (list, tuple)) and all(map(_is_whole, images)):
            inputs = [w.file(f"image-{number}", image) for number, image in enumerate(images, 1)]
        else:
            inputs = [w.file("image", images)]  # type: ignore[arg-type]
        output = w.folder / "sweep" if folder is None else Path(folder)
        reply = w.execute("sweep", inputs, output, options)
        return _results.sweep(output, reply.rows, options.get("target_psnr") is not None)


def solve(a: Source, b: Source, **options: Option) -> Solution:
    """Finds a sparse x for which ``a @ x`` is near ``b``. The matrix may be sparse, and both complex.

    Give one of ``sigma``, a bound on ‖Ax − b‖₂; ``tau``, a bound on ‖x‖₁; and ``lambda_``, the
    weight of ‖x‖₁. Other options are ``weights``, ``groups``, ``joint`` and ``non_negative``.
    """
    with workspace() as w:
        output = w.folder / "x.npy"
        reply = w.execute("solve", [w.file("a", a, keep_sparse=True), w.file("b", b)], output, options)
        return _results.solution(output, reply.rows[0])


def _single(w: Workspace, name: str, value: Source | Measurements) -> list[str]:
    path = w.file(name, value)
    if os.path.isdir(path):
        raise UsageError(f"{path} is a folder; pass its files one by one, or give it to the parnes command")
    return [path]


def _is_whole(value: object) -> bool:
    """Tells an element of a list of images from a row of an image that is given as lists."""
    return not isinstance(value, (list, tuple)) and not (isinstance(value, np.ndarray) and value.ndim < 2)
