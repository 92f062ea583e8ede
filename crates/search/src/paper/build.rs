//! The paper's index: hash codes (Algorithm 1), count filters and their inverted lists (3 and 4), and sketches (5).

use flyset_biohash::{Hasher, Training};
use flyset_bloom::{BinaryFilter, CountFilter};
use flyset_invindex::ListsBuilder;
use flyset_store::{Array, FileId, Transaction};
use rayon::prelude::*;

use super::codes_of;
use crate::{
    Error, HasherKind, Stage, VecSet,
    manifest::{PaperFiles, Settings},
    progress::Reporter,
    segment::{Sets, write_array},
};

/// The bits of the codes or filters that one step of a stage makes, which bounds its memory.
const STEP_BITS: usize = 1 << 24;

pub(crate) fn build(
    transaction: &Transaction,
    sets: &Sets,
    settings: &Settings,
    reporter: &mut Reporter<'_>,
) -> Result<PaperFiles, Error> {
    let hasher = train(sets, settings, reporter)?;
    let mut stages = Stages { transaction, sets, hasher: &hasher, reporter, step: STEP_BITS / settings.bits };
    let (codes_file, codes) = stages.hash()?;
    Ok(PaperFiles {
        hasher: write_array(transaction, "hasher", &hasher.to_values())?.0,
        codes: codes_file,
        lists: stages.count(&codes)?,
        sketches: stages.sketch(&codes)?,
    })
}

fn train(sets: &Sets, settings: &Settings, reporter: &mut Reporter<'_>) -> Result<Hasher, Error> {
    if settings.hasher == HasherKind::Fly {
        return Ok(Hasher::fly(sets.dim(), settings.shape()?, settings.seed)?);
    }
    let training = Training::new(settings.seed);
    let sample = sets.sample(training.sample_size(), settings.seed)?;
    let sample = VecSet::from_finite(&sample, sets.dim())?;
    let batches = training.batch_count_for(sample.len());
    let mut wanted = Ok(());
    reporter.report(Stage::Training, 0, batches)?;
    let hasher = Hasher::bio(sample, settings.shape()?, &training, |update| {
        if wanted.is_ok() {
            wanted = reporter.report(Stage::Training, update.batch + 1, batches);
        }
    })?;
    wanted.map(|()| hasher)
}

struct Stages<'a, 'b> {
    transaction: &'a Transaction,
    sets: &'a Sets,
    hasher: &'a Hasher,
    reporter: &'a mut Reporter<'b>,
    step: usize,
}

impl Stages<'_, '_> {
    fn hash(&mut self) -> Result<(FileId, Array<u64>), Error> {
        let mut file = self.transaction.new_file("hashes")?;
        self.reporter.in_steps(Stage::Hashing, self.sets.vector_count(), self.step, |span| {
            Ok(file.write_slice(&self.hasher.encode(self.sets.vectors(span, &mut Vec::new())?)?)?)
        })?;
        let (id, blob) = file.finish()?;
        Ok((id, blob.cast()?))
    }

    fn count(&mut self, codes: &[u64]) -> Result<FileId, Error> {
        let (sets, shape) = (self.sets, self.hasher.shape());
        let mut lists = ListsBuilder::new(shape.bits());
        self.reporter.in_steps(Stage::Counting, sets.len(), self.step / 4, |rows| {
            let counts = rows.clone().into_par_iter().map(|row| {
                let filter = CountFilter::from_codes(shape.bits(), codes_of(codes, sets, shape, row as u32))?;
                Ok(filter.nonzero().collect())
            });
            let counts: Vec<Vec<_>> = counts.collect::<Result<_, Error>>()?;
            Ok(rows.zip(counts).try_for_each(|(row, counts)| lists.push(row as u32, counts))?)
        })?;
        let mut file = self.transaction.new_file("lists")?;
        file.write_with(|file| lists.write_to(file))?;
        Ok(file.finish()?.0)
    }

    fn sketch(&mut self, codes: &[u64]) -> Result<FileId, Error> {
        let (sets, shape) = (self.sets, self.hasher.shape());
        let mut file = self.transaction.new_file("sketches")?;
        self.reporter.in_steps(Stage::Sketching, sets.len(), self.step, |mut rows| {
            rows.try_for_each(|row| {
                let sketch = BinaryFilter::from_codes(shape.bits(), codes_of(codes, sets, shape, row as u32))?;
                Ok(file.write_slice(sketch.words())?)
            })
        })?;
        Ok(file.finish()?.0)
    }
}
