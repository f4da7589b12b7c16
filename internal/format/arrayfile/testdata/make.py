"""Writes the fixtures in the current folder with NumPy and SciPy."""

import numpy as np
import scipy.io
import scipy.sparse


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
    np.save("nan.npy", np.where(a == -5, np.nan, a))


if __name__ == "__main__":
    main()
