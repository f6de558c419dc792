"""The page for a design review."""

from __future__ import annotations

import os
from dataclasses import dataclass
from html import escape

from ._files import save_text
from ._results import Report


@dataclass(frozen=True, repr=False, kw_only=True)
class HtmlReport:
    """The checks of a design, and the page that `pacti report` writes of them. It is true when all of them passed."""

    report: Report
    #: One page, with no script, that fetches nothing.
    html: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, whole or not at all."""
        save_text(path, self.html)

    def __bool__(self) -> bool:
        return self.report.passed

    def __repr__(self) -> str:
        return repr(self.report)

    def _repr_html_(self) -> str:
        # In a frame, a link to a section would lead to the notebook's own address.
        page = self.html.replace("<head>", "<head><base href='about:srcdoc'>", 1)
        style = "width: 100%; height: 720px; border: 0"
        return f'<iframe sandbox="allow-same-origin" srcdoc="{escape(page)}" style="{style}"></iframe>'
