"""Order and edges, against Shapely and traj-dist-rs, and matching layers."""

from xml.etree import ElementTree as ET

import geopandas
import numpy as np
import pytest
import shapely
import traj_dist_rs

import flyset


@pytest.fixture(scope="module")
def walks():
    rng = np.random.default_rng(5)
    return [rng.normal(size=2) * 3 + rng.normal(size=(size, 2)).cumsum(axis=0) for size in rng.integers(2, 60, 80)]


def by_lines(measure):
    return lambda one, other: measure(shapely.LineString(one), shapely.LineString(other))


@pytest.mark.parametrize(
    ("options", "oracle"),
    [
        ({"metric": "frechet"}, lambda *pair: traj_dist_rs.discret_frechet(*pair, "euclidean").distance),
        ({"metric": "dtw"}, lambda *pair: traj_dist_rs.dtw(*pair, "euclidean").distance),
        ({"metric": "hausdorff", "edges": True}, by_lines(shapely.hausdorff_distance)),
    ],
)
def test_searches_agree_with_other_libraries(build, walks, options, oracle):
    index = build(walks[5:])
    for query in walks[:5]:
        distances = np.array([oracle(query, walk) for walk in walks[5:]])
        hits = index.search(query, k=7, **options)
        assert [hit.distance for hit in hits] == pytest.approx(np.sort(distances)[:7], rel=1e-5)
        assert flyset.distance(query, walks[5], **options) == pytest.approx(distances[0], rel=1e-5)


def test_the_continuous_distance_is_the_limit_of_the_discrete_one(walks):
    step = 0.02
    for one, other in zip(walks[:6], walks[6:12], strict=True):
        dense = [shapely.get_coordinates(shapely.LineString(walk[:12]).segmentize(step)) for walk in (one, other)]
        discrete = traj_dist_rs.discret_frechet(*dense, "euclidean").distance
        continuous = flyset.distance(one[:12], other[:12], metric="frechet", edges=True)
        assert discrete - step <= continuous <= discrete * (1 + 1e-5)


def test_a_hit_says_its_stretch(build):
    index = build({"road": [[0, 0], [10, 0], [20, 0], [30, 0]]})
    hits = index.search([[5, 1], [25, 1]], metric="sub-frechet", edges=True)
    assert hits[0].distance == pytest.approx(1)
    assert hits[0].stretch == pytest.approx((0.5, 2.5), abs=1e-3)
    assert hits.to_pandas()["stretch.end"][0] == hits[0].stretch[1]


def test_a_metric_without_edges_is_refused(build, walks):
    with pytest.raises(ValueError, match="frechet"):
        build(walks).search(walks[0], metric="dtw", edges=True)


def test_a_track_may_cross_the_date_line(build):
    index = build({"ferry": [[179.0, 0.0], [-179.0, 0.0]]}, geo=True, axis_order="lonlat")
    hits = index.search([[179.9, 0.01], [-179.9, 0.01]], metric="sub-frechet", edges=True, within="1.2km")
    assert hits[0].distance == pytest.approx(1111.95, rel=1e-4)


def test_matches_join_to_both_frames(walks):
    roads = geopandas.GeoDataFrame(geometry=[shapely.LineString(walk) for walk in walks[:9]], index=range(10, 100, 10))
    moved = [roads.geometry[70], shapely.LineString([[500, 0], [501, 0]]), roads.geometry[20]]
    survey = geopandas.GeoDataFrame({"by": list("abc")}, geometry=moved, index=[7, 8, 2]).set_geometry(
        geopandas.GeoSeries(moved, index=[7, 8, 2]).translate(0.01)
    )
    joined = flyset.match(survey, roads, edges=True, within=0.1).join(survey["by"], on="query").join(roads, on="id")
    assert joined["by"].tolist() == ["a", "b", "c"]
    assert joined["geometry"].tolist()[::2] == moved[::2]
    assert joined["id"].isna().tolist() == [False, True, False]


def test_python_plots(build, walks, tmp_path):
    picture = build(walks).plot(like=0, k=2, metric="frechet", path=tmp_path / "a.svg")
    assert picture._repr_svg_() == (tmp_path / "a.svg").read_text()
    assert len(ET.parse(tmp_path / "a.svg").findall(".//*[@class='panel']")) == 2
