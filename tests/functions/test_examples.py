"""Published and hand-derived values."""

import pytest
from tests.support.iso import results, value

pytestmark = pytest.mark.slow


def call(name, *arguments):
    return value(f"{name}({', '.join('NULL' if a is None else repr(a) for a in arguments)})")


@pytest.mark.parametrize(
    ("start", "end", "duration"),
    [
        ("2016-08-05T17:19", "2016-08-06T11:00", "PT17H41M"),
        ("2016-08-11T22:30", "2016-08-14T09:00", "P2DT10H30M"),
        ("2016-08-23T07:00", "2016-08-26T07:58", "P3DT58M"),
        ("2014-01-15", "2014-06-04", "P4M20D"),
        ("2014-01", "2014-06", "P5M"),
        ("2013-02-25", "2017-05-16", "P4Y2M21D"),
        ("2013", "2017", "P4Y"),
        ("2021-01-31", "2021-03-01", "P1M1D"),
        ("2021-03-31", "2021-02-27", "-P1M1D"),
        ("2021-04-05T10", "2021-04-05T10", "P0D"),
        ("2021-04-05T10:00", "2021-04-05T10:00:00.25", "PT0.25S"),
    ],
)
def test_a_duration_leads_from_its_start_to_its_end(start, end, duration):
    assert call("iso_duration", start, end) == duration
    assert call("iso_add", start, duration) == end


@pytest.mark.parametrize(
    ("start", "end", "duration"),
    [
        ("2013-02-25", "2017-05-16", "P4Y2M19D"),
        ("2014-01-15", "2014-06-04", "P4M20D"),
        ("2016-08-11T22:30", "2016-08-14T09:00", "P2DT10H30M"),
        ("2016-08-11", "2016-08-11", "P0W"),
        ("2013", "2017-01", "P4Y1M"),
        ("2012-05", "2016", "P3Y7M"),
        ("2012-12-15", "2016", "P2Y11M16D"),
        ("2017-05-16", "2013-02-25", "-P4Y2M19D"),
        ("2012-05", None, "NULL"),
        ("--05-01", "2016", "NULL"),
    ],
)
def test_durations_as_sas_gives_them(start, end, duration):
    assert call("iso_duration_sas", start, end) == duration


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("iso_duration_seconds", ["P1D"], "86400.0"),
        ("iso_duration_seconds", ["P1M2D"], "2764800.0"),
        ("iso_duration_seconds", ["PT14H23M"], "51780.0"),
        ("iso_duration_seconds", ["P3M12DT6H30M"], "8836200.0"),
        ("iso_duration_seconds", ["-PT1.1H"], "-3960.0"),
        ("iso_duration_seconds", ["P2.5W"], "1512000.0"),
        ("iso_duration_seconds", ["-P0D"], "0.0"),
        ("iso_add", ["2016-04-05", "P6D"], "2016-04-11"),
        ("iso_add", ["2017-02-15", "P1M11D"], "2017-03-26"),
        ("iso_add", ["2016-11-17", "P3W"], "2016-12-08"),
        ("iso_add", ["2014-08-22", "P3M12D"], "2014-12-04"),
        ("iso_add", ["2020-02-29", "P1Y"], "2021-02-28"),
        ("iso_add", ["2020", "P1.5Y"], "2021-07"),
        ("iso_add", ["2020-01-01", "PT48H"], "2020-01-03"),
        ("iso_add", ["2020-01-01T23:50+02:00", "PT0.25H"], "2020-01-02T00:05+02:00"),
        ("iso_add", ["2003---15", "P1D"], "NULL"),
        ("iso_add", ["9999-12-31", "P1D"], "NULL"),
        ("iso_subtract", ["0001-01-01", "P1M"], "NULL"),
        ("iso_duration", ["2021-04-05T10:00+02:00", "2021-04-05T10:00Z"], "PT2H"),
        ("iso_duration", ["2014-01", "2014-06-04"], "NULL"),
        ("iso_duration_format", ["P1.5D", "long"], "P0Y0M1.5D"),
        ("iso_duration_format", ["P3W", "long"], "P3W"),
        ("iso_interval", ["20160805T1719", "2016-08-06T11:00", "dt/dt"], "2016-08-05T17:19/2016-08-06T11:00"),
        ("iso_interval", ["2016-08-05T17:19", "2016-08-06T11:00", "du/dt"], "P0Y0M0DT17H41M0S/2016-08-06T11:00"),
        ("iso_interval", ["2021-01-31", "2021-02-28", "du/dt"], "P0Y0M28DT0H0M0S/2021-02-28"),
        ("iso_interval", ["2021-04-10", "2021-04-01", "dt/dt"], "NULL"),
        ("iso_interval_end", ["20210401/P3D"], "2021-04-04"),
        ("iso_interval_start", ["2021-04-01"], "NULL"),
        ("iso_time", ["2003-12-15T-:15"], "NULL"),
        ("iso_time", ["2003-12-15T13:-:17"], "NULL"),
        ("iso_time", ["T142237"], "14:22:37"),
        ("iso_datetime", ["2021-04-05T10:00:00+02:00"], "2021-04-05 10:00:00"),
        ("iso_datetime", ["2021-04-05 10:00"], "NULL"),
        ("iso_format", ["2003-12-15T-:15-05:00"], "2003-12-15T-:15-05:00"),
        ("iso_format", ["2003-12-15T-:15", "hour"], "2003-12-15"),
        ("iso_format", ["2003---15", "day", "basic"], "2003---15"),
        ("iso_format", ["2003-12-15T10:00Z", "day", "basic"], "20031215"),
        ("iso_format", ["2003-12-15T10:00:01+05:30", "millisecond", "basic"], "20031215T100001.000+0530"),
        ("iso_from_sas_date", [-1], "1959-12-31"),
        ("iso_from_sas_datetime", [1893456000], "2020-01-01T00:00:00"),
        ("iso_from_sas_datetime", [-0.25], "1959-12-31T23:59:59.75"),
        ("iso_compare", ["2003---15", "2003-12-20"], "before"),
        ("iso_compare", ["2021", "2021"], "unknown"),
        ("iso_compare", ["2021-04-05", "2021-04-05"], "same"),
        ("iso_compare", ["2021-04-05", "2021-04-05T10:00"], "unknown"),
        ("iso_compare", ["2021-04-05T10:00+02:00", "2021-04-05T08:00Z"], "same"),
        ("iso_compare", ["--12-15", "2021"], "unknown"),
        ("iso_compare", ["soon", "2021"], "NULL"),
        ("iso_impute_date", ["2003---15", "last"], "2003-12-15"),
        ("iso_impute_date", ["2003---31", "mid"], "2003-07-31"),
        ("iso_impute_date", ["2021-02", "06-30"], "2021-02-28"),
        ("iso_impute_date", ["2021", "07-01"], "2021-07-01"),
        ("iso_impute_date", ["2021-02-03", "middle"], "NULL"),
        ("iso_impute_date_within", ["2003---15", "first", "2003-06-20", None], "2003-07-15"),
        ("iso_impute_date_within", ["--02-10", "first", "2003-06-20", None], "2004-02-10"),
        ("iso_impute_date_within", ["soon", "first", "2003-06-20", None], "NULL"),
        ("iso_impute_datetime", ["2003-12-15T-:15", "first", "last"], "2003-12-15 23:15:59"),
        ("iso_impute_datetime", ["2003-12-15", "first", "mid"], "2003-12-15 12:00:00"),
        ("iso_impute_datetime", ["2003-12-15T10", "first", "08:30"], "2003-12-15 10:30:00"),
        ("iso_impute_datetime", ["2003-12", "first", "first", "hour"], "NULL"),
        ("iso_impute_end", ["2021-03-10", "2021-03", None, "2021-03-20"], "2021-03-20"),
        ("iso_impute_end", ["2021-03-25", "2021-03", None, "2021-03-20"], "2021-03-31"),
        ("iso_impute_end", ["2021-03-25", None, None, "2021-04-20"], "NULL"),
        ("iso_time_flag", ["2003-12-15T-:15", "2003-12-15T00:15"], "H"),
        ("iso_time_flag", ["2003-12-15T10:15", "2003-12-15T10:15"], "S"),
        ("iso_time_flag", ["2003---15T10:15:01", "2003-01-15T10:15:01"], "NULL"),
        ("iso_is_emergent", ["2021-06-20T08:00", None, "2021-06-20T09:00"], "false"),
        ("iso_is_emergent", ["2021-06-20", None, "2021-06-20T09:00"], "true"),
        ("iso_is_emergent", ["2021-07", None, "2021-05-01", "2021-06-01", 30], "true"),
        ("iso_is_emergent", [None, None, "2021-06-20"], "true"),
        ("iso_is_emergent", ["2021-06-20", None, None], "false"),
        ("iso_is_emergent", ["soon", None, "2021-06-20"], "NULL"),
    ],
)
def test_hand_derived(name, arguments, expected):
    assert call(name, *arguments) == expected


def assert_verdicts(function, valid, invalid):
    verdicts = dict(zip(valid + invalid, results(f"{function}(s)", s=valid + invalid), strict=True))
    assert verdicts == dict.fromkeys(valid, True) | dict.fromkeys(invalid, False)


def test_only_extended_notation_is_valid():
    assert_verdicts(
        "iso_is_valid",
        valid=["2021", "2021-04-05T09", "2021---31", "--02-29", "-----T07:15", "2003-12-15T-:15", "2003-12--T10"],
        invalid=["20210405", "2021-4-5", "2021-02-29", "2021-04-05 10:00", "2021----05", "2021--", "0000", "2021\n"],
    )


def test_the_grammar_of_durations():
    assert_verdicts(
        "iso_duration_is_valid",
        valid=["P2.5W", "PT0.25H", "PT36H", "-PT10M", "P1Y2M3DT4H5M6.5S"],
        invalid=["P2W3D", "P", "P1DT", "P1.5DT2H", "PT.5H", "PT", "P1H", "P1D2M", "p1d", "P-1D", "P1.Y", ""],
    )


def test_zones_and_intervals():
    assert_verdicts(
        "iso_is_valid",
        valid=["2021-04-05T10:00:00+02:00", "2021-04-01/2021-04-10", "2021-04-01/P3D", "P3D/2021-04", "2021-04/2021"],
        invalid=["2021-04-10/2021-04-01", "2021-04-05Z", "2021-04-01/-P3D", "P1D/P2D", "2021/", "2021/2022/2023"],
    )


def imputed_event(start, end, first_dose):
    began, ended = (call(name, start, end, first_dose) for name in ("iso_impute_start", "iso_impute_end"))
    flags = [call("iso_date_flag", s, None if made == "NULL" else made) for s, made in [(start, began), (end, ended)]]
    return began, flags[0], ended, flags[1]


def test_an_imputed_start_stays_before_a_partial_end():
    assert imputed_event("2021", "2021-03", "2021-06-10") == ("2021-01-01", "M", "2021-03-31", "D")
    assert call("iso_is_emergent", "2021", "2021-03", "2021-06-10") == "false"


def test_bounds_that_conflict():
    assert imputed_event("2021-06", "2021-06-10", "2021-06-20") == ("2021-06-01", "D", "2021-06-10", "NULL")


@pytest.mark.parametrize("empty", ["", None])
def test_a_year_comes_only_from_a_bound(empty):
    assert imputed_event(empty, None, "2021-06-20") == ("2021-06-20", "Y", "NULL", "NULL")
    assert imputed_event(empty, None, None) == ("NULL",) * 4
    assert call("iso_impute_date", empty, "first", "year") == "NULL"
