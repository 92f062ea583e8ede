use std::ops::Range;

use flyset_quant::{Codes, Quantizer};
use flyset_store::Transaction;
use rayon::prelude::*;

use super::{
    Compact, Guide,
    sketching::{Sketching, Subject},
};
use crate::{
    Error, Stage, VecSet,
    cascade::{Calibration, calibrate},
    manifest::{CompactFiles, GuideFiles, Settings},
    progress::Reporter,
    segment::{Sets, write_array},
};

/// With fewer sets, reading every code is quick, and there are too few to calibrate on.
const GUIDED_FROM: usize = 4096;
const QUANTIZER_SAMPLE: usize = 2048;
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
    let mut sketchings = Vec::new();
    if sets.len() >= GUIDED_FROM && u32::try_from(sets.vector_count()).is_ok() {
        for subject in [Subject::Sets, Subject::Vectors] {
            sketchings.push(Sketching::start(transaction, sets, &quantizer, subject, settings.seed)?);
        }
    }

    let (mut codes, mut leads) = (transaction.new_file("codes")?, transaction.new_file("leads")?);
    let step = STEP / (sets.dim() * sets.vector_count().div_ceil(sets.len()));
    reporter.in_steps(Stage::Quantizing, sets.len(), step, |rows| {
        let tasks = rows.clone().into_par_iter().step_by(TASK).map(|start| start..rows.end.min(start + TASK));
        let parts = tasks.map(|rows| Encoded::new(sets, rows, &quantizer, &sketchings));
        for part in parts.collect::<Result<Vec<_>, _>>()? {
            codes.write_slice(&part.codes)?;
            leads.write_slice(&part.leads)?;
            sketchings.iter_mut().zip(part.sketches).try_for_each(|(sketching, sketches)| sketching.push(&sketches))?;
        }
        Ok(())
    })?;
    codes.write_slice(Codes::PADDING)?;
    leads.write_slice(Codes::PADDING)?;
    let (codes, leads) = (codes.finish()?, leads.finish()?);
    let quantizer_file = write_array(transaction, "quantizer", &quantizer.to_values())?.0;
    let mut files = CompactFiles { quantizer: quantizer_file, codes: codes.0, leads: leads.0, guide: None };

    if let Ok([of_sets, of_vectors]) = <[Sketching; 2]>::try_from(sketchings) {
        reporter.report(Stage::Grouping, 0, 2)?;
        let of_sets = of_sets.finish(transaction, sets)?;
        reporter.report(Stage::Grouping, 1, 2)?;
        let of_vectors = of_vectors.finish(transaction, sets)?;
        let guide = Guide { sets: of_sets.1, vectors: of_vectors.1, calibration: Calibration::default() };
        let compact = Compact { quantizer, codes: codes.1, leads: leads.1, guide: None };
        let calibration = calibrate(sets, &compact, &guide, settings.seed, reporter)?;
        let mut json = transaction.new_file("calibration")?;
        json.write_with(|file| Ok(serde_json::to_writer(file, &calibration)?))?;
        files.guide = Some(GuideFiles { sets: of_sets.0, vectors: of_vectors.0, calibration: json.finish()?.0 });
    }
    Ok(files)
}

#[derive(Default)]
struct Encoded {
    codes: Vec<u8>,
    leads: Vec<u8>,
    /// For each sketching.
    sketches: Vec<Vec<u8>>,
}

impl Encoded {
    fn new(sets: &Sets, rows: Range<usize>, quantizer: &Quantizer, sketchings: &[Sketching]) -> Result<Self, Error> {
        let (mut this, mut buffer, mut unordered, len) =
            (Self::default(), Vec::new(), Vec::new(), quantizer.code_len());
        for row in rows.clone() {
            let (set, start) = (sets.get(row as u32, &mut buffer)?, this.codes.len());
            unordered.clear();
            quantizer.encode(set, &mut unordered)?;
            for position in quantizer.most_unusual_first(set) {
                this.codes.extend(&unordered[position * len..][..len]);
            }
            this.leads.extend(&this.codes[start..][..len]);
        }
        this.sketches =
            sketchings.iter().map(|it| it.sketch(sets, rows.clone(), quantizer)).collect::<Result<_, _>>()?;
        Ok(this)
    }
}
