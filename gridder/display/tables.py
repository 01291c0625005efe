"""Tables as plain text and as HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

Pair = tuple[str, str]
"""The real and imaginary part of a number, as decimal strings."""

Rows = Sequence[Sequence[str]]
_MOST_NAMES = 12


def values_table(
    orders: Sequence[int], integrals: Mapping[str, Sequence[Pair]], errors: Mapping[str, str]
) -> str:
    return table(value_rows(orders, integrals, errors))


def value_rows(
    orders: Sequence[int], integrals: Mapping[str, Sequence[Pair]], errors: Mapping[str, str]
) -> list[list[str]]:
    """The rows of a table: one for each coefficient, with the integral's error on its first."""
    rows = [["integral", "order", " real", " imaginary", "error"]]
    for name, pairs in integrals.items():
        for row, (order, pair) in enumerate(zip(orders, pairs, strict=True)):
            parts = [part if part.startswith("-") else f" {part}" for part in pair]
            rows.append(["" if row else name, f"eps^{order}", *parts, "" if row else errors[name]])
    return rows


def table(rows: Rows) -> str:
    """The text of a table whose columns are aligned on the left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(title: str, rows: Rows, heading: Sequence[str] = ()) -> str:
    """A table for notebooks. Users' names stay text in it, also for MathJax."""

    def row(cells: Sequence[str], tag: str) -> str:
        style = "text-align: left; white-space: pre; font-family: monospace; padding: 0.2em 0.6em"
        return "<tr>" + "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    head = f"<thead>{row(heading, 'th')}</thead>" if heading else ""
    body = "".join(row(cells, "td") for cells in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(title)}</strong>'
        f"<table>{head}<tbody>{body}</tbody></table></div>"
    )


def listed(items: Iterable[object]) -> str:
    """The items with commas between them, and without the middle of a long list."""
    names = list(map(str, items))
    if len(names) <= _MOST_NAMES:
        return ", ".join(names) or "none"
    return f"{', '.join(names[:3])}, ..., {names[-1]} ({len(names)} in all)"
