"""A measurement file, in memory."""

from __future__ import annotations

import io
import json
import os
import zipfile
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, Mapping, Union

import numpy as np
from numpy.typing import NDArray

from ._command import Error, Value

File = Union[str, "os.PathLike[str]"]


class Measurements:
    """Readings, with all that is needed to recover the picture. Its arrays are read-only.

    ``measure``, ``from_readings`` and ``Measurements.load`` make one.
    """

    def __init__(self, content: bytes, notes: tuple[str, ...] = ()) -> None:
        self._content = content
        self.notes = notes
        """What ``from_readings`` assumed about the readings, or corrected in them."""

    @classmethod
    def load(cls, path: File) -> Measurements:
        """Reads a measurement file."""
        measurements = cls(Path(path).read_bytes())
        try:
            measurements.meta
        except (zipfile.BadZipFile, KeyError, ValueError) as error:
            raise Error(f"{path} is not a measurement file; from_readings takes an instrument's own") from error
        return measurements

    def save(self, path: File) -> None:
        """Writes the measurement file, whose name should end in ``.npz``. It appears whole or not at all."""
        partial = Path(f"{os.fspath(path)}.{os.getpid()}.partial")
        try:
            partial.write_bytes(self._content)
            os.replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)

    @cached_property
    def meta(self) -> Mapping[str, Value]:
        """The file's header: ``width``, ``height``, ``sensing``, ``noise`` and more."""
        with self._open() as archive:
            if "meta.json" in archive.namelist():
                text = archive.read("meta.json")
            else:  # NumPy has saved the file again
                text = np.load(io.BytesIO(archive.read("meta.json.npy"))).item()
        return MappingProxyType(json.loads(text))

    @cached_property
    def arrays(self) -> Mapping[str, NDArray[Any]]:
        """Every array of the file by its name, such as ``y``, ``rows`` and ``mask``."""
        arrays = {}
        with self._open() as archive:
            for name in archive.namelist():
                if name.endswith(".npy") and name != "meta.json.npy":
                    array = arrays[name.removesuffix(".npy")] = np.load(io.BytesIO(archive.read(name)))
                    array.flags.writeable = False
        return MappingProxyType(arrays)

    @property
    def y(self) -> NDArray[Any]:
        """The readings, a row for each channel. If ``meta`` has ``bits``, they are the converter's codes."""
        return self.arrays["y"]

    def _open(self) -> zipfile.ZipFile:
        return zipfile.ZipFile(io.BytesIO(self._content))

    def __reduce__(self) -> tuple[type[Measurements], tuple[bytes, tuple[str, ...]]]:
        return Measurements, (self._content, self.notes)

    def __repr__(self) -> str:
        return "<Measurements of a {width}×{height} image, {sensing} sensing>".format_map(self.meta)
