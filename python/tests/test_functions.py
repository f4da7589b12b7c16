"""Each function, against NumPy and SciPy where they can tell the answer."""

from __future__ import annotations

import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray

import parnes

Array = NDArray[Any]


def scene(height: int = 32, width: int = 48) -> Array:
    y, x = np.ogrid[:height, :width]
    picture: Array = 40.0 + x + 120 * (np.hypot(x - width / 2, y - height / 2) < height / 3)
    return picture


def psnr(got: Array, want: Array, peak: float = 255) -> float:
    return -10 * math.log10(np.mean(abs(got.astype(complex) - want) ** 2) / peak**2)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32, np.float64])
def test_run_keeps_shape_type_and_units(dtype: type) -> None:
    image: Array = np.dstack([scene(), scene() / 2, 255 - scene()]).astype(dtype)
    result = parnes.run(image, ratio=0.4, peak=255)
    assert (result.image.shape, result.image.dtype, result.status) == (image.shape, image.dtype, "converged")
    assert result.psnr == pytest.approx(psnr(result.image, image)) and psnr(result.image, image) > 35
    assert result.info["m"] == round(0.4 * 32 * 48)


def test_any_layout_of_an_image_gives_the_same_picture() -> None:
    want = parnes.run(scene()).image
    for image in np.asfortranarray(scene()), scene().astype(">f8"), np.repeat(scene(), 2, 1)[:, ::2], scene().tolist():
        assert np.array_equal(parnes.run(image).image, want)


def test_an_exact_recovery_has_an_infinite_psnr() -> None:
    assert parnes.run(scene().astype(np.uint8), ratio=1).psnr == math.inf


def test_measure_gives_the_readings_that_scipy_does() -> None:
    m = parnes.measure(scene(), ratio=np.float32(0.25), seed=np.int64(3), grey=False, noise=None)
    assert np.allclose(m.y[0], scipy.fft.dctn(scene(), norm="ortho").ravel()[m.arrays["rows"][0]])
    assert m.meta["seed"] == 3 and not m.y.flags.writeable
    result = parnes.recover(m)
    assert np.array_equal(result.image, parnes.run(scene(), seed=3).image) and result.psnr is None
    assert parnes.recover(m, reference=scene()).psnr is not None


def test_measurements_survive_files_and_pickles(tmp_path: Path) -> None:
    m, path, again = parnes.measure(scene()), tmp_path / "é -1.npz", tmp_path / "again.npz"
    m.save(path)
    np.savez(again, **np.load(path))
    assert sorted(tmp_path.iterdir()) == [again, path]
    assert m.y.size and parnes.Measurements.load(again).meta == m.meta
    for other in path, parnes.Measurements.load(again), pickle.loads(pickle.dumps(m)):
        assert np.array_equal(parnes.recover(other).image, parnes.recover(m).image)
    path.write_text("1,2,3")
    with pytest.raises(parnes.Error, match="not a measurement file"):
        parnes.Measurements.load(path)


def test_a_stack_keeps_its_planes() -> None:
    cube = np.dstack([scene() * gain for gain in np.linspace(0.5, 1, 5)])
    assert psnr(parnes.run(cube, planes="bands", ratio=0.3).image, cube) > 35


def test_readings_of_walsh_patterns() -> None:
    image = scene(16, 32)
    readings = scipy.linalg.hadamard(image.size) @ image.ravel()
    m = parnes.from_readings(readings, sensing="walsh", order="natural", size=(32, 16), noise=0)
    assert np.allclose(parnes.recover(m).image, image)


def test_readings_of_a_sparse_matrix() -> None:
    image, matrix = scene(16, 16), scipy.sparse.random(180, 256, 0.2, random_state=1)
    m = parnes.from_readings(matrix @ image.ravel(), sensing="matrix", matrix=matrix, size="16x16", noise=0)
    assert psnr(parnes.recover(m, method="tv").image, image) > 35


def test_masked_pixels_are_holes() -> None:
    holes = np.random.default_rng(1).random(scene().shape) < 0.4
    scan: Array = np.ma.MaskedArray(scene().astype(int), holes)  # type: ignore[no-untyped-call]
    m = parnes.from_readings(scan, sensing="pixels", noise=0)
    assert m.y.size == np.sum(~holes) and psnr(parnes.recover(m).image, scene()) > 25


def test_corrections_are_noted() -> None:
    assert any("drift" in note for note in parnes.from_readings("sample:bench").notes)


def test_kspace() -> None:
    y, x = np.ogrid[-1:1:48j, -1:1:40j]  # type: ignore[misc]
    image = scene(48, 40) * (np.hypot(x, y) < 0.8) * np.exp(1j * x)
    maps = np.stack([np.exp(a * x + b * y + 1j * a * y) for a in (-1, 1) for b in (-1, 1)])
    maps /= np.linalg.norm(maps, axis=0)
    kspace = np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(maps * image, (1, 2)), norm="ortho"), (1, 2))
    columns = (np.arange(40) % 2 == 0) | (abs(np.arange(40) - 20) < 7)

    m = parnes.from_readings(kspace, sensing="kspace", rows=columns, coils=maps)
    assert psnr(parnes.recover(m, complex=True).image, image) > 35

    volume = np.stack([kspace, 2 * kspace]) * columns
    slices = parnes.from_slices(volume, axes=["slice", "coil", "row", "column"])
    assert [psnr(parnes.recover(m).image / gain, abs(image)) > 35 for gain, m in enumerate(slices, 1)] == [True, True]
    with pytest.raises(parnes.UsageError, match="from_slices"):
        parnes.from_readings(volume, sensing="kspace")


def test_snapshots() -> None:
    frames = np.dstack([np.roll(scene(), step, 1) for step in range(4)])
    masks = np.random.default_rng(1).random(frames.shape) < 0.5
    m = parnes.from_readings((masks * frames).sum(2), sensing="snapshot", masks=masks, noise=0)
    assert psnr(parnes.recover(m, method="tv").image, frames) > 22


def test_sweep(tmp_path: Path) -> None:
    result = parnes.sweep([scene(), scene().T], ratios=np.array([0.2, 0.5]), methods=["tv", "linear"])
    chosen = (result.image == "image-2") & (result.method == "tv") & (result.sensing == "dct")
    assert result.ratio[chosen].tolist() == [0.2, 0.5] and result.targets == () and "<html" in result.report
    assert result.psnr[chosen][1] == pytest.approx(parnes.run(scene().T, ratio=0.5, method="tv").psnr)

    for _ in range(2):  # the second finds the first one's files
        result = parnes.sweep(scene(), tmp_path, ratios=[0.1, 0.6], methods="tv", target_psnr=35)
        ratio = next(t.ratio for t in result.targets if (t.image, t.sensing) == ("image", "dct"))
        assert ratio and 0.1 < ratio < 0.6 and (tmp_path / "report.html").exists()
        assert result.psnr[(result.ratio == ratio) & (result.sensing == "dct")] >= 35

    assert parnes.sweep(parnes.measure(scene(), ratio=0.5), ratios=[0.2], methods="tv").ratio.size == 1


@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.csc_matrix, scipy.sparse.coo_array])
@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_solve_finds_a_sparse_vector(layout: Any, unit: complex) -> None:
    a, x = np.random.default_rng(1).normal(size=(30, 80)) * unit, np.zeros(80, type(unit))
    x[[3, 40, 77]] = 1, -2 * unit, 3
    solution = parnes.solve(layout(a), a @ x, sigma=0)
    assert solution.status == "converged" and solution.x.shape == x.shape and np.allclose(solution.x, x, atol=1e-3)


def test_solve_takes_lambda_and_lists() -> None:
    solution = parnes.solve(np.eye(3), [3, -2, 0.5], lambda_=1, weights=[1, 0.5, 1], non_negative=True)
    assert np.allclose(solution.x, [2, 0, 0], atol=1e-4)
    assert solution.residual == pytest.approx(np.linalg.norm([1, 2, 0.5]), 1e-4)
