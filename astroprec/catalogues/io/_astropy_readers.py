"""The formats that astropy reads for us."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.io import fits, votable
from astropy.table import Table, meta

from ..._core import require
from ._column_types import convert_type, make_column
from ._decoding import decode
from ._file_table import FileTable, Source
from ._header import Layout
from ._limits import HEAD_LINES, refuse_too_many
from ._splitting import split_at_delimiter
from ._text_table import collect_rows

_FITS_SYSTEM_KEYWORDS = ("RADESYS", "RADECSYS", "EQUINOX", "EPOCH")
_CDS_HEADING = re.compile(
    r"(?im)^ *byte.(?:by|per).byte description(?: of)?(?: the)?(?: files?)? *:?(.*)"
)
_CDS_RULE = "-" * 20
# The bytes of a column in a CDS description, and its format: F7.2, or 3F7.2 for three
_CDS_FORMAT = re.compile(r"(?m)^([ \d-]+ )(\d*)[AIFE][\d.]+(?= )")


def read_fits(source: Source) -> Iterator[FileTable]:
    """Yield each table of a FITS file."""
    with fits.open(source.path, memmap=False, character_as_bytes=True) as hdus:
        for hdu in (x for x in hdus if isinstance(x, fits.BinTableHDU | fits.TableHDU)):
            header = hdu.header
            refuse_too_many(header["NAXIS2"], source.request.max_rows)
            has_times = "TIMESYS" in header and "JDREF" in header
            table = Table.read(
                hdu, astropy_native=has_times, unit_parse_strict="silent"
            )
            systems = {}
            for n, name in enumerate(hdu.columns.names, 1):
                systems[name] = f"{header.get(f'RADE{n}')} eq={header.get(f'EQUI{n}')}"
                if name in table.colnames and not table[name].info.description:
                    comment = header.get(f"TCOMM{n}") or header.comments[f"TTYPE{n}"]
                    table[name].info.description = comment or None
            # A table that states no system has that of the primary header.
            if not any(key in header for key in _FITS_SYSTEM_KEYWORDS):
                header = hdus[0].header
            yield FileTable(
                Table(table, copy=False),
                name=hdu.name,
                is_fits=True,
                keywords={key: header.get(key) for key in _FITS_SYSTEM_KEYWORDS},
                systems=systems,
            )


def read_votable(source: Source) -> Iterator[FileTable]:
    """Yield each table of a VOTable, with the coordinate systems of its fields."""
    with source.path.open("rb") as file:
        pieces = iter(lambda: file.read(2**20), b"")
        rows = sum(piece.count(b"<TR>") for piece in pieces)
    refuse_too_many(rows - HEAD_LINES, source.request.max_rows)
    content: Any = source.path
    # Astropy's XML parser knows no Windows code page.
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", source.start)
    if declared and declared[1].lower() != b"utf-8":
        text = source.path.read_bytes().replace(declared[1], b"utf-8", 1)
        content = io.BytesIO(text.decode(declared[1].decode()).encode())
    document = votable.parse(content, verify="ignore")
    systems = {
        each.ID: f"{each.system} equinox={each.equinox} epoch={each.epoch}"
        for each in document.iter_coosys()
    }
    for element in document.iter_tables():
        table = element.to_table(use_names_over_ids=True)
        for name in table.colnames:
            cells = np.asarray(table[name])
            # Strings of variable length arrive as objects, which few formats can store.
            if cells.dtype.kind == "O" and all(isinstance(cell, str) for cell in cells):
                table[name] = table[name].astype(str)
        own = {
            name: systems[field.ref]
            for name, field in zip(table.colnames, element.fields, strict=True)
            if field.ref in systems
        }
        keywords = {each.name: each.value for each in (*element.infos, *element.params)}
        # If no field refers to a system, the systems apply to the whole table.
        if systems and not own:
            keywords["coosys"] = "\n".join(systems.values())
        yield FileTable(
            table, name=element.name or element.ID or "", keywords=keywords, systems=own
        )


def is_ipac(source: Source) -> bool:
    """Tell whether bars mark out a header, but not the rows under it."""
    lines = [x for x in source.text.splitlines() if x.strip(" ") and x[0] != "\\"][:5]
    barred = [line.startswith("|") for line in lines]
    types = re.match(r"(?i)\| *(char|int|long|real|float|double)", "".join(lines[1:2]))
    return bool(barred and barred[0] and (types or not all(barred)))


def read_ipac(source: Source) -> Iterator[FileTable]:
    """Yield an IPAC table, with its keywords."""
    table = Table.read(decode(source).lines(), format="ascii.ipac", guess=False)
    table.meta |= {key: x["value"] for key, x in table.meta.pop("keywords", {}).items()}
    yield FileTable(table)


def read_sextractor(source: Source) -> Iterator[FileTable]:
    """Yield a catalogue of Source Extractor."""
    yield FileTable(Table.read(decode(source).lines(), format="ascii.sextractor"))


def _cds_description(source: Source) -> str:
    """Return the start of the ReadMe and its part about this file, if there is one."""
    start, *rest = _CDS_HEADING.split(source.about)
    for names, part in zip(rest[::2], rest[1::2], strict=True):
        if any(map(source.path.match, names.replace(",", " ").split())):
            return f"{start}Byte-by-byte Description{part}\n{_CDS_RULE}\n"
    return ""


def is_cds(source: Source) -> bool:
    """Tell whether a file has a byte-by-byte description, in itself or in a ReadMe."""
    return bool(_cds_description(source) or _CDS_HEADING.search(source.text))


def read_cds(source: Source) -> Iterator[FileTable]:
    """Yield a table in the form of the AAS journals: its description, then its rows."""
    above = "" if _CDS_HEADING.search(source.text) else _cds_description(source)
    text = above + "\n".join(decode(source).lines()).rstrip()
    above, rule, rows = text.rpartition(_CDS_RULE)
    above = _CDS_HEADING.sub("Byte-by-byte Description of file: table", above)

    def read(formats: Any) -> Table:
        lines = (_CDS_FORMAT.sub(formats, above) + rule + rows).split("\n")
        return Table.read(lines, format="ascii.cds", guess=False)

    try:
        # Astropy cannot read a column of arrays, so such a column is declared as text.
        table = read(lambda match: f"{match[1]}A1" if match[2] else match[0])
    except ValueError:
        # A cell does not fit its format. As text, it is judged where it is needed.
        table = read(r"\1A1")
    yield FileTable(table, preamble=above.split("\n"))


def read_parquet(source: Source) -> Iterator[FileTable]:
    """Yield a Parquet file's table."""
    with require("pyarrow.parquet", "parquet").ParquetFile(source.path) as file:
        refuse_too_many(file.metadata.num_rows, source.request.max_rows)
        if b"table_meta_yaml" in (file.schema_arrow.metadata or {}):
            require("pandas", "parquet")
            table = Table.read(source.path, format="parquet")
        else:
            # Astropy would read integers with nulls as floats, which rounds a Gaia id.
            names = file.schema_arrow.names
            table = Table(
                [_from_arrow(file.read([x])[0]) for x in names], names=names, copy=False
            )
    yield FileTable(Table(table, copy=False))


def _from_arrow(pieces: Any) -> Any:
    arrow, cells = require("pyarrow", "parquet"), pieces.combine_chunks()
    if arrow.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    mask = cells.is_null().to_numpy(zero_copy_only=False)
    if str(cells.type) in ("string", "large_string", "string_view"):
        texts = cells.fill_null("").to_numpy(zero_copy_only=False)
        return make_column(texts.astype(str), mask)
    if arrow.types.is_integer(cells.type) or cells.type == arrow.bool_():
        cells = cells.fill_null(arrow.scalar(0).cast(cells.type))
    return make_column(cells.to_numpy(zero_copy_only=False), mask)


def read_ecsv(source: Source) -> list[FileTable]:
    """Return an ECSV table.

    Astropy reads the header. We read plain rows ourselves, in a fraction of the
    memory, and so that a bad value is named by its line.
    """
    file, head = decode(source), []
    with file.open() as lines:
        for line in lines:
            head.append(line.rstrip("\r\n"))
            if line.strip() and not line.startswith("#"):
                break
    yaml = [line[2:] for line in head[1:] if re.match("#(?!#)", line)]
    header = meta.get_header_from_yaml(yaml)
    if not _has_plain_columns(header):
        table = Table.read(file.lines(), format="ascii.ecsv")
        return [FileTable(Table(table, copy=False))]

    empty = Table(Table.read(head, format="ascii.ecsv"))
    layout = Layout(empty.colnames, (), len(head) - 1, len(head))
    rows = split_at_delimiter(file, layout, header.get("delimiter", " "))
    text = collect_rows(rows, layout, file, delimiter=None)
    columns = {
        name: convert_type(column, empty[name])
        for name, column in text.table.columns.items()
    }
    return [replace(text, table=Table(columns, meta=empty.meta, copy=False))]


def _has_plain_columns(header: Any) -> bool:
    """Tell whether every column has one value in a row, under its own name."""
    serialized = dict(header.get("meta", {})).get("__serialized_columns__", {})
    return not any("subtype" in column for column in header["datatype"]) and all(
        details.get("__class__", "").endswith((".Quantity", "Angle", "itude"))
        and details["value"].get("name") == name
        for name, details in serialized.items()
    )
