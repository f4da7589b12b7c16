"""Errors, warnings, interruptions and options."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

import numpy as np
import pytest

import parnes
from parnes._workspace import SEPARATORS

IMAGE = np.add.outer(np.arange(32.0), np.arange(32) ** 2)


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> Iterator[Path]:
    """No test may leave a temporary file."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, "-m", "parnes", *arguments], capture_output=True, encoding="utf-8")


def test_an_error_has_the_commands_text() -> None:
    with pytest.raises(parnes.UsageError) as usage:
        parnes.run("sample:camera", ratio=25)
    with pytest.raises(parnes.Error) as failure:
        parnes.run("-missing.png")
    assert not isinstance(failure.value, parnes.UsageError)
    assert command("run", "sample:camera", "--ratio", "25").stderr.startswith(f"parnes: {usage.value}\n")
    assert command("run", "--", "-missing.png").stderr == f"parnes: {failure.value}\n"


def test_an_array_goes_by_the_name_of_its_argument() -> None:
    with pytest.raises(parnes.Error, match=r"^image: .*NaN"):
        parnes.run(IMAGE * np.nan)


def test_mistakes_of_python_are_named(tmp_path: Path) -> None:
    with pytest.raises(parnes.UsageError, match="unknown flag: --max-itre"):
        parnes.run(IMAGE, max_itre=3)
    with pytest.raises(parnes.UsageError, match="output is not an option"):
        parnes.run(IMAGE, output="picture.png")
    with pytest.raises(parnes.UsageError, match="is a folder"):
        parnes.run(tmp_path)
    with pytest.raises(TypeError, match="image must be an array of numbers"):
        parnes.run(np.array([[None]]))
    with pytest.raises(TypeError, match="from_readings"):
        parnes.recover(IMAGE)  # type: ignore[arg-type]


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(parnes.ParnesWarning, match="^image: the iteration limit") as caught:
        assert parnes.run(IMAGE, max_iter=1).status == "iteration-limit"
    assert [warning.filename for warning in caught] == [__file__]


def test_every_flag_with_a_list_of_numbers_is_known() -> None:
    """Other flags need no entry in the package: they take a word, a number or a file."""
    commands = "run", "measure", "recover", "import", "sweep", "solve"
    helps = "".join(command(name, "--help").stdout for name in commands)
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+) (\S+) (.*(?:\n {12,}.*)*)", helps, re.MULTILINE)
    lists = {name for name, word, usage in flags if word == "WxH" or re.search(r"with\s+commas", usage)}
    assert lists - {"methods", "sensing"} == set(SEPARATORS)


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the command in /proc")
@pytest.mark.parametrize("whole_group", [True, False], ids=["terminal", "notebook"])
def test_ctrl_c_stops_the_work(scratch: Path, whole_group: bool) -> None:
    script = """
import numpy, parnes, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
parnes.run(numpy.random.rand(512, 512), sigma=0, tol=1e-12, max_iter=10**9, jobs=1)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], env={**os.environ, "TMPDIR": str(scratch)},
        stderr=subprocess.PIPE, text=True, start_new_session=True,
    ) as python:
        try:
            children = Path(f"/proc/{python.pid}/task/{python.pid}/children")
            while python.poll() is None and not (list(scratch.glob("*/image.npy")) and children.read_text()):
                time.sleep(0.01)
            time.sleep(0.3)
            (os.killpg if whole_group else os.kill)(python.pid, signal.SIGINT)
            assert python.communicate(timeout=30)[1].endswith("KeyboardInterrupt\n")
            with pytest.raises(ProcessLookupError):
                os.killpg(python.pid, 0)
        except BaseException:
            os.killpg(python.pid, signal.SIGKILL)
            raise
