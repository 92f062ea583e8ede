//! The experiments, by name.

mod construction;
mod data;
mod frontier;
mod parameters;
mod peers;
mod published;

use anyhow::Result;
use clap::ValueEnum;

use crate::{lab::Lab, report::Section};

/// The k of every experiment that does not say otherwise.
const K: usize = 10;

#[derive(Clone, Copy, ValueEnum)]
pub enum Experiment {
    /// The corpus's size and hardness
    Dataset,
    /// Recall against speed, for every method and peer
    Peers,
    /// The paper's table of speed and recall
    Overall,
    /// Recall for k from 3 to 30
    K,
    /// BioVSS against BioVSS++, by candidates T
    Candidates,
    /// Inverted lists A and minimum count M
    Lists,
    /// Code length b and winners L
    Code,
    /// FlyHash against BioHash
    Hashers,
    /// BioHash's update magnitude M_t
    Training,
    /// Dense, COO and CSR storage of the filters
    Storage,
    /// Build time by stage
    Build,
    /// Embedding dimension, on synthetic data
    Dimension,
    /// The paper's three shapes, on synthetic data
    Shapes,
}

impl Experiment {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub fn run(self, lab: &Lab<'_>) -> Result<Section> {
        match self {
            Self::Dataset => data::dataset(lab),
            Self::Peers => peers::run(lab),
            Self::Overall => published::overall(lab),
            Self::K => published::by_k(lab),
            Self::Candidates => parameters::candidates(lab),
            Self::Lists => published::lists(lab),
            Self::Code => parameters::code(lab),
            Self::Hashers => parameters::hashers(lab),
            Self::Training => construction::training(lab),
            Self::Storage => construction::storage(lab),
            Self::Build => construction::stages(lab),
            Self::Dimension => data::dimension(lab),
            Self::Shapes => data::shapes(lab),
        }
    }
}
