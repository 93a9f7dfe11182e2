import pytest

from fmssim.formats import load, parse_setting
from fmssim.model.errors import InputError

ROUTING = 'routing = [["p", 1, "m", "", 5]]\n'


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("setup.changeover=5 min", "'5 min' is not allowed; it must be a number, a file name"),
        ("setup.changeover=[[0, 1], [1, 0]]", "or { families = "),
        ("setup.changeover=gone.csv", "gone.csv: there is no such file"),
        ("setup.changeover={families = ['A'], times = [1]}", "times.0: 1 .* a list in square"),
        ("setup.changeover={families = ['A'], times = []}", "1 families need 1 rows"),
        ("setup.changeover={families = ['A', 'A'], times = []}", "a family is listed twice"),
        ("machines.m.changeover.start=[1]", "did you mean 'first'"),
        ("operators=2", r"a table \[\[operators\]\] for each entry, or keys such as operators.0"),
        ("operators.count=2", "as in operators.0.count"),
        ("operators.0.count=-1", "operators.0.count: -1 is negative"),
        ("operators.0.start=06:00", "for times of day, give open = "),
        ("operators.0.every=3", "`every` needs a `duration`"),
        ("operators.0={duration = 4, every = 3}", "shifts of 4 every 3 overlap"),
        ("operators.0={duration = 4, open = 'Mon'}", "the working hours are given twice"),
        ("operators.0.name=Anna", "operators have numbers, not names"),
        (f"operators=[{'{},' * 1001}]", "operators: 1,001 entries exceed the limit of 1,000"),
        ("machines.m.operators=1", "did you mean 'operator'"),
        ("machines.m.operator=true", "it must be 'setup', 'always' or 'never'"),
        ("machines.m.places=-1", "machines.m.places: -1 is not a count"),
        ("places=1", "did you mean 'buffers.places'"),
        ("buffers.store=no", "it must be true or false"),
        ("fixtures=2", "a count for each kind"),
        ("fixtures.F=two", "fixtures.F: 'two' is not a count"),
        ("parts.p.fixture=F", r"\[fixtures\] has no 'F'; say how many"),
        ("parts.p.family=", "parts.p.family: '' is not allowed; it must be a name"),
        ("parts.p.setup=3", "the routing's setup column"),
        ("start=Monday", "start: Monday is not a date"),
        ("start=2027-03-01T06:00:00Z", "time zones .* not supported; write 2027-03-01T06:00:00$"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_setting_is_explained(write, setting, message):
    with pytest.raises(InputError, match=message):
        load(write(ROUTING, "s.toml"), dict([parse_setting(setting)]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[operators]\ncount = 2", r"a table \[\[operators\]\] for each entry"),
        ("[[operators]]\nstart = 06:00:00", "operators.0.start: 06:00:00 is not allowed"),
        ("[parts.p]\nfamily = 1", "it must be text in quotes"),
        ("start = 06:00:00", "start: 06:00:00 is not a date"),
        ("[setup]\nstart = 2027-03-01", "it belongs at the top of the file"),
    ],
)
def test_a_bad_key_in_a_file_is_explained(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write(ROUTING + text, "s.toml"))


@pytest.mark.parametrize("date", ["2027-03-01T00:00:00", "2027-03-01", '"2027-03-01 00:00"'])
def test_a_date_may_take_its_unit_from_the_routing(write, date):
    write("part,operation,machine,time (h)\np,1,m,5")
    text = f'routing = "routing.csv"\nstart = {date}\nmachines.m.operator = "always"\n'
    scenario = load(write(text + '[[operators]]\nopen = "Mon 06:00-14:00"', "s.toml"))
    assert [window[:3] for window in scenario.shop.operators.hours[0].away] == [
        (0, 6, 0),
        (14, 160, 168),
    ]
