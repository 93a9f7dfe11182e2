"""`fmssim solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fmssim.cli.options import PATH, example, json_option
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.search import SearchOptions, search_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.progress import stage_bar
from fmssim.cli.streams import note, print_json, stdout_console

if TYPE_CHECKING:
    from fmssim.model.plan import Search


@click.command(
    cls=SectionedCommand,
    epilog=example("fmssim solve gearbox-cell.toml --time-limit 5 --save plan.csv"),
)
@scenario_options
@search_options
@click.option(
    "--save", type=PATH, metavar="FILE", help="Write the plan to this .csv, .xlsx or .json file."
)
@json_option
def solve(source: ScenarioOptions, search: SearchOptions, save: Path | None, as_json: bool) -> None:
    """Search for a plan and save it, without simulating.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. Give --save or --json
    to keep the plan. Press Ctrl-C to stop the search early and keep the best plan so far.
    """
    if not (save or as_json):
        raise click.UsageError("the plan would be lost; add --save FILE or --json")
    from fmssim import formats
    from fmssim.experiments.run import best_of, search_of, search_seeds
    from fmssim.report.saving.single_files import check_plan_file, save_plan_file
    from fmssim.report.text.terminal import facts_table

    scenario = source.load()
    if save:
        check_plan_file(save, [*source.files(), *search.files()])
    keywords = search.keywords(scenario)
    with stage_bar() as progress:
        plan = best_of(search_seeds(scenario, progress=progress, **keywords))
    if save:
        save_plan_file(plan, save)
    facts = _search_facts(search_of(plan), scenario.settings.objective)
    if as_json:
        print_json({"format": formats.FORMAT, **facts, "plan": formats.plan_to_data(plan)})
        return
    with stdout_console() as console:
        console.print(facts_table({k.replace("_", " ").capitalize(): v for k, v in facts.items()}))
    note(f"Saved the plan as {save}.")


def _search_facts(search: "Search", objective: str) -> dict[str, Any]:
    proved = search.value == search.lower_bound and not search.assumed_ideal
    return {
        "planned_makespan": search.makespan,
        "assumed_ideal": search.assumed_ideal,
        "objective": objective,
        "value": search.value,
        "lower_bound": search.lower_bound,
        "status": "optimal" if proved else "feasible",
        "solver": search.solver,
        "seed": search.seed,
        "iterations": search.iterations,
    }
