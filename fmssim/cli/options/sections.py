"""Help that lists a command's options under headings."""

import click

# By the option's flag. An option that is not listed belongs to its command alone, and comes first.
SECTIONS = {
    "Search and simulation": (
        *("--solver", "--parameter", "--time-limit", "--iterations", "--seed", "--seeds"),
        *("--start", "--assume-ideal", "--replications", "--workers", "--cluster"),
    ),
    "Output": ("--out", "--save", "--chart-format", "--json"),
    "Changing the scenario (by default, the values in SCENARIO apply)": (
        *("--set", "--orders", "--travel", "--part-agvs", "--tool-agvs", "--policy"),
    ),
    "Reading input files (by default, these are detected from the file)": (
        *("--format", "--sheet", "--column", "--order-column", "--instance", "--form"),
        *("--zero", "--dates"),
    ),
}
_OWN = "Options"


class SectionedCommand(click.Command):
    """A command with so many options that one list would be hard to read."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        heading_of = {flag: heading for heading, flags in SECTIONS.items() for flag in flags}
        rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (_OWN, *SECTIONS)}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (row := option.get_help_record(ctx)):
                rows[heading_of.get(option.opts[0], _OWN)].append(row)
        for heading, own in rows.items():
            if own:
                with formatter.section(heading):
                    formatter.write_dl(own)
