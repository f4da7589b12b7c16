"""Remakes the test images with other people's encoders.

Needs NumPy, tifffile, Pillow, ImageMagick's convert, tiffcp and cjpeg. Each
folder holds files that must all read as its want.npy; those in refused/ must
not read at all. Arguments name the functions to run; without any, all run.
"""

import pathlib
import shutil
import subprocess
import sys
from typing import Any

import numpy as np
import tifffile
from PIL import Image, PngImagePlugin

ROOT = pathlib.Path(__file__).resolve().parent
PHOTO = ROOT.parents[1] / "samples/photos/astronaut.png"
SCRATCH = ROOT / "scratch.tif"
RGB = np.asarray(Image.open(PHOTO).resize((21, 18), Image.Resampling.BOX))
GREY = RGB[..., 1].copy()
RNG = np.random.default_rng(1)


class Folder:
    def __init__(self, name: str, want: np.ndarray | None) -> None:
        self.path = ROOT / name
        shutil.rmtree(self.path, ignore_errors=True)
        self.path.mkdir()
        self.want = want
        if want is not None:
            np.save(self.path / "want.npy", np.ascontiguousarray(want))

    def tiff(self, name: str, data: np.ndarray | None = None, **options: Any) -> None:
        tifffile.imwrite(self.path / name, self.want if data is None else data, software=False, **options)

    def pillow(self, name: str, image: Image.Image | None = None, **options: Any) -> None:
        (image or Image.fromarray(self.want)).save(self.path / name, **options)

    def tiffcp(self, name: str, flags: str, data: np.ndarray | None = None, **options: Any) -> None:
        self.tiff(str(SCRATCH), data, **options)
        subprocess.run(["tiffcp", *flags.split(), SCRATCH, self.path / name], check=True)

    def convert(self, name: str, flags: str = "", coder: str = "", data: np.ndarray | None = None) -> None:
        self.tiff(str(SCRATCH), data)
        subprocess.run(["convert", SCRATCH, "-strip", *flags.split(), f"{coder}{self.path / name}"], check=True)

    def want_pillows(self, name: str) -> None:
        np.save(self.path / "want.npy", np.asarray(Image.open(self.path / name).convert("RGB")))


def exif(orientation: int) -> bytes:
    tags = Image.Exif()
    tags[274] = orientation
    return tags.tobytes()


def stored(upright: np.ndarray, orientation: int) -> np.ndarray:
    """Returns the pixels that a file with this orientation tag holds."""
    turned = upright.swapaxes(0, 1)
    views = [upright, upright[:, ::-1], upright[::-1, ::-1], upright[::-1]]
    views += [turned, turned[::-1], turned[::-1, ::-1], turned[:, ::-1]]
    return np.ascontiguousarray(views[orientation - 1])


def colour() -> None:
    f = Folder("rgb", RGB)
    f.tiffcp("packbits-strips.tif", "-c packbits -r 5")
    f.tiffcp("lzw-predictor-tiles.tif", "-c lzw:2 -t -w 16 -l 16")
    f.tiffcp("zstd-planar-strips.tif", "-c zstd:2 -p separate -r 7")
    f.tiffcp("deflate-planar-tiles-bigtiff.tif", "-c zip -p separate -t -w 16 -l 16 -8 -B")
    f.tiffcp("lzw-reversed-bits.tif", "-c lzw -f lsb2msb")
    f.tiff("channels.tif", np.dstack([RGB, GREY, GREY]), photometric="rgb", extrasamples=[0, 0])
    f.pillow("cmyk.tif", Image.fromarray(RGB).convert("CMYK"))
    f.pillow("orientation6.png", Image.fromarray(stored(RGB, 6)), exif=exif(6))
    f.pillow("orientation8.webp", Image.fromarray(stored(RGB, 8)), exif=exif(8), lossless=True)
    for extension in "png", "webp":
        f.pillow(f"animated.{extension}", save_all=True, append_images=[Image.fromarray(255 - RGB)], lossless=True)
    f.pillow("zero-alpha.png", Image.fromarray(np.dstack([RGB, 0 * GREY])))
    f.convert("os2.bmp", coder="BMP2:")
    f.convert("v5.bmp", "-alpha opaque")
    f.convert("text.ppm", "-compress none")
    f.convert("rgb.pam")
    np.save(f.path / "fortran.npy", np.asfortranarray(RGB))

    indexed = Image.fromarray(RGB).quantize(16)
    f = Folder("indexed", np.asarray(indexed.convert("RGB")))
    f.pillow("8-bit.tif", indexed)
    f.pillow("interlaced.gif", indexed)
    f.convert("4-bit.bmp", "-type palette -compress none", "BMP3:")
    f.convert("runs.bmp", "-type palette -compress rle", "BMP3:")

    f = Folder("primaries", (RGB > 99) * np.uint8(255))
    f.convert("555.bmp", "-type truecolor -define bmp:subtype=RGB555")
    f.convert("565.bmp", "-type truecolor -define bmp:subtype=RGB565")


def grey() -> None:
    f = Folder("grey", GREY)
    for orientation in range(2, 9):
        f.tiff(f"orientation{orientation}.tif", stored(GREY, orientation), extratags=[(274, "H", 1, orientation, True)])
    f.tiff("pages.tif", np.stack([GREY, 255 - GREY]), photometric="minisblack")
    f.tiff("pages-imagej.tif", np.stack([GREY, 255 - GREY]), imagej=True, truncate=True)
    f.tiff("channels.tif", np.stack([GREY, 255 - GREY]), photometric="minisblack", planarconfig="separate")
    with tifffile.TiffWriter(f.path / "preview-first.tif") as file:
        file.write(GREY[::4, ::4], subfiletype=1)
        file.write(GREY)
    f.pillow("animated.gif", save_all=True, append_images=[Image.fromarray(255 - GREY)])
    f.pillow("8-bit.bmp")
    np.save(f.path / "one-channel.npy", GREY[..., None])

    f = Folder("bilevel", (GREY > 127) * np.uint8(255))
    f.tiff("black-is-zero.tif", GREY > 127, photometric="minisblack")
    f.tiffcp("group3.tif", "-c g3", GREY <= 127, photometric="miniswhite")
    f.tiffcp("group4.tif", "-c g4 -r 8", GREY <= 127, photometric="miniswhite")
    f.tiffcp("group4-black-is-zero.tif", "-c g4 -f lsb2msb", GREY > 127, photometric="minisblack")
    f.pillow("1-bit.bmp", Image.fromarray(GREY > 127))
    f.pillow("bytes.pbm", Image.fromarray(GREY > 127))
    f.convert("text.pbm", "-compress none")
    np.save(f.path / "bool.npy", GREY > 127)

    f = Folder("four-levels", GREY // 64 * 85)
    f.convert("2-bit.tif", "-depth 2")
    f.convert("4-bit.tif", "-depth 4 -compress zip -define tiff:predictor=1")
    f.convert("maxval-3.pgm", "-depth 2")


def deep() -> None:
    counts = RNG.integers(0, 4096, GREY.shape, dtype="u2")
    bits = counts[..., None] >> np.arange(11, -1, -1) & 1
    f = Folder("twelve-bit", counts)
    f.tiff("packed.tif", np.packbits(bits.reshape(len(counts), -1), axis=1))
    with tifffile.TiffFile(f.path / "packed.tif", mode="r+b") as file:
        file.pages[0].tags["ImageWidth"].overwrite(counts.shape[1])
        file.pages[0].tags["BitsPerSample"].overwrite(12)
    f = Folder("uint16", RNG.integers(0, 65536, RGB.shape, dtype="u2"))
    f.tiffcp("predictor-big-endian.tif", "-c zip:2 -B -r 4")
    f.convert("rgb.ppm")
    for kind in "int8", "int32", "uint32":
        limits = np.iinfo(kind)
        f = Folder(kind, RNG.integers(limits.min, limits.max, GREY.shape, dtype=kind))
        f.tiffcp("predictor.tif", "-c lzw:2")
    f = Folder("float32", (RGB / 3 - 20).astype("f2").astype("f4"))
    f.tiffcp("predictor.tif", "-c zip:3 -t -w 16 -l 16", photometric="rgb")
    f.tiff("half.tif", f.want.astype("f2"), photometric="rgb", byteorder=">")
    np.save(f.path / "half.npy", f.want.astype(">f2"))
    (f.path / "rgb.pfm").write_bytes(b"PF\n21 18\n-1.0\n" + f.want[::-1].astype("<f4").tobytes())
    f = Folder("float64", GREY * 2.0**33 - 7)
    f.tiffcp("predictor.tif", "-c zstd:3")
    f.tiff("int64.tif", f.want.astype("i8"), byteorder=">")
    np.save(f.path / "int64.npy", f.want.astype("i8"))


def transparent() -> None:
    alpha = np.ascontiguousarray(GREY[::-1])
    rgba, cover = np.dstack([RGB, alpha]), alpha[..., None] / 255
    f = Folder("transparent", np.round(RGB * cover + 255 * (1 - cover)).astype("u1"))
    f.tiff("straight.tif", rgba, photometric="rgb", extrasamples=[2])
    f.tiff("premultiplied.tif", np.dstack([np.round(RGB * cover).astype("u1"), alpha]), photometric="rgb", extrasamples=[1])
    f.pillow("lossless.webp", Image.fromarray(rgba), lossless=True)
    f.convert("rgba.bmp", data=rgba)
    f.convert("rgba.pam", data=rgba)
    np.save(f.path / "rgba.npy", rgba)

    f = Folder("transparent-lossy", None)
    f.pillow("rgba.webp", Image.fromarray(rgba))
    decoded = np.asarray(Image.open(f.path / "rgba.webp"))[..., :3]
    np.save(f.path / "want.npy", np.round(decoded * cover + 255 * (1 - cover)).astype("u1"))


def lossy() -> None:
    for name, options in {
        "420.jpg": {"subsampling": 2},
        "422.jpg": {"subsampling": 1, "progressive": True},
        "rgb.webp": {},
        "ycbcr.tif": None,
        "rgb.tif": None,
    }.items():
        f = Folder("lossy-" + name.replace(".", "-"), RGB)
        if options is None:
            f.tiffcp(name, "-c jpeg:r -r 16" if name == "rgb.tif" else "-c jpeg -r 16")
        else:
            f.pillow(name, **options)
        f.want_pillows(name)


def stack() -> None:
    """Makes files of five planes, in each of which a square has moved on."""
    planes = np.stack([GREY[:9, :11]] * 5)
    for i, plane in enumerate(planes):
        plane[i : i + 3, 2 * i : 2 * i + 3] = 50 * i
    cube = np.moveaxis(planes, 0, -1)
    f = Folder("stack", cube)
    np.save(f.path / "fortran.npy", np.asfortranarray(cube))
    f.tiff("pages.tif", planes, compression="zlib")
    f.tiff("pages-bigtiff-tiles.tif", planes, bigtiff=True, byteorder=">", tile=(16, 16), compression="zlib")
    f.tiff("imagej.tif", planes, imagej=True)
    f.tiff("imagej-one-directory.tif", planes, imagej=True, truncate=True)
    f.tiff("samples.tif", photometric="minisblack", planarconfig="contig")
    f.tiff("samples-planar.tif", planes, photometric="minisblack", planarconfig="separate")
    f.tiff("samples-rgb.tif", photometric="rgb", planarconfig="contig", extrasamples=[0, 0])
    f.tiff("grey-as-rgb.tif", np.stack([planes] * 3, axis=-1), photometric="rgb", compression="zlib")
    with tifffile.TiffWriter(f.path / "previews.tif") as file:
        for plane in planes:
            file.write(plane[::4, ::4], subfiletype=1, metadata=None, software=False)
            file.write(plane, metadata=None, software=False)
    frames = [Image.fromarray(plane) for plane in planes]
    f.pillow("changes.gif", frames[0], save_all=True, append_images=frames[1:])


def fax() -> None:
    f = Folder("fax", (GREY > 127) * np.uint8(255))
    for name, options in {"fill-bits": 4, "2d": 1, "2d-fill-bits": 5}.items():
        f.pillow(f"group3-{name}.tif", Image.fromarray(GREY > 127), compression="group3", tiffinfo={292: options, 278: 7})
    f.pillow("run-length.tif", Image.fromarray(GREY > 127), compression="tiff_ccitt")


def white_is_zero() -> None:
    f = Folder("counts", 65535 - GREY * np.uint16(16))
    f.tiff("white-is-zero.tif", 65535 - f.want, photometric="miniswhite")
    f = Folder("floats", GREY.astype("f4") / 8)
    f.tiff("white-is-zero.tif", photometric="miniswhite")


def profiles() -> None:
    """Puts the orientation in each kind of text chunk."""
    f = Folder("profiles", GREY)
    for name, orientation in {"tEXt": 3, "zTXt": 6, "iTXt": 8, "iTXt-zip": 5}.items():
        block = exif(orientation)
        text = f"\nexif\n{len(block):8}\n" + block.hex("\n", -12) + "\n"
        info = PngImagePlugin.PngInfo()
        info.add_text("Comment", "first")
        add = info.add_itxt if name.startswith("i") else info.add_text
        add("Raw profile type " + ("APP1" if name == "tEXt" else "exif"), text, zip="z" in name)
        f.pillow(f"{name}.png", Image.fromarray(stored(GREY, orientation)), pnginfo=info)


def restarts() -> None:
    """Makes JPEG files with restart markers, in scans that hold one component."""
    (ROOT / "scans.txt").write_text("0; 1 2;")
    for name, flags in {
        "420": "-progressive -restart 1B",
        "422": "-progressive -restart 1 -sample 2x1 -quality 98",
        "440": "-progressive -restart 2B -sample 1x2 -quality 30",
        "sequential": f"-restart 2B -scans {ROOT / 'scans.txt'}",
    }.items():
        f = Folder(f"lossy-restart-{name}", RGB)
        ppm = b"P6 21 18 255\n" + RGB.tobytes()
        subprocess.run(["cjpeg", *flags.split(), "-outfile", f.path / "restart.jpg"], input=ppm, check=True)
        f.want_pillows("restart.jpg")
    (ROOT / "scans.txt").unlink()


def refused() -> None:
    """Names each file after the words that its error must have."""
    f = Folder("refused", None)
    small = RGB[:2, :2]
    f.tiff("LZMA.tif", small, compression="lzma")
    f.tiff("CIELAB.tif", small, photometric="cielab")
    f.tiff("complex.tif", small[..., 0].astype("c8"))
    f.tiff("volume.tif", np.stack([GREY[:16, :16]] * 2), volumetric=True, photometric="minisblack")
    f.tiff("camera_raw.dng", small, extratags=[(50706, "B", 4, (1, 4, 0, 0), True)])
    with tifffile.TiffWriter(f.path / "camera_raw.nef") as file:
        file.write(small, subifds=1)
        file.write(GREY[:2, :2], photometric="cfa")
    ppm = b"P6 2 2 255\n" + small.tobytes()
    subprocess.run(["cjpeg", "-arithmetic", "-outfile", f.path / "arithmetic.jpg"], input=ppm, check=True)
    np.save(f.path / "complex.npy", np.zeros((2, 2), "c8"))
    np.save(f.path / "shape.npy", np.zeros((3, 2, 5), "u1"))


for make in colour, grey, deep, transparent, lossy, stack, fax, white_is_zero, profiles, restarts, refused:
    if make.__name__ in sys.argv[1:] or len(sys.argv) == 1:
        make()
SCRATCH.unlink(missing_ok=True)
