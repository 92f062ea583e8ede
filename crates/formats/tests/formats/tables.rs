//! Files from the real tools, and text as people save it.

use flyset_formats::SetWriter;
use flyset_vecset::VecSet;
use proptest::{collection::vec, prelude::*, sample::Index};

use super::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn fixtures() -> Vec<(String, Vec<u8>)> {
    let paths = fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it != "py"));
    let mut files: Vec<_> =
        paths.map(|it| (it.file_name().unwrap().to_str().unwrap().to_owned(), fs::read(it).unwrap())).collect();
    files.sort();
    files
}

fn named(sets: &[(&str, &[f32])]) -> Vec<Set> {
    sets.iter().map(|(id, values)| (Some(id.to_string()), values.to_vec())).collect()
}

fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<Set>, String> {
    Folder::new().write("t", bytes).read_with(&["t"], options)
}

#[test]
fn every_tool_and_layout_gives_the_same_sets() {
    let expected =
        named(&[("007", &[1., 2.5, -3., 0.5, 4., 6.]), ("7", &[8., 0.25, 1.]), ("é, b", &[2., 2., 9., 1.5, 0., 3.])]);
    assert_eq!(fixtures().len(), 21);
    for (name, bytes) in fixtures() {
        assert_eq!(read(bytes, &ReadOptions::new()), Ok(expected.clone()), "{name}");
    }
}

#[test]
fn text_as_people_save_it() {
    let expected = named(&[("a", &[1.5, -2., 5., 6.]), ("b", &[3., 4.])]);
    for text in [
        "id,x,y\na,1.5,-2\nb,3,4\na,5,6",
        "a,1.5,-2\rb,3,4\ra,5,6\r",
        "\u{feff}My points, as of May\n,,\n ID , E1 , E2 ,year,\na, 1.5, \u{2212}2,1999,\n\nb,3,4,2001,\na,5,6,2002,\n,,,\n",
        "y,x,id\n-2,1.5,a\n4,3,b\n6,5,a\n",
        "id,dim_10,dim_9\na,-2,1.5\nb,4,3\na,6,5\n",
        "sep=;\nid;x;y\na;1,5;-2\nb;3;4\nid;x;y\na;5;6\n",
        "name\tvector\na\t[1.5, -2]\nb\t[3, 4]\na\t[5, 6]\n",
        "Set;Vectors\na;[[1.5,-2],[5,6]]\nb;[[3,4]]\n",
        "{\"id\":\"a\",\"vector\":[1.5,-2]}\r\n\r\n{\"Vector\":[3,4e0],\"ID\":\"b\"}\r\n{\"id\":\"a\",\"vector\":[5,6]}",
    ] {
        assert_eq!(read(text, &ReadOptions::new()), Ok(expected.clone()), "{text:?}");
    }
    let options = ReadOptions::new().id_column("Who").vector_column("q,p");
    assert_eq!(read("id,who,p,q\n1,a,-2,1.5\n2,b,4,3\n3,a,6,5\n", &options), Ok(expected));
    assert_eq!(read("x,y\n1,2\n3,4\n", &ReadOptions::new().single_set(true)), Ok(vec![(None, vec![1., 2., 3., 4.])]));
}

#[test]
fn what_is_wrong_or_unclear_is_refused_by_cause() {
    for (text, expected) in [
        ("id,x,y\na,1,2\n\nb,nan,2\n", "line 4 has NaN at coordinate 0"),
        ("id,x,y\r\na,1,2\r\nb,,2\r\n", "line 3 has a null"),
        ("id,x,y\na,1,2\nb,1,2\nc,1,2,3\n", "line 4 has 4 cells"),
        ("id,x,y\na,1,2\n,1,2\n", "line 3 has no id"),
        ("id,x,y\na,1,2.5\nb,1,two\n", "line 3 has \"two\" where"),
        ("id;x;y\na;1,5;2\nb;1.500;2\n", "line 3 has \"1.500\", but earlier"),
        ("id\tx\ty\na\t1,500\t2\n", "\"1,500\" could be a fraction"),
        ("id,vector\na,[1 2]\nb,[1 ... 2]\n", "line 3 has a vector that was printed"),
        ("x,y\n1,2\n", "each row is one vector or text, but no column"),
        (
            "who,what,x\na,b,1\n",
            "the ids could be in any of \"who\", \"what\"; it has \"who\", \"what\", \"x\"; choose with ReadOptions::id_column",
        ),
        ("id,height,year\na,1.5,1999\n", "it is not clear which columns are coordinates"),
        ("id,x\na\0,1\n", "line 2 has a NUL"),
        ("// points\n{\"id\":1,\"vectors\":[[1]]}", "line 1 is not one JSON object"),
        ("id,x\n", "there are no rows"),
        ("{\"id\":1,\"vectors\":[[1,2],[3]]}", "line 1 has a vector of dimension 1"),
        ("{\"id\":1,\"vectors\":[[1]]}\n{\"id\":2,\"vectors\":[]}", "line 2 is empty"),
        ("{\"id\":1,\"vectors\":[[1]]}\n{\"id\":2,\"vectors\":[[NaN]]}", "line 2 has a null, NaN"),
        ("{\"id\":1,\"vectors\":[[1]]}\n{\"id\":2,\"vec", "line 2 is not one JSON object"),
    ] {
        let message = read(text, &ReadOptions::new()).unwrap_err();
        assert!(message.starts_with(&format!("t: {expected}")), "{text:?}: {message}");
    }
    assert!(
        read(fs::read(format!("{FIXTURES}/bad/pickled.npz")).unwrap(), &ReadOptions::new())
            .unwrap_err()
            .contains("pickled")
    );
}

#[test]
fn skipping_reports_each_row_and_keeps_positions() {
    let mut reader =
        SetReader::open([format!("{FIXTURES}/bad/flaws.parquet")], &ReadOptions::new().skip_invalid(true)).unwrap();
    let positions: Vec<_> = std::iter::from_fn(|| reader.next_set().unwrap().map(|record| record.position)).collect();
    assert_eq!((positions, reader.skipped()), (vec![0, 6], 5));
    let causes = [
        "row 1 has a null",
        "row 2 is empty",
        "row 3 has a null",
        "row 4 has a vector of dimension 1",
        "row 5 has NaN",
    ];
    let warnings = reader.take_warnings();
    assert_eq!(warnings.len(), causes.len(), "{warnings:?}");
    for (warning, cause) in warnings.iter().zip(causes) {
        assert!(warning.contains(cause), "{warning}");
    }

    let folder = Folder::new();
    folder
        .write("a.npy", floats(&[3, 3], &[f32::NAN, 0., 0., 1., 1., 1., 0., 0., 0.]))
        .write("a.lengths.npy", lengths(&[0, 1, 2]));
    let mut reader = folder.open(&["a.npy"], &ReadOptions::new().skip_invalid(true)).unwrap();
    assert_eq!(reader.next_set().unwrap().unwrap().position, 2);
    assert!(reader.next_set().unwrap().is_none() && reader.take_warnings()[2].contains("look like padding"));
}

#[test]
fn a_last_row_that_sums_up_the_table_is_no_set() {
    for (rows, sets, expected) in [("a,1\nb,2\nTotal,3\n", 2, "passed over line 4"), ("a,1\nTotal,3\nb,2\n", 3, "")] {
        let folder = Folder::new();
        let mut reader =
            folder.write("t", format!("id,x\n{rows}")).open(&["t"], &ReadOptions::new().id_column("id")).unwrap();
        let warnings = reader.take_warnings().concat();
        assert!(warnings.contains(expected) && warnings.is_empty() == expected.is_empty(), "{warnings}");
        assert_eq!(reader.set_count(), Some(sets));
    }
}

#[test]
fn doubtful_ids_stay_as_written_and_get_a_warning() {
    for (id, expected) in [
        ("CAFÉ", "\"CAFÉ\" on line 3 looks like \"café\""),
        ("cafe\u{301}", "looks like"),
        ("café.", "looks like"),
        ("cafe", ""),
    ] {
        let folder = Folder::new();
        let mut reader = folder
            .write("t", format!("id,x\ncafé,1\n{id},2\n"))
            .open(&["t"], &ReadOptions::new().id_column("id"))
            .unwrap();
        let warnings = reader.take_warnings().concat();
        assert!(warnings.contains(expected) && warnings.is_empty() == expected.is_empty(), "{id}: {warnings}");
        assert_eq!(reader.set_count(), Some(2));
    }
}

#[test]
fn a_folder_is_read_in_order_and_a_set_may_span_its_files() {
    let folder = Folder::new();
    folder
        .write("part-10.csv", "id,x\nb,3\na,4\n")
        .write("part-2.jsonl", "{\"id\":\"a\",\"vector\":[1]}")
        .write("_SUCCESS", "");
    assert_eq!(folder.read_with(&[""], &ReadOptions::new()), Ok(named(&[("a", &[1., 4.]), ("b", &[3.])])));
}

#[test]
fn written_tables_come_back_bit_for_bit() {
    let sets = named(&[("two\nlines", &[0.1, 7.038531e-26, f32::MAX, 1e-45]), ("=1", &[-0.0, 16_777_216.0])]);
    for name in ["a.parquet", "a.jsonl"] {
        let folder = Folder::new();
        let mut writer = SetWriter::create(folder.path(name), 2).unwrap();
        sets.iter().for_each(|(id, values)| {
            writer.add_with_id(id.as_ref().unwrap(), VecSet::new(values, 2).unwrap()).unwrap()
        });
        writer.finish().unwrap();
        assert_eq!(format!("{:?}", folder.read_with(&[name], &ReadOptions::new()).unwrap()), format!("{sets:?}"));
    }
}

#[test]
fn damage_gives_sets_or_one_line_that_names_the_file() {
    let fixtures = fixtures();
    let damage = (any::<Index>(), vec(any::<(Index, u8)>(), 1..3), any::<Option<Index>>());
    check_damage(3000, damage, |(file, edits, cut)| {
        let (name, mut bytes) = file.get(&fixtures).clone();
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        if let Some(cut) = cut {
            // Two in three of these fall beyond the end.
            bytes.truncate(cut.index(bytes.len() * 3));
        }
        let outcome = read(bytes, &ReadOptions::new());
        if let Err(message) = &outcome {
            // An array in an archive is named as `t["vectors"]`.
            assert!(message.starts_with("t: ") || message.starts_with("t["), "{name}: {message}");
        }
        outcome
    });
}
