import pytest

from fmssim.formats import load
from tests.formats.spreadsheets import rows_of, save


@pytest.fixture
def table(write, tmp_path):
    """Loads lines with ` / ` between them, or a workbook of such sheets."""

    def read(content, **options):
        if isinstance(content, dict):
            sheets = {name: rows_of(text.replace(" / ", "\n")) for name, text in content.items()}
            path = save(tmp_path / "book.xlsx", sheets)
        else:
            path = write(content.replace(" / ", "\n"))
        return load(path, {f"read.{key}": value for key, value in options.items()})

    return read
