"""Runs the command, and turns what it says into values, warnings and exceptions."""

from __future__ import annotations

import json
import os
import re
import subprocess
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Dict, List, Sequence, Union

PROGRAM = Path(__file__).with_name("bin") / ("parnes.exe" if os.name == "nt" else "parnes")

Value = Union[None, bool, int, float, str, List[str], List[Union[float, None]]]
Row = Dict[str, Value]

_USAGE, _INTERRUPTED = 2, 130
# The seconds that the command gets to remove its unfinished files.
_GRACE = 2
# The frames from a warning up to the user's call: execute, Workspace.execute and the function.
_CALLER = 4


class Error(Exception):
    """The command failed. The text is its own."""


class UsageError(Error, ValueError):
    """An option is unknown, has a bad value, or does not go with the others."""


class ParnesWarning(UserWarning):
    """The command gave a result, and a reason to doubt it."""


@dataclass(frozen=True)
class Reply:
    rows: list[Row]
    notes: tuple[str, ...]


def execute(arguments: Sequence[str], scratch: Path) -> Reply:
    """Runs the command. In what it says, a file in scratch goes by its bare name."""
    code, stdout, stderr = _communicate(arguments)
    temporary = re.compile(re.escape(str(scratch) + os.sep) + r"([\w-]+)(\.np[yz])?")
    lines = temporary.sub(r"\1", stderr).splitlines()

    def said(prefix: str) -> list[str]:
        return [line[len(prefix):] for line in lines if line.startswith(prefix)]

    if code == _INTERRUPTED:
        raise KeyboardInterrupt
    for text in dict.fromkeys(said("warning: ")):
        warnings.warn(text, ParnesWarning, stacklevel=_CALLER)
    if code != 0:
        if errors := said("parnes: "):
            raise (UsageError if code == _USAGE else Error)("\n".join(errors))
        raise Error("\n".join([f"the command ended with code {code}", *lines]))

    def bare(row: Row) -> Row:
        for key, value in row.items():
            if isinstance(value, str):
                row[key] = temporary.sub(r"\1", value)
        return {key: value for key, value in row.items() if key not in ("output", "warnings")}

    return Reply([bare(json.loads(line)) for line in stdout.split("\n") if line], tuple(said("note: ")))


def _communicate(arguments: Sequence[str]) -> tuple[int, str, str]:
    try:
        process = subprocess.Popen(
            [str(PROGRAM), *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace",
        )
    except OSError as error:
        raise Error(f"cannot start {PROGRAM}: {error.strerror}; install the package with pip") from error
    with process:
        try:
            stdout, stderr = process.communicate()
        except BaseException:  # above all, Ctrl-C
            _stop(process)
            raise
    return process.returncode, stdout, stderr


def _stop(process: subprocess.Popen[str]) -> None:
    try:
        process.terminate()
        process.wait(_GRACE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()
