//! A title, a venue and a year for each vector of a corpus.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use flyset::{BuildOptions, Record};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{build::Built, corpus::Corpus, lab::Lab};

const VENUES: [&str; 8] = ["aaai", "cvpr", "eccv", "iccv", "iclr", "icml", "ijcai", "neurips"];
const TITLE_WORDS: [&str; 8] = ["Deep", "Graph", "Learning", "Models", "Robust", "Search", "Sparse", "Vision"];
const WORDS_PER_TITLE: usize = 8;

#[derive(Default)]
pub struct Papers {
    pub are_real: bool,
    titles: Vec<String>,
    pub venues: Vec<String>,
    pub years: Vec<i64>,
}

impl Papers {
    /// Those in the corpus's `base.csv`, or else random ones.
    pub fn of(corpus: &Corpus, seed: u64) -> Result<Self> {
        let vectors = corpus.offsets()[corpus.len()];
        let path = corpus.dir.join("base.csv");
        if !path.exists() {
            return Ok(Self::random(vectors, seed));
        }
        let mut reader = csv::Reader::from_path(&path)?;
        let header = reader.headers()?.clone();
        let mut this = Self { are_real: true, ..Self::default() };
        for record in reader.records() {
            let record = record.with_context(|| path.display().to_string())?;
            let cell = |name: &str| header.iter().zip(&record).find(|cell| cell.0 == name).map_or("", |cell| cell.1);
            this.titles.push(cell("title").to_owned());
            this.venues.push(cell("venue").to_owned());
            this.years.push(cell("year").parse().unwrap_or(0));
        }
        ensure!(this.years.len() == vectors, "{}: it needs a row for each vector", path.display());
        Ok(this)
    }

    /// Every title is different, as real ones nearly are.
    fn random(vectors: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut this = Self::default();
        for number in 0..vectors {
            let words: Vec<&str> =
                TITLE_WORDS.choose_iter(&mut rng).into_iter().flatten().take(WORDS_PER_TITLE).copied().collect();
            this.titles.push(format!("{} {number}", words.join(" ")));
            this.venues.push(VENUES[rng.random_range(0..VENUES.len())].to_owned());
            this.years.push(rng.random_range(1990..=2025));
        }
        this
    }

    /// An index of the corpus, with these as its attributes.
    pub fn build(&self, lab: &Lab<'_>, options: BuildOptions) -> Result<Built> {
        Built::with(&options.seed(lab.setup.seed), &lab.setup.work, |builder| {
            for (set, &[start, end]) in lab.corpus.sets().zip(lab.corpus.offsets().array_windows()) {
                builder.add_record(&self.describe(Record::new(set), start..end))?;
            }
            Ok(())
        })
    }

    /// Gives those of these `vectors` to `record`.
    pub fn describe<'a>(&self, record: Record<'a>, vectors: Range<usize>) -> Record<'a> {
        record
            .with_attribute("title", self.titles[vectors.clone()].iter().map(String::as_str))
            .with_attribute("venue", self.venues[vectors.clone()].iter().map(String::as_str))
            .with_attribute("year", self.years[vectors].iter().copied())
    }
}
