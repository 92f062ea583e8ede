"""The distance between two sets, without an index."""

from flyset import _native
from flyset._axes import Axes
from flyset._convert import Converter


def distance(
    a: object,
    b: object,
    metric: str = "hausdorff",
    *,
    geo: bool = False,
    axis_order: str | None = None,
    edges: bool = False,
) -> float:
    """The distance from the set `a` to the set `b`, as a search reports it. For maxsim it is minus the score.

    Each is an array, a geometry or a table. With `geo` they are places in degrees, and the distance is in metres.
    An array then needs its `axis_order`: latlon or lonlat. `edges` is as in `SearchOptions`.
    """
    converter = Converter(Axes.new(geo, axis_order))
    converter.learn_names(a)
    first = converter.query(a, "the first set")
    second = converter.query(b, "the second set")
    return _native.distance(first, second, metric, converter.axes.stored, bool(edges))
