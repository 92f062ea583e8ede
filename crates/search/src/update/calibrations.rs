//! The calibrations that the user asked for, which every new segment gets too.

use flyset_store::{Array, Transaction};

use crate::{
    Error, Index, Metric, Monotone, VecSets,
    calibration::Request,
    content::{Sets, write_array},
    engine::Engine,
    format::{AskedCalibration, EngineFiles, FORMAT_VERSION, SampleFiles},
    progress::Reporter,
    segment::Segment,
};

/// The index's own metric is one. Earlier formats do not list them. There they are those that no build makes.
pub(super) fn asked(index: &Index) -> Vec<AskedCalibration> {
    let manifest = &index.stored.manifest;
    let mut asked = manifest.calibrations.clone();
    let default = index.schema.metric.filter(|metric| metric.coupling().is_none()).map(|metric| metric.to_string());
    if let Some(metric) = default.filter(|default| asked.iter().all(|known| known.metric != *default)) {
        asked.push(AskedCalibration { metric, queries: None });
    }
    if manifest.format_version == FORMAT_VERSION {
        return asked;
    }
    for segment in index.stored_segments() {
        for metric in segment.engine.calibrated_metrics() {
            let is_built_in = Metric::ALL.iter().any(|built_in| built_in.to_string() == metric);
            let is_from_build = is_built_in && matches!(segment.engine, Engine::Quantized(_));
            if !is_from_build && asked.iter().all(|known| known.metric != metric) {
                asked.push(AskedCalibration { metric, queries: None });
            }
        }
    }
    asked
}

/// Adds them to `files`, which are those of a new engine for the sets of `inputs`.
pub(super) fn renew(
    transaction: &Transaction,
    index: &Index,
    inputs: &[Segment],
    sets: &Sets,
    mut files: EngineFiles,
    reporter: &mut Reporter<'_>,
) -> Result<EngineFiles, Error> {
    for AskedCalibration { metric: name, queries } in asked(index) {
        let engine = Engine::open(&transaction.preview(), &files, sets)?;
        let queries = queries.map(|files| read_sample(index, &files)).transpose()?;
        let can_try = queries.is_some() || matches!(engine, Engine::Quantized(_));
        let renewed = if let Ok(metric) = name.parse::<Metric>()
            && can_try
        {
            let request = Request { metric: &metric, queries: queries.as_ref(), seed: index.schema.settings.seed };
            engine.calibrate(transaction, sets, request, reporter)?
        } else {
            // A user's own metric is not here to be tried, so the largest of the inputs speaks for the rest.
            let calibrated = inputs.iter().filter(|input| input.engine.calibrated_metrics().contains(&name));
            match calibrated.max_by_key(|input| input.live_len()) {
                Some(input) => engine.adopt_calibration(transaction, &input.engine, &name)?,
                None => None,
            }
        };
        files = renewed.unwrap_or(files);
    }
    Ok(files)
}

pub(super) fn write_sample(transaction: &Transaction, queries: &VecSets) -> Result<SampleFiles, Error> {
    let lengths: Vec<u64> = queries.iter().map(|query| query.len() as u64).collect();
    Ok(SampleFiles {
        vectors: write_array(transaction, "sample", queries.values())?.0,
        lengths: write_array(transaction, "sample-lengths", &lengths)?.0,
    })
}

fn read_sample(index: &Index, files: &SampleFiles) -> Result<VecSets, Error> {
    index.verify_files(vec![&files.vectors, &files.lengths])?;
    let values: Array<f32> = index.stored.snapshot.blob(&files.vectors)?.cast()?;
    let lengths: Array<u64> = index.stored.snapshot.blob(&files.lengths)?.cast()?;
    let lengths: Vec<usize> = lengths.iter().map(|&length| length as usize).collect();
    VecSets::from_lengths(values.to_vec(), index.dim(), &lengths).map_err(|error| Error::damaged(values.path(), error))
}
