"""Tables in JSON: records, columns, or rows beside a list of their fields."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from .._reporting import InputError, listed
from ._column_types import table_of_values
from ._decoding import decode
from ._file_table import FileTable, Request, Source
from ._header import Layout, distinct_names, find_layout, with_layout

# Comments and a Markdown fence, which JSON lacks but files have
_WRAPPING = re.compile(r"(?m)^(//|#|```).*")


def is_json(source: Source) -> bool:
    """Tell whether a file starts as JSON does, and not as a header in brackets."""
    text = _WRAPPING.sub("", source.text).lstrip()
    return bool(re.match(r"""\[\s*([\[\]{"\d-]|$)|\{\s*(["}]|$)""", text))


def read_json(source: Source) -> Iterator[FileTable]:
    """Yield each table in a JSON document, or one with a record on each line."""
    lines = [line for line in decode(source).lines() if not _WRAPPING.match(line)]
    try:
        document = json.loads("\n".join(lines))
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        document = [json.loads(line) for line in lines if line.strip()]
    yield from _tables_in(document, "", {}, source.request)


def _tables_in(
    node: Any, name: str, keywords: dict[str, Any], request: Request
) -> Iterator[FileTable]:
    """Yield the table that ``node`` is, or else the tables inside it."""
    found = _fields_and_rows(node, request)
    if found is None:
        for key, child in node.items() if isinstance(node, dict) else ():
            yield from _tables_in(child, key, keywords | _keywords(node), request)
        return
    fields = [each if isinstance(each, dict) else {"name": each} for each in found[0]]
    names = [str(field.get("name", "")) for field in fields]
    table = table_of_values(distinct_names(names), found[1])
    for column, field in zip(table.itercols(), fields, strict=True):
        column.description = field.get("description")
        column.meta.update({"ucd": field["ucd"]} if field.get("ucd") else {})
    # The values of a single record are its cells, and not keywords.
    if isinstance(node, dict) and list(node) != names:
        keywords = keywords | _keywords(node)
    layout = Layout(names, [field.get("unit", "") for field in fields], 0, 0)
    yield replace(with_layout(table, layout, None), name=name, keywords=keywords)


def _keywords(node: dict[str, Any]) -> dict[str, Any]:
    """Return the plain values that stand beside a table, or in its metadata."""
    groups = [node, *map(node.get, ("meta", "metadata", "header"))]
    items = chain(*(group.items() for group in groups if isinstance(group, dict)))
    return {key: value for key, value in items if isinstance(value, str | int | float)}


def _is_list_of(items: Any, kind: Any) -> bool:
    return isinstance(items, list) and {isinstance(x, kind) for x in items} == {True}


def _is_flat(node: Any) -> bool:
    """Tell whether ``node`` is an object that holds only plain values."""
    return isinstance(node, dict) and not any(
        isinstance(value, dict | list) for value in node.values()
    )


def _fields_and_rows(node: Any, request: Request) -> tuple[Any, Any] | None:
    """Return the fields and the rows, if ``node`` has one of the shapes of a table."""
    # [{"ra": 1, "dec": 2}, ...]
    if _is_list_of(node, dict):
        names = list(dict.fromkeys(chain(*node)))
        return names, [list(map(record.get, names)) for record in node]
    # [["ra", "dec"], [1, 2], ...], with or without the names
    if _is_list_of(node, list):
        head = [list(map(str, row)) for row in node[:200]]
        if find_layout(head, request.is_expected).names == node[0]:
            return node[0], node[1:]
        return [""] * max(map(len, node)), node
    if not isinstance(node, dict) or not node:
        return None
    # {"ra": 1, "dec": 2}
    if _is_flat(node):
        return ([*node], [[*node.values()]]) if request.is_expected([*node]) else None
    # {"metadata": [{"name": "ra"}, ...], "data": [[1, 2], ...]}, as TAP services write
    rows = node.get("data", node.get("rows"))
    for fields in map(node.get, ("metadata", "columns", "fields")):
        if isinstance(fields, list) and (rows == [] or _is_list_of(rows, list)):
            return fields, rows
    # {"ra": [1, ...], "dec": [2, ...]}
    columns = {
        key: value
        for key, value in node.items()
        if isinstance(value, list) and not _is_list_of(value, dict | list)
    }
    if len(columns) > 1:
        if len(set(map(len, columns.values()))) > 1:
            raise InputError(
                f"The JSON columns {listed(list(columns))} differ in length."
            )
        return list(columns), list(zip(*columns.values(), strict=True))
    if not all(map(_is_flat, node.values())):
        return None
    # {"ra": {"0": 1, ...}, "dec": {"0": 2, ...}}, as pandas writes
    inner = list(dict.fromkeys(chain(*node.values())))
    if request.is_expected(list(node)) and not request.is_expected(inner):
        return list(node), [[each.get(key) for each in node.values()] for key in inner]
    # {"Sirius": {"ra": 1, "dec": 2}, ...}
    return ["key", *inner], [[key, *map(each.get, inner)] for key, each in node.items()]
