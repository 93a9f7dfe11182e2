"""The whole study, resumably."""

from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from os import PathLike
from typing import NamedTuple

from fmssim.experiments.journal import Journal, fingerprint
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.run import search_of
from fmssim.experiments.study.measure import Job, instance
from fmssim.experiments.study.result import COLUMNS, Study
from fmssim.experiments.study.shapes import FIGURES, SHAPES
from fmssim.experiments.trial import Budget, check_counts
from fmssim.formats import load
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.model.errors import refuse
from fmssim.model.limits import check_limit
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.simulation import simulate

MAX_SEEDS = 1_000
EXAMPLE_ITERATIONS = 50
# Given enough time, the paper's EA stops by its own rule: at 700 generations or on stagnation.
PAPERS_EA = Budget(time_limit=3600, iterations=None, solver="ea")
ALL_GENERATIONS = Budget(time_limit=None, iterations=700, solver="ea")


class Defaults(NamedTuple):
    """Seeds and seconds unless given. Tool travel is varied on one in `stride` large shapes."""

    seeds: int
    memetic_seconds: float
    exact_seconds: float
    stride: int


QUICK = Defaults(seeds=3, memetic_seconds=0.5, exact_seconds=3, stride=2)
FULL = Defaults(seeds=5, memetic_seconds=1.5, exact_seconds=20, stride=1)


def study(
    *,
    quick: bool = False,
    only: Sequence[str] | str = (),
    time_limit: float | None = None,
    iterations: int | None = None,
    exact_time_limit: float | None = None,
    seed: int = 1,
    seeds: int | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    journal: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda text: None,
) -> Study:
    """Repeat the paper's experiment: compare solvers and policies on instances of its sizes.

    Args:
        quick: Run a smaller study, with fewer seeds and shorter time limits.
        only: Patterns for the names of the instances to run, from small01 to large11.
        time_limit: Seconds for each memetic search.
        iterations: The iteration limit of each memetic search.
        exact_time_limit: Seconds for each run of branch and bound, including those that allocate
            tools or parts to machines.
        seed: The first seed.
        seeds: The number of seeds for each instance.
        workers: The number of cores to use. The default is all of them.
        cluster: The address of a dask.distributed scheduler to use in place of local processes.
        journal: A folder for finished work. If the call is interrupted, the same call resumes from
            it.
        progress: Called with the number of jobs done and their total.
        notify: Called with a note when resuming.

    Returns:
        All runs, and the paper's tables computed from them.

    Raises:
        InputError: If an argument is invalid.
    """
    defaults = QUICK if quick else FULL
    seeds = defaults.seeds if seeds is None else seeds
    check_counts(seed=seed, seeds=seeds)
    check_limit(seeds, MAX_SEEDS, "seeds")
    memetic = Budget.of(time_limit, iterations, defaults.memetic_seconds)
    exact = Budget(
        Budget.of(exact_time_limit, None, defaults.exact_seconds).time_limit, None, "milp"
    )
    shapes = _chosen([only] if isinstance(only, str) else only)
    listed = _jobs(shapes, range(seed, seed + seeds), memetic, exact, defaults.stride)
    # A job's key holds its budget, so a run with other options reuses only what is the same.
    jobs = {fingerprint(job): job for job in listed}
    finished = Journal(journal, "study", seed)
    if finished.notice:
        notify(finished.notice)
    missing = [key for key in jobs if key not in finished.rows]
    done = len(jobs) - len(missing)
    if done:
        notify(f"{done:,} of {len(jobs):,} jobs are already in {journal}")
    with open_executor(workers, cluster) as executor:
        progress(done, len(jobs))
        # These come first because they compile the kernels, which the workers then find cached.
        example = _example(seed)
        Budget(None, 1).search(example[0].changed({"travel": 4, "part_agvs": 1}), seed)
        curves = {
            figure: search_of(ALL_GENERATIONS.search(instance(shape, seed), seed))
            for figure, shape in FIGURES.items()
        }
        for index, rows in executor.map(Job.rows, [jobs[key] for key in missing]):
            finished.add(missing[index], {"rows": rows})
            done += 1
            progress(done, len(jobs))
    found = [row for key in jobs for row in finished.rows[key]["rows"]]
    table = tuple({column: row.get(column) for column in COLUMNS} for row in found)
    return Study(table, curves, example, seed, _method(seeds, memetic, exact))


def _chosen(patterns: Sequence[str]) -> list[str]:
    matches = {p: {name for name in SHAPES if fnmatchcase(name, p)} for p in patterns or ["*"]}
    refuse(
        "only",
        [
            f"no shape matches '{pattern}'; they are small01 to small16 and large01 to large11"
            for pattern, names in matches.items()
            if not names
        ],
    )
    return [name for name in SHAPES if any(name in names for names in matches.values())]


def _jobs(
    shapes: list[str], seeds: range, memetic: Budget, exact: Budget, stride: int
) -> list[Job]:
    """The longest first, so that no core idles at the end."""
    large = [name for name in shapes if SHAPES[name].size == "large"]
    first, seconds = seeds[0], exact.time_limit or 0
    travelled = (large or shapes)[::stride]
    return [
        *(Job("travel", name, first, first, memetic, seconds) for name in travelled),
        *(Job("solvers", name, first, first, exact) for name in shapes),
        *(Job("policies", name, first, first, memetic, seconds) for name in shapes),
        *(
            Job("solvers", name, first, seed, budget)
            for budget in (memetic, PAPERS_EA)
            for name in shapes
            for seed in seeds
        ),
    ]


def _example(seed: int) -> tuple[Scenario, Schedule]:
    scenario = load(shipped_folder() / "paper-example.toml")
    return scenario, simulate(scenario, Budget(None, EXAMPLE_ITERATIONS).search(scenario, seed))


def _method(seeds: int, memetic: Budget, exact: Budget) -> str:
    limits = [f"{memetic.time_limit:g} s"] if memetic.time_limit else []
    limits += [] if memetic.iterations is None else [f"iteration {memetic.iterations:,}"]
    return (
        f"one instance of each shape; branch and bound once for at most {exact.time_limit:g} s; "
        f"each EA with {seeds} seed{'s' * (seeds > 1)}, the paper's with its own parameters and "
        f"the memetic one up to {' or '.join(limits)}; two such tabu searches for each policy; "
        "every search on one core"
    )
