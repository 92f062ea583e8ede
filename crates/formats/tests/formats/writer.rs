use flyset_formats::SetWriter;
use flyset_vecset::VecSet;

use super::*;

fn set(values: &[f32]) -> VecSet<'_> {
    VecSet::new(values, 2).unwrap()
}

#[test]
fn another_reader_finds_what_was_written() {
    let folder = Folder::new();
    let mut writer = SetWriter::create(folder.path("a.npy"), 2).unwrap();
    writer.add_with_id("é", set(&[1.0, 2.0, 3.0, 4.0])).unwrap();
    writer.add_with_id("007", set(&[5.0, 6.0])).unwrap();
    writer.finish().unwrap();

    let open = |name| npyz::NpyFile::new(fs::File::open(folder.path(name)).unwrap()).unwrap();
    assert_eq!(open("a.npy").shape(), [3, 2]);
    assert_eq!(open("a.npy").into_vec::<f32>().unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(open("a.lengths.npy").into_vec::<i64>().unwrap(), [2, 1]);
    assert_eq!(fs::read_to_string(folder.path("a.ids.txt")).unwrap(), "é\n007\n");

    let mut writer = SetWriter::create(folder.path("a.npy"), 2).unwrap();
    writer.add(set(&[7.0, 8.0])).unwrap();
    writer.finish().unwrap();
    assert_eq!(folder.read().unwrap(), [(None, vec![7.0, 8.0])]);
}

#[test]
fn what_would_not_read_back_is_refused_and_leaves_nothing() {
    let folder = Folder::new();
    let mut writer = SetWriter::create(folder.path("a.npy"), 2).unwrap();
    writer.add_with_id("a", set(&[1.0, 2.0])).unwrap();
    for id in ["", " ", "a\nb", "a\r", "\u{feff}a"] {
        assert!(writer.add_with_id(id, set(&[1.0, 2.0])).is_err(), "{id:?}");
    }
    assert!(writer.add(set(&[1.0, 2.0])).is_err());
    assert!(writer.add_with_id("b", VecSet::new(&[1.0], 1).unwrap()).is_err());
    drop(writer);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
}
