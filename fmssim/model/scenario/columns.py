"""How the columns of a scenario's tables were read."""

from typing import NamedTuple


class ColumnUse(NamedTuple):
    """`field` is blank for a column that is not read.

    `remark` says why not, or which unit was taken, or which option settles a guess.
    """

    source: str
    heading: str
    field: str
    remark: str = ""
