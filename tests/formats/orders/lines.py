def lines_of(scenario):
    """The order lines as text, such as `A gear 2 due=5; B shaft 1`."""
    texts = []
    for line in scenario.settings.orders:
        own = line.model_dump(exclude_defaults=True, exclude={"order", "part", "quantity"})
        keys = (f"{k}={v:g}" if isinstance(v, float) else f"{k}={v}" for k, v in own.items())
        texts.append(" ".join([line.order, line.part, str(line.quantity), *keys]))
    return "; ".join(texts)


def warnings_of(scenario):
    return "\n".join(scenario.remarks)
