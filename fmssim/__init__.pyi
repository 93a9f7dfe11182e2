from fmssim.analysis import utilization as utilization
from fmssim.analysis import verify as verify
from fmssim.experiments.advice.run import advise as advise
from fmssim.experiments.benchmark.run import benchmark as benchmark
from fmssim.experiments.overview import check as check
from fmssim.experiments.result import Result as Result
from fmssim.experiments.run import execute as execute
from fmssim.experiments.run import run as run
from fmssim.experiments.saving import load_result as load_result
from fmssim.experiments.study.run import study as study
from fmssim.experiments.sweep.run import sweep as sweep
from fmssim.experiments.sweep.table import load_sweep as load_sweep
from fmssim.formats import generate as generate
from fmssim.formats import init as init
from fmssim.formats import load as load
from fmssim.formats import load_plan as load_plan
from fmssim.formats import load_schedule as load_schedule
from fmssim.model.errors import InputError as InputError
from fmssim.model.errors import NoScheduleError as NoScheduleError
from fmssim.model.plan import Assignment as Assignment
from fmssim.model.plan import Plan as Plan
from fmssim.model.scenario import Scenario as Scenario
from fmssim.model.schedule import Schedule as Schedule
from fmssim.planning import solve as solve
from fmssim.report.saving.save import save as save
from fmssim.simulation import simulate as simulate

__version__: str
