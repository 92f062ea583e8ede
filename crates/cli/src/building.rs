//! The flags that say what kind of index is made, which `build` and `create` share.

use flyset::{BuildOptions, HasherKind, Metric, Storage};

use crate::flags::{Threads, given, metric_help, one_of, positive};

#[derive(clap::Args)]
pub struct Building {
    #[arg(long, help = format!("The metric of every search that names none: {} [default: hausdorff]", metric_help()))]
    metric: Option<Metric>,
    /// Take latitudes and longitudes in degrees, and measure great-circle metres
    #[arg(long)]
    pub geo: bool,
    /// f16 halves the size of the vectors; int8, 4bit and 2bit keep no floats, and lose more
    #[arg(long, value_parser = one_of(Storage::ALL, Storage::name), default_value_t)]
    storage: Storage,
    /// Scale every vector, and every later query's, to length 1
    #[arg(long)]
    normalize: bool,
    /// Store what biovss and biovss++ search by [default: yes from dimension 256, or with --hasher, --bits or --winners]
    #[arg(long, value_enum)]
    paper: Option<Answer>,
    /// How vectors are hashed: bio learns from the data, fly is random [default: bio]
    #[arg(long, value_parser = one_of(HasherKind::ALL, HasherKind::name))]
    hasher: Option<HasherKind>,
    /// Bits in a vector's code [default: 1024]
    #[arg(long, value_name = "N", value_parser = positive())]
    bits: Option<usize>,
    /// Bits that are set in each code [default: 64]
    #[arg(long, value_name = "N", value_parser = positive())]
    winners: Option<usize>,
    /// The same input and seed give the same index
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Answer {
    Yes,
    No,
}

impl Building {
    pub fn options(&self) -> BuildOptions {
        let options = BuildOptions::new().normalize(self.normalize).storage(self.storage);
        let options = given(options, self.paper.map(|answer| answer == Answer::Yes), BuildOptions::paper);
        let options = given(options, self.metric, BuildOptions::metric);
        let options = given(options, self.hasher, BuildOptions::hasher);
        let options = given(options, self.bits, BuildOptions::bits);
        let options = given(options, self.winners, BuildOptions::winners);
        given(options, self.seed, BuildOptions::seed)
    }
}
