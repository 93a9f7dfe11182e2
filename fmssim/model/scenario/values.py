"""The types of the values that a scenario's keys hold."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
)

from fmssim.model import limits
from fmssim.model.dates import Moment

Time = Annotated[float, Field(ge=0, le=limits.TIME, strict=True, allow_inf_nan=False)]
Span = Annotated[float, Field(gt=0, le=limits.TIME, strict=True, allow_inf_nan=False)]
Signed = Annotated[float, Field(ge=-limits.TIME, le=limits.TIME, strict=True, allow_inf_nan=False)]
Price = Annotated[float, Field(ge=0, le=limits.PRICE, strict=True, allow_inf_nan=False)]
Quantity = Annotated[int, Field(ge=1, strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(min_length=1)]

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)(?:\s*(?:\.\.|to|/|[-\u2013])\s*(\d{4}-\d\d-\d\d))?")


class Section(BaseModel):
    """A table of a scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid")


def _count(value: Any) -> Any:
    if value == "unlimited" or (type(value) is int and value >= 0):
        return value
    raise ValueError(f'{value!r} is not a count; give a whole number of 0 or more, or "unlimited"')


def _lot(value: Any) -> Any:
    if value == "all" or (type(value) is int and value >= 1):
        return value
    raise ValueError(f'{value!r:.60} is not a lot size; give a whole number of 1 or more, or "all"')


def _few_decimals(weight: float) -> float:
    if round(weight, limits.WEIGHT_DECIMALS) != weight:
        raise ValueError(
            f"{weight!r} has too many decimals; round it to {limits.WEIGHT_DECIMALS} decimals"
        )
    return weight


def _date(given: Any) -> datetime.datetime:
    date = None
    if isinstance(given, str | datetime.date):
        with suppress(ValueError):
            date = datetime.datetime.fromisoformat(str(given).strip())
    if date is None:
        raise ValueError(f"{given!s:.60} is not a date; write it like 2027-03-01T06:00:00")
    if date.tzinfo or date.microsecond:
        plain = date.replace(tzinfo=None, microsecond=0).isoformat()
        raise ValueError(f"time zones and fractions of a second are not supported; write {plain}")
    return date


def _number_or_date(number: Any) -> Callable[[Any], Moment]:
    as_number: TypeAdapter[float] = TypeAdapter(number)

    def read(given: Any) -> Moment:
        text = str(given).strip() if isinstance(given, str | datetime.date) else ""
        if not _ISO_DAY.match(text):
            return as_number.validate_python(given)
        return _date(text).date() if _ISO_DAY.fullmatch(text) else _date(text)

    return read


def _saved(moment: Moment) -> float | str:
    """As text, a date can be saved in JSON too."""
    return moment.isoformat() if isinstance(moment, datetime.date) else moment


def first_and_last_day(text: str) -> tuple[datetime.date, datetime.date]:
    """The days of `2027-12-24..2027-12-31`, or one day twice."""
    if found := _DAYS.fullmatch(text):
        first, last = (_date(day or found[1]).date() for day in found.groups())
        if first > last:
            raise ValueError(f"{text} ends before it begins; give the earlier day first")
        return first, last
    raise ValueError(
        f'{text:.60} is not a day; write it like 2027-03-26, or "2027-12-24..2027-12-31"'
    )


def _days(given: Any) -> str:
    first, last = first_and_last_day(str(given).strip().removesuffix(" 00:00:00"))
    return str(first) if first == last else f"{first}..{last}"


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str | datetime.date) else given


_AS_SAVED = PlainSerializer(_saved, return_type=Any)
Count = Annotated[int | Literal["unlimited"], PlainValidator(_count)]
LotSize = Annotated[int | Literal["all"], PlainValidator(_lot)]
Weight = Annotated[
    float,
    Field(ge=0, le=limits.WEIGHT, strict=True, allow_inf_nan=False),
    AfterValidator(_few_decimals),
]
Date = Annotated[datetime.datetime, BeforeValidator(_date), _AS_SAVED]
TimeOrDate = Annotated[Moment, PlainValidator(_number_or_date(Time)), _AS_SAVED]
DueDate = Annotated[Moment, PlainValidator(_number_or_date(Signed)), _AS_SAVED]
Days = Annotated[
    tuple[Annotated[str, PlainValidator(_days)], ...],
    BeforeValidator(_as_list),
    Field(max_length=limits.WINDOWS),
]
