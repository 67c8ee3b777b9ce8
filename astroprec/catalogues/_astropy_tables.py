"""The formats that astropy reads for us."""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits, votable
from astropy.table import Table
from astropy.table import meta as table_meta

from .._core import require
from ._decoding import HEAD_LINES, open_text, read_lines, survey
from ._frame_names import name_of
from ._frames import stated_frame
from ._layout import Layout
from ._reporting import InputError, guess
from ._sheet import Sheet, make_column, refuse_too_many
from ._statements import Stated, as_year, is_customary, stated_in
from ._text_tables import read_rows
from ._typing import apply_types
from ._unpacking import Source


def _sheet(table: Table, source: Source, **details: Any) -> Sheet:
    refuse_too_many(len(table), source.overrides.max_rows)
    return Sheet(Table(table, copy=False), **details)


def read_fits(source: Source) -> Iterator[Sheet]:
    """Yield each table, with its header over the primary one."""
    with fits.open(source.path, memmap=False, character_as_bytes=True) as hdus:
        tables = [
            hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)
        ]
        if not tables:
            raise InputError("The FITS file holds no table.")
        for hdu in tables:
            refuse_too_many(hdu.header["NAXIS2"], source.overrides.max_rows)
            native = "TIMESYS" in hdu.header and "JDREF" in hdu.header
            table = Table.read(hdu, astropy_native=native, unit_parse_strict="silent")
            sheet = _sheet(table, source, name=hdu.name)
            states = any(key in hdu.header for key in _FITS_FRAME)
            sheet.keywords = _fits_keywords(hdu.header if states else hdus[0].header)
            for number, name in enumerate(hdu.columns.names, 1):
                own = (hdu.header.get(f"{key}{number}") for key in ("RADE", "EQUI"))
                sheet.frames[name] = Stated(
                    stated_in(next(own)).system, as_year(next(own))
                )
                if name in sheet.table.colnames and not sheet.description(name):
                    comment = (
                        hdu.header.get(f"TCOMM{number}")
                        or hdu.header.comments[f"TTYPE{number}"]
                    )
                    if stated_in(comment, is_prose=True) or "cos" in comment:
                        sheet.table[name].info.description = comment
            yield sheet


_FITS_FRAME = ("RADESYS", "RADECSYS", "EQUINOX", "EPOCH")


def _fits_keywords(header: fits.Header) -> dict[str, Any]:
    """Return the frame's keywords, with the FITS standard's defaults (Sect. 8.3)."""
    found = {key.lower(): header.get(key) for key in _FITS_FRAME}
    system = found["radesys"] or found["radecsys"]
    if (
        found["equinox"] is None
        and as_year(found["epoch"])
        and stated_in(system).system != "icrs"
    ):
        found["equinox"], found["epoch"] = found["epoch"], None
        if not is_customary(as_year(found["equinox"]) or ""):
            guess(
                f"EPOCH = {found['equinox']} is read as the equinox, as FITS has it; "
                "see --from and --epoch"
            )
    if not system and (year := as_year(found["equinox"])):
        found["radesys"] = name_of(stated_frame(Stated(None, year))[0]).replace(
            "icrs", "fk5"
        )
    return found


def read_votable(source: Source) -> Iterator[Sheet]:
    """Yield each table, with the coordinate systems of its fields."""
    with source.path.open("rb") as file:
        pieces = iter(partial(file.read, 2**20), b"")
        refuse_too_many(
            sum(piece.count(b"<TR>") for piece in pieces) - HEAD_LINES,
            source.overrides.max_rows,
        )
    content: Any = source.path
    # Astropy's XML parser knows no Windows code page.
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", source.start)
    if declared and declared[1].lower() != b"utf-8":
        text = source.path.read_bytes().replace(declared[1], b"utf-8", 1)
        content = io.BytesIO(text.decode(declared[1].decode()).encode())
    document = votable.parse(content, verify="ignore")
    systems = {
        each.ID: stated_in(f"{each.system} equinox={each.equinox} epoch={each.epoch}")
        for each in document.iter_coosys()
    }
    for element in document.iter_tables():
        table = element.to_table(use_names_over_ids=True)
        for name in table.colnames:
            cells = np.asarray(table[name])
            # Strings of variable length arrive as objects, which few formats can store.
            if cells.dtype.kind == "O" and all(isinstance(cell, str) for cell in cells):
                table[name] = table[name].astype(str)
        sheet = _sheet(table, source, name=element.name or element.ID or "")
        refs = dict(
            zip(table.colnames, (field.ref for field in element.fields), strict=True)
        )
        sheet.frames = {
            name: systems[ref] for name, ref in refs.items() if ref in systems
        }
        if (
            len(loose := {systems[key] for key in systems if key not in refs.values()})
            == 1
            and not sheet.frames
        ):
            sheet.frames[""] = loose.pop()
        elif loose and not sheet.frames and not all(each.is_j2000 for each in loose):
            guess(
                "the VOTable has several COOSYS, and no field refers to one; see --from"
            )
        sheet.keywords = {
            str(each.name).lower(): each.value
            for each in (*element.infos, *element.params)
        }
        yield sheet


def is_ipac(source: Source) -> bool:
    """Tell whether bars mark out a header, but not the rows under it."""
    lines = [
        line for line in source.text.splitlines() if line.strip(" ") and line[0] != "\\"
    ]
    barred = [line.startswith("|") for line in lines[:5]]
    has_types = len(lines) > 1 and re.match(
        r"(?i)\| *(char|int|long|real|float|double)", lines[1]
    )
    return bool(barred and barred[0] and (has_types or not all(barred)))


def read_ipac(source: Source) -> Iterator[Sheet]:
    """Yield an IPAC table, with its keywords."""
    table = Table.read(read_lines(source), format="ascii.ipac", guess=False)
    keywords = table.meta.pop("keywords", {})
    table.meta.update({key: each["value"] for key, each in keywords.items()})
    yield _sheet(table, source, title=" ".join(table.meta.get("comments", ())))


def is_cds(source: Source) -> bool:
    """Tell whether a file has a byte-by-byte description, in itself or in a ReadMe."""
    if "byte-by-byte description" in source.text.lower():
        return True
    readme = source.readme.read_text("latin-1") if source.readme.is_file() else ""
    patterns = " ".join(
        re.findall(r"(?i)byte-by-byte description of files?:(.*)", readme)
    )
    return any(map(source.path.match, patterns.replace(",", " ").split()))


def read_cds(source: Source) -> Iterator[Sheet]:
    """Yield a table in the form of the CDS, or of the AAS journals."""
    lines = "\n".join(read_lines(source)).rstrip().split("\n")
    if "byte-by-byte description" in source.text.lower():
        table = Table.read(lines, format="ascii.cds", guess=False)
    else:
        table = Table.read(
            source.path, format="ascii.cds", readme=source.readme, guess=False
        )
    yield _sheet(table, source)


def read_parquet(source: Source) -> Iterator[Sheet]:
    """Yield a Parquet file's table."""
    yield _sheet(_parquet_table(source.path, source.overrides.max_rows), source)


def _parquet_table(path: Path, max_rows: int) -> Table:
    arrow = require("pyarrow", "parquet")
    with require("pyarrow.parquet", "parquet").ParquetFile(path) as file:
        refuse_too_many(file.metadata.num_rows, max_rows)
        if b"table_meta_yaml" in (file.schema_arrow.metadata or {}):
            require("pandas", "parquet")
            return Table.read(path, format="parquet")
        # Astropy would read integers with nulls as floats, which rounds a Gaia id.
        table = Table()
        for name in file.schema_arrow.names:
            cells = file.read([name]).column(0).combine_chunks()
            if arrow.types.is_dictionary(cells.type):
                cells = cells.dictionary_decode()
            mask = cells.is_null().to_numpy(zero_copy_only=False)
            if str(cells.type) in ("string", "large_string", "string_view"):
                data = cells.fill_null("").to_numpy(zero_copy_only=False).astype(str)
            else:
                if arrow.types.is_integer(cells.type) or cells.type == arrow.bool_():
                    cells = cells.fill_null(arrow.scalar(0).cast(cells.type))
                data = cells.to_numpy(zero_copy_only=False)
            table[name] = make_column(data, mask)
    return table


def read_ecsv(source: Source) -> Iterator[Sheet]:
    """Let astropy read the header, and read the rows so that a bad one is named."""
    (encoding, line_count), path = survey(source), source.path
    head = []
    with open_text(path, encoding) as file:
        for line in file:
            head.append(line.rstrip("\r\n"))
            if line.strip() and not line.startswith("#"):
                break
    yaml = [
        line[2:] for line in head if line.startswith("#") and not line.startswith("##")
    ]
    header = table_meta.get_header_from_yaml(yaml[1:])
    if not _has_simple_columns(header):
        yield _sheet(Table.read(read_lines(source), format="ascii.ecsv"), source)
        return

    template, max_rows = (
        Table(Table.read(head, format="ascii.ecsv")),
        source.overrides.max_rows,
    )
    layout = Layout(len(head) - 1, header.get("delimiter", " "), template.colnames)
    sheet = read_rows(path, encoding, layout, line_count, max_rows, is_plain=False)
    apply_types(sheet, template)
    yield sheet


def _has_simple_columns(header: Any) -> bool:
    """Tell whether every column is one value to a row, under its own name."""
    serialized = dict(header.get("meta", {})).get("__serialized_columns__", {})
    return not any("subtype" in column for column in header["datatype"]) and all(
        details.get("__class__", "").endswith((".Quantity", "Angle", "itude"))
        and details["value"].get("name") == name
        for name, details in serialized.items()
    )
