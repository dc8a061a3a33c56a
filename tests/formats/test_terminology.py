import pytest
from tests.support.outside import shared

from trialsql.errors import DataError
from trialsql.formats.standards.terminology import read_terminology

HEADER = "Code|Codelist Code|Codelist Extensible (Yes/No)|Codelist Name|CDISC Submission Value|CDISC Definition"


def release(folder, *lines, name="SDTM Terminology 2021-03-26.txt"):
    path = folder / name
    path.write_text("\n".join([HEADER, *lines]).replace("|", "\t"), encoding="utf-8")
    return read_terminology(path)


def terms(found, *columns):
    return [tuple(row[column] for column in columns) for row in found.tables["terminology_terms"].to_pylist()]


def test_na_is_a_term(tmp_path):
    lines = [f"C{number}|C66742||No Yes|{term}|" for number, term in enumerate(["N", "NA", "U", "Y"])]
    found = release(tmp_path, "C66742||No|No Yes|NY|", *lines)
    assert terms(found, "codelist", "term") == [("NY", "N"), ("NY", "NA"), ("NY", "U"), ("NY", "Y")]
    assert found.tables["terminology_codelists"]["extensible"].to_pylist() == [False]
    assert (found.package, found.release) == ("SDTM", "2021-03-26")


def test_one_code_keeps_its_own_term_in_each_list(tmp_path):
    found = release(tmp_path, "C8||Yes|P|P|", "C1|C8||P|ng/mL|", "C9||Yes|U|U|", "C1|C9||U|ug/L|")
    assert terms(found, "codelist", "code", "term") == [("P", "C1", "ng/mL"), ("U", "C1", "ug/L")]


def test_a_stray_quote_swallows_no_terms(tmp_path):
    found = release(tmp_path, "C8||Yes|P|P|", 'C1|C8||P|A|"Opens', "C2|C8||P|B|plain", 'C3|C8||P|C|5" long')
    assert terms(found, "term") == [("A",), ("B",), ("C",)]


def test_a_blanked_term_and_another_kind_of_file_are_refused(tmp_path):
    with pytest.raises(DataError, match="line 3: CDISC Submission Value is blank"):
        release(tmp_path, "C66742||No|No Yes|NY|", "C48660|C66742||No Yes||")
    (tmp_path / "dm.csv").write_text("USUBJID,AGE\n1,50\n", encoding="utf-8")
    with pytest.raises(DataError, match="not terminology"):
        read_terminology(tmp_path / "dm.csv")


def test_text_excel_and_odm_of_one_release_agree():
    stem = "data/terminology/adam/ADaM_Terminology_2022-03-25"
    text, *others = (read_terminology(shared(f"{stem}.{suffix}")) for suffix in ("txt", "xls", "odm.xml"))
    for other in others:
        for name, order in (("terminology_codelists", ["codelist"]), ("terminology_terms", ["codelist", "term"])):
            keys = [(column, "ascending") for column in order]
            assert other.tables[name].sort_by(keys).to_pylist() == text.tables[name].sort_by(keys).to_pylist()


@pytest.mark.parametrize(
    ("name", "date"),
    [("2014-06.odm.xml", "2014-06-27"), ("2016-06-24.txt", "2016-06-24"), ("2025-03.txt.gz", "2025-03")],
)
def test_public_releases_have_their_date_and_the_term_na(name, date):
    found = read_terminology(shared(f"data/terminology/sdtm/SDTM_Terminology_{name}"))
    assert (found.package, found.release) == ("SDTM", date)
    assert sorted(term for codelist, term in terms(found, "codelist", "term") if codelist == "NY") == [
        "N",
        "NA",
        "U",
        "Y",
    ]


def test_library_csv_names_its_own_release(tmp_path):
    renamed = tmp_path / "download.csv"
    renamed.write_bytes(shared("data/terminology/adam/ADaM_CT_2025-09-26.csv").read_bytes())
    found = read_terminology(renamed)
    assert (found.package, found.release) == ("ADaM", "2025-09-26")
    assert ("APCH1PC", "APCH1TPS") in terms(found, "codelist", "term")
