use std::io::{self, Write};

use flyset_vecset::VecSet;
use serde_json::{Value, json};

use super::{
    attributes::{Layout, value_at},
    entry::Entry,
    options::WriteOptions,
};
use crate::{Metadata, metadata, values::keeps_f64};

/// A line for the set, or for places one for each of them. The first line takes the `metadata`.
pub(super) fn append(
    out: &mut impl Write,
    options: WriteOptions,
    layouts: &[Layout],
    Entry { id, set, texts, attributes }: Entry<'_>,
    metadata: &mut Option<Box<Metadata>>,
) -> io::Result<()> {
    let values = digits(set);
    let vectors: Vec<_> = values.chunks_exact(set.dim()).collect();
    // `vector` is the only one that the line has, unless it has the whole set.
    let mut put = |mut line: Value, texts: Value, vector: Option<usize>| {
        for (layout, values) in layouts.iter().zip(attributes) {
            line[&layout.name] = match vector {
                None if layout.is_list => (0..set.len()).map(|at| json!(value_at(values, at))).collect(),
                _ => json!(value_at(values, vector.unwrap_or(0))),
            };
        }
        if options.has_texts {
            line["texts"] = texts;
        }
        if let Some(metadata) = metadata.take().filter(|it| **it != Metadata::default()) {
            line[metadata::KEY] = json!(metadata);
        }
        serde_json::to_writer(&mut *out, &line)?;
        out.write_all(b"\n")
    };
    let Some([first, second]) = options.place_names() else {
        return put(json!({ "id": id, "vectors": vectors }), texts.into(), None);
    };
    for (at, place) in vectors.iter().enumerate() {
        put(
            json!({ "id": id, first: place[0], second: place[1] }),
            texts.get(at..=at).unwrap_or_default().into(),
            Some(at),
        )?;
    }
    Ok(())
}

/// The numbers that print as few digits as read back the same.
pub(super) fn digits(set: VecSet<'_>) -> Vec<f64> {
    // In low dimensions a reader keeps every digit, so the short form of a float32 would be another number to it.
    if keeps_f64(set.dim()) { set.to_f64() } else { set.values().iter().copied().map(short).collect() }
}

/// The shortest digits of a float32, unless they round to its neighbour in a reader that goes by way of float64.
fn short(value: f32) -> f64 {
    let short = value.to_string().parse().unwrap_or(0.0);
    if short as f32 == value { short } else { value.into() }
}
