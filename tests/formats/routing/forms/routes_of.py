def routes_of(scenario):
    """As in `A: M1 3, M2 4|M3 5; B: M2 2`, where a bar stands between an operation's options."""
    parts = {}
    for part, operation, machine, _, time, *_ in scenario.routing.to_frame().itertuples(False):
        parts.setdefault(part, {}).setdefault(operation, []).append(f"{machine} {time:g}")
    return "; ".join(
        f"{part}: {', '.join(map('|'.join, steps.values()))}" for part, steps in parts.items()
    )
