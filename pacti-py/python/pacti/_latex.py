"""Contracts, typeset for Jupyter."""

import re

#: How many lines of a contract are typeset. Browsers are slow to lay out more.
_LINES = 60
#: How many characters of a list of variables are.
_WIDTH = 160

_TOKEN = re.compile(
    r"(?P<number>\d+\.?\d*)(?:e(?P<power>[-+]?\d+))?|(?P<name>[^\W\d][\w.\[\]]*)|\^-?\d+|<=|>=|!=|=>|\S"
)
_SIGNS = {
    "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "=>": r"\Rightarrow", "*": r"\cdot", "≈": r"{\approx}", "…": r"\dots",
    "and": r"\land", "or": r"\lor", "not": r"\lnot", ",": r",\;",
}  # fmt: skip


def _token(match: re.Match[str]) -> str:
    text = match[0]
    if text in _SIGNS:
        return _SIGNS[text]
    if match["power"]:
        return rf"{match['number']} \times 10^{{{int(match['power'])}}}"
    if match["name"] and len(text) > 1:
        font = "mathrm" if text in ("abs", "min", "max", "mod", "div", "true", "false", "none") else "mathit"
        return rf"\{font}{{" + text.replace("_", r"\_") + "}"
    return f"^{{{text[1:]}}}" if text.startswith("^") else text.replace("_", r"\_")


def contract(readable: str) -> str:
    """A table of the contract that the native module laid out, in lines that start with a label or with spaces."""
    lines, rows = readable.splitlines(), []
    for line in lines[:_LINES]:
        label, _, text = line.partition(" ")
        if label in ("inputs", "outputs") and len(text) > _WIDTH:
            text = text[:_WIDTH].rpartition(",")[0] + ", …"
        rows.append((rf"\textsf{{{label}}}" if label else "") + " & " + " ".join(map(_token, _TOKEN.finditer(text))))
    if len(lines) > _LINES:
        rows.append(rf" & \textsf{{and {len(lines) - _LINES} more lines}}")
    return r"$$\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}$$"
