import difflib
import re

import pytest
from lxml import etree
from pypdf import PdfReader
from tests.support.guides import guide, rows, study, text_of
from tests.support.outside import shared

from trialsql.formats.define.reader import read_define

pytestmark = pytest.mark.slow

LONG = "Größe < 5 & so on. " * 60 + "The end."
EXAMPLES = {
    "2.0": ("studies/cdisc01/define.xml", "2.0/cdisc-define-2.0/define2-0-0.xsd"),
    "2.0 with ARM": ("define/examples/2.0/define.cdisc.arm.xml", "2.0/cdisc-arm-1.0/arm1-0-0.xsd"),
    "2.1 with ARM": ("define/examples/2.1/defineV21-ADaM.xml", "2.1/cdisc-arm-1.0/arm1-0-0.xsd"),
}


def shortened(tmp_path, define, formats=(), **keys):
    result = guide(study(tmp_path / "sdtm", dm="USUBJID\nS1"), define=str(define), family="sdtm", **keys)
    result.write(tmp_path / "out", formats)
    return result, tmp_path / "out" / "csdrg.define.xml"


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_copy_is_valid_links_into_the_pdf_and_is_otherwise_the_same(tmp_path, example):
    source, schema = shared(f"data/{EXAMPLES[example][0]}"), shared(f"data/define/schema/{EXAMPLES[example][1]}")
    result, copy = shortened(tmp_path, source, "pdf", longest_method=200)
    oids = {oid for (oid,) in rows(result, "long_methods", "oid")}
    texts = {
        each.get("OID"): each.findtext("{*}Description/{*}TranslatedText").strip()
        for each in etree.parse(source).iter("{*}MethodDef", "{*}CommentDef")
    }
    assert oids == {oid for oid, text in texts.items() if len(text) > 200} != set()

    tree = etree.parse(copy)
    etree.XMLSchema(file=str(schema)).assertValid(tree)
    leaf = next(each.get("ID") for each in tree.iter("{*}leaf") if "csdrg.pdf" in each.values())
    links = {each.getparent().get("OID"): each[0].get("PageRefs") for each in tree.iter() if each.get("leafID") == leaf}
    assert set(links) == oids
    pdf = PdfReader(tmp_path / "out" / "csdrg.pdf")
    for oid, destination in links.items():
        page = pdf.pages[pdf.get_destination_page_number(pdf.named_destinations[destination])]
        assert oid in re.sub(r"[\s\u200b]", "", page.extract_text())

    def without_the_moved(path):
        content = path.read_bytes()
        for oid in oids:
            holder = rb'<(MethodDef|def:CommentDef)\s[^>]*OID="%b".*?</\1>' % re.escape(oid.encode())
            content = re.sub(holder, b"", content, flags=re.DOTALL)
        return re.sub(rb'<def:leaf ID="LF.guide".*?</def:leaf>\r?\n', b"", content)

    assert without_the_moved(copy) == without_the_moved(source)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_only_what_is_over_1000_characters_moves_in_any_encoding(tmp_path, encoding):
    def holder(tag, oid, text):
        return f'<{tag} OID="{oid}"><Description><TranslatedText>{text}</TranslatedText></Description></{tag}>'

    lines = [
        f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?><!-- Größe -->',
        '<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:d="http://www.cdisc.org/ns/def/v2.0"><Study OID="S">',
        "<MetaDataVersion  OID = 'M'>",
        holder("MethodDef", "AT.LIMIT", "é" * 1000),
        holder("MethodDef", "M &amp; 1", f"<![CDATA[{LONG}]]>"),
        holder("d:CommentDef", "C1", "x" * 1001),
        "</MetaDataVersion></Study></ODM>",
    ]
    source = tmp_path / "define.xml"
    source.write_bytes("\r\n".join(lines).encode(encoding))
    result, copy = shortened(tmp_path, source)
    assert rows(result, "long_methods") == [("M & 1", "M & 1", len(LONG), LONG), ("C1", "C1", 1001, "x" * 1001)]
    assert LONG in text_of(result)
    after = copy.read_bytes().decode(encoding).split("\r\n")
    assert [line[2:] for line in difflib.ndiff(lines, after) if line[0] == "-"] == lines[4:6]
    assert read_define(copy).tables["define_methods"]["text"].to_pylist()[1].startswith("See M & 1 in the appendix")


def test_version_1_gives_the_address_in_the_text(tmp_path):
    source = shared("data/cdiscpilot01/sdtm/define.xml")
    result, copy = shortened(tmp_path, source, longest_method=200)
    before, after = (list(etree.parse(path).iter()) for path in (source, copy))
    changed = [
        new for old, new in zip(before, after, strict=True) if (old.text, old.items()) != (new.text, new.items())
    ]
    assert {each.get("OID") for each in changed} == {oid for (oid,) in rows(result, "long_methods", "oid")}
    assert {etree.QName(each).localname for each in changed} == {"ComputationMethod", "ItemDef"}
    assert all("csdrg.pdf#nameddest=" in each.get("Comment", each.text) for each in changed)
