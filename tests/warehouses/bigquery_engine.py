"""ZetaSQL, Google's analyzer and reference engine for BigQuery's language. It runs in this process."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from unittest.mock import patch

from tests.support.engines import tool

from trialsql.backends.warehouse import family_of

TYPES = {"text": "STRING", "integer": "INT64", "timestamp": "DATETIME", "boolean": "BOOL"}
EPOCH = date(1970, 1, 1)
# The widths of the fields that ZetaSQL packs into one number, from the year down to the second.
BITS = (14, 4, 5, 5, 6, 6)
# ZetaSQL has these and BigQuery does not.
NOT_IN_BIGQUERY = re.compile("AGGREGATE_FILTERING|LATERAL_JOIN|NULLS_FIRST_LAST_IN_AGGREGATE|BARE_ARRAY_ACCESS")
ALSO_IN_BIGQUERY = re.compile("ANNOTATION_FRAMEWORK|COLLATION_SUPPORT")


class ReferenceEngine:
    dialect = "bigquery"

    def __init__(self):
        from zetasql import types
        from zetasql.core import ZetaSqlLocalService, wasm_client

        with patch.object(wasm_client, "Config", _caching_config):
            self._service = ZetaSqlLocalService.get_instance()
        self._language = types.LanguageOptions.maximum_features()
        self._language.product_mode = types.ProductMode.PRODUCT_EXTERNAL
        self._language.enabled_language_features = [
            feature
            for feature in self._language.enabled_language_features
            if not NOT_IN_BIGQUERY.search(types.LanguageFeature(feature).name)
        ]
        self._language.enabled_language_features += [
            feature for feature in types.LanguageFeature if ALSO_IN_BIGQUERY.search(feature.name)
        ]
        self._language.reserved_keywords = ["QUALIFY"]
        self._tables = {}

    def put(self, name, table):
        from zetasql.types import TableContent, TableData, TypeKind

        kinds = [TYPES.get(family_of(field.type), family_of(field.type).upper()) for field in table.schema]
        columns = [(column, TypeKind[f"TYPE_{kind}"]) for column, kind in zip(table.column_names, kinds, strict=True)]
        rows = [TableData.Row(cell=[_packed(value) for value in row.values()]) for row in table.to_pylist()]
        self._tables[name] = columns, TableContent(table_data=TableData(row=rows))

    def create(self, name, sql):
        self._tables[name] = self._evaluate(sql)

    def drop(self, name):
        self._tables.pop(name, None)

    def rows(self, sql):
        content = self._evaluate(sql)[1].table_data
        return [[_unpacked(cell.to_proto()) for cell in row.cell] for row in (content.row if content else ())]

    def _evaluate(self, sql):
        from zetasql.api import CatalogBuilder, TableBuilder
        from zetasql.types import AnalyzerOptions, ZetaSQLBuiltinFunctionOptions

        catalog = CatalogBuilder("tests")
        catalog.with_builtin_functions(ZetaSQLBuiltinFunctionOptions(language_options=self._language))
        contents = {}
        for name, (columns, content) in self._tables.items():
            # Rows can be given only for a catalog's own tables, so a dataset's name becomes part of its table's.
            source = f"`{name}`"
            if not (content and content.table_data and content.table_data.row):
                # It takes a table without rows for one whose rows were not given.
                source, content = f"(SELECT * FROM {source} LIMIT 0)", _row_of_nulls(len(columns))
            sql, readings = re.subn(rf"(?<=FROM |JOIN ){re.escape(name)}\b", source, sql)
            if readings or f"`{name}`" in sql:
                table = TableBuilder(name)
                for column, kind in columns:
                    table.add_column(column, kind)
                catalog.add_table(table.build())
                contents[name] = content
        options = AnalyzerOptions(language_options=self._language, default_timezone="UTC")
        answer = self._service.evaluate_query(
            sql=sql, options=options, simple_catalog=catalog.build(), table_content=contents
        )
        return [(column.name, column.type.type_kind) for column in answer.prepared.columns], answer.content


def _row_of_nulls(width):
    from zetasql.types import TableContent, TableData

    return TableContent(table_data=TableData(row=[TableData.Row(cell=[_packed(None)] * width)]))


def _caching_config():
    """Compiling ZetaSQL's WebAssembly takes a minute, so the result is kept."""
    from wasmtime import Config

    folder = tool("warehouse_clients").resolve()
    (folder / "cache.toml").write_text(f"[cache]\ndirectory = '{folder / 'compiled'}'\n", encoding="utf-8")
    config = Config()
    config.cache = str(folder / "cache.toml")
    return config


def _packed(value):
    from zetasql.types import Value

    match value:
        case None:
            return Value()
        case datetime():
            seconds = _bits(value.timetuple()[:6])
            return Value(
                datetime_value=Value.Datetime(bit_field_datetime_seconds=seconds, nanos=value.microsecond * 1000)
            )
        case date():
            return Value(date_value=(value - EPOCH).days)
        case time():
            return Value(
                time_value=_bits((0, 0, 0, value.hour, value.minute, value.second)) << 30 | value.microsecond * 1000
            )
    field = {bool: "bool_value", int: "int64_value", float: "double_value", str: "string_value"}[type(value)]
    return Value(**{field: value})


def _unpacked(cell):
    field = cell.WhichOneof("value")
    value = field and getattr(cell, field)
    match field:
        case "date_value":
            return EPOCH + timedelta(value)
        case "datetime_value":
            return datetime(*_fields(value.bit_field_datetime_seconds), value.nanos // 1000)
        case "time_value":
            return time(*_fields(value >> 30)[3:], value % 2**30 // 1000)
        case "numeric_value" | "bignumeric_value":
            scale = 9 if field == "numeric_value" else 38
            return Decimal(f"{int.from_bytes(value, 'little', signed=True)}e-{scale}")
    return value


def _bits(fields):
    return sum(field << sum(BITS[place + 1 :]) for place, field in enumerate(fields))


def _fields(bits):
    return [(bits >> sum(BITS[place + 1 :])) % 2**width for place, width in enumerate(BITS)]
