"""Results as data frames, and as the text that the native module writes of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame
    from typing_extensions import Self

    from . import _native


def frame(columns: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> DataFrame:
    """A data frame whose numbers and truth values have their types even if there are no rows, or only `None`."""
    try:
        import pandas  # noqa: PLC0415 (it is optional)
    except ImportError as missing:
        raise ImportError("`to_frame()` needs pandas, which `pip install pandas` gives", name="pandas") from missing
    typed = {name: kind for name, kind in columns.items() if kind is not str}
    return pandas.DataFrame(list(rows), columns=list(columns)).astype(typed)


class Displayed:
    """A result that Jupyter shows as a table. Its texts are no field, so they play no part in comparing it."""

    _texts: _native.Shown | Mapping[str, str] | None = None

    def _with_texts(self, texts: _native.Shown | Mapping[str, str] | None) -> Self:
        object.__setattr__(self, "_texts", texts)
        return self

    def _text(self, form: str) -> str:
        if self._texts is None:
            raise ValueError(f"only a result that Pacti gave can be written as {form}; use `to_frame()`")
        return self._texts[form]

    def _repr_html_(self) -> str | None:
        return None if self._texts is None else self._texts["html"]
