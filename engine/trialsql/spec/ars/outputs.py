"""An event's outputs: the analyses that its list of contents puts in each, and the words around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import Field, ValidationError

from trialsql.spec.ars.event import ArsPart, Event

_NUMBER = re.compile(r"(Table [\w.-]*\d[\w-]*)(?:[.:]? +(.*))?")
_NOTES = ("Abbreviation", "Legend", "Footnote")


class _ArsText(ArsPart):
    id: str = ""
    text: str = ""


class _TextUse(ArsPart):
    order: int = 0
    sub_section: _ArsText | None = None
    sub_section_id: str = ""


class _ArsSection(ArsPart):
    section_type: str = ""
    ordered_sub_sections: list[_TextUse] = Field(default_factory=list)
    sub_sections: list[_ArsText] = Field(default_factory=list)


class _ArsDisplay(ArsPart):
    display_title: str = ""
    display_sections: list[_ArsSection] = Field(default_factory=list)


class _DisplayUse(ArsPart):
    display: _ArsDisplay = _ArsDisplay()


class _Code(ArsPart):
    context: str = ""


class _Output(ArsPart):
    id: str
    programming_code: _Code = _Code()
    name: str = ""
    displays: list[_DisplayUse] = Field(default_factory=list)


class _List(ArsPart):
    list_items: list["_Item"] = Field(default_factory=list)


class _Item(ArsPart):
    name: str = ""
    order: int = 0
    output_id: str = ""
    analysis_id: str = ""
    sublist: _List | None = None


class _Contents(ArsPart):
    contents_list: _List | None = None


class _Report(ArsPart):
    outputs: list[_Output]
    main_list_of_contents: _Contents
    global_display_sections: list[_ArsSection]


@dataclass(frozen=True)
class ListedAnalysis:
    """An analysis in an output, under its `name` there and under the `heading` of the item that holds it."""

    id: str
    name: str
    heading: str


@dataclass(frozen=True)
class ArsOutput:
    """`number` is what its first title calls it, such as Table 14.1.1, or else empty."""

    id: str
    number: str
    titles: list[str]
    footnotes: list[str]
    row_header: str
    analyses: list[ListedAnalysis]


def read_outputs(event: Event) -> list[ArsOutput]:
    """Those with one display. There are none if this part of the event is not as the standard has it.

    One that trialsql wrote is left out: its spec had a layout, which a table of the same number must not replace.
    """
    try:
        report = _Report.model_validate(event.model_dump(include=set(_Report.model_fields), by_alias=True))
    except (ValidationError, RecursionError):
        return []
    sections = [each for output in report.outputs for use in output.displays for each in use.display.display_sections]
    texts = {each.id: each.text for section in report.global_display_sections for each in section.sub_sections}
    own = (use.sub_section for section in sections for use in section.ordered_sub_sections)
    texts |= {each.id: each.text for each in own if each}
    items = {item.output_id: item for item in _all_items(report.main_list_of_contents.contents_list)}
    return [
        _read_output(output, items[output.id], texts)
        for output in report.outputs
        if output.id in items and len(output.displays) == 1 and "from trialsql" not in output.programming_code.context
    ]


def _read_output(output: _Output, item: _Item, texts: dict[str, str]) -> ArsOutput:
    display = output.displays[0].display

    def lines(kinds: Sequence[str]) -> list[str]:
        sections = (section for section in display.display_sections if section.section_type in kinds)
        uses = (use for each in sections for use in sorted(each.ordered_sub_sections, key=lambda use: use.order))
        found = (use.sub_section.text if use.sub_section else texts.get(use.sub_section_id, "") for use in uses)
        return [line.strip() for line in found if line.strip()]

    titles, number = lines(["Title"]) or [display.display_title or output.name], ""
    if found := _NUMBER.fullmatch(titles[0]):
        number, titles[0] = found[1], found[2] or ""
    row_header = "\n".join(lines(["Rowlabel Header"]))
    listed = list(_listed(item.sublist, ""))
    return ArsOutput(output.id, number, list(filter(None, titles)), lines(_NOTES), row_header, listed)


def _in_order(items: _List | None) -> list[_Item]:
    return sorted(items.list_items, key=lambda item: item.order) if items else []


def _all_items(items: _List | None) -> Iterator[_Item]:
    for item in _in_order(items):
        yield item
        yield from _all_items(item.sublist)


def _listed(items: _List | None, heading: str) -> Iterator[ListedAnalysis]:
    for item in _in_order(items):
        if item.analysis_id:
            yield ListedAnalysis(item.analysis_id, item.name, heading)
        yield from _listed(item.sublist, item.name)
