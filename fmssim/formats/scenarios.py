"""Scenarios from files."""
import csv, tomllib
from pathlib import Path
from fmssim.formats.benchmarks import is_benchmark, read_benchmark
from fmssim.formats.files import read_bytes
from fmssim.formats.travel import read_travel, TRAVEL_KEYS
from fmssim.model.keys import build_settings, with_values
from fmssim.model.routing import build_routing
from fmssim.model.scenario import Scenario
def _rows(rows, source):
    *names, times = zip(*rows)
    return build_routing(names, [float(t) for t in times], source)
def load(source, settings=None, *, format=None, sheet=None, columns=None):
    path = Path(source)
    text = read_bytes(path).decode()
    data = {}
    if path.suffix == ".toml":
        data = tomllib.loads(text)
        data.pop("format", 0)
        given = data.pop("routing")
        routing = load(path.parent / given).routing if isinstance(given, str) else _rows(given, str(path))
    elif is_benchmark(text):
        routing, data = read_benchmark(text, str(path), format)
    else:
        routing = _rows(list(csv.reader(text.splitlines()))[1:], str(path))
    data = with_values({"name": path.stem} | data, settings or {})
    for key in TRAVEL_KEYS:
        if isinstance(data.get("transport", {}).get(key), str):
            data["transport"][key] = read_travel(path.parent / data["transport"][key], "").table
    return Scenario(routing, build_settings(data, str(path)), str(path))
