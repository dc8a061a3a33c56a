"""Sets the variables of the raw EDC data against the mapping sheet and define.xml."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

import pyarrow as pa

from trialsql.analyses.base import Run
from trialsql.analyses.guide.model import Raw
from trialsql.analyses.guide.submission import Rows, Submission
from trialsql.data.table import Table
from trialsql.errors import SpecError
from trialsql.formats.containers.sheets import SHEET_SUFFIXES, read_table
from trialsql.formats.define.reader import Define
from trialsql.phrases import first_few

# What the exports of common EDC systems add to every form: keys, audit stamps, and the parts of dates and codes.
_EDC_VARIABLES = """
    PROJECT PROJECTID STUDYID STUDYOID ENVIRONMENTNAME SUBJECT SUBJECTID SUBJECTKEY SUBJECTVISITID STUDYSITEID
    STUDYENVSITENUMBER SDVTIER SITE SITEID SITENUMBER SITEGROUP SITEMNEMONIC INSTANCEID INSTANCENAME
    INSTANCEREPEATNUMBER FOLDER FOLDERID FOLDERNAME FOLDERSEQ TARGETDAYS DATAPAGEID DATAPAGENAME PAGEREPEATNUMBER
    RECORDID RECORD_ID RECORDDATE RECORDPOSITION MINCREATED MAXUPDATED SAVETS USERID STUDYEVENTOID FORMID FORMOID
    FORMIDX FORMINDEX FORMMNEMONIC VISITID VISITINDEX VISITMNEMONIC ITEMSETID ITEMSETIDX ITEMSETINDEX ITEMGROUPOID
    *REPEATKEY CREATEDBY CREATED_BY MODIFIEDBY MODIFIED_BY LASTMODIFIED REDCAP_* *_COMPLETE *_RAW *_INT *_STD *_YYYY
    *_MM *_DD
"""
_MAPPING_COLUMNS = {
    "dataset": ["Raw Dataset", "Source Dataset", "EDC Dataset", "Raw Table", "Source Table", "Form OID", "Dataset"],
    "variable": [
        "Raw Variable",
        "Source Variable",
        "EDC Variable",
        "Raw Field",
        "Source Field",
        "Field OID",
        "Variable",
    ],
    "target": ["SDTM Variable", "Target Variable", "Mapped To", "Maps To", "SDTM Target", "Target", "SDTM"],
}
_UNUSED = re.compile(r"\bnot[\W_]*(submitted|mapped|used|entered)\b|^\W*(n/?a|none|drop(ped)?)?\W*$", re.IGNORECASE)


@dataclass
class RawData:
    """The raw EDC datasets, with the sheet that maps them to SDTM."""

    tables: list[Table] = field(default_factory=list)
    mapping_file: Path | None = None
    mapping: Rows = field(default_factory=list)
    edc_variables: list[str] = field(default_factory=list)


def open_raw(run: Run, settings: Raw) -> RawData:
    library = run.libraries.library(settings.library, run.raw.folder)
    beside = [] if library.location.schema else sorted(Path(library.location.path).glob("*"))
    sheets = (file for file in beside if file.stem.lower() == "mapping" and file.suffix.lower() in SHEET_SUFFIXES)
    sheet = run.input_file(settings.mapping) if settings.mapping else next(sheets, None)
    if sheet and not settings.mapping:
        run.inputs.append(sheet)
    mapping = list(_mapping(sheet)) if sheet else []
    names = [n for n in library.names if not (sheet and n in library.files and library.files[n].samefile(sheet))]
    if not names:
        raise SpecError(f"{settings.library} holds no raw datasets", "Name the folder of the EDC's export.")
    patterns = [*_EDC_VARIABLES.split(), *(name.strip().upper() for name in settings.edc_variables)]
    raw = RawData([library.table(name) for name in names], sheet, mapping, patterns)
    if unknown := _unknown_in_mapping(raw):
        run.log.warning(f"The mapping sheet names what the raw data lack: {first_few(unknown, 5)}.")
    return raw


def raw_variables(study: Submission, raw: RawData, define: Define | None) -> pa.Table:
    """Every raw variable, with what accounts for it. It leaves guide_raw in the engine."""

    def kind(name: str) -> str:
        is_edc = any(fnmatchcase(name.upper(), pattern) for pattern in raw.edc_variables)
        return "edc" if is_edc else "collected"

    variables = (
        {
            "dataset": table.name.upper(),
            "variable": variable.name,
            "label": variable.label or None,
            "place": place,
            "kind": kind(variable.name),
        }
        for table in raw.tables
        for place, variable in enumerate(table.variables)
        if not variable.companion_of
    )
    study.put("raw", "dataset variable label place:int kind", variables)
    study.put("mapping", "dataset variable submitted:bool", raw.mapping)
    mentions = sorted(set(_mentions(define))) if define and raw.tables else []
    study.put("mentions", "name", ({"name": name} for name in mentions))
    return study.steps.query("raw_variables")


def _mapping(path: Path) -> Iterator[dict[str, object]]:
    """One row for each variable that the sheet names. A cell may list several, each perhaps as DATASET.VARIABLE."""
    sheet = read_table(path, _MAPPING_COLUMNS, ["variable"])
    for row in sheet.rows:
        submitted = "target" not in sheet.columns or not _UNUSED.search(row["target"])
        dataset = re.sub(r"(?i)^raw\.|\.(xpt|csv|sas7bdat|parquet)$", "", row["dataset"]).upper()
        for name in filter(None, map(str.strip, re.split(r"[,;\n]", row["variable"].upper()))):
            *qualifiers, variable = name.split(".")
            yield {"dataset": [dataset, *qualifiers][-1] or None, "variable": variable, "submitted": submitted}


def _unknown_in_mapping(raw: RawData) -> list[str]:
    known = {(d, v.name.upper()) for table in raw.tables for v in table.variables for d in (table.name.upper(), None)}
    named = dict.fromkeys((row["dataset"], row["variable"]) for row in raw.mapping)
    return [".".join(filter(None, name)) for name in named if name not in known]


def _mentions(define: Define) -> Iterator[str]:
    """What define.xml's texts name as DATASET.VARIABLE, or in capitals outside quotes, unless as not submitted."""
    columns = [("define_methods", "text"), ("define_origins", "text"), ("define_comments", "text")]
    for table, column in [*columns, ("define_methods", "expression"), ("define_items", "comment")]:
        for text in define.tables[table][column].drop_null().unique().to_pylist():
            for sentence in re.split(r"[.;]\s", re.sub(r"""(?<!\w)(['"]).*?\1""", "", text)):
                if not _UNUSED.search(sentence):
                    yield from (pair.upper() for pair in re.findall(r"(?=\b([A-Za-z]\w*\.[A-Za-z]\w*))", sentence))
                    yield from re.findall(r"(?<![\w.])[A-Z][A-Z0-9_]{3,}\b(?!\.\w)", sentence)
