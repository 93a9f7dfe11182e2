import pytest

from fmssim.formats import load

ROUTING = "part,operation,machine,time\ngear,1,m1,2\nshaft,1,m1,3\n007,1,m2,1"
DATED = {"start": "2027-03-01T06:00:00", "time_unit": "min"}


@pytest.fixture
def ordered(write):
    """Loads text as the order list for a routing of gear, shaft and 007."""

    def read(text, settings=DATED, **keys):
        return load(write(ROUTING), {"orders": write(text, "orders.csv"), **settings, **keys})

    return read
