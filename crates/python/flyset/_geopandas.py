"""GeoPandas objects as tables, so that a frame is read as its own file is.

GeoPandas is never imported. If a value is one of its objects, the user has done that.
"""

import importlib.util
import json
import sys
import tempfile
import weakref
from pathlib import Path
from typing import Any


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


def as_geoframe(value: Any) -> Any:  # noqa: ANN401
    """The same as a GeoDataFrame."""
    series = as_geoseries(value)
    if series is None or hasattr(value, "columns"):
        return None if series is None else value
    return sys.modules["geopandas"].GeoDataFrame(geometry=series)


def as_features(frame: Any) -> Any:  # noqa: ANN401
    """A GeoDataFrame as the table that its GeoParquet file holds. Without pyarrow, it is a GeoJSON file in a list."""
    if importlib.util.find_spec("pyarrow") is None:
        return _TemporaryFile(frame)
    from flyset._arrow import from_pandas

    name = frame.geometry.name
    plain = sys.modules["pandas"].DataFrame(frame, copy=False).assign(**{name: frame.geometry.to_wkb().to_numpy()})
    table = from_pandas(plain)
    crs = None if frame.crs is None else frame.crs.to_json_dict()
    geo = {"primary_column": name, "columns": {name: {"encoding": "WKB", "crs": crs}}}
    return table.replace_schema_metadata(table.schema.metadata | {"geo": json.dumps(geo)})


class _TemporaryFile(list[Path]):
    """The one path of a file that lasts as long as the list."""

    def __init__(self, frame: Any) -> None:  # noqa: ANN401
        has_labels = frame.index.tolist() != list(range(len(frame)))
        collection = frame.to_geo_dict(drop_id=not has_labels)
        collection["crs"] = None if frame.crs is None else frame.crs.to_json_dict()
        with tempfile.NamedTemporaryFile("w", suffix=".geojson", delete=False) as file:
            json.dump(collection, file, default=str)
        super().__init__([Path(file.name)])
        weakref.finalize(self, Path(file.name).unlink)
