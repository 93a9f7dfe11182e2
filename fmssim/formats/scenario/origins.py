"""Where in a workbook a key comes from, for the messages that name the key."""

import re
from collections.abc import Sequence

from fmssim.formats.scenario.key_layers import is_within
from fmssim.formats.scenario.opening import ScenarioData
from fmssim.formats.scenario.sheet_tables import SheetTable
from fmssim.formats.scenario.workbook import leaving_out
from fmssim.formats.tables.sheet_names import sheet_name, split_source

_ENTRY = re.compile(r"\.\d+$")


def with_origins(message: str, scenario: ScenarioData, tables: Sequence[SheetTable]) -> str:
    """The message, in which a key that the workbook gives is followed by its sheet and row."""
    origins = {own.key: f"sheet '{sheet_name(own.grid)}'; {leaving_out(own)}" for own in tables}
    if sheet := scenario.sheet:
        origins |= {
            key: f"sheet '{split_source(sheet.source)[1]}', row {sheet.rows[key]}"
            for key in sheet.keys
            if not any(is_within(key, other) for other in scenario.given)
        }

    def with_origin(found: re.Match[str]) -> str:
        before, key = found.groups()
        inner = (origins[own] for own in origins if "." in key and own.startswith(f"{key}."))
        origin = origins.get(key) or origins.get(_ENTRY.sub("", key)) or next(inner, "")
        return f"{before}{key} ({origin}):" if origin else found[0]

    first_key = rf"^(  |{re.escape(scenario.source)}: |)([^:\n]+):(?= )"
    return re.sub(first_key, with_origin, message, flags=re.MULTILINE) if origins else message
