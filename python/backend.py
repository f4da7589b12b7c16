"""Lets pip build the wheel from a checkout. The release command does the work, so this needs Go."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path
from typing import Mapping

ROOT = Path(__file__).resolve().parent.parent


class UnsupportedOperation(Exception):
    """Tells a build front end that there is no source archive."""


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None,
) -> str:
    if shutil.which("go") is None:
        raise SystemExit("building parnes needs Go on the PATH; install Go, or a wheel of a release")
    command = ["go", "run", "./internal/dev/release", "-wheel", "-o", str(Path(wheel_directory).resolve())]
    if not (ROOT / ".git").exists():
        command += ["-version", "devel"]
    return Path(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()).name


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    raise UnsupportedOperation("parnes has no source archive; build a wheel from a checkout")
