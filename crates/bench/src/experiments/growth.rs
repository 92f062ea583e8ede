//! An index that grows, and one of the paper's largest shape.

use anyhow::Result;
use flyset::{BuildOptions, Index, IndexWriter, Metric, Search, Storage};
use flyset_synth::{Generator, Shape};

use super::K;
use crate::{
    build::Built,
    generate::require_space,
    lab::Lab,
    measure::timed,
    numbers::{figure, megabytes, share},
    report::{Section, Table, row},
};

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    const FIRST: usize = 100;
    let adds = if lab.setup.quick { 5 } else { 100 };
    let mut table = Table::new(
        format!("An index of {FIRST} sets, grown to the whole corpus in {adds} adds. `auto`, on one thread."),
        "index | seconds to get there | segments | recall | mean ms",
    );
    let (task, fresh) = (lab.held_out(Metric::Hausdorff)?, lab.built()?);
    let first = lab.corpus.sets().take(FIRST).map(flyset::VecSets::from);
    let grown = Built::from_sets(first, &BuildOptions::new().seed(lab.setup.seed), &lab.setup.work)?;
    let (dir, rest) = (grown.index.dir(), lab.corpus.len() - FIRST);
    let (_, growing) = timed(|| {
        (0..adds).try_for_each(|add| {
            let mut writer = IndexWriter::open(dir)?;
            for row in FIRST + rest * add / adds..FIRST + rest * (add + 1) / adds {
                writer.add(lab.corpus.set(row))?;
            }
            Ok(writer.commit().map(drop)?)
        })
    })?;
    let segmented = Index::open(dir)?;
    let mut writer = IndexWriter::open(dir)?;
    writer.compact();
    let (compacted, compacting) = timed(|| Ok(writer.commit()?))?;
    for (name, seconds, index) in [
        ("grown", growing, &segmented),
        ("then compacted", compacting, &compacted),
        ("built at once", fresh.cost.seconds, &fresh.index),
    ] {
        let point = lab.point(&task, index, K, |search| search, name)?;
        table.push(row![name, figure(seconds), index.info().segments, share(point.recall()), figure(point.mean_ms)]);
    }
    Ok(table.into())
}

pub fn medicine(lab: &Lab<'_>) -> Result<Section> {
    const CHUNK: usize = 4096;
    let (shape, seed) = (Shape::Medicine, lab.setup.seed);
    let (generator, sets) = (Generator::new(shape, seed), if lab.setup.quick { 2000 } else { shape.sets() });
    require_space(&lab.setup.work, (shape.vectors() / shape.sets() + 1) as u64 * (sets * shape.dim()) as u64 * 3)?;
    let chunks = (0..sets).step_by(CHUNK).map(|start| generator.sets(start..sets.min(start + CHUNK)));
    let built = Built::from_sets(chunks, &BuildOptions::new().seed(seed).storage(Storage::F16), &lab.setup.work)?;
    let (info, it) = (built.index.info(), built.index.evaluate(&generator.queries(200), &Search::new(K))?);
    let mut table = Table::new(
        "Synthetic data in the shape of the paper's Medicine set, streamed into an f16 index. The build time includes \
         generating it. Recall is against `exact`, on 200 held-out queries; each may use all cores.",
        "sets | vectors | size MB | build s | peak build MB | auto recall | auto ms | exact ms",
    );
    let peak = built.cost.peak_bytes.map(megabytes).unwrap_or_default();
    let [auto, exact] = [it.latency, it.exact_latency].map(|latency| figure(latency.mean_ms));
    table.push(row![
        info.sets,
        info.vectors,
        megabytes(info.bytes),
        figure(built.cost.seconds),
        peak,
        share(it.recall),
        auto,
        exact
    ]);
    Ok(table.into())
}
