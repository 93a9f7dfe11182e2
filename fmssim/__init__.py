"""Plan, simulate and verify flexible manufacturing systems.

Each public name is imported when it is first used, so that the command line starts at once.
Type checkers read them from `__init__.pyi`.
"""

from importlib import import_module

__version__ = "0.1.0"

_NAMES = {
    "model.errors": ("InputError", "NoScheduleError"),
    "model.scenario": ("Scenario",),
    "model.plan": ("Assignment", "Plan"),
    "model.schedule": ("Schedule",),
    "formats": ("generate", "init", "load", "load_plan", "load_schedule"),
    "planning": ("solve",),
    "simulation": ("simulate",),
    "analysis": ("utilization", "verify"),
    "experiments.overview": ("check",),
    "experiments.result": ("Result",),
    "experiments.run": ("execute", "run"),
    "experiments.replan.run": ("replan",),
    "experiments.saving": ("load_result",),
    "experiments.sweep.run": ("sweep",),
    "experiments.sweep.table": ("load_sweep",),
    "experiments.advice.run": ("advise",),
    "experiments.benchmark.run": ("benchmark",),
    "experiments.study.run": ("study",),
    "report.saving.save": ("save",),
}
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'fmssim' has no attribute '{name}'")
    return getattr(import_module(f"fmssim.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
