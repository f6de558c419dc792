"""Contracts, typeset for Jupyter."""

import re

#: How many lines of a contract are typeset. Browsers are slow to lay out more.
_LINES = 60
#: How many characters of a list of variables are.
_WIDTH = 160

_SIGNS = {
    "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "=>": r"\Rightarrow", "*": r"\cdot", "≈": r"{\approx}", "…": r"\dots",
    "and": r"\land", "or": r"\lor", "not": r"\lnot", ",": r",\;", "{": r"\{", "}": r"\}",
}  # fmt: skip
#: The words of the grammar that are set upright. Any other is taken for a name.
_UPRIGHT = (
    "abs", "min", "max", "mod", "div", "if", "true", "false", "none",
    "prev", "delay", "at", "initially", "once", "historically", "held", "since", "rose", "fell", "responds",
)  # fmt: skip

#: A unit is in brackets after a space, or is one symbol after a number and a space. A product always has its `*`.
_UNIT = r"(?<= )\[[^\],]*\]|(?<=[\d)] )(?!(?:and|or|not)\b)(?:[%°℃℉]|[^\W\d])\w*"


def _tokenizer(text: str, ports: list[str]) -> re.Pattern[str]:
    """A pattern for the tokens of `text`. It looks for the ports themselves, and so needs no rule for names."""
    words = {port for port in ports if port in text} | set(re.findall("[a-z]+", text))
    longest_first = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    return re.compile(
        rf"(?P<unit>{_UNIT})|"
        rf"(?P<number>\d+\.?\d*)(?:e(?P<power>[-+]?\d+))?|(?P<word>{longest_first})|\^-?\d+|<=|>=|!=|=>|\S"
    )


def _typeset(token: re.Match[str]) -> str:
    text = token[0]
    if token["unit"]:
        powers = re.sub(r"\^(-?\d+)", r"^{\1}", text)
        upright = re.sub("[%_]", r"\\\g<0>", powers).replace("*", r"\cdot ")
        return rf"\,\mathrm{{{upright}}}"
    if text in _SIGNS:
        return _SIGNS[text]
    if token["power"]:
        return rf"{token['number']} \times 10^{{{int(token['power'])}}}"
    if text.startswith("^"):
        return f"^{{{text[1:]}}}"
    escaped = text.replace("_", r"\_")
    if token["word"] and len(text) > 1:
        font = "mathrm" if text in _UPRIGHT else "mathit"
        return rf"\{font}{{{escaped}}}"
    return escaped


def contract(readable: str, ports: list[str]) -> str:
    """A table of the contract that the native module laid out, in lines that start with a label or with spaces."""
    lines = readable.splitlines()
    shown = lines[:_LINES]
    tokenizer = _tokenizer("\n".join(shown), ports)
    rows = []
    for line in shown:
        label, _, text = line.partition(" ")
        if label in ("inputs", "outputs", "delayed") and len(text) > _WIDTH:
            text = text[:_WIDTH].rpartition(",")[0] + ", …"
        heading = rf"\textsf{{{label}}}" if label else ""
        rows.append(heading + " & " + " ".join(map(_typeset, tokenizer.finditer(text))))
    if len(lines) > _LINES:
        rows.append(rf" & \textsf{{and {len(lines) - _LINES} more lines}}")
    return r"$$\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}$$"
