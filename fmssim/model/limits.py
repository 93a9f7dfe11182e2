"""Size limits. Input above them is rejected before any memory is allocated for it."""

from numbers import Integral

from fmssim.model.errors import InputError

OPERATIONS = 200_000
OPTIONS = 5_000_000
MACHINES = 2_000
TOOL_COPIES = 100_000  # of all tools together
KIT_TOOLS = 1_000  # in one kit
KIT_MEMBERS = 1_000_000  # of all kits together
OPTION_TOOLS = 10_000_000  # the tools of all options together
CHANGE_TIMES = 10_000_000  # machines times tools, where machines have their own change times
TOOL_RECORDS = 5_000_000  # rows of a schedule's tool table
VEHICLES = 10_000  # in one fleet
CHANGEOVER_TIMES = 4_000_000  # of all different tables together, each over all their families
OPERATORS = 1_000
FIXTURES = 100_000  # of all kinds together
PLACES = 1_000_000  # at all machines that have fewer than there are parts
PATHS = 200_000  # in a layout
ORDERS = 200_000  # lines of an order list
LOT = 1_000_000  # pieces that move as one part
WINDOWS = 10_000
WINDOW_RETRIES = 2_000  # an operation that windows delay this often is taken to never fit
CELLS = 50_000_000  # rows times columns of one table
FILE_BYTES = 256 * 2**20  # unpacked, for workbooks
TIME = 10**9  # any one time, in the user's unit
RESOLUTION = 10**7  # ticks in one unit
TICKS = 10**12  # any one time, in ticks: sums of them then fit 64 bits
WEIGHT = 10**9  # of any one part
WEIGHT_DECIMALS = 6
PRICE = 10**15
SWEEP_POINTS = 10_000
REPLICATIONS = 1_000_000


def check_limit(
    count: int, limit: int, what: str, source: str = "", remedy: str = "use fewer"
) -> None:
    """Reject `count` of `what` if that is above `limit`."""
    if count > limit:
        prefix = f"{source}: " if source else ""
        raise InputError(f"{prefix}{count:,} {what} exceed the limit of {limit:,}; {remedy}")


def check_count(name: str, count: object, least: int) -> None:
    """Reject a seed or count that is neither None nor a whole number from `least` up."""
    if count is not None and not (isinstance(count, Integral) and int(count) >= least):
        raise InputError(
            f"{name}: {count!r} is not allowed; give a whole number of {least} or more"
        )
