//! Learning centroids for some sets, and encoding their vectors.
//!
//! With compact storage a vector is encoded once, and a merge copies its code. So all segments of such an index share
//! one centre and one budget of centroids: new vectors use those that there are, and add some as the index grows.

use flyset_residual::{Bits, Codebook, CodebookUnion, Codes, Encoder, MAX_CENTROIDS, Original, Trainer};
use flyset_store::Transaction;
use rayon::prelude::*;

use super::{
    residuals::{Residuals, ResidualsWriter},
    sample::choose,
    sets::Sets,
    sets_writer::finish_compact,
    whole::Content,
};
use crate::{
    Backend, Error, Stage, VecSet,
    format::{ContentFiles, ResidualFiles},
    progress::Reporter,
    settings::Settings,
};

/// N vectors get this many times √N centroids. With more, a query's table costs more than its better estimates save.
const CENTROIDS_PER_ROOT: usize = 18;
/// They get at most one for every this many, which keeps the codebook to a fiftieth of the size of 4-bit residuals.
const VECTORS_PER_CENTROID: usize = 48;
/// The vectors from which the centre is found.
const CENTRE_SAMPLE: usize = 2048;
/// The vectors that k-means sees for each new centroid, and the fewest in all, so that a few new centroids still find
/// the places that are served worst.
const SAMPLE_PER_CENTROID: usize = 48;
const LEAST_SAMPLE: usize = 1 << 15;
/// The most values in that sample, which is held in memory at a byte each.
const MOST_SAMPLE_VALUES: usize = 1 << 29;
/// The most values that one thread encodes at a time, and that all do in one step. They bound the memory.
const VALUES_PER_TASK: usize = 1 << 21;
const VALUES_PER_STEP: usize = 1 << 24;

/// What the segments of an index pass on to new vectors.
#[derive(Default)]
pub(crate) struct Inheritance {
    /// All their centroids, if their storage is compact.
    codebook: Option<Codebook>,
    vectors: usize,
}

impl Inheritance {
    pub fn of<'a>(segments: impl Iterator<Item = &'a Sets>) -> Result<Self, Error> {
        let mut centroids = CodebookUnion::default();
        let mut vectors = 0;
        for codes in segments.filter_map(Sets::codes) {
            centroids.include_all(codes.codebook())?;
            vectors += codes.heads().len();
        }
        Ok(Self { codebook: centroids.finish(), vectors })
    }
}

pub(crate) struct Compression<'a> {
    pub sets: &'a Sets,
    pub bits: Bits,
    pub original: Original,
    pub seed: u64,
}

impl Compression<'_> {
    pub fn run(
        &self,
        transaction: &Transaction,
        inheritance: Inheritance,
        reporter: &mut Reporter<'_>,
    ) -> Result<(ResidualFiles, Residuals), Error> {
        let codebook = self.learn(inheritance, reporter)?;
        self.encode(transaction, &codebook, reporter)
    }

    fn learn(&self, inheritance: Inheritance, reporter: &mut Reporter<'_>) -> Result<Codebook, Error> {
        let Self { sets, seed, .. } = *self;
        reporter.report(Stage::Grouping, 0, Trainer::ROUNDS)?;
        let backend = Backend::active()?;
        let count = centroid_count(inheritance.vectors + sets.vector_count());
        let mut trainer = match inheritance.codebook {
            Some(base) => {
                // Deletes leave room for centroids, which a few new vectors should not fill alone.
                let count = count.min(base.len() + centroid_count(sets.vector_count()));
                Trainer::extending(backend, base, count)
            }
            None => Trainer::new(backend, VecSet::from_finite(&sets.sample(CENTRE_SAMPLE, seed)?, sets.dim())?, count),
        };
        if trainer.wanted() > 0 {
            let sample_len = (SAMPLE_PER_CENTROID * trainer.wanted()).max(LEAST_SAMPLE);
            let mut buffer = Vec::new();
            for vector in choose(sample_len.min(MOST_SAMPLE_VALUES / sets.dim()), sets.vector_count(), seed) {
                trainer.add(sets.vectors(vector..vector + 1, &mut buffer)?)?;
            }
        }
        for round in 1..=Trainer::ROUNDS {
            trainer.round();
            reporter.report(Stage::Grouping, round, Trainer::ROUNDS)?;
        }
        Ok(trainer.finish())
    }

    fn encode(
        &self,
        transaction: &Transaction,
        codebook: &Codebook,
        reporter: &mut Reporter<'_>,
    ) -> Result<(ResidualFiles, Residuals), Error> {
        let Self { sets, bits, original, .. } = *self;
        let encoder = Encoder::new(Backend::active()?, codebook, bits, original);
        let label = if original == Original::Dropped { "vectors" } else { "levels" };
        let mut writer = ResidualsWriter::new(transaction, label, bits)?;
        let task_len = Encoder::BEST_BATCH.min(VALUES_PER_TASK / sets.dim());
        reporter.in_steps(Stage::Quantizing, sets.vector_count(), VALUES_PER_STEP / sets.dim(), |step| {
            let encode_from = |start: usize| {
                let mut buffer = Vec::new();
                Ok(encoder.encode(sets.vectors(start..step.end.min(start + task_len), &mut buffer)?)?)
            };
            let parts: Result<Vec<_>, Error> =
                step.clone().into_par_iter().step_by(task_len).map(encode_from).collect();
            parts?.iter().try_for_each(|part| writer.append(Codes::new(codebook, bits, &part.heads, &part.levels)?))
        })?;
        writer.finish(transaction)
    }
}

fn centroid_count(vectors: usize) -> usize {
    (CENTROIDS_PER_ROOT * vectors.isqrt()).min(vectors / VECTORS_PER_CENTROID).clamp(1, MAX_CENTROIDS)
}

impl Content {
    /// New content in the form in which it is stored. With compact storage its floats are then never committed.
    pub fn compressed(
        self,
        transaction: &Transaction,
        settings: &Settings,
        inheritance: Inheritance,
        reporter: &mut Reporter<'_>,
    ) -> Result<Self, Error> {
        let Some(bits) = settings.storage.residual_bits() else { return Ok(self) };
        let compression = Compression { sets: &self.sets, bits, original: Original::Dropped, seed: settings.seed };
        let (files, residuals) = compression.run(transaction, inheritance, reporter)?;
        let (files, sets) = finish_compact(transaction, files, residuals, self.sets.offsets())?;
        Ok(Self { sets, files: ContentFiles { sets: files, ..self.files }, ..self })
    }
}
