"""The 27 rows of the paper's Table 4."""

from typing import NamedTuple


class PaperShape(NamedTuple):
    """A shape, with the paper's makespans and seconds on its own, unpublished instance of it.

    Branch and bound found no schedule on the large shapes.
    """

    name: str
    notation: str
    ea: int
    ea_seconds: int
    exact: int | None = None
    exact_seconds: int | None = None

    @property
    def size(self) -> str:
        return "large" if self.exact is None else "small"


_ROWS = (
    PaperShape("small01", "p(1)o(2)m(2)l(4)", 10, 2, 10, 1),
    PaperShape("small02", "p(1)o(4)m(4)l(6)", 14, 2, 14, 1),
    PaperShape("small03", "p(2)o(3,3)m(3)l(3)", 34, 4, 34, 3),
    PaperShape("small04", "p(2)o(2,6)m(2)l(4)", 45, 7, 45, 5),
    PaperShape("small05", "p(3)o(5,2,3)m(3)l(5)", 43, 7, 43, 12),
    PaperShape("small06", "p(3)o(3,4,4)m(2)l(5)", 110, 8, 107, 17),
    PaperShape("small07", "p(3)o(5,4,2)m(3)l(6)", 37, 6, 37, 41),
    PaperShape("small08", "p(4)o(2,5,3,7)m(4)l(5)", 55, 9, 54, 63),
    PaperShape("small09", "p(5)o(3,2,4,4,5)m(4)l(6)", 63, 10, 59, 79),
    PaperShape("small10", "p(5)o(5,2,4,7,4)m(2)l(4)", 206, 12, 200, 135),
    PaperShape("small11", "p(6)o(6,4,2,3,5,3)m(3)l(4)", 132, 13, 124, 280),
    PaperShape("small12", "p(6)o(5,2,3,2,5,6)m(4)l(5)", 89, 15, 83, 580),
    PaperShape("small13", "p(7)o(2,3,4,5,5,6,6)m(2)l(4)", 309, 20, 289, 1099),
    PaperShape("small14", "p(7)o(4,2,4,5,3,6,5)m(4)l(2)", 84, 26, 73, 1900),
    PaperShape("small15", "p(8)o(2,8,3,3,4,6,5,5)m(4)l(6)", 150, 31, 135, 3099),
    PaperShape("small16", "p(8)o(3,1,2,8,3,4,4,5)m(4)l(4)", 97, 45, 83, 6570),
    PaperShape("large01", "p(9)o(3,6,4,4,5,6,8,5,6)m(4)l(4)", 171, 60),
    PaperShape("large02", "p(10)o(6,2,4,4,5,6,7,5,8,4)m(4)l(4)", 153, 75),
    PaperShape("large03", "p(10)o(5,4,5,6,5,6,4,7,8,5)m(4)l(4)", 232, 80),
    PaperShape("large04", "p(11)o(3,4,5,5,5,6,6,7,7,6,5)m(4)l(5)", 205, 86),
    PaperShape("large05", "p(11)o(6,3,4,4,5,6,8,5,6,7,4)m(4)l(5)", 231, 98),
    PaperShape("large06", "p(12)o(4,2,3,4,5,6,5,7,8,5,4,5)m(4)l(5)", 183, 131),
    PaperShape("large07", "p(13)o(3,2,7,8,5,6,7,4,6,8,4,6,5)m(4)l(5)", 329, 152),
    PaperShape("large08", "p(13)o(3,7,4,4,8,6,7,4,6,8,4,6,7)m(4)l(6)", 341, 198),
    PaperShape("large09", "p(15)o(5,6,7,4,8,6,7,4,6,8,4,6,7,7,8)m(4)l(6)", 325, 261),
    PaperShape("large10", "p(15)o(6,5,7,8,6,8,7,4,8,8,5,6,7,8,8)m(4)l(6)", 398, 301),
    PaperShape("large11", "p(16)o(7,8,7,6,5,6,7,7,8,5,7,7,8,8,6,8)m(4)l(6)", 558, 351),
)
SHAPES = {shape.name: shape for shape in _ROWS}
# The number of each of the paper's figures of fitness by generation, and its shape.
FIGURES = {9: "large08", 10: "large06"}
