"""The study's findings as sentences: what holds, what does not, and what cannot be checked."""

import math
from collections.abc import Iterator
from statistics import fmean

import pandas as pd

from fmssim.experiments.study.result import MEASURES, SMALL_LEAD, Study
from fmssim.experiments.study.shapes import FIGURES, SHAPES
from fmssim.report.text.wording import counted, number, percent

MEASURE_NAMES = {
    "makespan": "makespan",
    "machine_idle": "machine idle time",
    "part_waiting": "part waiting",
}
CONVERGED = 0.01  # the mean fitness has converged once it is within this share of its last value
UNCHECKED = (
    "The paper's instances were never published, and some of its makespans are too short for its "
    "processing times of 10 to 20. Only the trends in its Table 4 can be compared, not the values.",
    "Its run times were measured on another computer and with another solver.",
)


def findings(study: Study) -> dict[str, list[str]]:
    """The sentences by topic."""
    scenario, schedule = study.example
    return {
        "solvers": list(_solvers(study)),
        "curves": list(_curves(study)),
        "example": [
            f"The example of {counted(len(scenario.shop.operations), 'operation')} takes "
            f"{number(schedule.makespan)}; the paper's optimum is 14."
        ],
        "policies": [*(_policy_claim(study, measure) for measure in MEASURES), _proven(study)],
        "travel": list(_travel(study)),
        "unchecked": list(UNCHECKED),
    }


def _solvers(study: Study) -> Iterator[str]:
    if not study.verified:
        yield "Some schedules violate a constraint, so do not rely on these results; see study.csv."
    table = study.table4
    sizes = table["shape"].map(lambda name: SHAPES[name].size)
    for size, rows in table.groupby(sizes, sort=False):
        known = int((rows["best"] == rows["bound"]).sum())
        yield (
            f"On {counted(len(rows), f'{size} shape')}, the paper's EA ends "
            f"{percent(rows['ea_gap'].mean())} above the best makespan found "
            f"({percent(rows['ea_gap'].max())} at worst) in {_seconds(rows, 'ea')}, and the "
            f"memetic EA {percent(rows['memetic_gap'].mean())} in {_seconds(rows, 'memetic')}. "
            f"The best makespan is proven optimal on {known} of them."
        )
        yield _branch_and_bound(rows) + " " + _papers_claim(rows, str(size))


def _seconds(rows: pd.DataFrame, solver: str) -> str:
    return f"{number(rows[f'{solver}_seconds'].mean())} s"


def _branch_and_bound(rows: pd.DataFrame) -> str:
    unproved = rows[~rows["milp_proved"]]
    improved = int(unproved["milp_improved"].sum())
    sentence = f"Branch and bound proves the optimum of {len(rows) - len(unproved)}"
    if unproved.empty:
        return f"{sentence}."
    return (
        f"{sentence}; of the other {len(unproved)}, it improves on the dispatching rule that it "
        f"starts from on {improved}."
    )


def _papers_claim(rows: pd.DataFrame, size: str) -> str:
    if size == "large":
        return "In the paper it found no schedule for these shapes."
    shapes = [SHAPES[name] for name in rows["shape"]]
    published = fmean(shape.ea / shape.exact - 1 for shape in shapes if shape.exact)
    return f"In the paper, the EA is {percent(published)} above branch and bound on these shapes."


def _curves(study: Study) -> Iterator[str]:
    for figure, search in study.curves.items():
        first, last = search.history[0], search.history[-1]
        converged = next(
            p.iteration for p in search.history if p.mean <= (1 + CONVERGED) * last.mean
        )
        yield (
            f"Figure {figure} ({FIGURES[figure]}): mean fitness falls from {number(first.mean, 0)} "
            f"to {number(last.mean, 0)}, and is within {percent(CONVERGED, 0)} of that by "
            f"generation {converged} of {last.iteration}. "
            f"The lower bound is {number(search.lower_bound)}."
        )


def _policy_claim(study: Study, measure: str) -> str:
    rows = study.savings[study.savings["measure"] == measure].to_dict("records")
    if len(study.table4) == 1:
        verdict = "cannot be judged from one instance"
    elif all(row["low"] > 0 for row in rows):
        verdict = "holds"
    elif any(row["high"] < 0 for row in rows):
        verdict = "does not hold"
    else:
        verdict = "is not clearly shown"
    changes = " and ".join(
        f"{percent(abs(row['share']))} {'higher' if row['share'] < 0 else 'lower'} than under "
        f"{row['against'].replace('-', ' ')}"
        for row in rows
    )
    name = MEASURE_NAMES[measure]
    return f"The claim that the dynamic policy reduces {name} {verdict}: it is {changes}."


def _proven(study: Study) -> str:
    """The limits are rounded outwards, so that the sentence stays true."""
    ranges = " and by ".join(
        f"{percent(math.floor(1000 * row['at_least'] + 1e-9) / 1000)} to "
        f"{percent(math.ceil(1000 * row['at_most'] - 1e-9) / 1000)} against "
        f"{row['against'].replace('-', ' ')}"
        for row in study.savings[study.savings["measure"] == "makespan"].to_dict("records")
    )
    return (
        "The lower bounds prove that, with optimal plans for these instances, the dynamic policy "
        f"reduces the mean makespan by {ranges}. Idle time and waiting were not optimized."
    )


def _travel(study: Study) -> Iterator[str]:
    travel, point, small = study.travel, study.break_even, percent(SMALL_LEAD, 0)
    if point is None:
        last = travel.iloc[-1]
        yield (
            f"The dynamic policy's advantage over part movement stays above {small}: it is still "
            f"{percent(last['lead'])} at a tool travel time of {number(last['tool_travel'])}."
        )
    elif point.before == 0:
        yield (
            f"The dynamic policy's advantage over part movement is below {small} "
            "even with no travel time."
        )
    else:
        yield (
            f"The dynamic policy's advantage over part movement falls below {small} at a tool "
            f"travel time of about {number(point.estimate, 0)} (between {number(point.after)} and "
            f"{number(point.before)}), where an operation takes 10 to 20."
        )
    yield (
        f"With no travel time the advantage is {percent(travel['lead'].iloc[0])}, as a mean over "
        f"{counted(study.leads.shape[1], 'shape')}. A longer search may find a larger advantage at "
        "long travel times, or a smaller one by improving part movement."
    )
