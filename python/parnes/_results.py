"""What the functions return. ``info`` holds the keys of the command's JSON output."""

from __future__ import annotations

import csv
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ._command import Row, Value


@dataclass(frozen=True, eq=False)
class Recovery:
    """A recovered picture."""

    image: NDArray[Any] = field(repr=False)
    """Height × width, with any colours, bands or frames along a third axis."""
    status: str
    """``converged`` or ``done``, unless a limit was reached."""
    psnr: float | None
    """In decibels, against the original. It is None without one, and infinite for an exact recovery."""
    ssim: float | None
    info: Mapping[str, Value] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """A sparse solution of a linear system."""

    x: NDArray[Any] = field(repr=False)
    status: str
    residual: float
    """‖Ax − b‖₂."""
    info: Mapping[str, Value] = field(repr=False)


@dataclass(frozen=True)
class Target:
    """The smallest ratio that reaches a sweep's ``target_psnr``, or None if none does."""

    image: str | None
    """None for the mean over all images."""
    sensing: str
    method: str
    ratio: float | None


@dataclass(frozen=True, eq=False)
class Sweep:
    """The scores of many recoveries. Each array has one element for each of them."""

    image: NDArray[np.str_]
    sensing: NDArray[np.str_]
    method: NDArray[np.str_]
    ratio: NDArray[np.float64]
    psnr: NDArray[np.float64]
    ssim: NDArray[np.float64]
    targets: tuple[Target, ...]
    report: str = field(repr=False)
    """A page of HTML with the curves and the pictures."""
    info: Sequence[Mapping[str, Value]] = field(repr=False)


def recovery(image: Path, row: Row) -> Recovery:
    return Recovery(np.load(image), str(row["status"]), _psnr(row), _number(row.get("ssim")), row)


def solution(x: Path, row: Row) -> Solution:
    residual = _number(row["residual"])
    return Solution(np.load(x), str(row["status"]), math.nan if residual is None else residual, row)


def sweep(folder: Path, rows: list[Row], targeted: bool) -> Sweep:
    rows = [row for row in rows if "psnr" in row]  # not the recovery that stands in for an original

    def names(key: str) -> NDArray[np.str_]:
        return np.array([row[key] for row in rows], str)

    def numbers(key: str) -> NDArray[np.float64]:
        return np.array([row[key] for row in rows], float)

    return Sweep(
        names("input"), names("sensing"), names("method"), numbers("ratio"),
        np.array([_psnr(row) for row in rows], float), numbers("ssim"),
        _targets(folder / "targets.csv") if targeted else (), (folder / "report.html").read_text("utf-8"), rows,
    )


def _targets(path: Path) -> tuple[Target, ...]:
    with path.open(encoding="utf-8-sig", newline="") as lines:
        return tuple(
            Target(
                line["input"].removesuffix(".npy").removesuffix(".npz") or None, line["sensing"], line["method"],
                float(line["ratio"]) if line["ratio"] else None,
            )
            for line in csv.DictReader(lines)
        )


def _psnr(row: Row) -> float | None:
    return math.inf if row.get("exact") else _number(row.get("psnr"))


def _number(value: Value) -> float | None:
    return float(value) if isinstance(value, (int, float)) else None
