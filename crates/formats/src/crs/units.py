"""Writes units.txt from the EPSG and ESRI registers in PROJ's database. It needs pyproj."""

import itertools
from pathlib import Path

import pyproj
from pyproj.database import get_database_metadata, query_crs_info

# The equatorial radius of every model of the Earth is within these, in metres.
EARTH_RADII = (6.35e6, 6.40e6)


def unit_of(authority: str, code: int) -> str:
    crs = pyproj.CRS.from_authority(authority, code)
    unit = str(crs.axis_info[0].unit_name)
    if not unit.lower().startswith("degree"):
        return unit
    is_earth = EARTH_RADII[0] < crs.ellipsoid.semi_major_metre < EARTH_RADII[1]
    return "degree" if is_earth else "degree, off the Earth"


def runs(authority: str) -> list[str]:
    """Numbers that name no system join the run that they fall in."""
    codes = sorted({int(info.code) for info in query_crs_info(authority, allow_deprecated=True)})
    spans: dict[str, list[str]] = {}
    for unit, group in itertools.groupby(codes, lambda code: unit_of(authority, code)):
        run = list(group)
        spans.setdefault(unit, []).append(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}")
    return [f"{authority}:{unit}:{' '.join(own)}" for unit, own in spans.items()]


if __name__ == "__main__":
    versions = ", ".join(f"{it} {get_database_metadata(f'{it}.VERSION')}" for it in ("EPSG", "ESRI"))
    lines = [f"# The unit of each system's first axis, from the registers of IOGP and Esri ({versions}), by units.py."]
    Path(__file__).with_name("units.txt").write_text("\n".join(lines + runs("EPSG") + runs("ESRI")) + "\n")
