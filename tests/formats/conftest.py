import pytest

from isalhg_ml import read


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
