//! The indexes of format 2: one for each engine, storage and kind of coordinate. They are never written again.

use flyset::{Condition, Value};

use super::*;

/// One stored index, and the arithmetic that its sets came from.
struct Case {
    name: &'static str,
    engine: &'static str,
    dim: usize,
    sets: u32,
    shortest_set: u32,
    /// Added to every coordinate.
    offset: f64,
    /// The most by which a stored coordinate differs from the given one. Those run from 0 to 16.
    loss: f64,
}

const SHORT: Case = Case { name: "", engine: "quantized", dim: 12, sets: 40, shortest_set: 1, offset: 0.0, loss: 0.0 };
const POINTS: Case = Case { engine: "points", dim: 2, sets: 150, ..SHORT };
const LONG: Case = Case { engine: "centroids", dim: 16, shortest_set: 16, ..SHORT };

/// The first also has texts and attributes.
const CASES: [Case; 9] = [
    Case { name: "quantized", sets: 440, ..SHORT },
    Case { name: "f16", ..SHORT },
    Case { name: "points", dim: 3, ..POINTS },
    Case { name: "float64", offset: 5_400_000.001, ..POINTS },
    Case { name: "places", offset: 40.001, ..POINTS },
    Case { name: "centroids", ..LONG },
    Case { name: "int8", loss: 0.5, ..LONG },
    Case { name: "4bit", loss: 3.0, ..LONG },
    Case { name: "2bit", sets: 420, loss: 8.0, ..LONG },
];
/// A second commit added so many sets, and deleted these.
const ADDED: u32 = 5;
const DELETED: [u32; 2] = [3, 17];
/// The sets from this number on are queries.
const FIRST_QUERY: u32 = 9000;

fn model() -> Model {
    let mut model = Model::new("a/b", "cls", "5678");
    model.token_limit = Some(256);
    model.revision = Some("0123abcd".into());
    model
}

impl Case {
    fn set(&self, number: u32) -> VecSets {
        let len = self.shortest_set + number % 3;
        let value = |at: u32| ((number * 512 + at).wrapping_mul(2_654_435_761) >> 9).wrapping_pow(2) % 1021;
        let values = (0..len * self.dim as u32).map(|at| self.offset + f64::from(value(at)) / 64.0);
        VecSets::from_f64(values.collect(), self.dim, &[len as usize]).unwrap()
    }

    fn queries(&self, count: u32) -> VecSets {
        let mut queries = VecSets::new(self.dim).unwrap();
        (FIRST_QUERY..FIRST_QUERY + count).for_each(|number| queries.push(self.set(number).set(0)).unwrap());
        queries
    }

    fn live(&self) -> impl Iterator<Item = u32> {
        (0..self.sets + ADDED).filter(|number| !DELETED.contains(number))
    }

    fn is_annotated(&self) -> bool {
        self.name == CASES[0].name
    }

    fn copy(&self) -> TempDir {
        fixture(&format!("format-2/{}", self.name))
    }

    /// Those of the sets of the first commit.
    fn attributes(&self, number: u32) -> Vec<(&'static str, Vec<Value>)> {
        let whole = i64::from(number);
        let by_vector = (0..self.set(number).vector_count() as i64).map(|at| Value::Integer(10 * whole + at));
        vec![
            ("integer", vec![Value::Integer(whole % 7 - 3)]),
            ("float", vec![Value::Float(f64::from(number) / 8.0 - 1.0)]),
            (
                "text",
                vec![if number.is_multiple_of(4) { Value::Null } else { Value::Text(format!("ü{}", number % 9)) }],
            ),
            ("boolean", vec![Value::Boolean(number.is_multiple_of(2))]),
            ("date", vec![Value::Date(number as i32 - 5)]),
            ("time", vec![Value::Time(whole * 1_000_001)]),
            ("timestamp", vec![Value::Timestamp(whole << 40)]),
            ("timestamptz", vec![Value::TimestampTz(-(whole << 40))]),
            ("nothing", vec![Value::Null]),
            ("by_vector", by_vector.collect()),
        ]
    }

    fn texts(&self, number: u32) -> Vec<String> {
        (0..self.set(number).vector_count()).map(|at| format!("text {at} of № {number}")).collect()
    }

    fn assert_is_whole(&self, index: &Index) {
        assert!(index.ids().eq(self.live().map(|number| number.to_string())), "{}", self.name);
        for number in self.live() {
            let id = number.to_string();
            let (stored, given) = (index.get(&id).unwrap().set(0).to_f64(), self.set(number).set(0).to_f64());
            assert_eq!(stored.len(), given.len());
            assert!(stored.iter().zip(given).all(|(a, b)| (a - b).abs() <= self.loss), "{}: set {id}", self.name);
            if self.is_annotated() && number < self.sets {
                assert_eq!(index.texts(&id).unwrap(), self.texts(number));
                for (name, values) in self.attributes(number) {
                    assert_eq!(index.attribute(&id, name).unwrap(), values, "{name} of {id}");
                }
            }
        }
        if self.is_annotated() {
            assert_eq!(index.model(), Some(&model()));
            let condition = Condition::parse("text = 'ü1' AND boolean AND by_vector < 500").unwrap();
            let filter = index.matching(&condition).unwrap();
            let found = index.search(self.set(FIRST_QUERY).set(0), &Search::new(10).filter(&filter)).unwrap();
            let mut admitted = ids(&found);
            admitted.sort_unstable();
            assert_eq!(admitted, ["10", "46"]);
        }
    }
}

#[test]
fn the_second_format_opens_whole_and_gives_the_same_answers() {
    let mut seen = String::new();
    for case in &CASES {
        let dir = case.copy();
        Index::verify(dir.path()).unwrap();
        let index = Index::open(dir.path()).unwrap();
        case.assert_is_whole(&index);
        let info = index.info();
        assert_eq!((info.format_version, info.segments, info.structures[0].engine), (2, 2, case.engine));

        let queries = case.queries(20);
        for metric in [Metric::Hausdorff, Metric::Chamfer] {
            let params = Search::new(5).metric(&metric);
            let answer = |method| index.search_batch(&queries, &params.method(method)).unwrap();
            assert_eq!(answer(Method::Exact), answer(Method::Scan), "{} by {metric}", case.name);
            assert!(recall(&index, &queries, params) >= 0.95, "{} by {metric}", case.name);
        }
        // The sum pins how lossy storage is decoded.
        let sum: f64 = state(&index).values().flatten().map(|&value| f64::from(value)).sum();
        let nearest = index.search(queries.set(0), &Search::new(3).method(Method::Exact)).unwrap();
        let first = &info.structures[0];
        seen += &format!("{}: sum {sum:.2}, nearest {:?}", case.name, ids(&nearest));
        seen += &format!(", calibrated {:?}, paper {}", first.calibrated, first.paper);
        seen += &format!(", geo {:?}, names {:?}\n", index.geo(), index.coordinate_names());
    }
    insta::assert_snapshot!(seen, @r#"
    quantized: sum 84205.98, nearest ["177", "55", "372"], calibrated ["chamfer"], paper true, geo None, names []
    f16: sum 8125.88, nearest ["19", "31", "21"], calibrated [], paper false, geo None, names []
    points: sum 7385.91, nearest ["33", "102", "88"], calibrated [], paper false, geo None, names ["x", "y", "z"]
    float64: sum 3294004947.50, nearest ["33", "70", "57"], calibrated [], paper false, geo None, names []
    places: sum 29339.14, nearest ["33", "70", "57"], calibrated [], paper false, geo Some(LatLon), names []
    centroids: sum 93384.69, nearest ["5", "0", "41"], calibrated ["chamfer"], paper false, geo None, names []
    int8: sum 93384.38, nearest ["5", "0", "41"], calibrated ["chamfer"], paper false, geo None, names []
    4bit: sum 93423.80, nearest ["5", "0", "30"], calibrated ["chamfer"], paper false, geo None, names []
    2bit: sum 917534.27, nearest ["304", "411", "377"], calibrated ["chamfer"], paper false, geo None, names []
    "#);
}

#[test]
fn the_second_format_loses_nothing_in_a_compaction() {
    for case in &CASES {
        let dir = case.copy();
        let mut writer = IndexWriter::open(dir.path()).unwrap();
        writer.compact();
        let index = writer.commit().unwrap();
        assert_eq!(index.info().segments, 1);
        case.assert_is_whole(&index);
        let along_edges = index.search(case.set(FIRST_QUERY).set(0), &Search::new(1).edges(true));
        assert!(index.dim() > 8 || matches!(along_edges, Err(flyset::Error::NoParts { .. })));
    }
}

#[test]
fn the_second_format_moves_to_the_third_at_its_first_write_and_loses_nothing() {
    for case in &CASES {
        let dir = case.copy();
        let files = contents(dir.path());
        let live = LiveIndex::open(dir.path()).unwrap();
        live.writer().unwrap().commit().unwrap();
        assert!(contents(dir.path()) == files, "a commit of nothing writes nothing");

        let calibrated = live.snapshot().unwrap().info().structures[0].calibrated.clone();
        put(&live, "new", case.set(FIRST_QUERY).set(0)).unwrap();
        let index = Index::open(dir.path()).unwrap();
        assert_eq!((index.info().format_version, index.info().logged), (3, 1));
        assert_eq!(ids(&index.search(case.set(FIRST_QUERY).set(0), &Search::new(1)).unwrap()), ["new"]);

        let mut writer = live.writer().unwrap();
        writer.delete("new").unwrap();
        writer.compact();
        let index = writer.commit().unwrap();
        case.assert_is_whole(&index);
        if case.engine == "centroids" {
            assert_eq!(index.info().structures[0].calibrated, calibrated);
        }
    }
}
