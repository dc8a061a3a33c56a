from collections import Counter

import pyreadstat
import pytest
from tests.support.guides import guide, rows, text_of
from tests.support.outside import shared

pytestmark = pytest.mark.slow


def test_the_pilot():
    result = guide(shared("data/cdiscpilot01/sdtm"))
    assert len(result.tables["empty_variables"]) == 16
    assert rows(result, "not_treated") == rows(result, "duplicate_baselines") == []
    dead = ("01-701-1211", "01-704-1445", "01-710-1083")
    assert rows(result, "deaths", "usubjid", "source") == [(s, source) for s in dead for source in ("DM", "DS", "AE")]
    text = text_of(result)
    assert "01-704-1445|2014-11-01|2014-11-01|2014-10-31|The AE date is 1 day earlier." in text
    assert "52 screen failures" in text
    fields = rows(result, "not_submitted", "page", "form", "label")
    assert len(fields) == 432
    assert (7, "DEMOGRAPHICS", "Date of birth") in fields
    assert (12, "CLINICAL FEATURES : ALZHEIMER'S DISEASE", "3. Sensitivity to neuroleptics") in fields


def test_cdisc01():
    folder = shared("data/studies/cdisc01")
    result = guide(folder, standard=str(shared("data/standards/xlsx/sdtm_ig_3-1-2.xlsx")))
    expected = []
    for path in sorted(folder.glob("*.xpt")):
        columns, about = pyreadstat.read_xport(path, output_format="dict")
        expected += [
            (path.stem.upper(), order, name, about.column_names_to_labels[name], len(values))
            for order, (name, values) in enumerate(columns.items(), 1)
            if all(value in ("", None) or value != value for value in values)
        ]
    assert [row[:5] for row in rows(result, "empty_variables")] == expected and len(expected) == 9
    assert ("SUPPDM", "IDVAR", "Exp") in rows(result, "empty_variables", "domain", "variable", "core")
    assert rows(result, "duplicate_baselines") == []
    # As read from the pages.
    assert rows(result, "not_submitted", "page", "form", "label") == [
        (8, "MEDICAL AND SURGICAL HISTORY", "Does the subject have any significant medical or surgical history?"),
        (9, "PSYCHOTROPIC DRUG TREATMENT HISTORY", "Assessment Date"),
        (9, "PSYCHOTROPIC DRUG TREATMENT HISTORY", "If NONE, CHECK BOX"),
        (11, "LABORATORY", "Were laboratory tests performed at this visit?"),
        (18, "TERMINATION", "Assessment Date"),
    ]


@pytest.mark.parametrize(
    ("name", "deaths", "statements"),
    [
        # These are what the study's own guide says.
        (
            "sdtm_msg_v2",
            {"DM": 3, "DS": 3, "AE": 3, "DD": 3},
            [
                "has records in DM, DS, IE, SE and SV",
                "NV, SUPPNV and SUPPOE are marked as having no data",
                "AE – Adverse Events||X|||DD, DS, FA|",
                "ECREASOC|Reason for Occur Value",
            ],
        ),
        ("pilot_sdtmig32", {"DM": 3, "DS": 3, "AE": 3}, ["The LB domain is split into LBCH, LBHE and LBUR."]),
    ],
)
def test_the_other_studies(name, deaths, statements):
    result = guide(shared(f"data/studies/{name}"))
    assert rows(result, "duplicate_baselines") == []
    assert Counter(source for (source,) in rows(result, "deaths", "source")) == deaths
    assert [statement for statement in statements if statement not in text_of(result)] == []
