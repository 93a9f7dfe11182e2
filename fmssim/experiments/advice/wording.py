"""Amounts and lists, as the sentences of advice give them."""

from collections.abc import Iterable

from fmssim.model.scenario import Scenario


def amount(scenario: Scenario, value: float) -> str:
    """A value of the objective, with its unit."""
    digits = f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"
    return f"{digits} {scenario.value_unit}".rstrip()


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """Items that are lists themselves are separated by semicolons."""
    *others, last = items
    if others and any(" and " in item for item in (*others, last)):
        return f"{'; '.join(others)}; {conjunction} {last}"
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(value: float) -> str:
    """An amount of money, in whatever currency the prices are."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")
