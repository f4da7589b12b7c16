"""Writes the fixtures in the current folder with NumPy, SciPy and h5py."""

import h5py
import numpy as np
import scipy.io
import scipy.sparse


def write_v73(a: np.ndarray) -> None:
    """Lays the variables out as MATLAB's save -v7.3 does."""
    with h5py.File("v73.mat", "w", userblock_size=512) as f:

        def put(name: str, value: np.ndarray, matlab_class: str) -> h5py.Dataset:
            f[name] = value.T
            f[name].attrs["MATLAB_class"] = np.bytes_(matlab_class)
            return f[name]

        put("double", a, "double")
        put("cube", np.arange(24.0).reshape(2, 3, 4), "double")
        put("complex", (a + 2j * a).view([("real", "f8"), ("imag", "f8")]), "double")
        put("rig/readings", a.astype(np.int16), "int16")
        put("rig/note", np.array([[98, 101]], np.uint16), "char")
        put("table", np.ones((1, 6), np.uint32), "table")
        put("none", np.zeros(2, np.uint64), "double").attrs["MATLAB_empty"] = np.uint8(1)
        put("#refs#/a", a, "double")
        f["rig"].attrs["MATLAB_class"] = np.bytes_("struct")
        s = scipy.sparse.csc_matrix(a)
        f["sparse/data"], f["sparse/ir"], f["sparse/jc"] = s.data, s.indices.astype("u8"), s.indptr.astype("u8")
        f["sparse"].attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(2))
    with open("v73.mat", "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def write_fastmri() -> None:
    """Writes two slices of a blob, in three coils and in one, as the fastMRI data set lays them out."""
    y, x = np.mgrid[-1:1:16j, -1:1:12j]
    coils = np.stack([np.exp(-6 * (x * x + y * y) + c * x + 1j * c * y) for c in (-1, 0, 1)])
    k = np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(coils, (1, 2)), norm="ortho"), (1, 2))
    for name, one in ("multicoil.h5", k), ("singlecoil.h5", k[0]):
        with h5py.File(name, "w") as f:
            f["kspace"] = np.stack([one, 2 * one]).astype(np.complex64)
            f["mask"] = np.isin(np.arange(12), [1, 3, 4, 5, 6, 7, 8, 10])
            f["reconstruction_rss"] = np.zeros((2, 4, 4), np.float32)


def main() -> None:
    a = np.array([[1.0, 0, 3], [0, -5, 6]])
    variables = {
        "double": a,
        "int16": a.astype(np.int16),
        "single": a.astype(np.float32),
        "sparse": scipy.sparse.csc_matrix(a),
        "logical": a > 0,
        "complex": a + 2j * a,
        "cube": np.arange(24.0).reshape(2, 3, 4),
        "rig": {"note": "bench", "inner": {"gain": 2.0}, "readings": a},
        "cell": np.array([1, "x"], dtype=object),
    }
    scipy.io.savemat("plain.mat", variables)
    scipy.io.savemat("compressed.mat", variables, do_compression=True)
    scipy.io.savemat("one-array.mat", {"gain": 2.0, "a": a, "note": "bench"})
    scipy.io.savemat("version4.mat", {"a": a}, format="4")
    np.savez_compressed("two.npz", double=a, fortran=np.asfortranarray(a).astype(">i2"), note="bench")
    scipy.sparse.save_npz("sparse.npz", scipy.sparse.csr_matrix(a))
    scipy.sparse.save_npz("csc.npz", scipy.sparse.csc_matrix(a.astype(np.int8)))
    entries = [6.0, 1, -2, 3, -3], ([1, 0, 1, 0, 1], [2, 0, 1, 2, 1])
    scipy.sparse.save_npz("coo.npz", scipy.sparse.coo_matrix(entries))
    scipy.sparse.save_npz("dia.npz", scipy.sparse.dia_matrix(a))
    write_v73(a)
    with h5py.File("scan.h5", "w") as f:
        f["kspace"] = np.arange(24).reshape(2, 3, 4).astype(np.complex64) * (1 + 2j)
        f["ismrmrd_header"] = "<xml/>"
        f["rig/readings"] = a
        f.create_dataset("unfinished", (4,), "f4")
    write_fastmri()
    np.save("nan.npy", np.where(a == -5, np.nan, a))


if __name__ == "__main__":
    main()
