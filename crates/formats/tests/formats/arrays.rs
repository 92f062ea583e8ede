use super::*;

fn encode(descr: &str, value: i64) -> Vec<u8> {
    let mut bytes = match &descr[1..] {
        "f2" => half::f16::from_f64(value as f64).to_le_bytes().to_vec(),
        "f4" => (value as f32).to_le_bytes().to_vec(),
        "f8" => (value as f64).to_le_bytes().to_vec(),
        _ => value.to_le_bytes()[..descr[2..].parse().unwrap()].to_vec(),
    };
    if descr.starts_with('>') {
        bytes.reverse();
    }
    bytes
}

/// Writes `sets` sets of 1 to 3 vectors, flat or padded, and checks what is read.
fn check(descr: &str, is_fortran: bool, is_padded: bool, sets: usize, dim: usize) {
    let lowest = if descr.contains('u') { 0 } else { -125 };
    let value = |set: usize, row: usize, column: usize| ((set * 31 + row * 101 + column * 7) % 251) as i64 + lowest;
    let length = |set: usize| set % 3 + 1;
    let rows: Vec<(usize, usize)> = match (is_padded, is_fortran) {
        (false, _) => (0..sets).flat_map(|set| (0..length(set)).map(move |row| (set, row))).collect(),
        (true, false) => (0..sets).flat_map(|set| (0..3).map(move |row| (set, row))).collect(),
        (true, true) => (0..3).flat_map(|row| (0..sets).map(move |set| (set, row))).collect(),
    };
    let cell = |i: usize| if is_fortran { (i % rows.len(), i / rows.len()) } else { (i / dim, i % dim) };
    let cells = (0..rows.len() * dim).map(cell);
    let data: Vec<u8> = cells.flat_map(|(at, column)| encode(descr, value(rows[at].0, rows[at].1, column))).collect();
    let shape = if is_padded { vec![sets, 3, dim] } else { vec![rows.len(), dim] };

    let folder = Folder::new();
    folder.write("a.npy", npy(descr, is_fortran, &shape, &data));
    folder.write("a.lengths.npy", lengths(&(0..sets).map(|set| length(set) as i32).collect::<Vec<_>>()));
    let values = |set| (0..length(set) * dim).map(|i| value(set, i / dim, i % dim) as f32).collect();
    let expected: Vec<Set> = (0..sets).map(|set| (None, values(set))).collect();
    assert!(folder.read().unwrap() == expected, "{descr}, Fortran {is_fortran}, padded {is_padded}");
}

const LAYOUTS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

#[test]
fn every_dtype_and_layout_gives_the_same_sets() {
    let wide = ["f2", "f4", "f8", "i2", "i4", "i8", "u2", "u4", "u8"];
    let wide = wide.iter().flat_map(|kind| [format!("<{kind}"), format!(">{kind}")]);
    for descr in wide.chain(["|i1".into(), "|u1".into()]) {
        for (is_fortran, is_padded) in LAYOUTS {
            check(&descr, is_fortran, is_padded, 7, 5);
        }
    }
}

#[test]
fn sets_stay_whole_across_blocks() {
    for (is_fortran, is_padded) in LAYOUTS {
        check("<f4", is_fortran, is_padded, 9_000, 67);
    }
    check("<f2", false, false, 4, 65_001);
}

#[test]
fn padding_is_cut_before_it_is_checked() {
    let folder = Folder::new();
    folder.write("a.npy", floats(&[2, 2, 1], &[1.0, f32::NAN, 2.0, 3.0])).write("a.doclens.npy", lengths(&[1, 2]));
    assert_eq!(folder.read().unwrap(), [(None, vec![1.0]), (None, vec![2.0, 3.0])]);
}

#[test]
fn a_query_without_lengths_is_one_set() {
    for (shape, dim) in [(&[2, 2][..], 2), (&[4], 4)] {
        let (folder, options) = (Folder::new(), ReadOptions::new().single_set(true));
        folder.write("a.npy", floats(shape, &[1.0, 2.0, 3.0, 4.0]));
        assert_eq!(folder.read_with(&["a.npy"], &options).unwrap(), [(None, vec![1.0, 2.0, 3.0, 4.0])]);
        assert_eq!(folder.open(&["a.npy"], &options).unwrap().dim(), dim);
    }
}

#[test]
fn named_side_files_come_before_those_beside_the_input() {
    let folder = Folder::new();
    folder.write("a.npy", floats(&[2, 1], &[1.0, 2.0])).write("a.lengths.npy", lengths(&[1, 1]));
    folder.write("a.ids.txt", "x\ny\n").write("sizes", floats(&[1], &[2.0])).write("names", "both");
    let options = ReadOptions::new().lengths(folder.path("sizes")).ids(folder.path("names"));
    assert_eq!(folder.read_with(&["a.npy"], &options).unwrap(), [(Some("both".into()), vec![1.0, 2.0])]);
}

#[test]
fn inputs_are_read_in_turn_and_sets_can_be_traced() {
    let folder = Folder::new();
    folder.write("a.v1.npy", floats(&[3, 1], &[1.0, 2.0, 3.0])).write("a.v1.lengths.npy", lengths(&[2, 1]));
    folder.write("a.v1.ids.txt", "x\ny\n").write("b.npy", floats(&[0, 1, 1], &[]));
    folder.write("c.npy", floats(&[1, 1, 1], &[4.0]));
    let names = ["a.v1.lengths.npy", "a.v1.npy", "b.npy", "c.npy"];
    let expected = [(Some("x".into()), vec![1.0, 2.0]), (Some("y".into()), vec![3.0]), (None, vec![4.0])];
    assert_eq!(folder.read_with(&names, &ReadOptions::new()).unwrap(), expected);

    let mut reader = folder.open(&names, &ReadOptions::new()).unwrap();
    while reader.next_set().unwrap().is_some() {}
    let places: Vec<_> = (0..4).filter_map(|set| reader.place(set)).map(|place| folder.relative(place)).collect();
    assert_eq!(places, ["line 1 of a.v1.ids.txt", "line 2 of a.v1.ids.txt", "set 0 of c.npy"]);
}
