use std::path::PathBuf;

use anyhow::Result;
use flyset::{Index, Info, SegmentInfo};
use indicatif::{DecimalBytes, HumanCount};

use crate::{
    flags::Layout,
    terminal::{self, count, plain},
};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// How the description is printed
    #[arg(long, value_enum, default_value_t = Layout::Table)]
    format: Layout,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let info = Index::open(&self.dir)?.info();
        terminal::print(match self.format {
            Layout::Json => serde_json::to_string(&info)? + "\n",
            Layout::Table => table(&info),
        })
    }
}

fn table(info: &Info) -> String {
    let model = info.model.as_ref().map(|model| {
        let revision = model.revision.as_ref().map(|commit| format!(" at {commit}")).unwrap_or_default();
        let limit =
            model.token_limit.filter(|&limit| limit > 0).map(|limit| format!(", {limit} tokens")).unwrap_or_default();
        format!("{}{revision}, {} pooling{limit}", model.name, model.pooling)
    });
    let crs =
        info.crs.as_ref().map(|crs| format!("{crs}, whose unit is {}", crs.unit.as_deref().unwrap_or("not known")));
    let coordinates = match &info.coordinates[..] {
        [] => String::new(),
        [first, _, _, _, .., last] => format!(" ({first} … {last})"),
        names => format!(" ({})", names.join(", ")),
    };
    let attributes: Vec<_> = info.attributes.iter().map(|it| format!("{} ({})", it.name, it.kind)).collect();
    let mut text = lines(&[
        ("sets", HumanCount(info.sets as u64).to_string()),
        ("vectors", HumanCount(info.vectors as u64).to_string()),
        (
            "dimension",
            if info.dimension == 0 { "not yet known".into() } else { format!("{}{coordinates}", info.dimension) },
        ),
        ("metric", info.metric.clone()),
        ("attributes", if attributes.is_empty() { "none".into() } else { attributes.join(", ") }),
        ("deleted", HumanCount(info.deleted as u64).to_string()),
        ("segments", info.segments.to_string()),
        ("in the log", HumanCount(info.logged as u64).to_string()),
        ("storage", format!("{}{}", info.storage, if info.float64 { ", and f64 where that would round" } else { "" })),
        ("normalize", yes_or_no(info.normalize).into()),
        ("geo", info.geo.unwrap_or("no").into()),
        ("crs", crs.unwrap_or_else(|| "none".into())),
        ("hasher", info.hasher.to_string()),
        ("bits", info.bits.to_string()),
        ("winners", info.winners.to_string()),
        ("seed", info.seed.to_string()),
        ("model", model.unwrap_or_else(|| "none".into())),
        ("size", DecimalBytes(info.bytes).to_string()),
        ("format version", info.format_version.to_string()),
        ("backend", info.backend.to_string()),
    ]);
    for (number, segment) in info.structures.iter().enumerate() {
        text += &segment_table(number, segment);
    }
    text
}

fn segment_table(number: usize, segment: &SegmentInfo) -> String {
    let calibrated = if segment.calibrated.is_empty() { "no metric".into() } else { segment.calibrated.join(", ") };
    lines(&[
        (&format!("segment {number}"), count(segment.sets as u64, "set", "sets")),
        ("  engine", format!("{}, as {}", segment.engine, segment.engine_reason)),
        ("  calibrated", calibrated),
        ("  paper", format!("{}, as {}", yes_or_no(segment.paper), segment.paper_reason)),
    ])
}

fn lines(rows: &[(&str, String)]) -> String {
    rows.iter().map(|(name, value)| format!("{name:16}{}\n", plain(value))).collect()
}

fn yes_or_no(is_so: bool) -> &'static str {
    if is_so { "yes" } else { "no" }
}
