"""The section Trips of report.html: a from-to table for each fleet."""

import pandas as pd

from fmssim.experiments.result import Result
from fmssim.report.html.page import Block, PageSection, render
from fmssim.report.resources import driven_trips
from fmssim.report.text import result_facts
from fmssim.report.text.wording import counted, text_width

MAX_STATIONS = 50  # in a table of trips
MATRIX_LETTERS = 50  # in all its column headings, above which they are turned upright
FROM_TO = ["fleet", "from", "to"]
STATION_NOTES = {"LU": "LU is the load/unload station.", "crib": "The crib stores the tools."}
MOVE_NOTE = "A move is a change of station, even if it takes no time."


def trips(result: Result) -> PageSection:
    """The loaded trips between each pair of stations."""
    facts = result_facts.flow_facts(result)
    fleets = [f"{name} are {facts[name]}." for name in ("Part AGVs", "Tool AGVs") if name in facts]
    blocks: list[Block] = [" ".join([f"{facts['Moves']}. {MOVE_NOTE}", *fleets])]
    driven = driven_trips(result.scenario.shop, result.schedule).values()
    records = [trip for trip in driven if trip.item is not None]
    loaded = pd.DataFrame([(t.fleet, t.origin, t.destination) for t in records], columns=FROM_TO)
    for fleet, rows in loaded.groupby("fleet"):
        visits = pd.concat([rows["from"], rows["to"]]).value_counts()
        busiest = set(visits.index[:MAX_STATIONS])
        stations = [name for name in result.scenario.shop.stations if name in busiest]
        counts = rows.groupby(["from", "to"]).size().unstack(fill_value=0)
        counts = counts.reindex(index=stations, columns=stations, fill_value=0)
        left_out = f", the {MAX_STATIONS} busiest stations" * (len(visits) > MAX_STATIONS)
        table = render(
            "matrix.html",
            caption=f"Loaded trips of {fleet}s{left_out}",
            counts=counts,
            largest=counts.max().max(),
            upright=max(map(text_width, stations)) > max(5, MATRIX_LETTERS / len(stations)),
        )
        blocks.append(table)
    if rounds := {(trip.part, trip.operation) for trip in records if trip.part}:
        blocks.append(
            f"The tools of the kits are collected in {counted(len(rounds), 'tool round')}. "
            "The table counts each leg between two stops of a round as one trip."
        )
    ends = {*loaded["from"], *loaded["to"]}
    if notes := [text for station, text in STATION_NOTES.items() if station in ends]:
        blocks.append(" ".join(notes))
    if not records:
        blocks.append("No vehicle makes a trip in this run.")
    return PageSection("Trips", blocks)
