"""Writes the fixtures in the current folder with h5py, compressed with gzip.

Element i of every numeric dataset is i % 101, and a complex one has the imaginary part -(i % 7).
"""

import gzip
import io
from pathlib import Path

import h5py
import numpy as np


def ramp(shape: tuple[int, ...], dtype: str = "u1") -> np.ndarray:
    i = np.arange(int(np.prod(shape))).reshape(shape)
    return (i % 101 - 1j * (i % 7) if "c" in dtype else i % 101).astype(dtype)


def with_settings(f: h5py.File, name: str, data: np.ndarray, settings: h5py.h5p.PropDCID) -> None:
    space = h5py.h5s.create_simple(data.shape)
    h5py.Dataset(h5py.h5d.create(f.id, name.encode(), h5py.h5t.py_create(data.dtype), space, settings))[...] = data


def types(f: h5py.File) -> None:
    for dtype in "i1 u1 <i2 >u2 >i4 <u4 <i8 >u8 <f2 >f4 <f4 <f8 >f8 <c8 >c8 <c16".split():
        f[f"types/{dtype}"] = ramp((3, 5), dtype)
    pairs = np.empty((3, 5), [("real", "<i2"), ("imag", "<i2")])
    pairs["real"], pairs["imag"] = ramp((3, 5), "c8").real, ramp((3, 5), "c8").imag
    f["types/pairs"] = pairs
    f["types/bool"] = ramp((2,), "?")
    f["types/scalar"] = 0.0
    f["other/named"] = np.dtype("<f4")
    f.create_dataset("types/named", data=ramp((4,)), dtype=f["other/named"])


def layouts(f: h5py.File) -> None:
    a = ramp((5, 7, 3), "<i2")
    small = {"chunks": (2, 3, 2)}
    for name, options in {
        "chunks": small,
        "single": {"chunks": a.shape},
        "single-gzip": {"chunks": a.shape, "compression": "gzip"},
        "filters": {**small, "compression": "gzip", "shuffle": True, "fletcher32": True},
        "lzf": {"chunks": (5, 7, 3), "compression": "lzf", "shuffle": True},
        "roomy": {**small, "maxshape": (9, 20, 5)},
        "grows": {**small, "maxshape": (5, None, 9), "compression": "gzip"},
        "grows-twice": {**small, "maxshape": (None, None, 3)},
        "grows-twice-gzip": {**small, "maxshape": (None, None, 3), "compression": "gzip"},
    }.items():
        f.create_dataset(f"layouts/{name}", data=a, **options)
    f.create_dataset("layouts/odd-sum", data=ramp((7,)), fletcher32=True)
    f.create_dataset("layouts/thin", data=ramp((1, 6, 4)), chunks=(1, 4, 3))
    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    with_settings(f, "layouts/compact", a, compact)
    early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    early.set_chunk((2, 3, 2))
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    with_settings(f, "layouts/implicit", a, early)
    f["layouts/soft"] = h5py.SoftLink("chunks")
    f.create_dataset("partial/chunks", (6,), "<f4", chunks=(2,), fillvalue=9)[2:4] = [1, 2]
    f.create_dataset("partial/none", (2,), "<f4", fillvalue=9)


def others(f: h5py.File) -> None:
    f["other/text"] = "bench"
    f["other/records"] = np.zeros(2, [("time", "f8"), ("volts", "f8")])
    f["other/circle"] = f["other"]
    f["other/external"] = h5py.ExternalLink("elsewhere.h5", "/x")
    f.create_dataset("other/scaled", data=ramp((8,), "i4"), scaleoffset=0)
    f.create_dataset("other/crumbs", (2**22 + 1,), "u1", chunks=(1,))
    f.create_dataset("other/slab", (1,), "u1", chunks=(2**26 + 1,), maxshape=(None,))
    f.create_dataset("other/outside", (4,), "u1", external=[("elsewhere.bin", 0, 4)])


def large(f: h5py.File) -> None:
    """Enough names and chunks for trees of several levels, nested heaps and paged indexes."""
    f["first"] = ramp((2,))
    f["deep/" * 40 + "x"] = f["first"]
    group = f.create_group("many", track_order=True)
    for i in range(700):
        group[f"{i:03}" + "n" * 900] = f["first"]
    f.create_dataset("fixed", data=ramp((1100,)), chunks=(1,))
    f.create_dataset("grows", data=ramp((600,)), chunks=(1,), maxshape=(None,))
    f.create_dataset("grows-twice", data=ramp((20, 30)), chunks=(1, 1), maxshape=(None, None))
    f.create_dataset("partial/far", (140000,), "u1", chunks=(1,), maxshape=(None,))[[3, 134500, 139999]] = [1, 2, 3]


def long_path(f: h5py.File) -> None:
    f["n" * 3000 + "/" + "n" * 3000] = 0


def main() -> None:
    for name, version, parts in [
        ("earliest", "earliest", [types, layouts, others]),
        ("latest", "latest", [types, layouts, others]),
        ("large-earliest", "earliest", [large]),
        ("large-latest", "latest", [large]),
        ("long-path", "earliest", [long_path]),
    ]:
        content = io.BytesIO()
        with h5py.File(content, "w", libver=version) as f:
            for part in parts:
                part(f)
        Path(f"{name}.h5.gz").write_bytes(gzip.compress(content.getvalue(), mtime=0))


if __name__ == "__main__":
    main()
