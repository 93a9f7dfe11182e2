"""A benchmark's gaps in the terminal."""

from rich.console import Console

from fmssim.experiments.benchmark.table import Benchmark
from fmssim.report.text.terminal import facts_table, frame_table
from fmssim.report.text.wording import counted, number, percent, printable

GAP_DECIMALS = 2


def print_benchmark(result: Benchmark, console: Console) -> None:
    """A row for each instance, the totals, and a line for each record and each failure."""
    table = result.instances
    shown = table.rename(columns={"seconds_to_best": "time to best (s)"})
    if len(table) == len(result.rows):
        shown = shown.drop(columns=["mean", "worst"]).rename(columns={"best": "value"})
    console.print(frame_table(shown, shares=["gap"]))
    console.print()
    console.print(facts_table(_totals(result)))
    lines = [
        f"Record: {row['instance']}, seed {row['seed']}: {number(row['value'])}, "
        f"better than the best known value of {number(row['upper'])}"
        for row in result.records
    ]
    lines += [
        f"{row['status'].upper()}: {row['instance']}, seed {row['seed']}: {row['reason']}"
        for row in result.failures
    ]
    for line in lines:
        console.print(printable(line), soft_wrap=True)


def _totals(result: Benchmark) -> dict[str, object]:
    table = result.instances
    verified = sum(row["verified"] for row in result.rows)
    totals: dict[str, object] = {"Verified": f"{verified:,} of {counted(len(result.rows), 'run')}"}
    if result.mean_gap is not None:
        worst = table.sort_values("gap", ascending=False).iloc[0]
        reached = int((table["worst"] <= table["upper"]).sum())
        totals |= {
            "Mean gap": percent(result.mean_gap, GAP_DECIMALS),
            "Largest gap": f"{percent(worst['gap'], GAP_DECIMALS)} ({worst['instance']})",
            "Best known reached": f"{reached:,} of {counted(len(table), 'instance')}, in every run",
        }
    return totals
