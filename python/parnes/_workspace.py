"""Turns Python's values into the command's arguments and files."""

from __future__ import annotations

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Mapping, Protocol, Sequence, Union, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _command
from ._command import Reply, UsageError
from ._measurements import File, Measurements


class _Rows(Protocol):
    shape: tuple[int, int]
    data: NDArray[Any]
    indices: NDArray[Any]
    indptr: NDArray[Any]


@runtime_checkable
class Sparse(Protocol):
    """Any of SciPy's sparse matrices and arrays."""

    def tocsr(self) -> _Rows: ...


Source = Union[ArrayLike, Sparse, File]
Option = Union[Source, Measurements, Sequence[str], None]

# The flags that take several numbers in one word, with what separates those. For any other
# flag, numbers go into a file.
SEPARATORS = {"ratios": ",", "size": "x"}
# The flags that the functions set themselves.
RESERVED = ("output", "format", "json", "quiet", "help")


class Workspace:
    """The temporary files of one call."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def file(self, name: str, value: Source | Measurements, keep_sparse: bool = False) -> str:
        """Returns the path of a file that holds the value."""
        if isinstance(value, (str, os.PathLike)):
            return os.fspath(value)
        path = self.folder / f"{name}.npz"
        if isinstance(value, Measurements):
            path.write_bytes(value._content)
        elif isinstance(value, Sparse) and keep_sparse:
            rows = value.tocsr()
            np.savez(path, format=b"csr", shape=rows.shape, data=rows.data, indices=rows.indices, indptr=rows.indptr)
        else:
            path = path.with_suffix(".npy")
            np.save(path, _array(name, value))
        return str(path)

    def flags(self, options: Mapping[str, Option]) -> Iterator[str]:
        for keyword, value in options.items():
            name = keyword.rstrip("_").replace("_", "-")  # lambda_ is --lambda
            if name in RESERVED or not name.replace("-", "").isalnum():
                raise UsageError(f"{keyword} is not an option in Python, where results are returned")
            if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0:
                value = value.item()
            if value is not None and value is not False:
                yield f"--{name}" if value is True else f"--{name}={self._word(name, value)}"

    def _word(self, name: str, value: Source | Measurements | Sequence[str]) -> str:
        if isinstance(value, (int, float)):
            return str(value)
        if isinstance(value, (list, tuple, np.ndarray)) and (name in SEPARATORS or _are_names(value)):
            return SEPARATORS.get(name, ",").join(map(str, value))
        return self.file(name, value, keep_sparse=name == "matrix")

    def execute(self, command: str, inputs: Sequence[str], output: Path, options: Mapping[str, Option]) -> Reply:
        arguments = [command, "--json", f"--output={output}", *self.flags(options), "--", *inputs]
        return _command.execute(arguments, self.folder)


@contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="parnes-") as folder:
        yield Workspace(Path(folder))


def _are_names(values: Sequence[object] | NDArray[Any]) -> bool:
    return len(values) > 0 and all(isinstance(value, str) for value in values)


def _array(name: str, value: object) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray):  # a hole, where the command allows one
        value = np.where(value.mask, np.nan, value.data)
    array = np.asarray(getattr(value, "toarray", lambda: value)())
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be an array of numbers or a path, not {type(value).__name__} of {array.dtype}")
    return array
