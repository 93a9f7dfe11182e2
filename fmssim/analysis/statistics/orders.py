"""When each order is complete."""

import pandas as pd

ORDER_COLUMNS = [
    *("order", "product", "quantity", "parts"),
    *("release", "due", "start", "completion", "lateness"),
]


def order_statistics(parts: pd.DataFrame) -> pd.DataFrame:
    """From the parts' statistics, a row for each order, product and due date.

    An order is as late as its last part. There are no rows without an order list.
    """
    if "order" not in parts:
        return pd.DataFrame(columns=ORDER_COLUMNS)
    lines = parts.groupby(["order", "product", "due"], sort=False, dropna=False, as_index=False)
    table = lines.agg(
        quantity=("pieces", "sum"),
        parts=("part", "size"),
        release=("release", "min"),
        start=("start", "min"),
        completion=("completion", "max"),
        lateness=("lateness", "max"),
    )
    return table[ORDER_COLUMNS]
