import csv
from collections import Counter

import pytest
from lxml import etree
from pypdf import PdfReader
from tests.support.outside import shared
from tests.support.pages import page_texts
from tests.support.studies import cli

import trialsql
from trialsql.demo.folder import write_demo

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "étude 1"
    run = cli("demo", folder)
    assert (run.exit_code, run.stderr) == (0, "")
    named = [line.strip().split("  ")[0] for line in run.stdout.partition("or start with:\n")[2].splitlines()[:3]]
    assert all((folder / path).is_file() for path in named) and len(named) == 3
    return folder


def table(demo, name, *columns):
    with (demo / "outputs" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(file)]


def test_every_spec_has_an_output_in_the_index(demo):
    specs = [path for path in (demo / "specs").iterdir() if path.suffix in (".yaml", ".sas")]
    pages = [path.name for path in (demo / "outputs").glob("*.html") if path.name != "index.html"]
    index = (demo / "outputs" / "index.html").read_text(encoding="utf-8")
    assert len(pages) == len(specs) and all(page in index for page in pages)


def test_the_check_finds_just_what_was_planted(demo):
    assert Counter(table(demo, "check.findings", "rule", "dataset")) == {
        ("date-invalid", "CM"): 1,
        ("serious-without-criterion", "AE"): 1,
        ("term-not-in-closed-codelist", "AE"): 1,
        ("value-not-in-define-codelist", "AE"): 1,
        ("actual-arm-differs", "DM"): 2,
        ("baseline-duplicated", "LB"): 14 * 4,
        ("baseline-duplicated", "VS"): 14 * 3,
        ("baseline-result-missing", "LB"): 2 * 4,
        ("baseline-result-missing", "VS"): 2 * 3,
        ("permissible-variable-empty", "IE"): 1,
        ("permissible-variable-empty", "VS"): 1,
    }
    assert ("error",) not in table(demo, "check.rules", "status")


def test_the_adam_datasets_pass_and_agree_with_dm(demo):
    spec = {"kind": "check", "id": "adam", "library": str(demo / "adam"), "sdtm": str(demo / "sdtm")}
    # They have no define.xml, and QUERIES is a lookup, not an analysis dataset.
    assert set(trialsql.run(spec).tables["issues"]["dataset"].to_pylist()) <= {None, "QUERIES"}


@pytest.mark.parametrize("name", ["sdtm/define.xml", "outputs/csdrg.define.xml"])
def test_define_xml_is_valid(demo, name):
    schema = etree.XMLSchema(file=str(shared("data/define/schema/2.1/cdisc-define-2.1/define2-1-0.xsd")))
    schema.assertValid(etree.parse(demo / name))


def test_the_guide_shows_every_reason_and_one_field_without(demo):
    fields = table(demo, "csdrg.not_submitted", "page", "form", "variable", "label", "reason")
    assert {digit for *_, reason in fields for digit in reason.split(", ")} == {*"1234567", ""}
    assert ("1", "Demographics", "", "Local chart number", "3") in fields
    assert table(demo, "csdrg.todo", "key") == [("not_submitted.reasons",)]


def test_the_guide_shows_every_baseline_scenario(demo):
    """Each pattern is planted in two subjects, and a twice over, for four laboratory tests and three vital signs."""
    subjects = {"a": 4, "b": 2, "c": 2, "d": 2, "e": 2, "missing": 2, "unclassified": 2}
    assert table(demo, "csdrg.baseline_summary", "domain", "scenario", "cases", "subjects") == [
        (domain, scenario, str(tests * number), str(number))
        for domain, tests in (("LB", 4), ("VS", 3))
        for scenario, number in subjects.items()
    ]


def test_the_guide_shows_the_other_five_things(demo):
    assert ("VS", "VSLOC", "Perm") in table(demo, "csdrg.empty_variables", "domain", "variable", "core")
    assert table(demo, "csdrg.deviation_differences", "status") == [("not in DV",)]
    left_out = {variable for (variable,) in table(demo, "csdrg.raw_not_submitted", "variable")}
    on_crf = {variable for (variable,) in table(demo, "csdrg.not_submitted", "variable") if variable}
    assert left_out == on_crf | {"PROJECT", "SUBJECT", "RECORDID"}
    assert len(table(demo, "csdrg.not_treated", "usubjid")) == 3
    assert table(demo, "csdrg.long_methods", "oid") == [("MT.BLFL",)]
    pdf = demo / "outputs" / "csdrg.pdf"
    assert "Method.MT.BLFL" in PdfReader(pdf).named_destinations
    text = " ".join(" ".join(page_texts(pdf.read_bytes())).split())
    assert "Central laboratory LB" in text and "The sources disagree for 1 subject." in text


def test_writing_again_gives_the_same_data_and_keeps_an_edited_spec(demo, tmp_path):
    write_demo(tmp_path)
    edited = tmp_path / "specs" / "adverse_events.yaml"
    edited.write_text("# mine", encoding="utf-8")
    (tmp_path / "adam" / "adsl.xpt").write_bytes(b"damaged")
    assert write_demo(tmp_path) == [edited]
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert [path for path in files if path.read_bytes() != (demo / path.relative_to(tmp_path)).read_bytes()] == [edited]


def test_a_folder_that_is_not_a_demo_is_left_alone(tmp_path):
    (tmp_path / "study.yaml").write_text("libraries: {}", encoding="utf-8")
    run = cli("demo", tmp_path)
    assert run.exit_code == 2 and "not a demo" in run.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["study.yaml"]
