"""What a routing says of whole jobs. A job is a part, or one order's rows of a product."""

from typing import Any

import numpy as np

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.machine_counts import machine_counts
from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.routing.order_columns import order_names, with_products
from fmssim.formats.routing.part_columns import announce, job_amounts
from fmssim.formats.routing.piece_times import per_base_quantity
from fmssim.formats.routing.precedence import with_precedence
from fmssim.formats.routing.revisions import chosen_revisions
from fmssim.formats.routing.sequences import with_sequence
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.routing.warnings import (
    warn_of_merged_operations,
    warn_of_repeated_label,
    warn_of_repeated_rows,
)
from fmssim.formats.tables.table import Table


def read_jobs(
    table: Table, options: OptionColumns, hints: KitHints, given: ReadOptions
) -> tuple[OptionColumns, dict[str, Any]]:
    """The options that make up the routing, and the keys of a scenario that the table gives."""
    options = options.take(~np.isnan(options.time))
    if not len(options.time):
        return options, {}
    orders = order_names(table)
    if "order" in table.header.columns:
        table.add_problem(~orders.astype(bool), lambda _: "the order is blank; fill it in")
    job = group_numbers(orders[options.at], options.names[0])
    chosen = chosen_revisions(table, options, job)
    if not chosen.all():
        options, job = options.take(chosen), group_numbers(job[chosen])
    options = options._replace(
        time=per_base_quantity(table, options.time, options.at, options.unit)
    )
    options = with_sequence(table, options, job)
    if not table.problems:  # an operation that is missing would break its chain
        options = with_precedence(table, options, job)
    warn_of_repeated_label(table, options, job)
    warn_of_repeated_rows(table, options, job)
    warn_of_merged_operations(table, options, job)
    amounts = job_amounts(table, options, job, hints, given)
    keys: dict[str, Any] = {"machines": machine_counts(table, options, job)}
    first = np.unique(job, return_index=True)[1]
    names = products = options.names[0][first].tolist()
    has_orders = "order" in table.header.columns
    if has_orders:
        names = orders[options.at][first].tolist()
        options, products, families = with_products(table, options, job, orders[options.at])
        keys["parts"] = {name: {"family": family} for name, family in families.items()}
    if has_orders and hints.has_orders:
        table.leave_out("order", "quantities and dates come from the order list")
    elif has_orders or any(amount.get("quantity") == 0 for amount in amounts):
        keys["orders"] = _order_lines(table, names, products, amounts)
    else:
        keys["parts"] = {name: own for name, own in zip(names, amounts, strict=True) if own}
    announce(table, hints)
    return options, {key: value for key, value in keys.items() if value}


def _order_lines(
    table: Table, orders: list[str], products: list[str], amounts: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """A line for each job, but for those of which no piece is wanted."""
    jobs = zip(orders, products, amounts, strict=True)
    lines = [{"order": order, "part": product, **own} for order, product, own in jobs]
    unwanted = [line["order"] for line in lines if line.get("quantity") == 0]
    if len(unwanted) == len(lines):
        table.problems.append((int(table.rows[0]), "every quantity is 0, so nothing is made"))
    elif unwanted:
        others = f"; the same applies to {len(unwanted) - 1:,} more" if unwanted[1:] else ""
        table.warnings.append(f"{unwanted[0]:.40} has the quantity 0 and is not made{others}")
    return [line for line in lines if line.get("quantity") != 0]
