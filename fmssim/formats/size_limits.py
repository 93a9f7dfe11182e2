"""Limits on the shape of a file, in addition to `model.limits`. They are checked before parsing."""

from fmssim.model.errors import InputError

MAX_LINES = 12_500_000  # the limit on cells, for the four columns of the narrowest routing
MAX_LINE_CHARACTERS = 10_000_000
MAX_COLUMNS = 100_000
MAX_BENCHMARK_NUMBERS = 25_000_000  # four for each option, and a travel matrix
MAX_VALUES = 50_000_000  # in a TOML or JSON file
MAX_CONTAINERS = 12_500_000  # lists and tables in a TOML or JSON file
MAX_WORKBOOK_CHARACTERS = 500_000_000  # a text that is stored once counts in each of its cells


def line_too_long(source: str, line: int) -> InputError:
    return InputError(
        f"{source}: line {line} exceeds the limit of {MAX_LINE_CHARACTERS:,} characters; "
        "check that this is the right file, and that it has its line breaks"
    )
