"""The verdicts as a notebook shows them: one table of all, and a card of evidence for each."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import pandas as pd

from .. import checks

COLUMNS = "source", "claim", "conditions", "test", "range", "number", "verdict"
_EVIDENCE = {"conditions": "conditions", "test": "test", "range": "passes at", "number": "found"}
_LEFT = 'align="left" style="text-align: left"'  # for GitHub, and for Jupyter
_PARTS = {
    "Not simply confirmed": ("contradicted", "confirmed in a range", "slip", "not testable"),
    "Confirmed": ("confirmed",),
    "Our readings, which are not counted": ("our reading",),
    "Beyond the paper": ("beyond the paper",),
}


class Ledger:
    """Shows its table where it is made, and keeps that up to date as verdicts are added below.

    `sources` gives the order of the paper's sections, and `rows` any verdicts made earlier.
    """

    def __init__(self, sources: Sequence[str], rows: Sequence[dict[str, str]] = ()) -> None:
        self._sources = list(sources)
        self._rows = {row["claim"]: row for row in rows}
        self._handle = _display(self._table(), display_id=True)

    def add(self, **entries: str) -> None:
        """Record a verdict, in place of any earlier one on that claim, and show its evidence."""
        row = {column: entries.get(column, "") for column in COLUMNS}
        checks.one_of("source", row["source"], tuple(self._sources))
        checks.one_of("verdict", row["verdict"], sum(_PARTS.values(), ()))
        self._rows[row["claim"]] = row
        _display({"text/plain": _card(row), "text/markdown": _card(row)})
        if self._handle is not None:
            self._handle.update(self._table(), raw=True)

    def _table(self) -> dict[str, str]:
        """Jupyter and GitHub take the HTML, and an export through LaTeX the Markdown."""
        forms = {"text/html": self.to_html(), "text/markdown": self.to_markdown()}
        return {"text/plain": f"<table of {len(self._rows)} verdicts>", **forms}

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(list(self._rows.values()), columns=list(COLUMNS))

    def to_html(self) -> str:
        """Plain tags only, since GitHub drops styles."""
        lines = []
        for title, rows in self._parts():
            lines += [f"<h3>{title}</h3>", "<table>"]
            lines.append(
                _line("th", "claim", "conditions", "verdict", "our test, and what we found")
            )
            for source in self._sources:
                lines += _section(source, [row for row in rows if row["source"] == source])
            lines.append("</table>")
        return "\n".join(lines)

    def to_markdown(self) -> str:
        """As cards, since a table this wide would run off the page."""
        blocks = []
        for title, rows in self._parts():
            rows.sort(key=lambda row: self._sources.index(row["source"]))
            blocks.append(f"### {title}")
            blocks += map(_card, rows)
        return "\n\n".join(blocks)

    def _parts(self) -> Iterator[tuple[str, list[dict[str, str]]]]:
        for title, verdicts in _PARTS.items():
            rows = [row for row in self._rows.values() if row["verdict"] in verdicts]
            rows.sort(key=lambda row: verdicts.index(row["verdict"]))
            yield f"{title}: {len(rows)}", rows


def _display(bundle: dict[str, str], **options: Any) -> Any:
    from IPython.display import display

    return display(bundle, raw=True, **options)


def _section(source: str, rows: list[dict[str, str]]) -> list[str]:
    if not rows:
        return []
    lines = [f'<tr><th colspan="4" {_LEFT}>{escape(source)}</th></tr>']
    for row in rows:
        verdict = f"<b>{row['verdict']}</b>"
        if row["verdict"] == "confirmed in a range":
            verdict += f": {escape(row['range'])}"
        claim, conditions, found = (escape(row[key]) for key in ("claim", "conditions", "number"))
        if row["test"]:
            found = f"<i>Test:</i> {escape(row['test'])}.<br><i>Found:</i> {found}."
        lines.append(_line("td", claim, conditions, verdict, found))
    return lines


def _line(tag: str, *cells: str) -> str:
    return "<tr>" + "".join(f"<{tag} {_LEFT}>{cell}</{tag}>" for cell in cells) + "</tr>"


def _card(row: dict[str, str]) -> str:
    """As Markdown, which reads as plain text too."""
    heading = f"> **{row['verdict'].capitalize()}:** {row['claim']} ({row['source']})"
    items = [f"> - *{name}:* {row[key]}" for key, name in _EVIDENCE.items() if row[key]]
    return "\n".join([heading, *items])
