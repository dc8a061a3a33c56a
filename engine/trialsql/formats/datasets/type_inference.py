"""Works out what a column of typed or exported text holds, and converts it. CSV and Excel both rely on it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError
from trialsql.formats import dates
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset
from trialsql.formats.datasets.text_columns import GRADES, TextColumn, is_cdisc_text

# What CDISC's names say of a column. Its values decide, if it has any.
_USUAL_KINDS: dict[Kind, re.Pattern[str]] = {
    "date": re.compile(r"\w{0,6}DT"),
    "datetime": re.compile(r"\w{0,5}DTM"),
    "time": re.compile(r"A(ST|EN)?TM|TRT[SE]TM"),
    "number": re.compile(
        r"..(SEQ|STRESN|STNRLO|STNRHI|DOSE|TPTNUM|(ST|EN)?DY)|A(ST|EN)?DY|VISIT(NUM|DY)|AGE|AVAL|BASE|P?CHG|CNSR"
        r"|TRT\d*[AP]N|..(LLT|PT|HLT|HLGT|BDSY|SOC)CD"
    ),
}

_WHOLE = r"[-+−]?(0|[1-9]\d{0,14})"
_LEADING = r"[-+−]?[1-9]\d{0,2}"
_POWER = r"([eE][-+]?\d{1,3})?"
_GAPS = "\u00a0\u202f'’"
# Tried in order. A point or a comma before exactly three digits could mark either decimals or thousands.
_SHAPES = {
    "whole": rf"{_WHOLE}|{_LEADING}([{_GAPS}]\d{{3}})+",
    "point or thousands": rf"{_LEADING}\.\d{{3}}",
    "comma or thousands": rf"{_LEADING},\d{{3}}",
    "exact": rf"{_WHOLE}(\.\d+)?[eE][-+]?\d{{1,3}}|(?i:[-+]?inf)",
    "point": rf"({_WHOLE}|[-+−]?)\.\d+{_POWER}|{_WHOLE}\."
    rf"|{_LEADING}([,{_GAPS} ]\d{{3}})+\.\d+|{_LEADING}(,\d{{3}}){{2,}}",
    "comma": rf"({_WHOLE}|[-+−]?),\d+{_POWER}|{_LEADING}([.{_GAPS} ]\d{{3}})+,\d+",
    "millions": rf"{_LEADING}(\.\d{{3}}){{2,}}",
    "missing": r"\.[A-Z_]?|NaN|nan",
    "NA": "NA",
    "boolean": r"(?i:true|false)",
    "date": dates.ISO_DATE,
    "datetime": rf"{dates.ISO_DATE}[T ]{dates.ISO_TIME}",
    "time": dates.ISO_TIME,
}
_NUMBER_SHAPES = {"whole", "point or thousands", "comma or thousands", "exact", "point", "comma", "millions"}
_DATE_SHAPES = {"date", "datetime", "dmy", "mdy", "dmy or mdy", "short year"}
_SHAPES_OF = {
    "number": _NUMBER_SHAPES,
    "date": {"date"},
    "datetime": _DATE_SHAPES,
    "time": {"time"},
    "boolean": {"boolean"},
}
_ISO_START = re.compile(r"\d{4}($|-\d\d-\d\d)")
_SAMPLE = 1000


@dataclass
class ColumnSurvey:
    """What was seen in one column. `shapes` has one example of each way in which its values are written."""

    name: str
    shapes: dict[str, str] = field(default_factory=dict)
    is_mostly_typed: bool = True

    def __post_init__(self) -> None:
        self.as_text = TextColumn(self.name)

    def see(self, cells: pa.Array) -> None:
        self.as_text.see(cells)
        if "text" in self.shapes:
            return
        # A few values are enough to show that most columns are text.
        for values in (cells[:_SAMPLE], cells[_SAMPLE:]):
            left = distinct = pc.unique(values).drop_null()
            for shape, pattern in _SHAPES.items():
                if len(left) and (matches := pc.match_substring_regex(left, f"^({pattern})$")).true_count:
                    self.shapes.setdefault(shape, left.filter(matches)[0].as_py())
                    left = left.filter(pc.invert(matches))
            for value in left.to_pylist():
                for shape in dates.shapes(value) or ["text"]:
                    self.shapes.setdefault(shape, value)
                if "text" in self.shapes:
                    self.is_mostly_typed = 2 * len(left) < len(distinct)
                    return


class TypeInference:
    """How one file writes its numbers and dates. What one column leaves open, the others may settle."""

    def __init__(
        self,
        dataset: Dataset,
        columns: Sequence[ColumnSurvey],
        *,
        separator: str = "",
        quotes_text: bool = False,
        kinds: Mapping[str, Kind] | None = None,
    ) -> None:
        self._dataset = dataset
        self._options = dataset.options
        self._separator = separator
        self._quotes_text = quotes_text
        self._columns = {column.name: column for column in columns}
        self._declared = kinds or {}
        self.variables = [self._variable(column) for column in columns]
        for column, variable in zip(columns, self.variables, strict=True):
            if surprise := self._surprise(column, variable.kind):
                dataset.note(surprise)
        self._note_na_as_text(columns)
        typed = (self._columns[variable.name] for variable in self.variables if variable.kind != "text")
        self._shapes = {shape for column in typed for shape in column.shapes}

    def _variable(self, column: ColumnSurvey) -> Variable:
        kind = self._kind(column)
        is_plain = (
            kind == "number" and bool(column.shapes.keys() & _NUMBER_SHAPES) and column.name not in self._declared
        )
        return Variable(column.name, kind, is_empty=not column.shapes, epoch_unknown=is_plain)

    def _kind(self, column: ColumnSurvey) -> Kind:
        name, shapes = column.name.upper(), set(column.shapes) - {"missing"}
        if (declared := self._declared.get(column.name)) and (declared == "text" or shapes <= _SHAPES_OF[declared]):
            return declared
        if is_cdisc_text(name) or self._is_chosen_text(column):
            return "text"
        if not shapes:
            return _kind_by_name(name) or ("number" if "missing" in column.shapes else "text")
        if shapes <= _NUMBER_SHAPES and not {"point", "comma"} <= shapes:
            return "number" if shapes != {"millions"} or self._options.decimal == "," else "text"
        # 01-02-03 is as likely to be a code as a date.
        if shapes <= _DATE_SHAPES and ("short year" not in shapes or re.search("DTM?$|DAT", name)):
            return "datetime" if "datetime" in shapes or name.endswith("DTM") else "date"
        if shapes == {"time"}:
            return "time"
        return "boolean" if shapes == {"boolean"} else "text"

    def _is_chosen_text(self, column: ColumnSurvey) -> bool:
        """Whether the library or the file says that it is text, so that each value is kept as it is written."""
        return column.name.upper() in map(str.upper, self._options.text) or self._declared.get(column.name) == "text"

    def _note_na_as_text(self, columns: Sequence[ColumnSurvey]) -> None:
        """Note where NA was kept as text but may mean missing.

        NA among numbers or dates suggests a program, such as R's readr, that writes it for all missing values.
        """
        with_na = [column for column in columns if column.as_text.has_na]
        if self._quotes_text or all("text" in column.shapes or len(column.shapes) == 1 for column in with_na):
            return
        if names := [c.name for c in with_na if "text" in c.shapes and not GRADES.fullmatch(c.name.upper())]:
            remedy = "If that means missing, set `missing: [NA]` on the library."
            self._dataset.note(f"NA in {', '.join(names)} was read as text. {remedy}")

    def _surprise(self, column: ColumnSurvey, kind: Kind) -> str | None:
        """What a user who knows the column would not expect of the way it was read."""
        name, shapes = column.name.upper(), column.shapes
        if name.endswith("DTC"):
            odd = [
                shapes[s] for s in sorted(_DATE_SHAPES | {"whole"}) if s in shapes and not _ISO_START.match(shapes[s])
            ]
            return (
                f"{column.name} holds {odd[0]}, which is not an ISO 8601 date, and was kept as text." if odd else None
            )
        if kind == "number" and _kind_by_name(name) in ("date", "datetime"):
            return f"{column.name} holds plain numbers, which could count days as Excel or as SAS does, and stays so."
        if kind != "text":
            return None
        chosen = is_cdisc_text(name) or self._is_chosen_text(column) or column.name in self._declared
        nearly_typed = column.is_mostly_typed and shapes.keys() & (_NUMBER_SHAPES | _DATE_SHAPES)
        if chosen or not (nearly_typed or _kind_by_name(name)):
            return None
        odd_one = next(shapes[s] for s in ("text", "NA", "comma", *sorted(shapes)) if s in shapes)
        remedy = " If that means missing, set `missing: [NA]` on the library." if odd_one == "NA" else ""
        return f"{column.name} was read as text, because it holds {odd_one}.{remedy}"

    def convert(self, variable: Variable, cells: pa.Array, first: int) -> pa.Array:
        """Trimmed cells, null where empty, as the variable's kind. `first` is the first one's record."""
        if variable.companion_of:
            return pc.struct_field(pc.extract_regex(cells, r"^\.(?P<letter>[A-Z_])$"), 0)
        column = self._columns[variable.name]
        if variable.kind == "text" and self._is_chosen_text(column):
            return cells
        if variable.kind == "text":
            return column.as_text.tidy(self._dataset, cells, na_is_text=self._quotes_text)
        if "missing" in column.shapes:
            cells = pc.if_else(pc.match_substring_regex(cells, f"^({_SHAPES['missing']})$"), None, cells)

        def refuse(value: str, cause: str, remedy: str) -> DataError:
            row = pc.index(cells, value).as_py()
            place = f"record {first + row}, {variable.name}" if row >= 0 else variable.name
            return DataError(f"{value} {cause}", remedy, file=self._dataset.path, place=place)

        if variable.kind == "number":
            return self._numbers(column, cells, refuse)
        if not column.shapes.keys() & {"dmy", "mdy", "dmy or mdy"}:
            try:
                return cells.cast(ARROW_TYPES[variable.kind])
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                pass
        order = self._date_order(column, refuse)
        coded = cells.dictionary_encode()
        parsed = []
        for value in coded.dictionary.to_pylist():
            try:
                parsed.append(dates.parse(value, variable.kind, order))
            except ValueError as error:
                remedy = f"Correct it, or set `text: [{variable.name}]` on the library."
                raise refuse(value, f"is not a {variable.kind}: {error}", remedy) from None
        return pa.array(parsed, ARROW_TYPES[variable.kind]).take(coded.indices)

    def _numbers(self, column: ColumnSurvey, cells: pa.Array, refuse: Callable[[str, str, str], DataError]) -> pa.Array:
        mark = self._decimal_mark(column, refuse)
        if mark == ".":
            try:
                return cells.cast(pa.float64())
            except pa.ArrowInvalid:
                pass
        plain = pc.replace_substring_regex(cells, f"[{_GAPS} ]|^\\+", "")
        ungrouped = pc.replace_substring(plain, "," if mark == "." else ".", "")
        plain = pc.if_else(pc.match_substring_regex(plain, r"\..*[eE]"), plain, ungrouped)
        return pc.replace_substring(pc.replace_substring(plain, ",", "."), "−", "-").cast(pa.float64())

    def _decimal_mark(self, column: ColumnSurvey, refuse: Callable[[str, str, str], DataError]) -> str:
        shapes = column.shapes
        remedy = 'Set `decimal: "."` or `decimal: ","` on the library, or save the numbers in one plain form.'
        own = None
        if "point" in shapes:
            own = "."
        elif shapes.keys() & {"comma", "millions"}:
            own = ","
        mark = self._options.decimal or own
        for shape in ("comma", "millions") if mark == "." else ("point",):
            if shape in shapes:
                raise refuse(shapes[shape], f"is not a number whose decimal mark is {mark!r}", remedy)
        unclear = [shape for shape in ("point or thousands", "comma or thousands") if shape in shapes]
        if mark is None and unclear:
            # Another column may show that a mark is for decimals, but never that a point is for thousands.
            points, commas = "point" in self._shapes, "comma" in self._shapes
            if unclear == ["comma or thousands"] and commas and not points and self._separator != ",":
                mark = ","
            elif (points and not commas) or (
                unclear == ["point or thousands"] and not commas and self._separator != ";"
            ):
                mark = "."
            else:
                raise refuse(shapes[unclear[0]], "could have decimals or thousands", remedy)
        if mark == "," and not self._options.decimal:
            self._dataset.note("Its numbers were read with a decimal comma.")
        if mark == "." and not self._options.decimal and "comma or thousands" in shapes:
            self._dataset.note(
                f"In {column.name}, the comma of {shapes['comma or thousands']} was taken to mark thousands."
            )
        return mark or "."

    def _date_order(self, column: ColumnSurvey, refuse: Callable[[str, str, str], DataError]) -> str | None:
        if self._options.date_order or not column.shapes.keys() & {"dmy", "mdy", "dmy or mdy"}:
            return self._options.date_order
        orders = column.shapes.keys() & {"dmy", "mdy"} or self._shapes & {"dmy", "mdy"}
        if len(orders) == 1:
            return orders.pop()
        remedy = "Set `date_order: dmy` or `date_order: mdy` on the library, or write dates as 2024-02-01."
        if {"dmy", "mdy"} <= column.shapes.keys():
            raise refuse(
                column.shapes["mdy"], f"has its month first, but {column.shapes['dmy']} has its day first", remedy
            )
        raise refuse(column.shapes["dmy or mdy"], "could have its day or its month first", remedy)


def _kind_by_name(name: str) -> Kind | None:
    return next((kind for kind, names in _USUAL_KINDS.items() if names.fullmatch(name)), None)
