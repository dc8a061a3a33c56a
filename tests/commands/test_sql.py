import pytest
from tests.support.datasets import read
from tests.support.outside import shared
from tests.support.studies import cli, write_library

from trialsql.formats.datasets.registry import open_dataset


@pytest.fixture
def study(tmp_path, monkeypatch):
    folder = write_library(
        tmp_path / "sdtm",
        dm={"USUBJID": ["001", "002"], "AGE": [63, 70]},
        qscg={"DOMAIN": ["QS"], "QSSEQ": [1]},
        qsmm={"DOMAIN": ["QS"], "QSCAT": ["MMSE"]},
        qsother={"DOMAIN": ["XQ"]},
    )
    (folder / "ae.csv").write_text("USUBJID,AETERM\n001,Rash\n001,NA\n", "utf-8")
    (folder / "broken.xpt").write_bytes(b"HEADER RECORD*******LIBRARY HEADER RECORD")
    (folder / "report.json").write_text('{"findings": []}', "utf-8")
    monkeypatch.chdir(folder)
    return folder


def csv(*arguments, **options):
    result = cli("sql", *arguments, "--csv", **options)
    assert result.exit_code == 0, result.stderr
    return result.stdout.splitlines()


def test_the_current_folder_is_the_library_and_formats_join(study):
    query = "SELECT AETERM, age FROM ae JOIN SDTM.DM USING (usubjid) ORDER BY 1"
    assert csv(query) == ["AETERM,AGE", "NA,63", "Rash,63"]


def test_a_table_is_readable(study):
    assert cli("sql", "FROM dm").stdout == "USUBJID  AGE\n───────  ───\n001       63\n002       70\n(2 rows)\n"


def test_a_script_comes_as_text_a_file_or_standard_input(study):
    script = "-- Old; ill\nCREATE TABLE dm AS FROM dm WHERE AGE > 65;\nSELECT 1;\nSELECT ';' AS x, AGE FROM dm; --"
    (study / "select from.sql").write_text(script, "utf-16")
    for arguments, given in ([script], None), (["select from.sql"], None), (["-"], script), ([], script):
        assert csv(*arguments, input=given) == ["x,AGE", ";,70"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT count(*) AS n FROM dm", ["n", "2"]),
        ("SELECT count(*) AS n FROM dm NATURAL JOIN ae", ["n", "2"]),
        ("SELECT count(DISTINCT d) AS n FROM ae AS d", ["n", "2"]),
        ("SELECT max(b) AS n FROM dm AS d(a, b)", ["n", "70"]),
        ("SELECT max(#2) AS n FROM dm", ["n", "70"]),
        ("SELECT max(COLUMNS('^A')) FROM dm", ["AGE", "70"]),
        ("SELECT _record FROM ae WHERE AETERM = 'NA'", ["_record", "2"]),
        ("WITH broken AS (SELECT 'sdtm.broken' AS x) FROM broken", ["x", "sdtm.broken"]),
        ("WITH DM AS (SELECT AGE FROM dm WHERE AGE = 70) SELECT max(AGE) AS n FROM dm", ["n", "70"]),
        ("FROM qs", ["DOMAIN,QSSEQ,QSCAT", "QS,1,", "QS,,MMSE"]),
        ("SELECT 1e10 AS a, [1, 2] AS b, true AS c, iso_date('2014') AS d", ["a,b,c,d", '10000000000,"[1, 2]",true,']),
    ],
)
def test_a_query_gets_all_that_it_reads(study, query, expected):
    assert csv(query) == expected


def test_the_catalog_lists_datasets_and_says_which_are_broken(study):
    result = cli("sql", "SELECT dataset, records, part_of, problem IS NOT NULL FROM catalog.datasets", "--csv")
    listed = ["ae,2,,false", "broken,,,true", "dm,2,,false", "qscg,1,qs,false", "qsmm,1,qs,false", "qsother,1,,false"]
    assert result.stdout.splitlines()[1:] == listed
    assert "broken.xpt: It is cut short" in result.stderr
    assert "report.json was left out" in result.stderr


def test_the_catalog_describes_variables():
    query = "SELECT variable_order, label, type, length, format FROM variables"
    query += " WHERE dataset = 'adsl' AND variable = 'TRTSDT'"
    assert (
        csv(query, "--lib", shared("data/cdiscpilot01/adam"))[1]
        == "11,Date of First Exposure to Treatment,date,8,DATE9."
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["FROM dmm"], "No library holds a dataset dmm. Did you mean dm?"),
        (["FROM sdtn.dm"], "There is no library sdtn. Did you mean sdtm?"),
        (["SELECT agee FROM dm"], "no variable agee in sdtm.dm. Did you mean AGE?"),
        (["FROM dm", "--lib", "a=.", "--lib", "b=."], "Write a.dm or b.dm"),
        (["FROM broken"], "broken.xpt: It is cut short"),
        (["FROM sdtm.report"], "JSON, but not Dataset-JSON"),
        (["SELECT 1;\n\nSELEC 2"], "line 3: DuckDB refused the query"),
        (["FROM statement"], "No library holds"),
        (["absent.sql"], "absent.sql: It cannot be read"),
        (["/* nothing */"], "There is no SQL"),
        (["CREATE TABLE t AS SELECT 1", "--csv"], "No statement gave a result"),
        (["FROM dm", "--out", "dm.parquet"], "would replace an input"),
        (["FROM qs", "--out", "qsmm.parquet"], "would replace an input"),
        (["FROM dm", "--out", "x.xpt", "--label", "AGEE=Age"], "Did you mean AGE?"),
    ],
)
def test_a_fault_is_one_clear_error(study, arguments, cause):
    result = cli("sql", *arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_study_yaml_names_libraries_and_how_they_are_read(study):
    (study / "lab.csv").write_bytes("ID;X;ADT;T\n1;1.234;01/02/2024;頭痛\n".encode("shift_jis"))
    settings = 'libraries: {raw: {path: sdtm, decimal: ",", date_order: DMY, encoding: shift-jis, text: ID}}'
    (study.parent / "study.yaml").write_text(settings, "utf-8")
    assert csv("SELECT ID || 'a', X, ADT, T FROM raw.lab")[1] == "1a,1234,2024-02-01,頭痛"
    (study.parent / "study.yaml").write_text(settings.replace("shift-jis", "klingon"), "utf-8")
    assert "klingon is not a known encoding" in cli("sql", "FROM raw.lab").stderr


def test_out_keeps_labels_and_takes_new_ones(tmp_path):
    query = "SELECT USUBJID, TRTSDT, AGE * 12 AS MONTHS FROM adam.adsl ORDER BY 1"
    out = tmp_path / "ages.xpt"
    arguments = ["--out", out, "--label", "months=Age in Months", "--dataset-label", "Ages", "--name", "adage"]
    assert cli("sql", query, "--lib", shared("data/cdiscpilot01/adam"), *arguments).exit_code == 0
    dataset = open_dataset(out)
    assert (dataset.name, dataset.label, read(out)["MONTHS"][0]) == ("ADAGE", "Ages", 756)
    labels = ["Unique Subject Identifier", "Date of First Exposure to Treatment", "Age in Months"]
    assert [variable.label for variable in dataset.variables] == labels


def test_metadata_files_are_tables(study):
    query = """SELECT (SELECT label FROM define_datasets WHERE dataset = 'DM'),
        (SELECT core FROM standard_variables WHERE domain = 'AE' AND variable = 'AETERM'),
        (SELECT term FROM terminology_terms WHERE codelist = 'NY' AND code = 'C48660')"""
    files = {
        "--define": "studies/cdisc01/define.xml",
        "--standard": "standards/library_csv/sdtmig-3.4",
        "--terminology": "terminology/sdtm/SDTM_Terminology_2016-06-24.txt",
    }
    arguments = [part for option, name in files.items() for part in (option, shared(f"data/{name}"))]
    assert csv(query, *arguments)[1] == "Demographics,Req,NA"
