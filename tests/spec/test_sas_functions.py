"""Each expectation is worked out by hand from SAS's documented rules, and holds on DuckDB and on PostgreSQL."""

from datetime import date, datetime, time

import pyarrow as pa
import pytest

import trialsql
from trialsql.backends.connect import open_engine
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.expressions import sas_condition

ROWS = pa.table(
    {
        "ID": [1.0, 2.0, 3.0, 4.0, 5.0],
        "TERM": ["SKIN RASH", "rash-like, mild", "CRASH", None, "A//B"],
        "CODE": ["AB", "A B", None, "ABC", "B"],
        "GRADE": ["3", " 12.5", "<1", None, "-1e2"],
        "DTC": ["2020-02-29T10:00", "2021-02-29", "2020-03", None, "20200301"],
        "DAY": ["29feb2020", "1MAR2020", "31APR2020", None, "UNK"],
        "X": [0.25, 1.005, -2.5, None, 100.0],
        "D": [date(2020, 2, 29), None, date(1959, 12, 31), date(2020, 3, 1), None],
        "DT": [datetime(2020, 1, 1, 14, 30, 59, 750000), datetime(1959, 12, 31, 23, 59, 59, 500000), None, None, None],
        "T": [time(14, 30, 59, 750000), time(9), None, None, None],
    }
)
VARIABLES = [
    *(Variable(name, "text") for name in ("TERM", "GRADE", "DTC", "DAY")),
    *(Variable(name, "number") for name in ("ID", "X")),
    *(Variable("CODE", "text", length=3), Variable("D", "date"), Variable("DT", "datetime"), Variable("T", "time")),
]
MEANINGS = {
    "DT + 0 = '01JAN2020:14:30:59.75'dt": "1",
    "DT + 0 = -0.5": "2",
    "T + 0 = 52259.75": "1",
    "timepart(DT) = T and timepart(DT) > '14:30:59't": "1",
    "hour(DT) = 23 and minute(T) = 0": "2",
    ".z < X < 3": "123",
    ".Z >= X": "4",
    "round(X, 0.1) = 0.3": "1",
    "round(X, .01) = 1.01": "2",
    "round(X, 5) in (-5, 100)": "35",
    "input(GRADE, best.) >= 3": "12",
    "input(GRADE, ?? 8.) = .": "34",
    "input(GRADE, 3.) = 12": "2",
    "input(DTC, yymmdd10.) >= '29FEB2020'd": "15",
    "input(substr(DTC, 1, 10), e8601da.) = D": "125",
    "input(DAY, date9.) in ('29FEB2020'd, '01MAR2020'd)": "12",
    "put(ID, 1.) = '2'": "2",
    "put(ID, best.) = '2'": "",
    "strip(put(X, best.)) in ('0.25', '-2.5', '100', '.')": "1345",
    "put(X, 5.1) in ('  0.3', ' -2.5', '100.0')": "135",
    "put(X, z3.) in ('001', '-03')": "23",
    "put(X, 2.) = '**'": "5",
    "put(D, yymmdd10.) = '2020-02-29' or put(D, date9.) = '31DEC1959'": "13",
    "put(TERM, $4.) = 'SKIN'": "1",
    "scan(TERM, 2) in ('RASH', 'like', 'B')": "125",
    "scan(TERM, -1) = 'mild' or scan(TERM, -2) = 'A'": "25",
    "scan(TERM, 2, ',') = ' mild'": "2",
    "scan(TERM, 2) = ''": "34",
    "prxmatch('/rash/i', TERM)": "123",
    "prxmatch('/\\bRASH\\b|^[a-c]\\//io', TERM) > 0": "125",
    "prxmatch('/RASH/', TERM) = 6": "1",
    "prxmatch('/RASH/', TERM) = 0": "245",
    "prxmatch('/B$/', CODE)": "2",
    "prxmatch('/B$/', trim(CODE))": "125",
    "findw(TERM, 'RASH')": "1",
    "findw(TERM, 'RASH') = 6": "1",
    "findw(TERM, 'RASH', , 'i') > 0": "12",
    "findw(TERM, 'rash', ' ', 'i') or indexw(TERM, 'CRASH') = 1": "13",
    "catx('-', CODE, GRADE, ID) in ('AB-3-1', '<1-3', 'A B-12.5-2')": "123",
    "cats(CODE, X) = 'ABC.'": "4",
    "tranwrd(TERM, 'RASH', 'X') = 'CX'": "3",
    "tranwrd(CODE, ' ', '_') in ('AB_', 'A_B')": "12",
    "propcase(TERM) in ('Skin Rash', 'Rash-Like, Mild', 'CRASH')": "12",
    "strip(propcase(TERM)) ne 'Crash'": "1245",
    "propcase(TERM) = 'Skin rash'": "",
    "ifn(X > 1, 1, 0) = 1": "25",
    "ifn(X, 1, 2, 3) = 3": "4",
    "ifc(ID = 1, 'a', CODE) in ('a', 'B')": "15",
    "D = mdy(2, 29, 2020)": "1",
    "mdy(ID, 30, 2020) = .": "2",
    "mdy(3, ID, 20) = '04MAR2020'd": "4",
}


@pytest.fixture(scope="module", params=[None, "postgres"])
def engine(request):
    with open_engine(request.param and request.getfixturevalue(request.param)) as engine:
        engine.put("given", ROWS)
        yield engine


@pytest.mark.parametrize(("where", "rows"), MEANINGS.items())
def test_sas_meaning(engine, where, rows):
    kept = engine.query(f'SELECT "ID" AS id FROM given WHERE {sas_condition(where, VARIABLES)} ORDER BY 1')
    assert "".join(str(int(row)) for row in kept.column(0).to_pylist()) == rows


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("prxmatch('/a(?=b)/', TERM)", "from `\\(\\?=b"),
        ("prxmatch('/a$/', TERM)", "trailing blanks of TERM"),
        ("prxmatch('/a)/', TERM)", "not valid"),
        ("tranwrd(TERM, ' ', '_') = 'A'", "trailing blanks of TERM"),
        ("input(GRADE, 8.2) = 1", "informat 8.2"),
        ("put(TERM, $sev.) = 'A'", "format \\$SEV."),
        ("propcase(TERM) < 'B'", "result of PROPCASE"),
        ("index(propcase(TERM), 'B')", "result of PROPCASE"),
        ("findw(TERM, 'A', ' ', 'e') = 2", "only with the modifier"),
        ("round(X, ID) = 1", "positive constant"),
        (".z <= X", "special missing"),
    ],
)
def test_other_uses_are_refused_by_name(where, message):
    with pytest.raises(SpecError, match=message):
        sas_condition(where, VARIABLES)


def events_where(folder, where):
    (folder / "adsl.csv").write_text("USUBJID,SAFFL,TRT01A,TRTSDT\nA,Y,Drug,2020-01-01\n")
    (folder / "adae.csv").write_text("USUBJID,AEDECOD,ASTDT,ADURN\nA,Rash,43862,70\n")
    spec = {"kind": "occurrence", "id": "T", "data": "adam.adae", "where": where, "levels": ["AEDECOD"]}
    return trialsql.run(spec, libraries={"adam": folder})


@pytest.mark.parametrize(
    "where",
    [
        "ASTDT >= '01MAR2020'd",
        "ASTDT in ('01MAR2020'd)",
        "coalesce(ASTDT, 0) + 1 between '01JAN2020'd and mdy(3, 1, 2020)",
        "ASTDT <= TRTSDT + 30",
        "ASTDT - TRTSDT > 30",
        "TRTSDT - ASTDT > 30",
    ],
)
def test_a_date_does_not_meet_a_plain_number_from_csv(tmp_path, where):
    with pytest.raises(SpecError, match="ASTDT is taken as a date or time"):
        events_where(tmp_path, where)


def test_plain_numbers_from_csv_still_serve_as_lengths_of_time(tmp_path):
    where = "TRTSDT + ADURN > '01MAR2020'd and ASTDT > 43861 and ASTDT - 21916 = '01FEB2020'd"
    assert "Rash" in events_where(tmp_path, where).tables["cells"].column("label").to_pylist()
