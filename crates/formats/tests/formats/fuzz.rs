//! Mutations of a sample for each parser that is written here. `FLYSET_FUZZ_CASES` asks for more than the usual few.

use flyset_formats::{SetWriter, WriteOptions};
use flyset_vecset::VecSet;
use proptest::{collection::vec, prelude::*, sample::Index};

use super::*;

const USUAL_CASES: u32 = 400;
/// What means something to one parser or another.
const TOKENS: &[&str] = &[
    "\"",
    "'",
    "\\",
    "\t",
    "\n",
    "\r",
    ",",
    ";",
    " ",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "=",
    ":",
    "-",
    ".",
    "0",
    "9999999999999999999",
    "1e999",
    "null",
    "é",
    "\u{feff}",
    "\0",
    "#",
    "array(",
    "dtype=",
    "[]",
    "sep=",
];

fn cases() -> u32 {
    std::env::var("FLYSET_FUZZ_CASES").map_or(USUAL_CASES, |cases| cases.parse().unwrap())
}

/// Inserts a token, overwrites a byte, removes some, or repeats some.
fn mutate(bytes: &mut Vec<u8>, (kind, at, token, byte): (u8, Index, Index, u8)) {
    let at = at.index(bytes.len() + 1);
    let end = bytes.len().min(at + usize::from(byte % 8) + 1);
    match kind % 4 {
        0 => drop(bytes.splice(at..at, token.get(TOKENS).bytes())),
        1 => bytes.get_mut(at).into_iter().for_each(|old| *old = byte),
        2 => drop(bytes.drain(at..end)),
        _ => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
    }
}

fn fuzz(name: &str, samples: &[&[u8]]) {
    let folder = Folder::new();
    for sample in samples {
        folder.write(name, sample).read_with(&[name], &ReadOptions::new()).unwrap();
    }
    check_damage(cases(), (any::<Index>(), vec(any::<(u8, Index, Index, u8)>(), 0..4)), |(sample, edits)| {
        let mut bytes = sample.get(samples).to_vec();
        edits.into_iter().for_each(|edit| mutate(&mut bytes, edit));
        folder.write(name, bytes);
        if let Ok(mut reader) = folder.open(&[name], &ReadOptions::new().skip_invalid(true)) {
            while reader.next_set().is_ok_and(|set| set.is_some()) {}
        }
        folder
            .read_with(&[name], &ReadOptions::new())
            .inspect_err(|message| assert!(message.starts_with(name), "{message}"))
    });
}

#[test]
fn quoting_and_dialects() {
    fuzz(
        "t.csv",
        &[
            b"id\tnote\tx\ty\na\t\"open\t1.5\t2\nd\t\t0\t0\nb\t\"two\nlines\"\t3\t4\r\nc\t5\" disk\t5\t6\n",
            b"Title\n\nid;x;y\n\"a;\"\"b\";1,5;2\nb;3;4\n",
            b"\"id\",'-y,x,texts\n'=a,1.0,2.0,'@b\n",
        ],
    );
}

#[test]
fn printed_lists_and_lists_of_ids() {
    fuzz("t.tsv", &[
        b"id\tvector\n['a', \"b\\'\"]\t[array([np.float32(1.5), 2], dtype=f(4)), c(3, 4)]\n{a,\"c d\"}\t[0:1]={\"(1,2)\"}\n",
        b"id\tvector\na\ttensor([['1', '2']], device='cuda:0')\nb\t[[1 2] [3 4]]\n",
    ]);
}

#[test]
fn json() {
    fuzz("t.json", &[
        br#"[{"id":"a\"]","vectors":[[1,2]],"texts":["t"],"flyset":{"coordinates":["p","q"]}}, {"id":7,"vectors":"[[3,4]]"}]"#,
        b"{\n\"by\":[\"a\",1],\n\"x\":1.5,\"y\":\"2\"}\n{\"by\":[\"b\"],\"x\":1,\"y\":2}",
        br#"{"a":[[1,2]],"b":[[3,4],[5,6]]}"#,
        br#"{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"geometry":{"type":"LineString","coordinates":[[1,2],[3,4]]}}]}"#,
    ]);
}

#[test]
fn tracks_and_placemarks() {
    fuzz("t.gpx", &[
        br#"<gpx><trk><name>a</name><trkseg><trkpt lat="1.2500000" lon="2.5000000"><time>2024-06-03T08:00:00Z</time></trkpt><trkpt lat="3" lon="4"/></trkseg></trk></gpx>"#,
        br#"<?xml version="1.0"?><gpx><wpt lat="0" lon="1"/><rte><desc><![CDATA[a]]> &amp; b</desc><rtept lat="1" lon="2"/></rte></gpx>"#,
    ]);
    fuzz("t.kml", &[
        b"<kml><Folder><Placemark><name>a</name><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 1,0 1,1 0,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder></kml>",
        b"<kml><Placemark><gx:Track><when>2024-06-03T08:00:00Z</when><gx:coord>1 2 3</gx:coord></gx:Track></Placemark></kml>",
    ]);
}

#[test]
fn geometries_in_cells() {
    fuzz("t.csv", &[
        b"id,wkt\na,\"POLYGON ((0 0, 4 0, 4 4, 0 0), (2 1, 3 1, 3 2, 2 1))\"\nb,\"SRID=25832;GEOMETRYCOLLECTION (POINT (1 2), MULTIPOINT (3 4, 5 6))\"\n",
        b"id,geom\na,0101000000000000000000F03F0000000000000040\n",
    ]);
}

#[test]
fn clouds() {
    fuzz("t.xyz", &[b"2\n# x y z\n1,5 2 3\n4 5 6 # far\n"]);
    fuzz(
        "t.ply",
        &[b"ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nend_header\n1 2\n3 4\n"],
    );
}

#[test]
fn arrays() {
    let header = br#"{"vectors":{"dtype":"BF16","shape":[2,2,1],"data_offsets":[0,8]},"attention_mask":{"dtype":"U8","shape":[2,2],"data_offsets":[8,12]}}"#;
    let tensors = [&(header.len() as u64).to_le_bytes()[..], header, &[0x40; 8], &[0, 1, 1, 1]].concat();
    fuzz("t.bin", &[&tensors, &floats(&[2, 1, 2], &[1.0, 2.0, 3.0, 4.0])]);
}

#[test]
fn any_id_and_text_comes_back_from_csv() {
    let text =
        || vec(any::<Index>(), 1..4).prop_map(|tokens| tokens.iter().map(|it| *it.get(TOKENS)).collect::<String>());
    let folder = Folder::new();
    check_damage(cases(), (text(), text()), |(id, note)| {
        assert_comes_back_from_csv(&folder, &id, note.replace(['\0', '\u{feff}'], "_"))?;
        Ok(Vec::new())
    });
}

#[test]
fn an_id_does_not_change_the_delimiter_of_an_export() {
    assert_comes_back_from_csv(&Folder::new(), ";", "\n".to_owned()).unwrap();
}

/// Fails if the writer refuses the id.
fn assert_comes_back_from_csv(folder: &Folder, id: &str, note: String) -> Result<(), String> {
    let mut writer = SetWriter::create_with(folder.path("t.csv"), 2, WriteOptions::new().texts(true)).unwrap();
    let set = VecSet::new(&[1.0, -2.5], 2).unwrap();
    writer.add_with_texts(id, set, std::slice::from_ref(&note)).map_err(|error| error.to_string())?;
    writer.finish().unwrap();
    let mut reader = folder.open(&["t.csv"], &ReadOptions::new()).unwrap();
    let record = reader.next_set().unwrap().unwrap();
    assert_eq!((record.id, record.set.values(), record.texts), (Some(id), set.values(), &[note][..]));
    Ok(())
}
