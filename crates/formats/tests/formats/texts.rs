//! Columns of text, alone and beside vectors.

use flyset_formats::{SetWriter, TextReader};
use flyset_vecset::VecSet;

use super::*;

/// Each set as `id: text | text`.
fn read(folder: &Folder, name: &str, options: &ReadOptions) -> Result<Vec<String>, String> {
    let mut reader = TextReader::open([folder.path(name)], options).map_err(|error| folder.relative(error))?;
    Ok(std::iter::from_fn(|| {
        reader.next_set().unwrap().map(|it| format!("{}: {}", it.id.unwrap(), it.texts.join(" | ")))
    })
    .collect())
}

fn titles(bytes: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    read(Folder::new().write("t", bytes), "t", &ReadOptions::new().text_column("Title"))
}

#[test]
fn every_layout_gives_the_same_texts() {
    for bytes in [
        "topic,title\n007,\"Tea; hot, green\"\nb,Café\n007,1984".as_bytes(),
        b"Our stock\r\nas of May;checked\r\n\r\nname;TITLE;price\r\n007;\"Tea; hot, green\";1,500\r\nb;Caf\xe9;2\r\n007;1984;3\r\n",
        "{\"id\":\"007\",\"title\":[\"Tea; hot, green\",\"1984\"]}\n{\"id\":\"b\",\"title\":\"Caf\\u00e9\"}".as_bytes(),
    ] {
        assert_eq!(titles(bytes).unwrap(), ["007: Tea; hot, green | 1984", "b: Café"]);
    }
}

#[test]
fn a_row_that_would_lose_text_is_refused() {
    for (text, expected) in [
        ("id,title\na,x\nb, \n", "t: line 3 has no text"),
        ("id,title\na,x\nb,y\nc,hot, green\n", "t: line 4 has 3 cells"),
        ("id,title\na,x\nb,\"y\nc,z\nd,w\n", "t: line 3 opens a quotation mark"),
        (
            "id,name\na,x\n",
            "t: no column is named \"Title\"; it has \"id\", \"name\"; choose with ReadOptions::text_column",
        ),
        ("{\"id\":1,\"title\":\"x\"}\n{\"id\":2,\"title\":null}", "t: line 2 has no text"),
    ] {
        let message = titles(text).unwrap_err();
        assert!(message.starts_with(expected), "{text:?}: {message}");
    }
}

#[test]
fn written_texts_come_back_with_or_without_their_vectors() {
    let (folder, options, texts) =
        (Folder::new(), ReadOptions::new().text_column("texts"), ["a\nb".to_owned(), "é".to_owned()]);
    for name in ["a.parquet", "a.jsonl"] {
        let mut writer = SetWriter::create_with_texts(folder.path(name), 1).unwrap();
        writer.add_with_texts("pair", VecSet::new(&[1.0, 2.0], 1).unwrap(), &texts).unwrap();
        writer.add_with_id("bare", VecSet::new(&[3.0], 1).unwrap()).unwrap();
        writer.finish().unwrap();
        assert_eq!(read(&folder, name, &options.clone().skip_invalid(true)).unwrap(), ["pair: a\nb | é"]);
        let mut reader = folder.open(&[name], &options).unwrap();
        assert_eq!(reader.next_set().unwrap().unwrap().texts, texts);
        assert!(reader.next_set().unwrap().unwrap().texts.is_empty());
    }
}
