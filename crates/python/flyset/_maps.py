"""Stored sets as GeoPandas geometries, and answers as pictures."""

import importlib
import json
from collections.abc import Callable
from typing import Any

from flyset import _native
from flyset._job import warn


class Geometries:
    """Those of one index. A copy in another process has none."""

    def __init__(self, current: Callable[[], _native.Index] | None) -> None:
        self._current = current

    def __reduce__(self) -> tuple[Any, ...]:
        return Geometries, (None,)

    def added_to(self, frame: Any) -> Any:  # noqa: ANN401
        """A pandas frame that has the column `id`, as a GeoDataFrame."""
        if self._current is None:
            raise ValueError("these hits have no geometries, which only an open index of dimension 2 or 3 can give")
        index = self._current()
        geopandas = importlib.import_module("geopandas")
        wkb, warning = index.geometries(frame["id"].tolist())
        if warning:
            warn(warning)
        geometries = geopandas.GeoSeries.from_wkb(wkb, index=frame.index, crs=_crs(index))
        return geopandas.GeoDataFrame(frame.rename(columns={"geometry": "attributes.geometry"}), geometry=geometries)


def _crs(index: _native.Index) -> str | None:
    if index.crs is None:
        return "EPSG:4326" if index.axes()[0] else None
    crs = json.loads(index.crs)
    text: str | None = crs["code"] or crs.get("definition")
    if text is None:
        warn(f"the CRS {crs['name']} is only a name, so the frame has none; give it one with set_crs")
    return text


class Picture(str):
    """The text of an SVG file. A notebook shows it as the picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)
