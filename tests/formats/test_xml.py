import gzip

import pytest

from trialsql.errors import DataError
from trialsql.formats.containers.xml import is_xml, parse_xml, text


def saved(folder, content, name="a.xml"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.xml", "<a><b>é<!-- aside -->!</b></a>".encode("utf-8-sig")),
        ("a.xml", "<a><b>é!</b></a>".encode("utf-16")),
        ("a.xml", '<?xml version="1.0" encoding="UTF-8"?><a><b>é!</b></a>'.encode("utf-16")),
        ("a.xml", '<?xml version="1.0" encoding="ISO-8859-1"?><a><b>é!</b></a>'.encode("latin-1")),
        ("a.xml.gz", gzip.compress("<a><b>é!</b></a>".encode(), mtime=0)),
    ],
)
def test_encodings_and_packing_give_the_same_text(tmp_path, name, content):
    path = saved(tmp_path, content, name)
    assert is_xml(path)
    assert text(parse_xml(path), "b") == "é!"


def test_an_empty_file_is_taken_for_what_its_name_says(tmp_path):
    for name in ("define.xml", "standard.csv"):
        (tmp_path / name).touch()
    assert is_xml(tmp_path / "define.xml") and not is_xml(tmp_path / "standard.csv")


def test_an_entity_that_names_a_file_is_refused_unread(tmp_path):
    other = saved(tmp_path, "private", "other.txt")
    with pytest.raises(DataError, match="entities") as raised:
        parse_xml(saved(tmp_path, f'<!DOCTYPE a [<!ENTITY e SYSTEM "{other.as_uri()}">]><a>&e;</a>'))
    assert "private" not in str(raised.value)


def test_entities_that_multiply_are_refused(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(DataError, match="entit"):
        parse_xml(saved(tmp_path, f'<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><a b="&e9;"/>'))


def test_a_dtd_in_another_file_is_not_loaded(tmp_path):
    dtd = saved(tmp_path, '<!ATTLIST a b CDATA "from the DTD">', "a.dtd")
    assert parse_xml(saved(tmp_path, f'<!DOCTYPE a SYSTEM "{dtd.as_uri()}"><a/>')).get("b") is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<a>" * 300 + b"</a>" * 300, "nest more than 256 deep"),
        (b"<a>\n<b></a>", "line 2: It is not well-formed XML"),
        (b'<?xml version="1.0" encoding="UTF-8"?>\n<a>\x92</a>', "line 2: Its bytes are not in the encoding"),
        (b"", "not well-formed"),
    ],
)
def test_bad_xml_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(DataError, match=message):
        parse_xml(saved(tmp_path, content))
