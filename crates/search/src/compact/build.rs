use std::ops::Range;

use flyset_quant::{Cells, Codes, Quantizer, Sketcher};
use flyset_store::Transaction;
use rayon::prelude::*;

use super::{Compact, Guide};
use crate::{
    Backend, Error, Stage, VecSet,
    cascade::{Calibration, calibrate},
    manifest::{CompactFiles, GuideFiles, Settings},
    progress::Reporter,
    segment::{Sets, write_array},
};

/// With fewer sets, reading every code is quick, and there are too few to calibrate on.
const GUIDED_FROM: usize = 4096;
const QUANTIZER_SAMPLE: usize = 2048;
/// In values, which bounds the time and memory of learning the sketcher at any dimension.
const SKETCHER_SAMPLE: usize = 1 << 22;
/// The values of the vectors that one step encodes, unless one set has more.
const STEP: usize = 1 << 24;
/// Sets that one thread encodes at a time.
const TASK: usize = 64;

pub(crate) fn build(
    transaction: &Transaction,
    sets: &Sets,
    settings: &Settings,
    reporter: &mut Reporter<'_>,
) -> Result<CompactFiles, Error> {
    reporter.report(Stage::Quantizing, 0, sets.len())?;
    let sample = sets.sample(QUANTIZER_SAMPLE, settings.seed)?;
    let quantizer = Quantizer::fit(VecSet::from_finite(&sample, sets.dim())?)?;
    let sketcher = (sets.len() >= GUIDED_FROM).then(|| learn_sketcher(sets, &quantizer, settings.seed)).transpose()?;

    let (mut codes, mut leads) = (transaction.new_file("codes")?, transaction.new_file("leads")?);
    let mut sketches = Vec::new();
    let step = STEP / (sets.dim() * sets.vector_count().div_ceil(sets.len()));
    reporter.in_steps(Stage::Quantizing, sets.len(), step, |rows| {
        let tasks = rows.clone().into_par_iter().step_by(TASK).map(|start| start..rows.end.min(start + TASK));
        let parts = tasks.map(|rows| Encoded::new(sets, rows, &quantizer, sketcher.as_ref()));
        for part in parts.collect::<Result<Vec<_>, _>>()? {
            codes.write_slice(&part.codes)?;
            leads.write_slice(&part.leads)?;
            sketches.extend(part.sketches);
        }
        Ok(())
    })?;
    codes.write_slice(Codes::PADDING)?;
    leads.write_slice(Codes::PADDING)?;
    let (codes, leads) = (codes.finish()?, leads.finish()?);
    let quantizer_file = write_array(transaction, "quantizer", &quantizer.to_values())?.0;
    let mut files = CompactFiles { quantizer: quantizer_file, codes: codes.0, leads: leads.0, guide: None };

    if let Some(sketcher) = sketcher {
        reporter.report(Stage::Grouping, 0, 1)?;
        let mut cells = transaction.new_file("cells")?;
        cells.write_slice(&Cells::build(Backend::active()?, &sketcher, &sketches)?)?;
        let (cells_file, cells) = cells.finish()?;
        let guide = Guide { sketcher, cells, calibration: Calibration::default() };
        let compact = Compact { quantizer, codes: codes.1, leads: leads.1, guide: None };
        let calibration = calibrate(sets, &compact, &guide, settings.seed, reporter)?;
        let mut json = transaction.new_file("calibration")?;
        json.write_with(|file| Ok(serde_json::to_writer(file, &calibration)?))?;
        let sketcher = write_array(transaction, "sketcher", &guide.sketcher.to_values())?.0;
        files.guide = Some(GuideFiles { sketcher, cells: cells_file, calibration: json.finish()?.0 });
    }
    Ok(files)
}

fn learn_sketcher(sets: &Sets, quantizer: &Quantizer, seed: u64) -> Result<Sketcher, Error> {
    let rows = sets.sample_rows((SKETCHER_SAMPLE / sets.dim()).clamp(256, 8192), seed);
    let mut headings = Vec::new();
    for &row in &rows {
        headings.extend(quantizer.heading(sets.get(row, &mut Vec::new())?)?);
    }
    let sizes: Vec<_> = rows.iter().map(|&row| sets.span(row).len()).collect();
    Ok(Sketcher::fit(VecSet::from_finite(&headings, sets.dim())?, &sizes)?)
}

#[derive(Default)]
struct Encoded {
    codes: Vec<u8>,
    leads: Vec<u8>,
    sketches: Vec<u8>,
}

impl Encoded {
    fn new(sets: &Sets, rows: Range<usize>, quantizer: &Quantizer, sketcher: Option<&Sketcher>) -> Result<Self, Error> {
        let (mut this, mut buffer, mut unordered, len) =
            (Self::default(), Vec::new(), Vec::new(), quantizer.code_len());
        for row in rows {
            let set = sets.get(row as u32, &mut buffer)?;
            let start = this.codes.len();
            unordered.clear();
            quantizer.encode(set, &mut unordered)?;
            for position in quantizer.most_unusual_first(set) {
                this.codes.extend(&unordered[position * len..][..len]);
            }
            this.leads.extend(&this.codes[start..][..len]);
            if let Some(sketcher) = sketcher {
                sketcher.sketch(&quantizer.heading(set)?, set.len(), &mut this.sketches)?;
            }
        }
        Ok(this)
    }
}
