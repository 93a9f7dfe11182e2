"""How the sentences of `advise` format amounts and lists."""

from collections.abc import Iterable

from fmssim.model.scenario import Scenario


def amount(scenario: Scenario, value: float) -> str:
    """A value of the objective, with its unit."""
    digits = f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"
    return f"{digits} {scenario.value_unit}".rstrip()


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """The items as a list in words, with semicolons if any item is itself a list."""
    *others, last = items
    if others and any(" and " in item for item in (*others, last)):
        return f"{'; '.join(others)}; {conjunction} {last}"
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def step_label(step: str) -> str:
    """A value of the column `step`, as it is shown to the reader."""
    return "randomness" if step == "chance" else step


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(value: float) -> str:
    """An amount of money, in the currency of the prices."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")
