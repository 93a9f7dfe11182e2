"""What `fmssim check` shows."""

from collections.abc import Sequence
from typing import Any

from fmssim.report.text.plant_overview import column_facts, first, lines, order_facts, plant_facts
from fmssim.report.text.wording import counted, duration, number

MAX_SETTINGS = 30
_OWN_LINES = ("start", "orders", "calendar.open", "calendar.closed", "transport.layout")
HOURS = {"start": "from", "duration": "for", "every": "every"}


def overview_facts(found: dict[str, Any]) -> dict[str, object]:
    """The labels and values for the object that `check` returns."""
    unit = found["time_unit"] or "(no time unit)"
    given = {key: value for key, value in found["settings"].items() if not _has_own_line(key)}
    settings = [f"{key} = {_value(key, value)}" for key, value in given.items()]
    defaults = f"all {'others ' * bool(found['settings'])}at their defaults"
    shortest, longest = number(found["shortest_time"]), duration(found["longest_time"], unit)
    return {
        "Scenario": found["name"],
        **column_facts(found),
        **order_facts(found),
        "Parts": found["parts"],
        "Operations": found["operations"],
        "Options": found["options"],
        "Machines": _named(found["machines"]),
        "Tools": _named(found["tools"]),
        **_tooling_facts(found),
        **_floor_facts(found),
        **plant_facts(found),
        "Processing times": f"{shortest} to {longest}",
        "Policy": found["policy"],
        "Objective": found["objective"],
        "Assumed": lines(found["assumptions"]),
        "Settings": lines(first(settings, MAX_SETTINGS) or [defaults]),
    }


def _has_own_line(key: str) -> bool:
    is_hours = key.startswith("machines.") and key.endswith(".open")
    return is_hours or key in _OWN_LINES


def _tooling_facts(found: dict[str, Any]) -> dict[str, object]:
    facts: dict[str, object] = {}
    if kits := found.get("kits"):
        largest = max(kits, key=lambda name: len(kits[name]))
        facts["Kits"] = _named(list(kits))
        facts["Largest kit"] = f"{largest}, with {_named(kits[largest])}"
    if slots := found.get("slots"):
        sizes = [f"{machine}: {size}" for machine, size in slots.items()]
        facts["Magazine slots"] = ", ".join(first(sizes))
    return facts


def _floor_facts(found: dict[str, Any]) -> dict[str, object]:
    facts: dict[str, object] = {}
    if changeovers := found.get("changeovers"):
        sources = ["the routing's setup column"] * changeovers["setup_column"]
        sources += ["family"] * bool(changeovers["families"])
        longest = duration(changeovers["at_most"], found["time_unit"])
        facts["Changeovers"] = f"at most {longest}, by {' and by '.join(sources)}"
        if changeovers["families"]:
            facts["Families"] = _named(changeovers["families"])
    if groups := found.get("operators"):
        hours = [f"{own['count']:,}, {_hours(own, found['time_unit'])}" for own in groups]
        facts["Operators"] = lines(first(hours))
        for title, attendance in (("Always attended", "always"), ("Never attended", "never")):
            if names := [name for name, own in found["attendance"].items() if own == attendance]:
                facts[title] = ", ".join(first(names))
    if fixtures := found.get("fixtures"):
        kinds = [
            f"{n}: {f['count']:,} for {counted(f['parts'], 'part')}" for n, f in fixtures.items()
        ]
        facts["Fixtures"] = ", ".join(first(kinds))
    if places := found.get("places"):
        sizes = [f"{machine}: {size:,}" for machine, size in places.items()]
        facts["Buffer places"] = ", ".join(first(sizes))
        facts["Central buffer"] = "parts may wait at LU" if found["store"] else "none"
    return facts


def _hours(group: dict[str, Any], unit: str) -> str:
    if "open" in group:
        return f"on shift {' and '.join(group['open'])}"
    spans = [
        f"{word} {group[key] if isinstance(group[key], str) else duration(group[key], unit)}"
        for key, word in HOURS.items()
        if key in group
    ]
    return f"on shift {' '.join(spans)}" if spans else "always on shift"


def _named(names: Sequence[str]) -> str:
    return f"{len(names):,}: {', '.join(first(names))}" if names else "none"


def _value(key: str, value: object) -> str:
    if key == "tooling.kits" and isinstance(value, dict):
        return f"a table of {len(value):,} kit{'s' * (len(value) > 1)}"
    if isinstance(value, dict) and "families" in value:
        count = len(value["families"])
        return f"a table of {count:,} famil{'y' if count == 1 else 'ies'}"
    if isinstance(value, dict):
        return f"a table of {len(value['stations'])} stations"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
