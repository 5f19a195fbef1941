"""A problem as a table: a column for each variable, then the relation and the right side."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

from lp2d_exact.arithmetic.numerals import MAX_DIGITS, quote
from lp2d_exact.errors import Error, InputError, LimitError
from lp2d_exact.formats.cells import decimal_marks, plain_number
from lp2d_exact.formats.draft import MAX_FILE_VARIABLES, Draft, warn
from lp2d_exact.formats.tokens import RELATIONS
from lp2d_exact.formats.writing import numeral, safe_names
from lp2d_exact.problem import Problem

Line = tuple[int, list[str]]

_SENSE = re.compile(r"(max|min)(?:imi[sz]e|imum)?", re.IGNORECASE)
_NAME_TITLES = ("", "name", "names", "row", "constraint", "label")
_RELATION_TITLES = ("relation", "relations", "rel", "sense", "sign", "operator", "op", "type")
# A spreadsheet takes a cell that starts with one of these for a formula, unless a ' comes first.
_FORMULA = re.compile(r"'*[-=+@]")


@dataclass(frozen=True)
class _Columns:
    names: int | None
    notes: set[int]
    variables: dict[int, str]
    relation: int
    side: int


def read_csv(text: str, draft: Draft) -> None:
    delimiter, header, lines = _find_table(text)
    columns = _columns(header, lines)
    for name in columns.variables.values():
        draft.declare(name)
    numeric = [*columns.variables, columns.side]
    marks = decimal_marks((row[k] for _, row in lines for k in numeric if k < len(row)), delimiter)
    known, has_objective = {columns.names, *columns.notes, columns.relation, *numeric}, False
    for number, row in lines:
        k = 0
        try:
            for k in range(len(row)):
                if row[k] and k not in known:
                    raise InputError(
                        f"the cell {quote(row[k])} has no heading; a number with a comma, such as "
                        "1,000 or 1,5, is ambiguous here and splits in two"
                    )
            k, cells = columns.relation, row + [""] * (len(header[1]) - len(row))
            sense = _SENSE.fullmatch(cells[k])
            if not sense:
                _require_relation(cells[k], is_whole=len(row) > max(k, *numeric))
            elif has_objective:
                raise InputError("a second objective")
            terms = {}
            for k, name in columns.variables.items():
                terms[name] = draft.number(plain_number(cells[k], marks))
            k = columns.side
            side = draft.limit(plain_number(cells[k], marks))
            if sense:
                draft.sense, draft.objective, draft.offset = sense[1].lower(), terms, side
                has_objective = True
            else:
                label = None if columns.names is None else cells[columns.names] or None
                draft.add_rows(label, [(terms, RELATIONS[cells[columns.relation]], side)])
        except Error as error:
            raise type(error)(f"line {number}, column {k + 1}: {error}") from None


def _require_relation(cell: str, is_whole: bool) -> None:
    if not is_whole:
        raise InputError("the row has too few cells; the file may be truncated")
    if cell in ("<", ">"):
        raise InputError(f"a strict inequality is not supported; use '{cell}='")
    if cell not in RELATIONS:
        raise InputError(f"expected <=, >=, =, min or max, but found {quote(cell)}")


def _find_table(text: str) -> tuple[str, Line, list[Line]]:
    """Return the delimiter, the header and the rows after it. What stands above is a title."""
    for delimiter in ",;\t|":
        if delimiter not in text:
            continue
        head = _lines(text[:100_000], delimiter, is_strict=False)[:50]
        for k, (_, row) in enumerate(head):
            # The header names the relations' column, or stands right above the first relation.
            below = head[k + 1][1] if k + 1 < len(head) else []
            is_named = "relation" in map(str.lower, row[1:]) and "rhs" in map(str.lower, row)
            if is_named or (_relation_column(below) and not _is_header(below)):
                header, *lines = _lines(text, delimiter, is_strict=True)[k:]
                return delimiter, header, lines
    raise InputError("no table found: expected a header such as 'name,x,y,relation,rhs', then rows")


def _is_header(row: Sequence[str]) -> bool:
    return any(cell.lower() in _RELATION_TITLES for cell in row[1:])


def _relation_column(row: Sequence[str]) -> int:
    """Return where the relation of a row stands, or 0."""
    found = [k for k, cell in enumerate(row) if cell in RELATIONS or _SENSE.fullmatch(cell)]
    return max(found, default=0)


def _lines(text: str, delimiter: str, is_strict: bool) -> list[Line]:
    """Return the rows that are neither empty nor a comment, with the number of their line."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    try:
        for row in reader:
            cells = [_unguarded(cell.strip()) for cell in row]
            if any(cells) and not (cells[0].startswith("#") and not _relation_column(cells)):
                lines.append((reader.line_num, cells))
    except csv.Error as error:
        if is_strict and "field limit" in str(error):
            limit = f"the limit of {min(csv.field_size_limit(), MAX_DIGITS):,} digits"
            raise LimitError(f"line {reader.line_num}: a cell is longer than {limit}") from None
        if is_strict:
            raise InputError(f"line {reader.line_num}: {error}") from None
    return lines


def _columns(header: Line, lines: Sequence[Line]) -> _Columns:
    number, titles = header
    lowered = {title.lower(): k for k, title in enumerate(titles)}  # Of equal titles, the last.
    relation = lowered.get("relation") or (_relation_column(lines[0][1]) if lines else 0)
    side = lowered.get("rhs", relation + 1)
    if not relation or max(relation, side) >= len(titles) or _relation_column(titles) == relation:
        raise InputError(f"line {number}: expected a header such as 'name,x,y,relation,rhs'")
    if not lines:
        raise InputError(f"line {number}: no rows follow the header; the file may be truncated")
    if len(titles) > 2 * MAX_FILE_VARIABLES:
        raise LimitError(f"more variables than the limit of {MAX_FILE_VARIABLES:,}")
    cells = {k: [row[k] for _, row in lines if k < len(row) and row[k]] for k in range(len(titles))}
    used = [
        k for k, title in enumerate(titles) if (title or cells[k]) and k not in (relation, side)
    ]
    # Words may stand in the first column and after the right side. Anywhere else they are a slip.
    outer = [k for k in used if k == used[0] or (k > max(relation, side) and titles[k])]
    texts = [k for k in outer if cells[k] and all(cell[0].isalpha() for cell in cells[k])]
    named = [k for k in (*used[:1], *texts) if titles[k].lower() in _NAME_TITLES]
    names = next(iter(named or [k for k in texts if k == used[0] and used[1:]]), None)
    notes = {k for k in texts if k != names and k != used[0]}
    for k in notes:
        warn(f"the column {quote(titles[k])} holds words, and is skipped")
    variables: dict[int, str] = {}
    for k in used:
        if titles[k] and k != names and k not in notes:
            if titles[k] in variables.values():
                raise InputError(
                    f"line {number}, column {k + 1}: duplicate name {quote(titles[k])}"
                )
            variables[k] = titles[k]
    return _Columns(names, notes, variables, relation, side)


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _guarded(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def write_csv(problem: Problem) -> str:
    rows = list(problem.rows)
    variables = safe_names(problem.variables, _is_safe, "x")
    names = safe_names((row.name for row in rows), _is_safe, "r")
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["name", *map(_guarded, variables), "relation", "rhs"])
    offset = numeral(problem.offset) if problem.offset else ""
    writer.writerow(["objective", *map(numeral, problem.c), problem.sense, offset])
    for name, row in zip(names, rows):
        writer.writerow(
            [_guarded(name), *map(numeral, row.a), _guarded(row.relation), numeral(row.b)]
        )
    return output.getvalue()


def _is_safe(name: str) -> bool:
    return name.isprintable() and name == name.strip()
