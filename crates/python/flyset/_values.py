"""Users' objects as the values and the names of attributes."""

import decimal
import uuid
from collections.abc import Iterable
from typing import Any

import numpy as np

# What pandas has for a missing value and for a missing time.
_MISSING_TYPES = ("NAType", "NaTType")
# By the names that pandas, Polars, Arrow and torch have for them.
_NARROW_FLOATS = {"float32": np.float32, "float": np.float32, "float16": np.float16, "halffloat": np.float16}


class Tags(list[str]):
    """A list of texts that is one value, where any other list has a value for each vector."""


def as_value(value: Any) -> Any:  # noqa: ANN401
    """A plain Python scalar, or a list of them. The native side refuses what is of no use."""
    if value is None or type(value) in (int, str, float, bool, Tags):
        return value
    if (narrow := _as_narrow_floats(value)) is not None:
        return as_value(narrow[()] if narrow.ndim == 0 else list(narrow))
    if hasattr(value, "as_py"):
        return as_value(value.as_py())
    if type(value).__name__ in _MISSING_TYPES or value is np.ma.masked:
        return None
    if isinstance(value, np.datetime64):
        # At any finer unit NumPy would give an integer.
        is_date = np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D")
        return value.astype("datetime64[D]" if is_date else "datetime64[us]").item()
    if isinstance(value, decimal.Decimal) and _is_whole(value):
        return int(value)
    if isinstance(value, np.floating | decimal.Decimal):
        # By way of its digits, so that a float32 0.1 stays 0.1.
        return float(str(value))
    if isinstance(value, np.generic) and not isinstance(value, np.timedelta64):
        return value.item()
    if isinstance(value, uuid.UUID):
        return str(value)
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        return as_value(value[()] if isinstance(value, np.ndarray) else value.item())
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes | dict)
    return [as_value(item) for item in value] if is_list else value


def _as_narrow_floats(value: Any) -> Any:  # noqa: ANN401
    """An array, if it is a column or a scalar of float32 or float16 that would give its numbers as float64."""
    kind = str(getattr(value, "dtype", None) or getattr(value, "type", "")).lower()
    dtype = _NARROW_FLOATS.get(kind.removeprefix("torch.").removesuffix("[pyarrow]"))
    if dtype is None or isinstance(value, np.ndarray | np.generic):
        return None
    listed = next(
        (getattr(value, it)() for it in ("as_py", "to_pylist", "to_list", "tolist") if hasattr(value, it)), value
    )
    if isinstance(listed, list):
        listed = [None if type(item).__name__ in _MISSING_TYPES else item for item in listed]
    return np.array(listed, dtype)


def _is_whole(number: decimal.Decimal) -> bool:
    """Whether it has no fraction, and either no digits for one or too many for a float."""
    is_integral = number.is_finite() and number == number.to_integral_value()
    return is_integral and ("." not in str(number) or float(number) != number)


def as_names(names: str | Iterable[str]) -> list[str]:
    """Several names, or one string with commas between them."""
    if isinstance(names, str):
        return [name.strip() for name in names.split(",") if name.strip()]
    if not isinstance(names, Iterable):
        raise TypeError(f"columns are named by a string or a list of strings, not by a {type(names).__name__}")
    return [str(name) for name in names]
