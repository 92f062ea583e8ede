//! The experiments, by name.

use anyhow::Result;
use clap::ValueEnum;

use super::{
    clouds, conditions, construction, curves, data, dimensions, encoders, grid, growth, headline, live, long,
    long_scaling, metrics, pairs, parameters, peers, points, published, quality, release, rows, server,
};
use crate::{lab::Lab, report::Section};

#[derive(Clone, Copy, ValueEnum)]
pub enum Experiment {
    /// The corpus's size and hardness
    Dataset,
    /// auto and exact at their defaults, by stage and on all cores
    Headline,
    /// Recall against speed, for every method and peer
    Peers,
    /// scan, exact and auto, by every metric
    Metrics,
    /// MeanMin, with DESSERT
    MeanMin,
    /// MaxSim, with maxsim-cpu and LanceDB
    Maxsim,
    /// Recall under filters
    Filters,
    /// Searches under conditions on attributes, and the cost of a new condition
    Where,
    /// A tenth of the corpus against all of it
    Scaling,
    /// An index that is grown by adds, then compacted
    Growth,
    /// Point sets, beside an extent filter, SciPy and Shapely: needs --data of dimension 2 or 3
    Points,
    /// Fréchet, DTW and edges, beside a curve filter, traj-dist-rs and Shapely: needs --data of dimension 2
    Curves,
    /// The distance between two large 3-D clouds, beside SciPy, on synthetic data
    Clouds,
    /// The engine that is picked at dimensions 2 to 32, and its gain, on synthetic data
    Dimensions,
    /// Long sets by MaxSim, in every storage, beside WARP, PLAID and maxsim-cpu: needs --data of long sets
    Long,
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
    /// The paper's largest shape in f16, on synthetic data: 18 GB of disk
    Medicine,
    /// Long sets resampled to ten times as many, and to ColPali's shape: 13 times the disk of --data
    LongScaling,
    /// All near pairs, against a loop of searches: its time grows with the square of the corpus
    Pairs,
    /// auto over scan for sets of 1 to 1,000 vectors and dimensions 2 to 1,024, from the vectors of --data: 42 builds
    Grid,
    /// Single adds from Python, beside SQLite, and searches beside them: it compiles the Python package
    Live,
    /// Every metric beside the last release and beside scan: it compiles that release from the repository's history
    Release,
    /// The same on synthetic 3-D walks of 2 to 1,000 points
    ReleaseWalks,
    /// What matches, filters on rows, leaving out co-authors and appends cost, by mean-min
    Rows,
    /// Clusters, against the groups of the same pairs
    Clusters,
    /// How relevant each metric's hits are: by the corpus's relevant.json, or else for finding a held-out paper's authors
    Quality,
    /// Embedding and sync, beside torch and ONNX Runtime: needs --texts and --photos, and compiles the Python package
    Encoders,
    /// How good the answers from those raw texts and photos are
    Answers,
    /// flyset serve under wrk, beside the library: it compiles the Python package, and takes a quarter of an hour
    Server,
}

impl Experiment {
    /// All that need no more disk than the corpus does, and a time in proportion to it.
    pub fn usual() -> &'static [Self] {
        &Self::value_variants()[..Self::Medicine as usize]
    }

    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub fn run(self, lab: &Lab<'_>) -> Result<Section> {
        match self {
            Self::Dataset => data::dataset(lab),
            Self::Peers => peers::run(lab),
            Self::Headline => headline::run(lab),
            Self::Metrics => metrics::table(lab),
            Self::MeanMin => metrics::mean_min(lab),
            Self::Maxsim => metrics::maxsim(lab),
            Self::Filters => metrics::filters(lab),
            Self::Where => conditions::run(lab),
            Self::Pairs => pairs::run(lab),
            Self::Scaling => headline::scaling(lab),
            Self::Growth => growth::run(lab),
            Self::Release => release::run(lab),
            Self::ReleaseWalks => release::on_walks(lab),
            Self::Rows => rows::run(lab),
            Self::Clusters => pairs::clusters(lab),
            Self::Quality => quality::run(lab),
            Self::Encoders => encoders::speed(lab),
            Self::Answers => encoders::answers(lab),
            Self::Server => server::run(lab),
            Self::Live => live::run(lab),
            Self::Points => points::run(lab),
            Self::Curves => curves::run(lab),
            Self::Clouds => clouds::run(lab),
            Self::Dimensions => dimensions::run(lab),
            Self::Grid => grid::run(lab),
            Self::Long => long::run(lab),
            Self::LongScaling => long_scaling::run(lab),
            Self::Medicine => growth::medicine(lab),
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
