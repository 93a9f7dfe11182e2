"""What a benchmark gave."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from fmssim.model.summary import Summarized

COLUMNS = (
    *("instance", "seed", "lower", "upper", "makespan", "value", "gap", "lower_bound", "status"),
    *("verified", "seconds", "seconds_to_best", "iterations", "reason"),
)
REFUSED = "refused"
VALID_STATUSES = ("record", "optimal", "feasible")


@dataclass(frozen=True, eq=False, repr=False)
class Benchmark(Summarized):
    """`rows` has the `COLUMNS` for each instance and seed. Gaps are taken to `upper`."""

    rows: tuple[dict[str, Any], ...]

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, Any]]) -> Self:
        return cls(tuple({column: row.get(column) for column in COLUMNS} for row in rows))

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each instance and seed."""
        numbers = [c for c in COLUMNS if c not in ("instance", "status", "verified", "reason")]
        frame = pd.DataFrame(list(self.rows), columns=list(COLUMNS))
        return frame.astype(dict.fromkeys(numbers, float)).convert_dtypes()

    @property
    def instances(self) -> pd.DataFrame:
        """A row for each instance. Only runs with a valid schedule count."""
        runs = self.runs
        valid = runs[runs["status"].isin(VALID_STATUSES)].groupby("instance")
        figures = valid.agg(
            best=("value", "min"),
            mean=("value", "mean"),
            worst=("value", "max"),
            gap=("gap", "mean"),
            seconds_to_best=("seconds_to_best", "mean"),
        )
        bounds = runs.drop_duplicates("instance")[["instance", "lower", "upper"]]
        return bounds.join(figures, on="instance").reset_index(drop=True)

    @property
    def mean_gap(self) -> float | None:
        """The mean over the instances of each one's mean gap."""
        gaps = self.instances["gap"].dropna()
        return float(gaps.mean()) if len(gaps) else None

    @property
    def records(self) -> list[dict[str, Any]]:
        """The runs that beat the best known value."""
        return [row for row in self.rows if row["status"] == "record"]

    @property
    def failures(self) -> list[dict[str, Any]]:
        """The runs that gave a fault or no schedule."""
        return [row for row in self.rows if row["status"] not in VALID_STATUSES]

    def facts(self) -> dict[str, object]:
        return {
            "instances": len(self.instances),
            "runs": len(self.rows),
            "mean gap": "unknown" if self.mean_gap is None else f"{self.mean_gap:.2%}",
            "records": len(self.records),
            "failures": len(self.failures),
        }
