"""Finds the tables among the files given, and reads them as one day."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from engine.formats.assemble import assemble
from engine.formats.columns import Kind, kind_by_content, kind_by_name
from engine.formats.fleet import Fleet
from engine.formats.grid import Grid, Text, may_be_table, split, unpack
from engine.formats.problems import InputError, Problem, Report, refusal, some
from engine.formats.research import is_research, read_research
from engine.formats.table import Table, header_index, name_columns
from engine.model import Instance


def read_instance(path: str | Path, fleet: Fleet | None = None) -> Instance:
    """Read a folder, a zip, an Excel workbook, an orders table or a research file. Raises `InputError`."""
    path = Path(path)
    try:
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if may_be_table(file.name) and file.is_file()]
            name = path.resolve().name
        else:
            files, name = [path], path.stem
        contents = {file.name: file.read_bytes() for file in files}
    except OSError as error:
        raise refusal(str(error.filename or path), f"It cannot be read: {error.strerror}.") from None
    if not contents:
        raise refusal(str(path), "The folder holds no CSV file or Excel workbook.")
    return read_files(contents, fleet, name)


def read_files(files: Mapping[str, bytes], fleet: Fleet | None = None, name: str = "") -> Instance:
    """Read files given by name. `fleet` stands in for a vehicles table. Raises `InputError`."""
    report = Report()
    grids: list[Grid] = []
    research: list[Text] = []
    for file, data in files.items():
        try:
            for source in unpack(file, data, report):
                if isinstance(source, Grid):
                    grids.append(source)
                elif is_research(source.text):
                    research.append(source)
                else:
                    grids.append(split(source))
        except InputError as error:
            report.problems += error.problems
    report.raise_problems()
    name = name or Path(next(iter(files), "")).stem
    tables = _find_tables(grids, report)
    if research:
        if len(research) > 1 or tables:
            others = [source.file for source in research[1:]] + [table.file for table in tables.values()]
            raise refusal(research[0].file, f"This is a whole instance. Give it without the {some('file', others)}.")
        if fleet:
            report.notice(f"The vehicles are those of {research[0].file}. The fleet described was not used.")
        return read_research(research[0], name, report)
    if "orders" not in tables:
        message = "There is no table of orders. It needs a header row with order_id, and lat and lon (or x and y)."
        report.problems.append(Problem(", ".join(files), None, "", message))
    elif not tables["orders"].rows:
        tables["orders"].problem(None, "", "There are no orders below the header.")
    if "orders" not in tables or not tables["orders"].rows:
        report.raise_problems()
    return assemble(name, tables, fleet, report)


def _find_tables(grids: list[Grid], report: Report) -> dict[Kind, Table]:
    found: dict[Kind, list[tuple[Grid, int]]] = defaultdict(list)
    for grid in grids:
        header_at = header_index(grid)
        if header_at is None:
            report.notice(f"{grid.file} is empty.")
        elif kind := kind_by_name(grid.title) or kind_by_content(grid.title, grid.rows[header_at]):
            found[kind].append((grid, header_at))
        else:
            report.notice(f"{grid.file} was not used: it is no table of orders, vehicles, hubs or travel.")
    tables = {}
    for kind, candidates in found.items():
        (grid, header_at), *rivals = [pair for pair in candidates if kind_by_name(pair[0].title)] or candidates
        for rival, _ in rivals:
            report.problems.append(Problem(rival.file, None, "", f"{grid.file} is a {kind} table too. Give just one."))
        for other in (other for other, _ in candidates if other is not grid):
            report.notice(f"{other.file} was not used: the {kind} table is {grid.file}.")
        table = name_columns(grid, header_at, kind, report)
        if table.rows or kind == "orders":
            tables[kind] = table
        else:
            report.notice(f"{grid.file} has no rows below its header.")
    return tables
