"""Operators and operations on a small study, above all those that no published rule uses. Records are found by hand."""

import pytest
from tests.analyses.check.cdisc.brought import rule, save
from tests.analyses.check.studies import METADATA, found, spec_for
from tests.support.engines import assert_same_tables

import trialsql

pytestmark = pytest.mark.slow

STUDY = {
    "dm": "DOMAIN, USUBJID, AGE:n, SEX, RFSTDTC\nDM, S1, 50, F, 2021-03-10\nDM, S2, 20, x, 2021-03",
    "ae": """
        DOMAIN, USUBJID, AESEQ:n, AETERM, AEDECOD, AESTDTC, AEENDTC, AEDUR, AESPID, AEREFID, AELNKID
        AE, S1, 1, Rash, RASH, 2021-03-09, 2021-03-09T10:00, P1.5D, 1.0, AETERM, A
        AE, S1, 3, O'Brien; Rash, Rash, 2021-04-05T10:00+02:00, 2021-04-05T09:00Z, P1.5DT2H, 2.6, AEDECOD, B
        AE, S1, 2, ab/cd, , 2021-02-29, 2020-02-29, -P2W, x
        AE, S2, 1, , , 2021-04, 2022-04-30, PT
        AE, S3, 1, a/bc, Cold, 2021---31, , P1W2D, 1""",
    "cm": "DOMAIN, USUBJID, CMSEQ:n, CMTRT, CMLNKID\nCM, S1, 1, Cream, A\nCM, S1, 2, Cold, C",
    "co": "DOMAIN, COVAL, COVAL1, COVAL2\nCO, a, b\nCO, a, , c",
    "suppae": "RDOMAIN, USUBJID, IDVAR, IDVARVAL, QNAM, QVAL\nAE, S1, AESEQ, 3.0, AEX, Y\nAE, S2, AESEQ, 9, AESEV, N",
    "relrec": "RDOMAIN, USUBJID, IDVAR, IDVARVAL, RELID\nAE, , AELNKID, , 1\nCM, , CMLNKID, , 1",
}
BY_SUBJECT = "[{id: $x, operator: distinct, name: AETERM, group: [USUBJID]}, {id: $y, operator: distinct, name: AEDECOD, group: [USUBJID]}]"  # noqa: E501
SPLIT = "[{id: $x, operator: split_by, name: AETERM, delimiter: ;}, {id: $y, operator: distinct, name: AEDECOD}]"


def case(name, operator, records, more="", domain="AE", **keys):
    return f"{{name: {name}, operator: {operator}, {more}}}", records, domain, keys


def operation(text, operator, records, more="", name="$x", domain="AE"):
    return case(name, operator, records, more, domain, Operations=f"[{{id: $x, operator: {text}}}]")


CASES = [
    case("AESPID", "equal_to", [], "value: AESEQ"),
    case("AESPID", "equal_to", [1, 5], "value: AESEQ, type_insensitive: true"),
    case("AESPID", "equal_to", [1, 2, 5], "value: AESEQ, round_values: true"),
    case("AETERM", "equal_to", [1], "value: AEREFID, value_is_reference: true"),
    case("AETERM", "not_equal_to_case_insensitive", [2, 3, 5], "value: AEDECOD"),
    case("AETERM", "equal_to", [2], 'value: "O\'Brien; Rash"'),
    case("AETERM", "equal_to", [], 'value: "x\' OR 1 = 1 --"'),
    case("AETERM", "shorter_than", [1, 4, 5], "value: 5"),
    case("AETERM", "has_equal_length", [1, 4, 5], "value: AEDECOD"),
    case("AETERM", "suffix_equal_to", [1, 2], "suffix: 4, value: Rash"),
    case("AETERM", "ends_with", [2], "value: AEDECOD"),
    case("AETERM", "contains_case_insensitive", [1, 2], "value: RASH"),
    case("AEDECOD", "is_contained_by_case_insensitive", [1, 2], "value: [rash, fever]"),
    case("AEDECOD", "is_contained_by", [2], "value: AETERM"),
    case("AEDECOD", "contains_all", [1, 2, 3, 4, 5], "value: [Rash, Cold]"),
    case("AEDECOD", "contains_all", [], "value: [Rash, Fever]"),
    case("AETERM", "split_parts_have_unequal_length", [5]),
    case("AETERM", "matches_regex", [1], "value: '(?i)rASH'"),
    case("AETERM", "matches_regex", [3, 5], r"value: '^(?!R)(?=.*/)[^\d]+$'"),
    case("AETERM", "not_matches_regex", [2, 3, 5], r"value: '\w+\Z'"),
    case("AETERM", "is_not_title_case", [3, 5]),
    case("COVAL", "additional_columns_empty", [2], domain="CO"),
    case("AESEQ", "target_is_not_sorted_by", [1, 2, 3], "within: USUBJID, value: [{name: AESTDTC, sort_order: desc}]"),
    case("AESEQ", "target_is_not_sorted_by", [4, 5], "value: [{name: USUBJID}], strict_incremental_ordering: true"),
    case("variable_max_size", "equal_to", [4], "value: 13", Rule_Type="Variable Metadata Check"),
    case("AESTDTC", "invalid_date", [3]),
    case("AEENDTC", "is_complete_date", [1, 2, 3, 4]),
    case("AESTDTC", "date_less_than", [2, 4], "value: AEENDTC"),
    case("AEENDTC", "date_greater_than", [1, 2, 4], "value: AESTDTC"),
    case("AEENDTC", "date_equal_to", [1], "value: AESTDTC, date_component: auto"),
    case("AEENDTC", "date_equal_to", [1, 2, 4], "value: AESTDTC, date_component: month"),
    case("AEENDTC", "date_less_than", [3], "value: '2021', date_component: year"),
    case("AEDUR", "invalid_duration", [2, 4, 5]),
    case("AEDUR", "invalid_duration", [2, 3, 4, 5], "negative: false"),
    case("DOMAIN", "has_same_values", [1, 2, 3, 4, 5]),
    case("AESEQ", "is_not_ordered_set", [1, 2, 3], "value: USUBJID"),
    case("USUBJID", "is_not_ordered_by", [1, 2, 3, 4, 5], "order: dsc"),
    case("USUBJID", "is_not_ordered_by", []),
    case("AEDECOD", "non_empty_within_except_last_row", [1], "value: USUBJID, ordering: AESEQ"),
    case("USUBJID", "present_on_multiple_rows_within", [1, 2, 3], "within: DOMAIN, value: 2"),
    case("$x", "shares_exactly_one_element_with", [1, 2, 3], "value: $y", Operations=BY_SUBJECT),
    case("$x", "shares_no_elements_with", [4, 5], "value: $y", Operations=BY_SUBJECT),
    case("$x", "is_contained_by", [1, 2], "value: $y", Operations=SPLIT),
    case("$y", "not_contains_all", [2, 3, 5], "value: $x", Operations=SPLIT),
    case("$z", "empty", [1, 4], Operations=SPLIT[:-1] + ", {id: $z, operator: minus, name: $x, subtract: $y}]"),
    operation("max, name: AESEQ, group: [USUBJID]", "equal_to", [2, 4, 5], "value: AESEQ"),
    operation("mean, name: AGE, domain: DM", "equal_to", [1, 2, 3, 4, 5], "value: 35"),
    operation("min, name: AEDECOD", "equal_to", [5], "value: AEDECOD"),
    operation("record_count, filter: {AETERM: a&}, group: [USUBJID]", "equal_to", [4], "value: 0"),
    operation("record_count, domain: CM, group: [CMTRT], group_aliases: [AEDECOD]", "equal_to", [5], "value: 1"),
    operation("dy, name: --STDTC", "is_contained_by", [1, 2], "value: [-1, 27]"),
    operation("variable_is_null, name: --SEV", "equal_to", [1, 2, 3, 4, 5], "value: true"),
    operation("variable_is_null, name: --DECOD", "equal_to", [], "value: true"),
    operation("variable_value_count, name: --LNKID", "value_has_multiple_references", [1], "value: $x", "--LNKID"),
    operation("map, map: [{USUBJID: S1, AESEQ: 2, output: a}, {USUBJID: S2, output: b}]", "non_empty", [3, 4]),
    operation("codelist_terms, codelists: [NY]", "is_contained_by", [1, 2], "value: $x", "QVAL", "SUPPAE"),
    operation("codelist_extensible, codelist: NY", "equal_to", [1, 2], "value: false", domain="DM"),
    operation("name_referenced_variable_metadata, name: QNAM", "non_empty", [2], name="$x_label", domain="SUPPAE"),
    operation("standard_domains", "is_contained_by", [1, 2], "value: $x", "RDOMAIN", "SUPPAE"),
    operation(
        "valid_external_dictionary_value, name: CMTRT, external_dictionary_type: unii, case_sensitive: false",
        "equal_to",
        [2],
        "value: false",
        domain="CM",
    ),
    case("AGE", "empty", [], Match_Datasets="[{Name: DM, Keys: [USUBJID]}]"),
    case("DM.AGE", "empty", [5], Match_Datasets="[{Name: DM, Keys: [USUBJID], Join Type: left}]"),
    case("CMSEQ", "equal_to", [5], "value: 2", Match_Datasets="[{Name: CM, Keys: [{Left: --DECOD, Right: --TRT}]}]"),
    case("AEX", "equal_to", [2], "value: Y", Match_Datasets="[{Name: SUPP--, Keys: [USUBJID]}]"),
    case("RELREC.**TRT", "equal_to", [1], "value: Cream", Match_Datasets="[{Name: RELREC}]"),
    case(
        "AEDECOD",
        "equal_to",
        [1],
        "value: Rash",
        "SUPPAE",
        Match_Datasets="[{Name: SUPP--, Child: true, Keys: [USUBJID, IDVAR, IDVARVAL]}]",
    ),
    case("AESEQ", "equal_to", [None], "value: 1", Sensitivity="Dataset"),
    case("AESEQ", "less_than", [1, 4, 5], "value: 3", Sensitivity="Group", Grouping_Variables="[USUBJID]"),
    case(
        "variable_has_empty_values",
        "equal_to",
        [4, 5, 7, 9, 10, 11],
        "value: true",
        Rule_Type="Variable Metadata Check",
    ),
    ("{not: {name: AESEQ, operator: less_than, value: AESPID}}", [1, 2, 3, 4, 5], "AE", {}),
    ("{any: [{name: AENONE, operator: empty}, {name: AETERM, operator: empty}]}", [4], "AE", {}),
]
IDS = [f"T{number}" for number in range(len(CASES))]


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cdisc")
    rules = [
        rule(id, check, domain, "SDTMIG 3.2", **keys) for id, (check, _, domain, keys) in zip(IDS, CASES, strict=True)
    ]
    (folder / "unii.csv").write_text("code,term\nU1,CREAM\n", encoding="utf-8")
    keys = {"rules": save(folder / "rules.json", *rules), "dictionaries": {"unii": str(folder / "unii.csv")}}
    return spec_for(folder / "study", STUDY, only=IDS, **METADATA, **keys)


@pytest.fixture(scope="module")
def result(spec):
    return trialsql.run(spec)


def test_each_rule_finds_its_records(result):
    ran = [(found(result, "status", "reason", table="rules", rule=id), found(result, "record", rule=id)) for id in IDS]
    expected = [([("fail" if records else "pass", None)], records) for _, records, *_ in CASES]
    wrong = [f"{case}: {ours}" for case, ours, wanted in zip(CASES, ran, expected, strict=True) if ours != wanted]
    assert not wrong, "\n".join(wrong)


def test_postgres_finds_the_same(spec, result, postgres):
    assert_same_tables(trialsql.run(spec, engine=postgres).tables, result.tables)


def test_the_standalone_query_finds_the_same_in_data_that_it_has_not_seen(spec, result, tmp_path):
    """It has no record numbers, so it cannot run the rules about the order of records."""
    ids = [id for id, case in zip(IDS, CASES, strict=True) if "ordered" not in case[0]]
    spec_for(tmp_path, {name: text.strip().splitlines()[0] for name, text in STUDY.items()})
    sql = trialsql.compile(spec | {"library": "sdtm", "only": ids}, libraries={"sdtm": tmp_path})
    with trialsql.connect({"sdtm": spec["library"]}) as connection:
        rows = connection.sql(sql).to_arrow_table().to_pylist()
    wanted = [row for row in found(result, "rule", "dataset", "usubjid") if row[0] in ids]
    assert sorted(((row["rule"], row["dataset"], row["usubjid"]) for row in rows), key=str) == sorted(wanted, key=str)
