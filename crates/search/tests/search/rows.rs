//! Filters on rows, appends and deletes of rows, against a plain model; and what else a job asks of a search.

use flyset::{Condition, Part, PartKind, Value, column};
use rand::{RngExt, SeedableRng};

use super::{data::Rng, *};

#[derive(Clone, Debug, PartialEq)]
struct Row {
    vector: Vec<f32>,
    year: i64,
    text: String,
}

/// The rows of each set, by id.
type Table = BTreeMap<String, Vec<Row>>;

/// For each engine: the sets, the dimension and the most rows in a set.
const SHAPES: [(&str, usize, usize, usize); 3] =
    [("points", 500, 2, 12), ("quantized", 700, 24, 5), ("centroids", 350, 96, 36)];

fn random_rows(rng: &mut Rng, dim: usize, most: usize) -> Vec<Row> {
    let topic = word(rng.random_range(0..20), dim);
    let row = |_| {
        let vector = mix(&topic, &normal(rng, dim), 0.5);
        Row { vector, year: rng.random_range(0..10), text: format!("t{}", rng.random_range(0..50)) }
    };
    let len = 1 + topic[0].to_bits() as usize % most;
    (0..len).map(row).collect()
}

fn flat<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<f32> {
    rows.into_iter().flat_map(|row| row.vector.clone()).collect()
}

fn record<'a>(id: &'a str, rows: &[Row], values: &'a [f32]) -> Record<'a> {
    let record = Record::new(set(values, rows[0].vector.len())).with_id(id);
    record.with_texts(rows.iter().map(|row| &row.text)).with_attribute("year", rows.iter().map(|row| row.year))
}

fn build_table(table: &Table, options: &BuildOptions) -> (TempDir, Index) {
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), options).unwrap();
    table.iter().for_each(|(id, rows)| builder.add_record(&record(id, rows, &flat(rows))).unwrap());
    (dir, builder.finish().unwrap())
}

fn stored_table(index: &Index) -> Table {
    let rows_of = |id: &str| {
        let (years, texts) = (index.attribute(id, "year").unwrap(), index.texts(id).unwrap());
        let row = |(at, vector): (usize, &[f32])| {
            let Value::Integer(year) = years[at % years.len()] else { panic!("{years:?}") };
            Row { vector: vector.to_vec(), year, text: texts[at].clone() }
        };
        index.get(id).unwrap().set(0).iter().enumerate().map(row).collect()
    };
    index.ids().map(|id| (id.to_string(), rows_of(&id))).collect()
}

/// Compares searches under a filter with the metric's definition, on the rows that `passes`.
fn check_searches(
    index: &Index,
    table: &Table,
    filter: &flyset::Filter,
    passes: impl Fn(&str, &Row) -> bool,
    query: &[f32],
) {
    let query = set(query, index.dim());
    for metric in Metric::ALL {
        let distance = |id: &str| {
            let values = flat(table[id].iter().filter(|row| passes(id, row)));
            (!values.is_empty()).then(|| oracle(*metric, query, set(&values, index.dim())))
        };
        let mut truth: Vec<f64> = table.keys().filter_map(|id| distance(id)).collect();
        truth.sort_by(f64::total_cmp);
        let params = Search::new(5).metric(metric).filter(filter).matches(true);
        let scanned = index.search(query, &params.method(Method::Scan)).unwrap();
        assert_eq!(scanned.hits.len(), truth.len().min(5));
        let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-4 * b.abs().max(1.0);
        assert!(scanned.hits.iter().zip(&truth).all(|(hit, &truth)| is_close(hit.distance, truth)), "{metric}");
        assert_eq!(index.search(query, &params.method(Method::Exact)).unwrap(), scanned, "{metric}");
        for method in [Method::Auto, Method::BioVssPlus] {
            for hit in index.search(query, &params.method(method)).unwrap().hits {
                assert!(is_close(hit.distance, distance(&hit.id).unwrap()), "{metric} by {method}");
                for found in index.matches(&hit).unwrap() {
                    let row = &table[&hit.id][found.position];
                    assert!(passes(&hit.id, row));
                    assert_eq!((found.text.as_ref(), &found.attributes[..]), (Some(&row.text), &[row.year.into()][..]));
                }
            }
        }
    }
}

#[test]
fn rows_are_filtered_appended_and_deleted_as_in_a_plain_model() {
    for (engine, count, dim, most) in SHAPES {
        let rng = &mut Rng::seed_from_u64(dim as u64);
        let mut table: Table = (0..count).map(|at| (format!("s{at}"), random_rows(rng, dim, most))).collect();
        let (dir, mut index) = build_table(&table, &instant());
        assert_eq!(index.info().structures[0].engine, engine);
        let recent = index.matching_rows(&column("year").gt_eq(6)).unwrap();
        for round in 0..4 {
            let query = flat(&random_rows(rng, dim, 4));
            check_searches(&index, &table, &recent, |_, row| row.year >= 6, &query);
            let other = Condition::parse("(text LIKE 't1%' OR size = 1) AND id <> 's1'").unwrap();
            let both = recent.clone().and(&index.matching_rows(&other).unwrap()).unwrap();
            let passes = |id: &str, row: &Row| {
                row.year >= 6 && (row.text.starts_with("t1") || table[id].len() == 1) && id != "s1"
            };
            check_searches(&index, &table, &both, passes, &query);

            let mut writer = IndexWriter::open(dir.path()).unwrap();
            let text = format!("t{}", 2 + round);
            let deleted = writer.delete_rows(&column("text").eq(text.as_str())).unwrap();
            let before = (table.values().flatten().count(), table.len());
            table.values_mut().for_each(|rows| rows.retain(|row| row.text != text));
            table.retain(|_, rows| !rows.is_empty());
            assert_eq!(
                (deleted.rows, deleted.sets),
                (before.0 - table.values().flatten().count(), before.1 - table.len())
            );
            for _ in 0..12 {
                // So few ids that some come twice, and some are new.
                let id = format!("s{}", count - 8 + rng.random_range(0..16));
                let rows = random_rows(rng, dim, 3);
                writer.append_record(&record(&id, &rows, &flat(&rows))).unwrap();
                table.entry(id).or_default().extend(rows);
            }
            writer.commit().unwrap();
            index = Index::open(dir.path()).unwrap();
            assert!(stored_table(&index) == table, "{engine}, round {round}");
        }
    }
}

#[test]
fn auto_keeps_its_recall_among_the_rows_that_pass() {
    let sets = generator(48).sets(0..5000);
    let dir = tempfile::tempdir().unwrap();
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new().metric(Metric::MeanMin)).unwrap();
    let rng = &mut Rng::seed_from_u64(3);
    for set in sets.iter() {
        builder
            .add_record(&Record::new(set).with_attribute("year", set.iter().map(|_| rng.random_range(0..10_i64))))
            .unwrap();
    }
    let index = builder.finish().unwrap();
    let queries = generator(48).queries(150);
    for least in [4, 8] {
        let filter = index.matching_rows(&column("year").gt_eq(least)).unwrap();
        assert!(recall(&index, &queries, Search::new(10).filter(&filter)) >= 0.98);
        assert!(recall(&index, &queries, Search::new(10).filter(&filter).metric(&Metric::Hausdorff)) >= 0.98);
    }
}

#[test]
fn an_append_keeps_what_was_stored_and_a_refused_one_changes_nothing() {
    let (_dir, live) = create(&BuildOptions::new().normalize(true));
    let first = Record::new(set(&[1.0, 7.0, 3.0, 0.1], 2)).with_id("a").with_parts([Part::new(0, PartKind::Line)]);
    let mut writer = live.writer().unwrap();
    writer.append_record(&first.with_attribute("city", ["Oslo"])).unwrap();
    let before = writer.commit().unwrap().get("a").unwrap();

    let more = Record::new(set(&[0.0, 2.0], 2)).with_id("a");
    let mut writer = live.writer().unwrap();
    assert!(writer.append_record(&more.clone().with_attribute("city", [5])).is_err());
    assert!(writer.append_record(&more.clone().with_texts(["one", "too many"])).is_err());
    assert!(writer.append_record(&Record::new(set(&[1.0], 1)).with_id("a")).is_err());
    writer.append_record(&more.with_texts(["new"])).unwrap();
    let index = writer.commit().unwrap();
    assert_eq!(index.get("a").unwrap().values(), [before.values(), &[0.0, 1.0]].concat());
    assert_eq!(index.attribute("a", "city").unwrap(), ["Oslo".into(), "Oslo".into(), Value::Null]);
    assert_eq!(index.parts("a").unwrap(), [Part::new(0, PartKind::Line), Part::new(2, PartKind::Line)]);

    let mut writer = live.writer().unwrap();
    writer.delete_rows(&column("text").is_null()).unwrap();
    let index = writer.commit().unwrap();
    assert_eq!(
        (index.texts("a").unwrap(), index.parts("a").unwrap()),
        (vec!["new".into()], vec![Part::new(0, PartKind::Line)])
    );
}

#[test]
fn sets_that_share_a_vector_or_are_listed_for_a_query_are_left_out() {
    let sets = kind("words", 4000, 0);
    let queries = kind("words", 8, 1);
    let listed: Vec<Vec<String>> =
        (0..queries.len()).map(|at| (at..4000).step_by(3).map(|id| id.to_string()).collect()).collect();
    for storage in [Storage::F32, Storage::F16] {
        let (_dir, index) = build(&sets, &instant().storage(storage));
        let params = Search::new(10).metric(&Metric::MeanMin).method(Method::Exact);
        let answers = index.search_batch(&queries, &params.except_shared(true).except_each(&listed)).unwrap();
        for ((query, found), listed) in queries.iter().zip(answers).zip(&listed) {
            let shares = |row: &usize| sets.set(*row).iter().any(|own| query.iter().any(|other| own == other));
            let filter = index.except((0..sets.len()).filter(shares).map(|row| row.to_string()).chain(listed.clone()));
            assert_eq!(found, index.search(query, &params.filter(&filter).method(Method::Scan)).unwrap());
        }
        assert!(index.search_batch(&queries, &params.except_each(&listed[1..])).is_err());
    }
}

#[test]
fn pages_follow_one_another() {
    let (_dir, index) = build(&kind("shapes", 300, 0), &instant());
    let page = |k, offset| index.search_like("0", &Search::new(k).offset(offset).method(Method::Exact)).unwrap().hits;
    assert_eq!([page(4, 0), page(3, 4), page(usize::MAX, 7)].concat(), page(usize::MAX, 0));
    assert_eq!(page(5, usize::MAX), []);
}

#[test]
fn the_metric_of_an_index_is_the_default_through_changes() {
    let sets = kind("shapes", 500, 0);
    let rare = Metric::percentile(75.0).unwrap();
    let (dir, index) = build(&sets, &instant().metric(rare));
    let by = |index: &Index, params: Search<'_>| index.search_like("3", &params.method(Method::Exact)).unwrap();
    assert_eq!(by(&index, Search::new(5)), by(&index, Search::new(5).metric(&rare)));
    assert!(index.info().structures[0].calibrated.contains(&rare.to_string()));

    let other = Metric::percentile(40.0).unwrap();
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.set_metric(other).unwrap();
    writer.delete("0").unwrap();
    writer.commit().unwrap();
    assert_eq!(Index::open(dir.path()).unwrap().metric(), other);
    let mut writer = IndexWriter::open(dir.path()).unwrap();
    writer.compact();
    let index = writer.commit().unwrap();
    assert_eq!(by(&index, Search::new(5)), by(&index, Search::new(5).metric(&other)));
    assert!(index.info().structures[0].calibrated.contains(&other.to_string()));
}
