import pytest

from fmssim.formats import load


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes under a name, and gives the path."""

    def save(content, name="routing.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
        return path

    return save


@pytest.fixture
def read(write):
    """Loads text as a routing table, with settings."""
    return lambda content, **settings: load(write(content), settings)
