//! Building the structures of one segment: one pass encodes and sketches, then come the cells and the calibration.

use std::ops::Range;

use flyset_quant::{Codes, Quantizer};
use flyset_store::Transaction;
use rayon::prelude::*;

use super::{
    calibration::Calibrator,
    coarse::CoarseIndex,
    ivf_builder::{Entry, IvfBuilder},
    owners::Owners,
    store::QuantizedStore,
};
use crate::{
    Error, Stage, VecSet,
    content::{Sets, write_array},
    cost::{self, Cost},
    format::{CoarseFiles, QuantizedFiles},
    progress::Reporter,
};

/// The vectors whose medians give the centre. That is within a thirtieth of a standard deviation.
const QUANTIZER_SAMPLE: usize = 2048;
/// The values of the vectors that one step encodes, unless one set has more. It bounds the memory.
const VALUES_PER_STEP: usize = 1 << 24;
/// A code's head and the two sketches take as much memory as this many values would, whatever the dimension.
const LEAST_VALUES_PER_VECTOR: usize = 64;
/// The vectors that one thread encodes at a time, unless one set has more: enough to fill a matrix product.
const VECTORS_PER_TASK: usize = 256;
/// Calibration gets this share of what all other stages cost. At 0.5 it would be a third of the build, and the rest is
/// a margin for machines on which the stages compare otherwise.
const CALIBRATION_SHARE: f64 = 0.41;

/// `spent` is what the earlier stages of the segment's build have cost.
pub(crate) fn build(
    transaction: &Transaction,
    sets: &Sets,
    seed: u64,
    spent: Cost,
    reporter: &mut Reporter<'_>,
) -> Result<QuantizedFiles, Error> {
    let quantizer = fit_quantizer(sets, seed, reporter)?;
    let mut ivfs = Vec::new();
    if u32::try_from(sets.vector_count()).is_ok() {
        for entry in [Entry::Set, Entry::Vector] {
            ivfs.push(IvfBuilder::start(transaction, sets, &quantizer, entry, seed)?);
        }
    }
    let (mut files, store) = encode_all(transaction, sets, quantizer, &mut ivfs, reporter)?;
    let Ok([of_sets, of_vectors]) = <[IvfBuilder; 2]>::try_from(ivfs) else { return Ok(files) };

    reporter.report(Stage::Grouping, 0, 2)?;
    let (set_files, set_ivf) = of_sets.finish(transaction, sets)?;
    reporter.report(Stage::Grouping, 1, 2)?;
    let (vector_files, vector_ivf) = of_vectors.finish(transaction, sets)?;
    let shared = sets.references().zip(store.positions());
    let owners = shared.map(|(references, positions)| Owners::build(transaction, sets, references, positions));
    let (owner_files, owners) = owners.transpose()?.unzip();
    files.coarse = Some(CoarseFiles { sets: set_files, vectors: vector_files, owners: owner_files });
    let coarse = CoarseIndex { sets: set_ivf, vectors: vector_ivf, owners };

    let budget = CALIBRATION_SHARE * (spent + own_cost(sets));
    let calibration = Calibrator::new(sets, &store, &coarse, None, seed)?.calibrate_built_ins(budget, reporter)?;
    if !calibration.metrics().is_empty() {
        files.calibration = Some(calibration.write(transaction)?);
    }
    Ok(files)
}

/// Only what a full pass needs: no IVF, and no calibration.
pub(crate) fn build_codes(
    transaction: &Transaction,
    sets: &Sets,
    seed: u64,
    reporter: &mut Reporter<'_>,
) -> Result<QuantizedFiles, Error> {
    let quantizer = fit_quantizer(sets, seed, reporter)?;
    let (files, _) = encode_all(transaction, sets, quantizer, &mut [], reporter)?;
    Ok(files)
}

fn fit_quantizer(sets: &Sets, seed: u64, reporter: &mut Reporter<'_>) -> Result<Quantizer, Error> {
    reporter.report(Stage::Quantizing, 0, sets.len())?;
    let sample = sets.sample(QUANTIZER_SAMPLE, seed)?;
    Ok(Quantizer::fit(VecSet::from_finite(&sample, sets.dim())?)?)
}

/// What all stages here but calibration cost.
fn own_cost(sets: &Sets) -> Cost {
    let samples = Entry::Set.sample_len(sets) + Entry::Vector.sample_len(sets);
    let encoding = cost::encoding(sets.vector_count(), sets.dim());
    let learning = cost::learning_sketches(samples, sets.dim());
    let grouping = cost::grouping(sets.distinct_count(), Entry::Vector.cell_count(sets), sets.dim());
    encoding + learning + grouping
}

/// Writes the codes, the outlier codes and the positions, and gives each of `ivfs` its sketches.
fn encode_all(
    transaction: &Transaction,
    sets: &Sets,
    quantizer: Quantizer,
    ivfs: &mut [IvfBuilder],
    reporter: &mut Reporter<'_>,
) -> Result<(QuantizedFiles, QuantizedStore), Error> {
    let mut codes = transaction.new_file("codes")?;
    let mut outlier_codes = transaction.new_file("leads")?;
    let mut positions = transaction.new_file("positions")?;
    let vectors_per_step = VALUES_PER_STEP / sets.dim().max(LEAST_VALUES_PER_VECTOR);
    for step in sets.runs(0..sets.len(), vectors_per_step) {
        reporter.report(Stage::Quantizing, step.start, sets.len())?;
        let tasks = sets.runs(step, VECTORS_PER_TASK);
        let parts = tasks.into_par_iter().map(|rows| Encoded::new(sets, rows, &quantizer, ivfs));
        for part in parts.collect::<Result<Vec<_>, _>>()? {
            codes.write_slice(&part.codes)?;
            outlier_codes.write_slice(&part.outlier_codes)?;
            positions.write_slice(&part.positions)?;
            for (ivf, sketches) in ivfs.iter_mut().zip(&part.sketches) {
                ivf.push(sketches)?;
            }
        }
    }
    reporter.report(Stage::Quantizing, sets.len(), sets.len())?;
    codes.write_slice(Codes::PADDING)?;
    outlier_codes.write_slice(Codes::PADDING)?;
    let (codes_file, codes) = codes.finish()?;
    let (outlier_codes_file, outlier_codes) = outlier_codes.finish()?;
    let (positions_file, positions) = positions.finish()?;
    let (quantizer_file, _) = write_array(transaction, "quantizer", &quantizer.to_values())?;
    let files = QuantizedFiles {
        quantizer: quantizer_file,
        codes: codes_file,
        leads: outlier_codes_file,
        positions: Some(positions_file),
        coarse: None,
        calibration: None,
    };
    Ok((files, QuantizedStore::new(quantizer, codes, outlier_codes, Some(positions.cast()?))))
}

/// What one task makes of some sets.
#[derive(Default)]
struct Encoded {
    codes: Vec<u8>,
    outlier_codes: Vec<u8>,
    positions: Vec<u16>,
    /// For each IVF.
    sketches: Vec<Vec<u8>>,
}

impl Encoded {
    fn new(sets: &Sets, rows: Range<usize>, quantizer: &Quantizer, ivfs: &[IvfBuilder]) -> Result<Self, Error> {
        let code_len = quantizer.code_len();
        let mut this = Self::default();
        let mut buffer = Vec::new();
        let mut in_stored_order = Vec::new();
        for row in rows.clone() {
            let set = sets.get(row as u32, &mut buffer)?;
            in_stored_order.clear();
            quantizer.encode(set, &mut in_stored_order)?;
            let first_code = this.codes.len();
            for position in quantizer.most_unusual_first(set) {
                this.codes.extend(&in_stored_order[position * code_len..][..code_len]);
                // Those of a longer set are never read.
                this.positions.push(u16::try_from(position).unwrap_or(0));
            }
            this.outlier_codes.extend(&this.codes[first_code..][..code_len]);
        }
        for ivf in ivfs {
            this.sketches.push(ivf.sketch(sets, rows.clone(), quantizer)?);
        }
        Ok(this)
    }
}
