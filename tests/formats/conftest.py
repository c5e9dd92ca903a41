import io
import sys
import warnings

import pytest

from isalhg_ml import IsalHGWarning, read
from isalhg_ml.cli import main


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(save):
    """The only hypergraph of a file with this content."""

    def load(content, name="input.txt", **options):
        [h] = read(save(content, name), **options)
        return h

    return load


@pytest.fixture
def run(capfd, monkeypatch):
    """A command's status, the lines that it prints, and its standard error."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with warnings.catch_warnings():
            warnings.simplefilter("default", IsalHGWarning)  # As in a shell.
            status = main(list(map(str, arguments)))
        out, err = capfd.readouterr()
        return status, out.splitlines(), err

    return run
