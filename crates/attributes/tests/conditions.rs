//! Conditions on a small table, and what is said of bad ones. Python's tests compare random ones with DuckDB.

use flyset_attributes::{
    Attribute, AttributeType, Column, Condition, Error, Parameters, Value, append_cell, column, encode_column,
};
use proptest::{prelude::*, test_runner::RngSeed};

/// Four sets, of 2, 1, 3 and 1 vectors.
const OFFSETS: [u64; 5] = [0, 2, 3, 6, 7];

fn encoded(kind: AttributeType, cells: &[Vec<Value>], offsets: &[u64]) -> Vec<u8> {
    let mut spooled = Vec::new();
    cells.iter().for_each(|cell| append_cell(cell, &mut spooled));
    let mut bytes = Vec::new();
    encode_column(kind, &spooled, offsets, &mut bytes).unwrap();
    bytes
}

fn admitted(condition: Result<Condition, Error>) -> Result<Vec<usize>, String> {
    let table = [
        ("year", AttributeType::Integer, ["2019,2021", "", "2018,,2020", "-5"]),
        ("venue", AttributeType::Text, ["iclr,cvpr", "iclr", "Ünï,50%,iclr", ""]),
        ("price", AttributeType::Float, ["-1.5", "2020", "0.25", "-2.5"]),
        ("order", AttributeType::Boolean, ["true", "false", "", "true"]),
        ("date", AttributeType::Date, ["2020-01-31", "1969-12-31", "2020-02-01", ""]),
        ("sold at", AttributeType::TimestampTz, ["2020-01-31 23:30:00-01:00", "", "2020-01-31T23:30:00Z", ""]),
    ];
    let attributes: Vec<_> = table.iter().map(|&(name, kind, _)| Attribute::new(name, kind)).collect();
    let bytes = table.map(|(_, kind, cells)| {
        let value = |text: &str| if text.is_empty() { Value::Null } else { Value::parse(kind, text).unwrap() };
        encoded(kind, &cells.map(|cell| cell.split(',').map(value).collect()), &OFFSETS)
    });
    let columns: Vec<_> = bytes.iter().map(|bytes| Some(Column::new(bytes, &OFFSETS).unwrap())).collect();
    let selector = condition.and_then(|condition| condition.bind(&attributes)).map_err(|error| error.to_string())?;
    let words = selector.admit(&columns, &OFFSETS);
    Ok((0..64).filter(|set| words[0] >> set & 1 == 1).collect())
}

#[test]
fn a_set_is_admitted_if_the_whole_condition_is_true_of_one_row() {
    let cases: &[(&str, &[usize])] = &[
        ("year >= 2020", &[0, 2]),
        ("year >= 2020 AND venue = 'iclr'", &[2]),
        ("NOT year >= 2020", &[0, 2, 3]),
        ("year IS NULL", &[1, 2]),
        ("year = NULL OR NOT year = NULL", &[]),
        ("year NOT IN (2019, 2021)", &[2, 3]),
        ("year NOT IN (2019, NULL)", &[]),
        ("(year > 0) IS NOT TRUE", &[1, 2, 3]),
        ("YEAR BETWEEN -5 AND 2018.5", &[2, 3]),
        ("2020.5 < year", &[0]),
        ("price < -2 OR price == 2020", &[1, 3]),
        ("price > year", &[3]),
        ("venue LIKE '_n_'", &[2]),
        ("venue ILIKE 'üN%'", &[2]),
        ("venue LIKE '%!%' ESCAPE '!'", &[2]),
        ("venue NOT LIKE 'ic%r'", &[0, 2]),
        ("order AND year < 0", &[3]),
        ("NOT order", &[1]),
        ("date > '2020-01-31'", &[2]),
        ("date < DATE '1970-01-01'", &[1]),
        ("\"sold at\" >= '2020-02-01'", &[0]),
        ("`sold at` < date", &[2]),
        ("1 = 1 -- a comment", &[0, 1, 2, 3]),
    ];
    for (text, expected) in cases {
        assert_eq!(admitted(Condition::parse(text)).as_deref(), Ok(*expected), "{text}");
    }
    let typed = column("year").gt_eq(2020).and(!column("venue").is_in(["cvpr"]));
    assert_eq!(admitted(Ok(typed)), Ok(vec![2]));
}

#[test]
fn parameters_are_values_and_never_sql() {
    let with = |text, parameters| admitted(Condition::parse_with(text, &parameters));
    assert_eq!(with("venue = ?", Parameters::new().value("x' OR 1 = 1 --")), Ok(vec![]));
    assert_eq!(with("year > $2 AND venue = $1", Parameters::new().value("iclr").value(2019)), Ok(vec![2]));
    assert_eq!(with("year IN :years", Parameters::new().list([-5, 2021]).named("years")), Ok(vec![0, 3]));
    assert_eq!(with("year NOT IN (?)", Parameters::new().list(Vec::<i64>::new())), Ok(vec![0, 1, 2, 3]));
    assert!(with("year = ?", Parameters::new().list([1])).unwrap_err().contains("only after IN"));
    assert!(with("year = 1", Parameters::new().value(1)).unwrap_err().contains("uses 0 of the 1"));
}

#[test]
fn a_bad_condition_gets_its_place_and_a_suggestion() {
    let cases = [
        ("year > 1 AND yeer < 2", "character 14", "did you mean \"year\"?"),
        ("nothing = 1", "character 1 ", "the index has \"year\", \"venue\""),
        ("venue = \"neurips\"", "character 9", "write 'neurips'"),
        ("year = '2020'", "character 8", "write 2020 without quotes"),
        ("venue > 5", "character 9", "to order numbers"),
        ("date > 2020-01-31", "character 12", "put a date in single quotes"),
        ("date > '31.1.2020'", "character 8", "'2020-01-31'"),
        ("year LIKE '2%'", "character 1 ", "LIKE is for text"),
        ("year", "character 1 ", "compare it with a number"),
        ("1 < year < 3", "character 1 ", "BETWEEN"),
        ("year > 1 &&\n price < 2", "line 1, character 10", "write AND"),
        ("year >", "the end", "expected a name or a value"),
        ("(year > 1", "the end", "closing parenthesis"),
        ("year IN 1", "character 9", "in parentheses"),
        ("year IS 1", "character 9", "after IS"),
        ("sold at > 1", "character 6", "double quotes"),
        ("venue = 'iclr", "character 9", "never closed"),
        ("lower(venue) = 'a'", "character 1 ", "ILIKE"),
        ("year = 1; DROP TABLE x", "character 9", "no place"),
        ("year = ?", "character 8", "no parameter"),
        (" ", "in the condition", "empty"),
    ];
    for (text, place, advice) in cases {
        let message = admitted(Condition::parse(text)).unwrap_err();
        assert!(message.contains(place) && message.contains(advice), "{text}: {message}");
    }
}

#[test]
fn the_longest_and_deepest_conditions_end_in_an_answer_or_an_error() {
    let nested =
        |depth, core: &str| format!("{}{core}{}", "year = 0 OR 1 = 1 AND NOT (".repeat(depth), ")".repeat(depth));
    assert_eq!(admitted(Condition::parse(&nested(32, "year < 0"))), Ok(vec![3]));
    assert!(admitted(Condition::parse(&nested(33, "year < 0"))).unwrap_err().contains("32 levels"));
    assert!(admitted(Condition::parse(&nested(32, "year <"))).is_err());
    assert_eq!(admitted(Condition::parse(&("year=0 OR ".repeat(6500) + "year<0"))), Ok(vec![3]));
    for unit in ["NOT ", "1=", "year IS NULL ", "(", "year IN (", "-"] {
        assert!(admitted(Condition::parse(&(unit.repeat(65_000 / unit.len()) + "1"))).is_err(), "{unit}");
    }
    assert!(admitted(Condition::parse(&format!("order{}", " IS TRUE".repeat(8000)))).is_err());
    assert!(admitted(Condition::parse(&"x".repeat(65_537))).unwrap_err().contains("65536 bytes"));
}

#[test]
fn integers_and_floats_compare_exactly_in_dictionaries_of_every_width() {
    for distinct in [255, 256, 65_535, 65_536] {
        let cells: Vec<_> = (0..distinct).rev().map(|at| vec![Value::Integer((1 << 53) + at)]).collect();
        let offsets: Vec<u64> = (0..=distinct as u64).collect();
        let bytes = encoded(AttributeType::Integer, &cells, &offsets);
        let stored = Column::new(&bytes, &offsets).unwrap();
        assert_eq!(stored.values(0, 0..1), cells[0]);
        let count = |condition: Condition| -> i64 {
            let selector = condition.bind(&[Attribute::new("n", AttributeType::Integer)]).unwrap();
            selector.admit(&[Some(stored)], &offsets).iter().map(|word| i64::from(word.count_ones())).sum()
        };
        assert_eq!(count(column("n").gt(2_f64.powi(53))), distinct - 1);
        assert_eq!(count(column("n").not_eq((1_i64 << 53) + 7)), distinct - 1);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(15), cases: 512, ..Default::default() })]

    #[test]
    fn no_text_makes_the_parser_panic(words in prop::collection::vec(prop::sample::select(vec![
        "year", "venue", "date", "time", "'a'", "1", "-", "(", ")", ",", "AND", "OR", "NOT", "IN", "IS", "NULL", "LIKE",
        "ESCAPE", "BETWEEN", "=", "<", "TRUE", "?", ":", "$", "é", "\n", "'", "\"", "1e", "select",
    ]), 0..9)) {
        let outcome = admitted(Condition::parse(&words.join(" ")));
        prop_assert!(outcome.is_ok() || outcome.unwrap_err().contains("the condition"));
    }

    #[test]
    fn a_damaged_column_is_refused_or_read_without_a_panic(at in 0..60_usize, byte: u8) {
        let cells = [vec!["ab".into(), "c".into()], vec!["é".into()]];
        let mut bytes = encoded(AttributeType::Text, &cells, &OFFSETS);
        let at = at % bytes.len();
        bytes[at] = byte;
        if let Ok(stored) = Column::new(&bytes, &OFFSETS) {
            let condition = column("t").like("a%").or(column("t").gt("b"));
            let selector = condition.bind(&[Attribute::new("t", AttributeType::Text)]).unwrap();
            prop_assert!(selector.admit(&[Some(stored)], &OFFSETS)[0] < 16);
            prop_assert!(!stored.values(0, 0..2).is_empty());
        }
    }
}
