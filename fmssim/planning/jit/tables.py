"""Tables for kernels: NumPy record arrays whose fields are declared and typed.

```
class OptionRow(Row):
    machine: Index
    time: Ticks

options = OptionRow.table(9)
options[3].time            # one value, in a kernel or in Python
options[OptionRow.time]    # the whole column, in Python
```
"""

import inspect
from collections.abc import Iterator
from typing import (
    Annotated,
    Any,
    ClassVar,
    Generic,
    Protocol,
    Self,
    TypeVar,
    cast,
    overload,
)

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmssim.model.ticks import Ints

T = TypeVar("T")
R = TypeVar("R", bound="Row")

Mask = NDArray[np.bool_]
NONE = -1  # an index that points at nothing


class Field(str, Generic[T]):
    """A field's name. On its class it selects a column; on a row it stands for a value."""

    dtype: ClassVar[str]

    @overload
    def __get__(self, row: None, owner: type) -> Self: ...
    @overload
    def __get__(self, row: "Row", owner: type) -> T: ...
    def __get__(self, row: "Row | None", owner: type) -> Self | T:
        return self  # the rows themselves are NumPy records, which never come here

    def __set__(self, row: "Row", value: T) -> None:
        raise AttributeError("a Row only declares fields; make one with `new` or `table`")


class Int(Field[int]):
    dtype = "i8"


class Ticks(Int):
    """A time or a duration. It is rescaled whenever the problem is."""


class Index(Field[int]):
    """A row of some table, or NONE."""

    dtype = "i4"


class Unsigned(Field[int]):
    """An index that is never NONE. Numba then skips its test for negative indices.

    Do no arithmetic on two of these: the result is unsigned too, and a signed integer added to it
    gives a float.
    """

    dtype = "u4"


class Real(Field[float]):
    dtype = "f8"


class Flag(Field[bool]):
    dtype = "?"


TickArray = Annotated[Ints, Ticks]


class Table(Protocol[R]):
    """How type checkers see a record array of rows."""

    @overload
    def __getitem__(self, key: Field[Any]) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: int | tuple[int, int]) -> R: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any]) -> "Table[R]": ...
    @overload
    def __setitem__(self, key: Field[Any], value: ArrayLike) -> None: ...
    @overload
    def __setitem__(self, key: int | tuple[int, int], value: R) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R]: ...
    def copy(self) -> "Table[R]": ...


class Row:
    """A subclass declares a table's fields by annotating them with subclasses of `Field`.

    It also has the fields of the class that it extends.
    """

    fields: ClassVar[tuple[Field[Any], ...]] = ()
    _dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        cls.fields += tuple(kind(name) for name, kind in inspect.get_annotations(cls).items())
        layout = np.dtype([(str(field), field.dtype) for field in cls.fields], align=True)
        cls._dtype = np.dtype((np.record, layout))
        for field in cls.fields:
            if hasattr(np.record, field):
                raise TypeError(f"NumPy's own attribute would hide the field '{field}'")
            setattr(cls, field, field)

    @classmethod
    def table(cls, *shape: int) -> Table[Self]:
        """A table with every field 0."""
        return cast(Table[Self], np.zeros(shape, cls._dtype).view(np.recarray))

    @classmethod
    def new(cls, **values: Any) -> Self:
        """A single row, which kernels can change in place. Fields that are not given are 0."""
        row = cls.table(1)[0]
        for name, value in values.items():
            setattr(row, getattr(cls, name), value)
        return row
