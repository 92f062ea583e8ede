use super::*;

fn three_sets(ids: &[u8]) -> Folder {
    let folder = Folder::new();
    folder.write("a.npy", floats(&[3, 1, 1], &[1.0, 2.0, 3.0])).write("a.ids.txt", ids);
    folder
}

fn ids(bytes: &[u8]) -> Result<Vec<String>, String> {
    Ok(three_sets(bytes).read()?.into_iter().map(|(id, _)| id.unwrap()).collect())
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        "007\ncafé noir\n5 €\n".into(),
        "007\ncafé noir\n5 €".into(),
        "\u{feff}007\r\ncafé noir\r\n\u{feff}5 €\r\n\r\n \t\r\n".into(),
        "007\rcafé noir\r5 €\r".into(),
        b"007\ncaf\xe9 noir\n5 \x80\n".to_vec(),
        utf16("\u{feff}007\r\ncafé noir\r\n5 €\r\n", u16::to_le_bytes),
        utf16("\u{feff}007\ncafé noir\n5 €\n", u16::to_be_bytes),
        utf16("007\ncafé noir\n5 €\n", u16::to_le_bytes),
        utf16("007\ncafé noir\n5 €\n", u16::to_be_bytes),
    ];
    for bytes in variants {
        assert_eq!(ids(&bytes).unwrap(), ["007", "café noir", "5 €"], "{bytes:?}");
    }
}

#[test]
fn an_uncertain_encoding_is_refused() {
    let cyrillic = b"a\n\xf1\xeb\xee\xe2\xee\nc\n";
    let mixed = b"\xc3\xa9\n\xe9\nc\n";
    let marked_as_utf8 = b"\xef\xbb\xbfa\n\xe9\nc\n";
    for bytes in [&cyrillic[..], mixed, marked_as_utf8] {
        assert!(ids(bytes).unwrap_err().starts_with("a.ids.txt: line 2 is not UTF-8"), "{bytes:?}");
    }
    let utf32: Vec<u8> = "\u{feff}a\nb\nc\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert!(ids(&utf32).unwrap_err().ends_with("save the file as UTF-8"));
}

#[test]
fn a_list_must_match_the_sets() {
    assert_eq!(ids(b"a\n\nc\n").unwrap_err(), "a.ids.txt: line 2 is blank; give one id on each line");
    let one_too_many = ids(b"id\na\nb\nc\n").unwrap_err();
    assert!(one_too_many.starts_with("a.ids.txt: there are 4 ids but a.npy has 3 sets; if the first line is a header"));
    assert_eq!(ids(b"\n").unwrap_err(), "a.ids.txt: there are 0 ids but a.npy has 3 sets");
}

#[test]
fn a_guessed_code_page_and_stray_spaces_are_reported() {
    let bytes = b"a\n\xe9\nc \n";
    assert_eq!(ids(bytes).unwrap(), ["a", "é", "c "]);
    let folder = three_sets(bytes);
    let warnings = folder.open(&["a.npy"], &ReadOptions::new()).unwrap().take_warnings();
    assert_eq!(
        folder.relative(warnings.join("\n")),
        "a.ids.txt: not UTF-8, so read as Windows-1252, in which line 2 is \"é\"\n\
         a.ids.txt: spaces around an id are part of it, as in \"c \" on line 3"
    );
}
