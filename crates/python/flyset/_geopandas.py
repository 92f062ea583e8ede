"""What a GeoPandas object says beside its geometries: their ids, their attributes and their reference system.

GeoPandas is never imported. If a value is one of its objects, the user has done that.
"""

import math
import sys
from collections.abc import Iterable
from typing import Any

from flyset._values import as_names


def as_geoseries(value: Any) -> Any:  # noqa: ANN401
    """The geometries of a GeoDataFrame, a GeoSeries or a GeometryArray. Otherwise None."""
    geopandas = sys.modules.get("geopandas")
    if geopandas is None:
        return None
    if isinstance(value, geopandas.array.GeometryArray):
        return geopandas.GeoSeries(value)
    if isinstance(value, geopandas.GeoDataFrame | geopandas.GeoSeries):
        # A frame may have lost its geometries, and is then a table like any other.
        return getattr(value, "geometry", None)
    return None


def row_ids(frame: Any, id_column: str | None, ids: Iterable[object] | None) -> list[object]:  # noqa: ANN401
    """An id for each row, unchecked."""
    if id_column is not None and ids is not None:
        raise TypeError("give one of id_column= and ids=")
    if id_column is not None:
        # One missing id makes floats of a whole column of integers, which this undoes.
        return list(_column(frame, id_column, "id_column=").convert_dtypes().tolist())
    found = list(as_geoseries(frame).index if ids is None else ids)
    if len(found) != len(frame):
        raise ValueError(f"there are {len(found)} ids for {len(frame)} rows")
    return found


def kept_columns(frame: Any, keep: str | Iterable[str] | None, known: Iterable[str]) -> dict[str, Any]:  # noqa: ANN401
    """The columns that are asked for, and those of the `known` attributes that the frame has."""
    spellings = {name.lower(): name for name in known}
    present = [name for name in getattr(frame, "columns", ()) if str(name).lower() in spellings]
    names = [*([] if keep is None else as_names(keep)), *present]
    return {spellings.get(str(name).lower(), name): _column(frame, name, "keep=") for name in names}


def is_in_degrees(crs: Any) -> bool:  # noqa: ANN401
    """Whether a pyproj CRS gives longitudes and latitudes in degrees. A few give them in grads."""
    return bool(crs.is_geographic) and math.isclose(crs.axis_info[0].unit_conversion_factor, math.radians(1))


def _column(frame: Any, name: str, option: str) -> Any:  # noqa: ANN401
    """A column, or a level of the index. As in files, letter case matters only where it tells two apart."""
    columns = list(getattr(frame, "columns", ()))
    index = as_geoseries(frame).index
    names = columns + [level for level in index.names if level is not None]
    found = [name] if name in names else [it for it in names if str(it).lower() == str(name).lower()]
    if len(found) != 1:
        raise ValueError(f"no column is named {name!r}; there are {names}; choose with {option}")
    return frame[found[0]] if found[0] in columns else index.get_level_values(found[0]).to_series()
