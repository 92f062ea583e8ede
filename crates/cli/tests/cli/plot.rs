//! `search --plot`. Pictures are parsed, and their marks compared with positions that are worked out here.

use std::{fs, process::Stdio};

use flyset::{AxisOrder, BuildOptions, IndexBuilder, VecSets};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use roxmltree::{Document, Node};

use crate::{Folder, stdout};

type Point = [f64; 2];

/// In pixels. Positions are written to a tenth of one.
const ROUNDING: f64 = 0.3;
const EARTH_RADIUS: f64 = 6_371_008.8;

/// What a panel shows.
struct Panel {
    size: Point,
    query: Vec<Point>,
    hit: Vec<Point>,
    pair: Option<[Point; 2]>,
    pair_label: Option<String>,
    /// Rank, id and value.
    caption: [String; 3],
    /// By the scale bar.
    pixels_per_unit: f64,
}

impl Panel {
    fn read(node: Node<'_, '_>) -> Self {
        let find = |class: &str| node.descendants().find(|child| child.attribute("class") == Some(class));
        let text = |class: &str| Some(find(class)?.text()?.to_owned());
        let path = |class: &str| find(class).unwrap().attribute("d").unwrap();
        let dots = |class: &str| {
            let dot = |step: &str| {
                let (x, y) = step.split_once('h').unwrap().0.split_once(' ').unwrap();
                [x, y].map(|at| at.parse().unwrap())
            };
            path(class).split('M').skip(1).map(dot).collect()
        };
        let line = find("pair").and_then(|pair| pair.first_element_child());
        let bar_pixels: f64 = path("scale").split(['h', 'v']).nth(2).unwrap().parse().unwrap();
        Self {
            size: attributes(node, ["width", "height"]),
            query: dots("query"),
            hit: dots("hit"),
            pair: line.map(|line| [attributes(line, ["x1", "y1"]), attributes(line, ["x2", "y2"])]),
            pair_label: text("pair-label"),
            caption: ["rank", "id", "value"].map(|class| text(class).unwrap()),
            pixels_per_unit: bar_pixels / number(&text("scale-label").unwrap()),
        }
    }

    fn dots(&self) -> Vec<Point> {
        [self.query.as_slice(), &self.hit].concat()
    }

    #[track_caller]
    fn assert_is_inside(&self) {
        let is_inside = |dot: &Point| (0..2).all(|axis| 0.0 < dot[axis] && dot[axis] < self.size[axis]);
        assert!(self.dots().iter().all(is_inside));
        assert!(self.pixels_per_unit.is_finite() && self.pixels_per_unit > 0.0);
    }

    /// Every two dots are as far apart, by the scale bar, as their vertices are by `distance`.
    #[track_caller]
    fn assert_is_to_scale(&self, query: &[Point], hit: &[Point], distance: fn(Point, Point) -> f64) {
        self.assert_is_inside();
        let vertices = [query, hit].concat();
        let dots = self.dots();
        assert_eq!(dots.len(), vertices.len());
        let mut longest: f64 = 0.0;
        for a in 0..dots.len() {
            for b in 0..a {
                let drawn = flat(dots[a], dots[b]);
                let actual = distance(vertices[a], vertices[b]) * self.pixels_per_unit;
                // The bar's own length is rounded too.
                assert!((drawn - actual).abs() < ROUNDING + actual * 0.002, "{drawn} pixels, for {actual}");
                longest = longest.max(drawn);
            }
        }
        assert!(longest > self.size[0] * 0.8, "the sets do not fill the panel");
    }
}

fn attributes(node: Node<'_, '_>, names: [&str; 2]) -> Point {
    names.map(|name| node.attribute(name).unwrap().parse().unwrap())
}

fn number(text: &str) -> f64 {
    let digits = text.trim_start_matches("distance ").replace(',', "");
    match digits.strip_suffix(" km") {
        Some(kilometres) => kilometres.parse::<f64>().unwrap() * 1000.0,
        None => digits.trim_end_matches(" m").parse().unwrap(),
    }
}

fn flat(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Latitude comes first.
fn haversine(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|place| place.map(f64::to_radians));
    let half = |angle: f64| (angle / 2.0).sin().powi(2);
    2.0 * EARTH_RADIUS * (half(a[0] - b[0]) + a[0].cos() * b[0].cos() * half(a[1] - b[1])).sqrt().asin()
}

/// A folder with an `index` of these sets.
fn indexed(options: &BuildOptions, sets: &[(&str, &[Point])]) -> Folder {
    let folder = Folder::new();
    let mut builder = IndexBuilder::create(folder.path("index"), options).unwrap();
    for (id, points) in sets {
        let set = VecSets::from_f64(points.concat(), 2, &[points.len()]).unwrap();
        builder.add_with_id(id, set.set(0)).unwrap();
    }
    builder.finish().unwrap();
    folder
}

fn picture(folder: &Folder) -> String {
    fs::read_to_string(folder.path("out.svg")).unwrap()
}

/// The panels of each query.
fn rows(svg: &str) -> Vec<Vec<Panel>> {
    let document = Document::parse(svg).unwrap();
    let rows = document.descendants().filter(|node| node.attribute("class") == Some("row"));
    rows.map(|row| row.children().filter(|node| node.has_tag_name("svg")).map(Panel::read).collect()).collect()
}

fn draw_pair(options: &BuildOptions, query: &[Point], hit: &[Point], flags: &str) -> Panel {
    let folder = indexed(options, &[("query", query), ("hit", hit)]);
    folder.succeed(&format!("search index --like query --plot out.svg {flags}"));
    rows(&picture(&folder)).remove(0).remove(0)
}

#[track_caller]
fn failure(folder: &Folder, line: &str) -> String {
    let output = folder.run(line);
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stdout.is_empty(), "it searched first");
    String::from_utf8(output.stderr).unwrap()
}

const QUERY: [Point; 3] = [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]];
const HIT: [Point; 3] = [[1.0, 0.0], [4.0, 2.0], [10.0, 8.0]];

#[test]
fn the_marked_pair_is_the_one_that_sets_the_distance() {
    for (metric, from, to) in [("hausdorff", 1, 2), ("directed-hausdorff", 2, 0), ("min", 0, 0), ("max", 0, 2)] {
        for explain in ["", "--explain"] {
            let panel = draw_pair(&BuildOptions::new(), &QUERY, &HIT, &format!("--metric {metric} {explain}"));
            panel.assert_is_to_scale(&QUERY, &HIT, flat);
            assert_eq!(panel.pair, Some([panel.query[from], panel.hit[to]]), "{metric}");
            let label = panel.pair_label.unwrap();
            assert!((number(&label) - flat(QUERY[from], HIT[to])).abs() < 1e-3, "{metric}");
            assert_eq!(panel.caption, ["1", "hit", &format!("distance {label}")]);
        }
    }
}

#[test]
fn x_points_right_and_y_up() {
    let [origin, along_x, along_y] = draw_pair(&BuildOptions::new(), &QUERY, &HIT, "").query[..] else { panic!() };
    assert!(along_x[0] > origin[0] && along_x[1] == origin[1]);
    assert!(along_y[1] < origin[1] && along_y[0] == origin[0]);
}

#[test]
fn a_metric_without_a_pair_claims_none() {
    let folder = indexed(&BuildOptions::new(), &[("query", &QUERY), ("hit", &HIT)]);
    for (metric, value) in [("mean-min", "distance 2.0541"), ("maxsim", "score 64")] {
        folder.succeed(&format!("search index --like query --metric {metric} --plot out.svg"));
        let svg = picture(&folder);
        assert!(!svg.contains("pair"));
        assert_eq!(rows(&svg)[0][0].caption[2], value);
    }
}

#[test]
fn survey_coordinates_keep_their_centimetres() {
    let surveyed = |points: [Point; 3]| points.map(|[x, y]| [500_000.0 + x / 100.0, 5_400_000.1 + y / 100.0]);
    let [query, hit] = [QUERY, HIT].map(surveyed);
    let panel = draw_pair(&BuildOptions::new(), &query, &hit, "");
    panel.assert_is_to_scale(&query, &hit, flat);
    assert_eq!(panel.caption[2], "distance 0.1");
}

#[test]
fn a_normalized_index_is_drawn_as_it_is_measured() {
    let folder = indexed(&BuildOptions::new().normalize(true), &[("hit", &[[0.0, 2.0]])]);
    folder.write_sets("query.npy", 2, &[vec![30.0, 0.0, -5.0, 0.0]]);
    folder.succeed("search index --query query.npy --plot out.svg");
    rows(&picture(&folder))[0][0].assert_is_to_scale(&[[1.0, 0.0], [-1.0, 0.0]], &[[0.0, 1.0]], flat);
}

#[test]
fn maps_are_to_scale_anywhere_in_either_order() {
    let city = [[48.85, 2.35], [48.86, 2.35], [48.85, 2.37], [48.83, 2.31]];
    let date_line = [[-17.0, 179.99], [-16.99, 179.99], [-17.0, -179.98], [-17.02, 180.0]];
    let north_pole = [[89.99, 0.0], [90.0, 77.0], [89.99, 90.0], [89.98, -135.0]];
    let round_south_pole = [[-89.9, 0.0], [-89.9, 180.0], [-89.9, 90.0], [-89.9, -90.0]];
    for places in [city, date_line, north_pole, round_south_pole] {
        let swapped = places.map(|[latitude, longitude]| [longitude, latitude]);
        for (order, given) in [(AxisOrder::LatLon, places), (AxisOrder::LonLat, swapped)] {
            let panel = draw_pair(&BuildOptions::new().geo(order), &given[..2], &given[2..], "");
            panel.assert_is_to_scale(&places[..2], &places[2..], haversine);
            let [from, to] = panel.pair.unwrap();
            let label = panel.pair_label.as_ref().unwrap();
            assert!(label.ends_with(" km"));
            assert!((flat(from, to) / panel.pixels_per_unit / number(label) - 1.0).abs() < 0.01);
            if places == city || places == date_line {
                let [start, to_north, to_east, _] = panel.dots()[..] else { panic!() };
                assert!(to_north[1] < start[1] && to_east[0] > start[0]);
            }
        }
    }
}

#[test]
fn degenerate_sets_stay_inside_their_panel() {
    let plane = BuildOptions::new();
    let globe = BuildOptions::new().geo(AxisOrder::LatLon);
    let cases: [(&BuildOptions, &[Point], &[Point]); 8] = [
        (&plane, &[[5.0, 5.0]], &[[5.0, 5.0]]),
        (&plane, &[[0.0, 0.0]], &[[0.0, 1.0]]),
        (&plane, &QUERY, &QUERY),
        (&plane, &[[-3e38, 0.0]], &[[3e38, 1.0]]),
        (&plane, &[[0.0, 0.0]], &[[1e-40, 0.0]]),
        (&globe, &[[90.0, 0.0]], &[[90.0, 120.0]]),
        (&globe, &[[0.0, 0.0]], &[[0.0, 180.0]]),
        (&globe, &[[90.0, 0.0], [-90.0, 0.0]], &[[0.0, 90.0], [0.0, -90.0]]),
    ];
    for (options, query, hit) in cases {
        draw_pair(options, query, hit, "").assert_is_inside();
    }
}

#[test]
fn a_large_set_is_thinned_and_keeps_its_outlier() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut cloud: Vec<Point> = (0..100_000).map(|_| [rng.random(), rng.random()]).collect();
    cloud.push([1.5, 0.5]);
    let folder = indexed(&BuildOptions::new(), &[("query", &[[0.5, 0.5]]), ("cloud", &cloud)]);
    folder.succeed("search index --like query --plot out.svg");
    let svg = picture(&folder);
    assert!(svg.len() < 50_000 && svg.contains(">dots thinned<"));
    let panel = &rows(&svg)[0][0];
    panel.assert_is_inside();
    assert!(panel.hit.len() > 1_000);
    assert_eq!(panel.pair.unwrap()[1], *panel.hit.last().unwrap());
}

#[test]
fn ids_stay_text() {
    let markup = "</text><script>&\"'";
    let long = format!("start{}end", "x".repeat(200));
    let wide = "地".repeat(40);
    let ids = ["]]><a>", markup, "a\u{1b}\n\u{ffff}\u{202e}", &long, &wide];
    let points: Vec<[Point; 1]> = (0..ids.len()).map(|at| [[at as f64, 0.0]]).collect();
    let sets: Vec<(&str, &[Point])> = ids.into_iter().zip(points.iter().map(|set| &set[..])).collect();
    let folder = indexed(&BuildOptions::new(), &sets);
    folder.succeed("search index --like ]]><a> --plot out.svg");

    let svg = picture(&folder);
    let shown: Vec<String> = rows(&svg).remove(0).into_iter().map(|panel| panel.caption[1].clone()).collect();
    assert_eq!(shown[..3], [markup, r"a\u001b\u000a\uffff\u202e", "startxxxxxxxxx…xxxxxxxxxxxend"]);
    assert_eq!(shown[3], format!("{0}…{0}", "地".repeat(7)));
    let document = Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script") || node.has_tag_name("a")));
    assert!(document.descendants().any(|node| node.has_tag_name("title") && node.text() == Some(&long)));
}

#[test]
fn the_printed_answer_is_the_same() {
    let folder = Folder::with_shapes();
    for format in ["table", "jsonl", "csv"] {
        let line = format!("search index --query queries.npy --format {format}");
        assert_eq!(folder.run(&format!("{line} --plot out.svg")), folder.run(&line));
    }
    let ids: Vec<String> = rows(&picture(&folder))[0].iter().map(|panel| panel.caption[1].clone()).collect();
    assert_eq!(ids, ["origin", "triangle", "corner", "line"]);
}

#[test]
fn queries_and_hits_are_capped_with_a_warning() {
    let folder = Folder::new();
    folder.write_sets("sets.npy", 2, &crate::random_sets(30, 2, 0));
    folder.succeed("build sets.npy --out index");
    let output = folder.run("search index --query sets.npy -k 21 --batch-size 4 --format jsonl --plot out.svg");
    let warnings = String::from_utf8(output.stderr.clone()).unwrap();
    assert_eq!(stdout(output).lines().count(), 30);
    let svg = picture(&folder);
    for omission in ["only the first 10 of 30 queries", "only the first 20 hits"] {
        assert!(warnings.contains(omission) && svg.contains(omission));
    }
    assert_eq!(rows(&svg).iter().map(Vec::len).collect::<Vec<_>>(), [20; 10]);

    folder.succeed("search index --like 0 --within 0 --plot out.svg");
    assert!(picture(&folder).contains("No hits."));
}

#[test]
fn a_closed_pipe_does_not_lose_the_picture() {
    let folder = Folder::with_shapes();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = folder.command("search index --like line --plot out.svg").stdout(Stdio::from(writer)).status();
    assert!(status.unwrap().success());
    assert_eq!(rows(&picture(&folder))[0].len(), 3);
}

#[test]
fn only_a_picture_is_written_over() {
    let folder = Folder::with_shapes();
    let line = "search index --like line --plot out.svg";
    for other in [&b"notes on <svg>"[..], b"<html><svg/></html>", b"\x93NUMPY\xff", b""] {
        folder.write("out.svg", other);
        assert!(failure(&folder, line).contains("out.svg: this exists and is not an SVG file"));
        assert_eq!(fs::read(folder.path("out.svg")).unwrap(), other);
    }
    folder.write("out.svg", "\u{feff}<?xml version=\"1.0\"?>\n<!-- mine -->\n<!DOCTYPE svg>\n<svg/>");
    let before = folder.list(".");
    folder.succeed(line);
    let drawn = picture(&folder);
    assert_eq!(rows(&drawn).len(), 1);

    failure(&folder, "search index --like nothing --plot out.svg");
    assert_eq!(picture(&folder), drawn);
    assert_eq!(folder.list("."), before);
}

#[test]
fn what_cannot_be_drawn_fails_before_the_search() {
    let folder = Folder::with_shapes();
    folder.write_sets("space.npy", 3, &[vec![0.0, 0.0, 0.0], vec![1.0, 2.0, 3.0]]);
    folder.succeed("build space.npy --out space");
    fs::create_dir(folder.path("folder.svg")).unwrap();
    let before = folder.list(".");
    for (line, message) in [
        ("search space --like 0 --plot out.svg", "draws 2-D and geographic indexes, but this one has dimension 3"),
        ("search index --like line --plot out.png", "the name must end in .svg"),
        ("search index --like line --plot missing/out.svg", "missing/out.svg: cannot write the plot"),
        ("search index --like line --plot folder.svg", "is not an SVG file"),
    ] {
        let said = failure(&folder, line);
        assert!(said.contains(message), "{said}");
    }
    assert_eq!(folder.list("."), before);
}
