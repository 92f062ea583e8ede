//! Float64 coordinates, places, features and clouds. The fixtures and their vertices come from Shapely and plyfile.

use flyset_formats::{SetWriter, WriteOptions};
use flyset_vecset::{
    AxisOrder::{LatLon, LonLat},
    PartKind::{self, Line, Points, Ring},
    VecSets,
};
use proptest::{collection::vec, prelude::*, sample::Index};

use super::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/points");
const SURVEY: [f64; 4] = [500_000.01, 5_400_000.1, 500_000.02, 5_400_000.2];

/// Ids, or `#` and a position, with their values.
type Sets = Vec<(String, Vec<f64>)>;

#[derive(Debug)]
struct Read {
    sets: Sets,
    warnings: String,
}

fn fixture(name: &str) -> Vec<u8> {
    fs::read(format!("{FIXTURES}/{name}")).unwrap()
}

fn expected(key: &str) -> serde_json::Value {
    serde_json::from_slice::<serde_json::Value>(&fixture("expected.json")).unwrap()[key].take()
}

fn expected_sets(key: &str) -> Sets {
    serde_json::from_value(expected(key)).unwrap()
}

fn sets(sets: &[(&str, &[f64])]) -> Sets {
    sets.iter().map(|(id, values)| (id.to_string(), values.to_vec())).collect()
}

fn flat() -> ReadOptions {
    ReadOptions::new()
}

fn geo() -> ReadOptions {
    ReadOptions::new().geo(LonLat)
}

fn read_in(folder: &Folder, name: &str, options: &ReadOptions) -> Result<Read, String> {
    let mut reader = folder.open(&[name], options)?;
    let mut sets = Vec::new();
    let mut vectors = 0;
    while let Some(record) = reader.next_set().map_err(|error| folder.relative(error))? {
        vectors += record.set.len() as u64;
        sets.push((record.id.map_or(format!("#{}", record.position), String::from), record.set.to_f64()));
    }
    assert_eq!(reader.vector_count(), Some(vectors));
    Ok(Read { sets, warnings: folder.relative(reader.take_warnings().join("\n")) })
}

fn read(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Read, String> {
    read_in(Folder::new().write(name, bytes), name, options)
}

fn read_fixture(name: &str, options: &ReadOptions) -> Result<Read, String> {
    read(name, fixture(name), options)
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}

fn doubles(is_fortran: bool, shape: &[usize], values: &[f64]) -> Vec<u8> {
    npy("<f8", is_fortran, shape, &values.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())
}

fn feature(members: &str, kind: &str, coordinates: &str) -> String {
    format!(r#"{{"type":"Feature",{members}"geometry":{{"type":"{kind}","coordinates":{coordinates}}}}}"#)
}

fn collection(features: &[String]) -> String {
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
}

#[test]
fn low_dimensions_keep_every_digit() {
    let [a, b, c, d] = SURVEY;
    for bytes in [
        doubles(false, &[2, 2], &SURVEY),
        doubles(true, &[2, 2], &[a, c, b, d]),
        format!("x,y\n{a},{b}\n{c},{d}").into(),
        format!("[[{a},{b}],[{c},{d}]]").into(),
    ] {
        assert_eq!(read("t", bytes, &flat().single_set(true)).unwrap().sets, sets(&[("#0", &SURVEY)]));
    }
    let whole = npy("<i4", false, &[1, 1, 1], &16_777_217_i32.to_le_bytes());
    assert_eq!(read("t", whole, &flat()).unwrap().sets[0].1, [16_777_217.0]);
    for (dim, value) in [(8, 0.1), (9, f64::from(0.1_f32))] {
        let values = vec![0.1; dim];
        for bytes in [doubles(false, &[1, 1, dim], &values), format!("[{values:?}]").into()] {
            assert_eq!(read("t", bytes, &flat()).unwrap().sets[0].1, vec![value; dim]);
        }
    }
}

#[test]
fn written_values_come_back_exactly_in_either_width() {
    let exact = [13.404954, 52.520008, 0.1, -0.2];
    for is_f64 in [false, true] {
        let values = exact.map(|value| if is_f64 { value } else { f64::from(value as f32) });
        let written = VecSets::from_f64(values.to_vec(), 2, &[2]).unwrap();
        let plain = WriteOptions::new().float64(is_f64);
        for (name, write, options) in [
            ("a.npy", plain, flat()),
            ("a.parquet", plain, flat()),
            ("a.jsonl", plain, flat()),
            ("a.parquet", plain.geo(LatLon), flat().geo(LatLon)),
            ("a.jsonl", plain.geo(LatLon), flat().geo(LatLon)),
            ("a.jsonl", plain.geo(LonLat).texts(true), geo().text_column("texts")),
            ("a.parquet", plain.geo(LonLat).texts(true), geo()),
        ] {
            let folder = Folder::new();
            let mut writer = SetWriter::create_with(folder.path(name), 2, write).unwrap();
            writer.add_with_id("a", written.set(0)).unwrap();
            writer.finish().unwrap();
            assert_eq!(read_in(&folder, name, &options).unwrap().sets, sets(&[("a", &values)]), "{name} {write:?}");
        }
    }
}

#[test]
fn places_are_known_by_their_names() {
    let expected = sets(&[("7", &[100.1, 50.1])]);
    for text in [
        "track_id,time,lat,lon,ele\n7,2024-05-01T10:00:00Z,50.1,100.1,34.5",
        "id,trip,LNG,LAT,speed\n1,7,100.1,50.1,3",
        "vehicle,timestamp,Latitude (deg),Longitude (°E)\n7,1714557600,50.1,100.1",
        "MMSI,BaseDateTime,decimalLongitude,decimalLatitude,name\n7,May,100.1,50.1,Ada",
        "individual-local-identifier,event-id,location-long,location-lat\n7,1,100.1,50.1",
        "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n7,50.1,100.1,1",
        "id;lat_error;lon_error;lat;lon;x;y\n7;1;1;50,1;100,1;3;4",
        r#"{"track": 7, "time": "noon", "latitude": 50.1, "longitude": 100.1}"#,
    ] {
        for options in [geo(), geo().array_order(LatLon), geo().array_order(LonLat)] {
            assert_eq!(read("t", text, &options).map(|it| it.sets), Ok(expected.clone()), "{text}");
        }
    }
    let two = "id,start_lat,start_lon,end_lat,end_lon\n7,1,2,50.1,100.1";
    assert_has(&read("t", two, &geo()).unwrap_err(), "the places could be in any of");
    assert_eq!(read("t", two, &geo().vector_column("end_lat,end_lon")).unwrap().sets, expected);
    let query = read("t", "time,lat,lon,ele\n1,1,2,30\n2,3,4,31", &geo().single_set(true)).unwrap();
    assert_eq!(query.sets, sets(&[("#0", &[2., 1., 4., 3.])]));
}

#[test]
fn input_without_names_states_its_order() {
    for (name, bytes) in [
        ("t", doubles(false, &[1, 1, 2], &[50.1, 100.1])),
        ("t", "id,x,y,z\na,50.1,100.1,9".into()),
        ("t", "a,50.1,100.1".into()),
        ("t", r#"{"id":"a","vectors":[[50.1,100.1]]}"#.into()),
        ("t.xyz", "50.1 100.1 9".into()),
    ] {
        assert_has(&read(name, &bytes, &geo()).unwrap_err(), "add ReadOptions::array_order");
        assert_eq!(read(name, &bytes, &geo().array_order(LatLon)).unwrap().sets[0].1, [100.1, 50.1]);
        let swapped = read(name, &bytes, &geo().array_order(LonLat)).unwrap_err();
        assert_has(
            &swapped,
            "the latitude 100.1, which is past 90 degrees; if the two are swapped, use ReadOptions::array_order(AxisOrder::LatLon)",
        );
    }
    assert_has(&read("t", "id,lat,lon\na,90,1\na,-90.5,1", &geo()).unwrap_err(), "line 3 has the latitude -90.5");
    assert_has(&read("t", "[[1,2,3]]", &geo().array_order(LatLon)).unwrap_err(), "dimension 3");
}

#[test]
fn degrees_that_are_taken_as_flat_get_a_warning() {
    let table = read("t", "id,lat,lon,ele\na,50.1,100.1,3.5", &flat()).unwrap();
    assert_eq!(table.sets, sets(&[("a", &[50.1, 100.1, 3.5])]));
    assert_has(&table.warnings, "taken as flat");
    let track = read("t", "track_id,time,lat,lon,ele\n7,1,50.1,100.1,3", &flat()).unwrap();
    assert_eq!(track.sets, sets(&[("7", &[50.1, 100.1])]));
    assert_has(&track.warnings, "taken as flat");
    assert_eq!(read("t", "id,lat,lon,x,y\na,1,2,3,4", &flat()).unwrap().warnings, "");
    for name in ["gdal.geojson", "gdal.geojsons", "geopandas.parquet", "geoarrow.arrow"] {
        assert_has(&read_fixture(name, &flat()).unwrap().warnings, "taken as flat");
    }
}

#[test]
fn a_feature_is_the_vertices_that_shapely_sees() {
    for name in ["gdal.geojson", "geopandas.json", "geopandas.parquet", "geoarrow.arrow", "postgis.arrow"] {
        assert_eq!(read_fixture(name, &flat()).unwrap().sets, expected_sets("flat"), "{name}");
        let places = read_fixture(name, &geo()).unwrap();
        assert_eq!(places.sets, expected_sets("flat"), "{name}");
        assert!(
            places.warnings.starts_with("a place at 0, 0") && !places.warnings.contains('\n'),
            "{}",
            places.warnings
        );
    }
    // GDAL turns the rings of a sequence round.
    assert_eq!(read_fixture("gdal.geojsons", &geo()).unwrap().sets[..4], expected_sets("flat")[..4]);
    for name in ["high.geojson", "high.parquet"] {
        assert_eq!(read_fixture(name, &flat()).unwrap().sets, expected_sets("high"));
        let places = read_fixture(name, &geo()).unwrap();
        assert_eq!(places.sets, expected_sets("flat"));
        assert_has(&places.warnings, "left out the z");
    }
    for name in ["utm.geojson", "utm.parquet"] {
        let projected = read_fixture(name, &flat()).unwrap();
        assert!(projected.sets[0].1.iter().zip(&expected_sets("utm")[0].1).all(|(a, b)| (a - b).abs() < 1e-8));
        assert_eq!(projected.warnings, "");
        assert_has(&read_fixture(name, &geo()).unwrap_err(), "takes degrees on Earth");
    }
    assert_eq!(read_fixture("native.parquet", &geo()).unwrap().sets, sets(&[("point", &[13.404954, 52.520008])]));
    assert_eq!(read_fixture("geopandas.parquet", &geo().vector_column("centre")).unwrap().sets[4].1.len(), 2);
}

/// The start and the kind of each part of each set.
fn parts(folder: &Folder, names: &[&str]) -> Vec<Vec<(u32, PartKind)>> {
    let mut reader = folder.open(names, &flat().skip_invalid(true)).unwrap();
    let mut sets = Vec::new();
    while let Some(record) = reader.next_set().unwrap() {
        assert_eq!(record.parts.len(), record.part_kinds.len());
        sets.push(record.parts.iter().copied().zip(record.part_kinds.iter().copied()).collect());
    }
    sets
}

#[test]
fn a_set_has_the_parts_of_its_features() {
    let features = [
        feature(r#""id":"a","#, "Polygon", "[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[2,1],[1,2],[1,1]]]"),
        feature(r#""id":"b","#, "MultiPoint", "[[0,0],[1,1]]"),
        feature(r#""id":"a","#, "MultiLineString", "[[[0,0],[1,1],[0,0]],[],[[2,2],[3,3]]]"),
        feature(r#""id":"b","#, "MultiLineString", "[[[0,0],[1,1]],[[2,2,2],[3,3,3]]]"),
        feature(r#""id":"b","#, "Point", "[5,5]"),
    ];
    let folder = Folder::new();
    folder.write("a.geojson", collection(&features)).write("b.csv", "id,x,y\nb,1,1\nc,2,2\n");
    let joined = vec![(0, Ring), (3, PartKind::Hole), (6, Line), (9, Line)];
    assert_eq!(parts(&folder, &["a.geojson"]), [joined.clone(), vec![(0, Points)]]);
    // Plain rows have no parts, and nor has a set that they join.
    assert_eq!(parts(&folder, &["a.geojson", "b.csv"]), [joined, vec![], vec![]]);
}

#[test]
fn wkb_has_the_parts_that_geojson_has() {
    let read = |name| parts(Folder::new().write(name, fixture(name)), &[name]);
    let from_geojson = read("geopandas.json");
    for kind in [Points, Line, Ring] {
        assert!(from_geojson.iter().flatten().any(|part| part.1 == kind));
    }
    for name in ["geopandas.parquet", "postgis.arrow", "high.parquet"] {
        assert_eq!(read(name), from_geojson, "{name}");
    }
}

#[test]
fn a_feature_finds_its_id() {
    let point = |members| feature(members, "Point", "[1,2]");
    let ids = |features: &[String], options: ReadOptions| {
        let found = read("t", collection(features), &options).unwrap();
        assert_eq!(read("t", features.join("\n"), &options).unwrap().sets, found.sets);
        found.sets.into_iter().map(|(id, values)| format!("{id}:{}", values.len() / 2)).collect::<Vec<_>>().join(" ")
    };
    let both = [point(r#""id":7,"properties":{"name":"a"},"#), point(r#""id":"b","properties":{"name":"a"},"#)];
    assert_eq!(ids(&both, geo()), "7:1 b:1");
    assert_eq!(ids(&both, geo().id_column("id")), "7:1 b:1");
    assert_eq!(ids(&both, geo().id_column("NAME")), "a:2");
    let named = [point(r#""properties":{"name":"a"},"#), point(""), point(r#""properties":{"name":"a"},"#)];
    assert_eq!(ids(&named, geo()), "a:2 #1:1");
    assert_has(&read("t", collection(&named), &geo()).unwrap().warnings, "joins feature 2");
    assert_has(&read("t", collection(&named), &geo().id_column("name")).unwrap_err(), "feature 1 has no id");
    assert_has(&read("t", collection(&named), &geo().id_column("nom")).unwrap_err(), "no column is named");
    assert_eq!(ids(&[point(r#""properties":{"a":"x","b":"y"},"#), point("")], geo()), "#0:1 #1:1");
    assert_eq!(ids(&[r#"{"type":"LineString","coordinates":[[1,2],[3,4]]}"#.into()], geo()), "#0:2");
}

#[test]
fn a_bad_feature_is_named_and_can_be_left_out() {
    let good = feature("", "Point", "[1,2]");
    for (bad, flaw) in [
        (r#"{"type":"Feature","geometry":null}"#.into(), "has no geometry"),
        (feature("", "LineString", "[]"), "is empty"),
        (feature("", "MultiPolygon", "[]"), "is empty"),
        (feature("", "Point", "[1,2,3]"), "has a vector of dimension 3"),
        (feature("", "LineString", "[[1,2],[1,2,3]]"), "has a vector of dimension 3"),
        (feature("", "LineString", "[[1,2],[1]]"), "has a geometry that cannot be read"),
        (feature("", "LineString", "[[1,2],[1,null]]"), "has a geometry that cannot be read"),
        (feature("", "Circle", "[1,2]"), "has a geometry that cannot be read"),
        (feature("", "Point", "[1,1e300]"), "has inf"),
        ("{}".into(), "is not a GeoJSON feature"),
    ] {
        let features = [good.clone(), bad, good.clone()];
        for (text, place) in [(collection(&features), "feature 1"), (features.join("\r\n"), "line 2")] {
            assert_has(&read("t", &text, &flat()).unwrap_err(), &format!("t: {place} {flaw}"));
            let rest = read("t", &text, &flat().skip_invalid(true)).unwrap();
            assert_eq!(rest.sets, sets(&[("#0", &[1., 2.]), ("#2", &[1., 2.])]));
        }
    }
    let whole = collection(&vec![good; 300]);
    assert_eq!(read("t", &whole, &flat()).unwrap().sets.len(), 300);
    assert_has(&read("t", &whole[..whole.len() - 9], &flat()).unwrap_err(), "at feature 299");
    let late_crs = whole.replace("}}]}", r#"}}],"crs":{"type":"name","properties":{"name":"EPSG:3857"}}}"#);
    assert_has(&read("t", late_crs, &geo()).unwrap_err(), "EPSG:3857");
}

#[test]
fn a_cloud_is_one_set_named_after_its_file() {
    let cloud: Vec<f64> = serde_json::from_value(expected("cloud")).unwrap();
    let folder = Folder::new();
    for name in ["text.ply", "little.ply", "big.ply", "numpy.xyz"] {
        folder.write(name, fixture(name));
    }
    let found = read_in(&folder, "", &flat()).unwrap();
    assert_eq!(found.sets, sets(&[("big", &cloud), ("little", &cloud), ("numpy", &cloud), ("text", &cloud)]));
    assert_eq!(found.warnings, "");
    folder.write("text.xyz", "1 2 3");
    assert_eq!(read_in(&folder, "", &flat()).unwrap().sets.len(), 5, "two scans of one name are not joined");

    for text in [
        "  1.5   2 3\r\n\r\n4\t5 6",
        "//X Y Z Intensity\n2\n1.5 2 3 9\n4 5 6 9\n",
        "# my own scan\n1.5, 2, 3\n4, 5, 6\n",
        "1,5 2 3\r4 5 6\r",
        "i;z;y;x\n9;3;2;1,5\n9;6;5;4\n",
    ] {
        let found = read("a.b.XYZ", text, &flat()).map(|it| it.sets);
        assert_eq!(found, Ok(sets(&[("a.b", &[1.5, 2., 3., 4., 5., 6.])])), "{text}");
    }
}

#[test]
fn a_cloud_that_breaks_its_promises_is_refused_whole() {
    let with_count = |name, count: &str| {
        let bytes = fixture(name);
        let at = bytes.windows(9).position(|it| it == b"vertex 3\n").unwrap() + 7;
        [&bytes[..at], count.as_bytes(), &bytes[at + 1..]].concat()
    };
    for (name, bytes, message) in [
        (
            "b.ply",
            with_count("big.ply", "4000000000000"),
            "ends at vertex 3, but its header promises 4,000,000,000,000",
        ),
        ("b.ply", with_count("big.ply", "2"), "goes on after"),
        ("b.ply", with_count("text.ply", "2"), "goes on after"),
        ("b.ply", with_count("text.ply", "0"), "no points"),
        ("b.xyz", "3\n1 2 3\n4 5 6".into(), "ends at point 2"),
        ("b.xyz", "".into(), "no points"),
    ] {
        let folder = Folder::new();
        folder.write("a.xyz", "1 2 3").write(name, bytes).write("c.xyz", "4 5 6");
        assert_has(&read_in(&folder, "", &flat()).unwrap_err(), message);
        let rest = read_in(&folder, "", &flat().skip_invalid(true)).unwrap();
        assert_eq!(rest.sets, sets(&[("a", &[1., 2., 3.]), ("c", &[4., 5., 6.])]));
    }
    assert_has(&read("b.ply", with_count("text.ply", "4"), &flat()).unwrap_err(), "has 4 cells");
    assert_has(&read("b.xyz", "1 2 3\n4 5", &flat()).unwrap_err(), "line 2 has 2 cells");
    assert_has(&read("b.xyz", "1 2 3\n4 nan 6", &flat()).unwrap_err(), "line 2 has NaN");
}

#[test]
fn damage_gives_sets_or_one_line() {
    let names = ["gdal.geojson", "gdal.geojsons", "high.parquet", "text.ply", "little.ply", "big.ply", "numpy.xyz"];
    let damage = (any::<Index>(), vec((any::<Index>(), any::<u8>()), 1..3));
    check_damage(1000, damage, |(name, edits)| {
        let name = *name.get(&names);
        let mut bytes = fixture(name);
        edits.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        read(name, bytes, &flat()).map(|_| Vec::new())
    });
}

/// Batches in memory have no guard against a decoder's panic.
#[test]
fn damaged_wkb_in_memory_is_refused_by_its_row() {
    use arrow_array::{ArrayRef, BinaryArray, RecordBatch, RecordBatchIterator, cast::AsArray};

    let file = std::io::Cursor::new(fixture("geoarrow.arrow"));
    let batch = arrow_ipc::reader::FileReader::try_new(file, None).unwrap().next().unwrap().unwrap();
    let shapes: Vec<_> = batch["geometry"].as_binary::<i32>().iter().flatten().collect();
    check_damage(3000, (any::<Index>(), any::<Index>(), any::<u8>()), |(shape, at, byte)| {
        let mut bytes = shape.get(&shapes).to_vec();
        *at.get_mut(&mut bytes) = byte;
        let column: ArrayRef = std::sync::Arc::new(BinaryArray::from_vec(vec![&bytes]));
        let batch = RecordBatch::try_from_iter([("geometry", column)]).unwrap();
        let mut batches = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        let outcome = SetReader::from_arrow("t", &mut batches, &flat()).map_err(|error| error.to_string());
        outcome.map(|_| Vec::new()).inspect_err(|message| assert_has(message, "t: row 0 "))
    });
}

#[test]
fn text_as_other_tools_save_it() {
    assert_has(&read("b.xyz", "#DIV/0! 2 3\n4 5 6", &flat()).unwrap_err(), "line 1 has \"#DIV/0!\"");
    assert_has(&read("t", "id,lat,lon\na,(1.5),(2.5)", &geo()).unwrap_err(), "lists or brackets");

    let ply = String::from_utf8(fixture("text.ply")).unwrap();
    let unusual = ply.replace("f_0", "scalar_Angle_(°)").replace("f_1", "2nd.return").replace('\n', "\r\n");
    assert_eq!(read("a.ply", unusual, &flat()).unwrap().sets, read("a.ply", ply, &flat()).unwrap().sets);

    let lines = [feature("", "Point", "[NaN,2]"), feature("", "Point", "[1,2]")].join("\n");
    assert_eq!(read("a.geojsonl", lines, &flat().skip_invalid(true)).unwrap().sets, sets(&[("#1", &[1., 2.])]));
}

#[test]
fn a_table_of_sets_stays_one_whatever_its_file_is_called() {
    let two = sets(&[("a", &[1.5, 2.0]), ("b", &[3.5, 4.0])]);
    assert_eq!(read("t.xyz", "id,x,y\na,1.5,2\nb,3.5,4\n", &flat()).unwrap().sets, two);
    assert_eq!(read("t.xyz", "part,x,y\na,1.5,2\nb,3.5,4\n", &flat().id_column("part")).unwrap().sets, two);
}

#[test]
fn coordinates_come_before_a_geometry_beside_them() {
    use arrow_array::{ArrayRef, BinaryArray, Float64Array, RecordBatch, RecordBatchIterator, StringArray};
    use std::sync::Arc;

    let point = [&[1, 1, 0, 0, 0][..], &7_f64.to_le_bytes(), &8_f64.to_le_bytes()].concat();
    let columns: [(&str, ArrayRef); 4] = [
        ("id", Arc::new(StringArray::from(vec!["a"]))),
        ("x", Arc::new(Float64Array::from(vec![1.5]))),
        ("y", Arc::new(Float64Array::from(vec![2.5]))),
        ("geometry", Arc::new(BinaryArray::from_vec(vec![&point]))),
    ];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let first_set = |options: ReadOptions| {
        let mut batches = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        let mut reader = SetReader::from_arrow("t", &mut batches, &options).unwrap();
        (reader.next_set().unwrap().unwrap().set.to_f64(), reader.take_warnings().join("\n"))
    };
    let (values, warnings) = first_set(flat());
    assert_eq!(values, [1.5, 2.5]);
    assert_has(&warnings, "passed over the geometry");
    assert_eq!(first_set(flat().vector_column("geometry")).0, [7.0, 8.0]);
}
