//! Text that could be read in more than one way.

use super::*;

/// The sets as `id: values`, or the error, and then the warnings.
fn outcome(folder: &Folder, name: &str, options: &ReadOptions) -> (String, String) {
    let mut reader = match folder.open(&[name], options) {
        Ok(reader) => reader,
        Err(message) => return (message, String::new()),
    };
    let mut sets = Vec::new();
    while let Some(record) = reader.next_set().unwrap() {
        let values: Vec<_> = record.set.values().iter().map(f32::to_string).collect();
        sets.push(format!("{}: {}", record.id.unwrap_or("#"), values.join(" ")));
    }
    (sets.join("; "), reader.take_warnings().join("\n"))
}

fn read(text: &str, options: &ReadOptions) -> (String, String) {
    outcome(Folder::new().write("t", text), "t", options)
}

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    assert_eq!(read(text, &ReadOptions::new()).0, expected, "{text:?}");
}

#[test]
fn a_list_is_read_however_it_was_printed() {
    for cell in [
        r#"{"[1.5,2]","[3,4]"}"#,
        r#"{"(1.5,2)","(3,4)"}"#,
        "{{1.5,2},{3,4}}",
        "[0:1][0:1]={{1.5,2},{3,4}}",
        "ARRAY[[1.5,2],[3,4]]",
        "[[np.float32(1.5), np.float64(2)], [numpy.int64(3), 4]]",
        "[array([1.5, 2. ], dtype=float32), array([3., 4.], dtype=float32)]",
        "tensor([[1.5, 2],\n        [3, 4]], device='cuda:0', grad_fn=<DivBackward0>)",
        r#"[["1.5", "2"], ['3', '4']]"#,
        "[DenseVector([1.5, 2]), c(3, 4)]",
    ] {
        assert_reads(&format!("id,shape\na,\"{}\"\n", cell.replace('"', "\"\"")), "a: 1.5 2 3 4");
        assert_reads(&serde_json::json!({ "id": "a", "shape": cell }).to_string(), "a: 1.5 2 3 4");
    }
    for cell in [r#"["1,5", "2,5"]"#, "SparseVector(4, [1], [2])", "array(1, 2)"] {
        let (message, _) = read(&format!("id;vector\na;{cell}\n"), &ReadOptions::new());
        assert!(message.starts_with("t: line 2 has"), "{cell}: {message}");
    }
}

#[test]
fn json_is_read_in_any_layout() {
    for text in [
        r#"[{"id":"a","vectors":[[1,2]]},{"id":"b]\"}","vectors":[[3,4]]}]"#,
        "[\n {\n  \"id\": \"a\",\n  \"x\": 1, \"y\": 2.0\n },\n {\"id\": \"b]\\\"}\", \"y\": 4, \"x\": 3}\n]\n",
        "{\n \"id\": \"a\",\n \"vector\": [\"1\", \"2\"]\n}\n{\n \"id\": \"b]\\\"}\",\n \"vector\": [3, 4]\n}",
        r#"[{"id":"a","x":"1","y":"2"}] [{"id":"b]\"}","x":"3","y":"4"}]"#,
        r#"{"a": [[1, 2]], "b]\"}": [[3, 4]]}"#,
    ] {
        assert_reads(text, "a: 1 2; b]\"}: 3 4");
    }
    assert_reads("[[[1, 2]], [[3, 4]]]", "#: 1 2; #: 3 4");
    for (text, cause) in [
        (r#"[{"id":"a","vectors":[[1]]},"#, "never closed"),
        (r#"[{"id":"a","vectors":[[1]]}, {"id":"b","vectors":[[NaN]]}]"#, "row 1 has a null, NaN"),
        (r#"{"ids":["a","b"],"embeddings":[[1],[2]]}"#, "holds columns"),
        (r#"{"id":{"0":"a"},"vector":{"0":[1]}}"#, "holds columns"),
        (r#"{"data":[{"id":"a","vector":[1]}]}"#, "inside an object"),
    ] {
        let (message, _) = read(text, &ReadOptions::new());
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_quotation_mark_swallows_no_row() {
    for end in ["\n", "\r\n", "\r"] {
        for notes in [["\"open", "plain", "12\" single"], ["\"open", "plain", "shut\""], ["\"a\" b", "\"", "\"c\""]] {
            let rows = ["a", "b", "c"].iter().zip(notes).zip(1..).map(|((id, note), x)| format!("{id}\t{note}\t{x}"));
            let lines: Vec<_> = ["id\tnote\tx".to_owned()].into_iter().chain(rows).collect();
            assert_reads(&lines.join(end), "a: 1; b: 2; c: 3");
        }
    }
    assert_reads("id\tx\tnote\n\"a\"\t1\t\"two\nlines\"\n\"b\tc\"\t2\tplain\n", "a: 1; b\tc: 2");
    assert_reads("id\tnote\tx\na\t\"two\n\"\"lines\"\"\"\t1\n", "a: 1");
    let (message, _) = read("id,note,x\nz,,0\n\na,\"open,1\nb,plain,2\nc,12\" single,3\n", &ReadOptions::new());
    assert!(
        message.starts_with("t: line 4 opens a quotation mark that ends in the middle of a cell, on line 6"),
        "{message}"
    );
}

#[test]
fn a_cell_may_have_several_ids() {
    let expected = "p: 1; q r: 1 2";
    let separated = "by,x\np; q r;p,1\nq r;,2\n";
    assert_eq!(read(separated, &ReadOptions::new().id_separator(";").id_column("by")).0, expected);
    for [both, one] in [["['p', 'q r']", "['q r']"], ["['p' 'q r']", "[q r]"], ["{p,\"q r\"}", "{\"q r\"}"]] {
        assert_reads(&format!("author\tx\n{both}\t1\n{one}\t2\n"), expected);
    }
    assert_reads("{\"by\":[\"p\",\"q r\"],\"vector\":[1]}\n{\"by\":[\"q r\"],\"vector\":[2]}", expected);
    assert_reads("id,x\n{0A-1B},1\n[c],2\n", "{0A-1B}: 1; [c]: 2");
}

#[test]
fn a_guess_that_had_a_rival_gets_a_warning() {
    for (text, expected) in [
        ("id,album_id,x\n1,9,1\n2,9,2\n", "\"album_id\" may be meant; choose with ReadOptions::id_column"),
        ("run,kind,x\n1,ski,1\n1,ski,2\n2,ski,3\n", "\"run\" may be meant"),
        ("id,album,x\n1,a,1\n2,a,2\n", "every set has one vector, as no \"id\" repeats; if one of \"album\""),
        ("id,vector,patches\na,[1 2],[[1 2]]\n", "\"patches\" may be meant; choose with ReadOptions::vector_column"),
        ("id,box,x,y\na,[1 2],0.5,0.5\n", "\"x\", \"y\" may be meant"),
        ("set_id,id,x\n1,1,1\n1,2,2\n", ""),
        ("author,title,year,x\na,t,1999,1\na,u,2000,2\n", ""),
    ] {
        let (_, warnings) = read(text, &ReadOptions::new());
        assert!(warnings.contains(expected) && warnings.is_empty() == expected.is_empty(), "{text:?}: {warnings}");
    }
    assert_eq!(read("id,album_id,x\n1,9,1\n2,9,2\n", &ReadOptions::new().id_column("id")).1, "");
}

#[test]
fn named_coordinates_come_before_a_few_readings_but_not_before_an_embedding() {
    assert_reads("id,wind1,wind2,x,y\na,8.5,9.5,1,2\n", "a: 1 2");
    assert_reads("id,lat,lon,wind1,wind2\na,1.5,2.5,8.5,9.5\n", "a: 1.5 2.5");
    assert_reads("id,x,y,dim0,dim1\na,8.5,9.5,1,2\n", "a: 1 2");
}

#[test]
fn coordinates_are_matched_by_name() {
    let folder = Folder::new();
    folder.write("1.csv", "id,north,east\na,1.5,2.5\n").write("2.csv", "East,id,north\n4,a,3\n");
    assert_eq!(outcome(&folder, "", &ReadOptions::new()).0, "a: 1.5 2.5 3 4");
    assert_eq!(folder.open(&[""], &ReadOptions::new()).unwrap().metadata().coordinates, ["north", "east"]);

    let named = ReadOptions::new().coordinate_names(["y", "x"]);
    assert_eq!(read("id,x,y\na,1,2\n", &named).0, "a: 2 1");
    assert_eq!(read("id,x,y,z\na,1,2,3\n", &named).0, "a: 1 2 3");
    assert_eq!(read("a,1.5,2\n", &named), ("a: 1.5 2".into(), String::new()));
    assert!(read("id,p,q\na,1.5,2.5\n", &named).1.contains("for the coordinates \"y\", \"x\", in that order"));
    assert!(read("id,x,z\na,1,2\n", &named).0.contains("match only in part"));
}

#[test]
fn empty_parts_are_passed_over_and_a_file_can_name_its_set() {
    let folder = Folder::new();
    folder.write("a.csv", "step,x\n1,5\n2,6\n").write("b.csv", "step,x\n").write("c.json", "[]").write("d.csv", "");
    let (sets, warnings) = outcome(&folder, "", &ReadOptions::new().id_column("file"));
    assert_eq!(sets, "a: 5 6");
    assert!(warnings.contains("has no rows, and 2 more such files"), "{warnings}");
    assert!(outcome(&folder, "", &ReadOptions::new()).1.contains("add ReadOptions::id_column(\"file\")"));
}

#[test]
fn a_header_is_not_taken_for_a_signature() {
    assert_reads("ORCID,x\na,1\n", "a: 1");
    assert_reads("PAR1,x\na,1\n", "a: 1");
}

#[test]
fn the_shares_of_an_input_have_each_row_once() {
    let folder = Folder::new();
    (0..7).for_each(|part| _ = folder.write(&format!("{part}.csv"), format!("id,x\ns{part},{part}\n")));
    for count in [1, 2, 5, 100] {
        let share = |number| folder.read_with(&[""], &ReadOptions::new().share(number, count)).unwrap();
        assert_eq!(
            (0..count).flat_map(share).collect::<Vec<_>>(),
            folder.read_with(&[""], &ReadOptions::new()).unwrap()
        );
    }
}
