"""Small studies for the reviewer's guide, and its document as text."""

import re

import typst
from tests.support.studies import write_library

import trialsql
from trialsql.report.document import Bullets, Heading, Paragraph, ReportTable

_NUMERIC = re.compile(r".*(SEQ|STRESN|NUM|DY|DOSE)")


def columns(text):
    """A dataset from a header and rows whose cells are separated by commas."""
    header, *rows = ([cell.strip() or None for cell in line.split(",")] for line in text.strip().splitlines())
    rows = [row + [None] * (len(header) - len(row)) for row in rows]
    return {
        name: [float(row[i]) if row[i] and _NUMERIC.fullmatch(name) else row[i] for row in rows]
        for i, name in enumerate(header)
    }


def study(folder, **datasets):
    return write_library(folder, **{name: columns(text) for name, text in datasets.items()})


def guide(folder, engine=None, **keys):
    """The guide of a folder. One conformance rule is enough for a test that is not about them."""
    spec = {"kind": "guide", "id": "csdrg", "library": str(folder), "only": ["dm-missing"]}
    return trialsql.run(spec | keys, engine=engine)


def rows(result, table, *names):
    return [tuple(row[name] for name in names or row) for row in result.tables[table].to_pylist()]


def text_of(result):
    """One line for each heading, paragraph, bullet and table row."""
    lines = []
    for block in result._document().blocks:
        if isinstance(block, Heading):
            lines.append(f"{block.number} {block.text}".strip())
        elif isinstance(block, Paragraph):
            lines.append(block.text)
        elif isinstance(block, Bullets):
            lines += [f"* {item}" for item in block.items]
        elif isinstance(block, ReportTable):
            lines += ["|".join(row.cells) for row in block.rows]
    return "\n".join(lines)


def crf_pdf(markup, notes, rotate=0):
    """A PDF set by Typst, with annotations given as (page, left, points from the top, text)."""
    from io import BytesIO

    from pypdf import PdfWriter, Transformation
    from pypdf.annotations import FreeText
    from pypdf.generic import NameObject, RectangleObject, TextStringObject

    preamble = "#set page(width: 600pt, height: 600pt, margin: 0pt)\n"
    preamble += "#let at(x, y, body) = place(dx: x * 1pt, dy: y * 1pt, body)\n"
    writer = PdfWriter(clone_from=BytesIO(typst.compile((preamble + markup).encode())))
    # The content is turned one way and the page the other, so that it shows upright.
    turn = Transformation().translate(-300, -300).rotate(rotate).translate(300, 300)
    for page in writer.pages:
        page.add_transformation(turn)
        page.rotate(rotate)
    for page, left, top, text in notes:
        corners = [*turn.apply_on((left, 600 - top)), *turn.apply_on((left + 90, 588 - top))]
        note = FreeText(text=text, rect=RectangleObject(corners))
        if text.startswith("<"):
            note[NameObject("/RC")] = TextStringObject(note.pop("/Contents"))
        writer.add_annotation(page - 1, note)
    saved = BytesIO()
    writer.write(saved)
    return saved.getvalue()


# S1 is in order, S2 untreated, S3 on another arm, S4 not randomized, S5 and S6 screen failures,
# S7 randomized according to DS alone, and S8 has only a dose that did not occur.
EVENTFUL = {
    "dm": """STUDYID, USUBJID, SUBJID, ARMCD, ACTARMCD, ARMNRS, RFSTDTC, DTHFL, DTHDTC
        NEW, S1, 001, A, A, , 2021-03-01, Y, 2021-05-01
        NEW, S2, 002, A, NOTTRT, , 2021-03-01
        NEW, S3, 003, A, B, , 2021-02-27, , 2021-04-10
        NEW, S4, 004, NOTASSGN, A
        NEW, S5, 005, Scrnfail, Scrnfail
        NEW, S6, 006, , , SCREEN FAILURE
        NEW, S7, 007
        NEW, S8, 008, B, B""",
    "ex": """USUBJID, EXSEQ, EXTRT, EXDOSE, EXOCCUR, EXSTDTC
        S1, 2, Placebo, 0, , 2021-04-01
        S1, 1, Placebo, 0, , 2021-03-01T09:00
        S3, 1, Drug, 5, Y, 2021-03-01
        S4, 1, Drug, 5, , 2021-03-01
        S8, 1, Drug, 5, N, 2021-03-01""",
    "ds": """USUBJID, DSSEQ, DSTERM, DSDECOD, DSSTDTC
        S1, 1, Died, DEATH, 2021-05-01T10:00
        S3, 1, Died, Death, 2021-04-13
        S5, 1, Failed, SCREEN FAILURE, 2021-02-01
        S7, 1, Randomized, RANDOMIZED, 2021-03-01""",
    "ae": """USUBJID, AESEQ, AETERM, AEOUT, AESDTH, AEENDTC
        S1, 1, Sepsis, FATAL, Y, 2021-04-29
        S1, 2, Shock, FATAL, , 2021-05-01
        S2, 1, Rash, RECOVERED/RESOLVED, N, 2021-03-02
        S3, 1, Stroke, , Y, 2021-04
        S4, 1, Fall, FATAL""",
    "dd": "USUBJID, DDSEQ, DDTESTCD, DDDTC\nS1, 1, PRCDTH, 2021-05-20",
    "cm": "USUBJID, CMTRT",
    "xa": """STUDYID, USUBJID, XASEQ, XATESTCD, XADTC, XADY, XAEVAL, XASTAT
        OLD, S1, 1, T, 2021-02-28, -1
        NEW, S1, 2, T, 2021-03-01, 0, Clinical Events Committee
        NEW, S1, 3, T, 2021-05-02, 63
        NEW, S1, 4, T, 2021-05
        NEW, S1, 5, T, 2021-06
        NEW, S6, 1, T, 2021""",
    "ts": "TSSEQ, TSPARMCD, TSVAL, TSVAL1\n1, DCUTDTC, 2021-05-01\n1, TITLE, A Trial with a, Long Title",
    "suppae": """RDOMAIN, USUBJID, IDVAR, IDVARVAL, QNAM, QLABEL, QVAL
        AE, S1, AESEQ, 1, AETRTEM, Treatment emergent, Y
        AE, S1, AESEQ, 2, AETRTEM, Treatment emergent, Y""",
    "relrec": "RDOMAIN, USUBJID, IDVAR, IDVARVAL, RELID\nAE, S1, AESEQ, 1, 1\nAE, S1, AESEQ, 2, 1\nDS, S1, DSSEQ, 1, 1",
}
