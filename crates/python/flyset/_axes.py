"""Whether vectors are places on the globe, and which of their coordinates comes first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from flyset._sets import Set

LATLON = "latlon"
LONLAT = "lonlat"
_SWAPPED = {LATLON: LONLAT, LONLAT: LATLON}
# In degrees.
_POLE = 90.0
_FULL_CIRCLE = 360.0


class CallError(ValueError):
    """A mistake in the call rather than in one set, so that `skip_invalid` does not pass over it."""


class Axes(NamedTuple):
    """`stored` is the order in which an index takes places, or None if it is flat. `stated` is that of arrays."""

    stored: str | None
    stated: str | None

    @staticmethod
    def new(geo: bool | None, axis_order: str | None) -> Axes:
        """For a new index, or for none."""
        stored = (axis_order or LONLAT) if geo else None
        return Axes(stored, None).stating(axis_order)

    def stating(self, axis_order: str | None) -> Axes:
        """For a call that may give its own order."""
        if axis_order is None:
            return self
        if axis_order not in (LATLON, LONLAT):
            raise ValueError(f'axis_order is {axis_order!r}, but must be "{LATLON}" or "{LONLAT}"')
        if self.stored is None:
            raise ValueError("axis_order is only for places on the globe, which geo=True asks for")
        return Axes(self.stored, axis_order)

    def for_build(self) -> dict[str, str]:
        """The option that tells a new index of them."""
        return {"geo": self.stated or "named"} if self.stored else {}

    def from_array(self, places: Set) -> Set:
        """Checks places that have no order but the stated one, and puts them in the stored one."""
        if places.shape[1] != 2:
            raise ValueError(f"the vectors have dimension {places.shape[1]}, but a place is a latitude and a longitude")
        if self.stated is None:
            raise CallError(
                f'nothing says which coordinate is the latitude; add axis_order="{LATLON}" or axis_order="{LONLAT}"'
            )
        advice = f'if the two are swapped, use axis_order="{_SWAPPED[self.stated]}"'
        return self._reorder(places, self.stated, advice)

    def from_geometry(self, places: Set) -> Set:
        """The same for the x and y of a geometry."""
        advice = "a geometry has the longitude as x and the latitude as y; are they swapped, or not in degrees?"
        return self._reorder(places, LONLAT, advice)

    def _reorder(self, places: Set, order: str, advice: str) -> Set:
        latitudes = places[:, 0 if order == LATLON else 1]
        is_past_pole = np.abs(latitudes) > _POLE
        if is_past_pole.any():
            at = is_past_pole.argmax()
            raise ValueError(f"vector {at} has the latitude {latitudes[at]}, which is past 90 degrees; {advice}")
        longitudes = places[:, 1 if order == LATLON else 0]
        is_past_circle = np.abs(longitudes) > _FULL_CIRCLE
        if is_past_circle.any():
            at = is_past_circle.argmax()
            raise ValueError(
                f"vector {at} has the longitude {longitudes[at]}, which is past 360 degrees; "
                "does it stand for a missing value?"
            )
        return np.ascontiguousarray(places if order == self.stored else places[:, ::-1])
