"""Prints what parnes.recover costs beyond the command, on a 256×256 image."""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable

import parnes
from parnes._command import PROGRAM

ROUNDS = 40


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - start)


def main() -> None:
    camera = parnes.run("sample:camera", ratio=1, method="linear").image
    measurements = parnes.measure(camera[::2, ::2])
    with tempfile.TemporaryDirectory() as folder:
        file, picture = Path(folder, "camera.npz"), Path(folder, "camera.npy")
        measurements.save(file)
        command = [str(PROGRAM), "recover", str(file), "-o", str(picture), "--quiet"]
        # They take turns, so that both meet the same state of the machine.
        alone, wrapped = zip(*(
            (milliseconds(lambda: subprocess.check_call(command)), milliseconds(lambda: parnes.recover(measurements)))
            for _ in range(ROUNDS)
        ))
    a, b = statistics.median(alone), statistics.median(wrapped)
    print(f"median of {ROUNDS}: the command {a:.1f} ms, parnes.recover {b:.1f} ms, difference {b - a:.1f} ms")


if __name__ == "__main__":
    main()
