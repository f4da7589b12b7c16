"""The guide's examples, as the installed package's description carries them."""

import re
from importlib.metadata import metadata
from pathlib import Path

import pytest


def test_the_examples_run(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", metadata("parnes")["Description"], re.DOTALL)
    assert len(examples) > 3
    exec("\n".join(examples), {})
