"""Tables in JSON: records, columns, or rows beside a list of their fields."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from ._decoding import read_lines
from ._layout import is_data
from ._names import role_of
from ._reporting import InputError, listed
from ._sheet import Sheet, parse_unit
from ._typing import typed_sheet
from ._unpacking import Source

# Comments and a Markdown fence, which JSON lacks but files have
_WRAPPING = re.compile(r"(?m)^(//|#|```).*")


def is_json(source: Source) -> bool:
    """Tell whether a file starts as JSON does, and not as a header in brackets."""
    text = _WRAPPING.sub("", source.text).lstrip()
    return bool(re.match(r"""\[\s*([\[\]{"\d-]|$)|\{\s*(["}]|$)""", text))


def read_json(source: Source) -> Iterator[Sheet]:
    """Yield each table in a JSON document, or the records of one in lines."""
    lines = [line for line in read_lines(source) if not _WRAPPING.match(line)]
    try:
        document = json.loads("\n".join(lines))
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        document = [json.loads(line) for line in lines if line.strip()]
    if not document:
        raise InputError("The input is JSON, but it has no rows.")
    if not (sheets := list(_tables(document, "", source.overrides.max_rows))):
        raise InputError(
            "The input is JSON, but it has no rows of records or of columns."
        )
    yield from sheets


def _all(items: Any, kind: Any) -> bool:
    return (
        isinstance(items, list)
        and bool(items)
        and all(isinstance(x, kind) for x in items)
    )


def _tables(node: Any, name: str, max_rows: int) -> Iterator[Sheet]:
    if (found := _names_and_rows(node)) is None:
        for key, child in node.items() if isinstance(node, dict) else ():
            if isinstance(child, dict | list):
                for sheet in _tables(child, key, max_rows):
                    sheet.keywords = _keywords(node) | sheet.keywords
                    yield sheet
        return
    fields, rows = found
    fields = [each if isinstance(each, dict) else {"name": each} for each in fields]
    sheet = typed_sheet([str(each.get("name", "")) for each in fields], rows, max_rows)
    for column, each in zip(sheet.table.itercols(), fields, strict=True):
        column.unit = parse_unit(each["unit"]) if each.get("unit") else None
        column.description = each.get("description")
        column.meta.update({"ucd": each["ucd"]} if each.get("ucd") else {})
    sheet.name, sheet.is_headless = name, not any(each.get("name") for each in fields)
    sheet.keywords = (
        _keywords(node) if isinstance(node, dict) and len(rows) != 1 else {}
    )
    yield sheet


def _keywords(node: dict[str, Any]) -> dict[str, Any]:
    inner = [
        node[key]
        for key in ("meta", "metadata", "header")
        if isinstance(node.get(key), dict)
    ]
    return {
        k.lower(): v
        for each in (node, *inner)
        for k, v in each.items()
        if isinstance(v, str | int | float)
    }


def _names_and_rows(node: Any) -> tuple[list[Any], list[Any]] | None:
    if _all(node, dict):
        names = list(dict.fromkeys(chain.from_iterable(node)))
        return names, [list(map(record.get, names)) for record in node]
    if _all(node, list):
        has_header = _all(node[0], str) and not is_data(node[0])
        return (node[0], node[1:]) if has_header else ([""] * max(map(len, node)), node)
    if not isinstance(node, dict) or not node:
        return None
    fields = next(
        (
            node[k]
            for k in ("metadata", "columns", "fields")
            if isinstance(node.get(k), list)
        ),
        None,
    )
    rows: Any = node.get("data", node.get("rows"))
    if fields and (rows == [] or _all(rows, list)):
        return fields, rows
    columns = {
        k: v
        for k, v in node.items()
        if isinstance(v, list) and not _all(v, dict | list)
    }
    if len(columns) > 1:
        if len(set(map(len, columns.values()))) > 1:
            raise InputError(
                f"The JSON columns {listed(list(columns))} differ in length."
            )
        return list(columns), list(zip(*columns.values(), strict=True))
    values = list(node.values())
    if _all(values, dict) and not any(
        isinstance(v, dict | list) for each in values for v in each.values()
    ):
        inner = list(dict.fromkeys(chain.from_iterable(values)))
        if any(map(role_of, node)) and not any(map(role_of, inner)):  # as pandas writes
            return list(node), [[column.get(key) for column in values] for key in inner]
        return ["key", *inner], [
            [key, *map(record.get, inner)] for key, record in node.items()
        ]
    if not any(isinstance(value, dict | list) for value in values) and any(
        map(role_of, node)
    ):
        return list(node), [values]
    return None
