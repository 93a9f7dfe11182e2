"""The default number of workers."""


def available_cores() -> int:
    """The cores that this process may use, given its CPU affinity and a container's CPU quota."""
    from loky import cpu_count  # imported late, to keep `fmssim --help` quick

    return int(cpu_count())
