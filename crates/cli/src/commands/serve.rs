use std::{net::IpAddr, path::PathBuf, time::Duration};

use anyhow::{Result, anyhow};
use flyset_server::{API_KEY_VARIABLE, Config, READ_KEY_VARIABLE};

use crate::{flags::up_to, terminal};

const MOST_THREADS: usize = 1024;
const MOST_SECONDS: usize = 86_400;
const MOST_BODY_MIB: usize = 2048;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of indexes, which is made if it is missing, or one index
    folder: PathBuf,
    /// 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 8740)]
    port: u16,
    /// The address to listen on; any but loopback needs a key in FLYSET_API_KEY
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: IpAddr,
    /// Refuse all writes
    #[arg(long)]
    read_only: bool,
    /// A model, beside the two defaults, that a new index may name; may be repeated
    #[arg(long, value_name = "NAME")]
    allow_model: Vec<String>,
    /// A site whose pages may call it, such as https://example.org; may be repeated
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// The seconds that a search may take, and a body to arrive; a write has ten times as many
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = up_to(MOST_SECONDS))]
    timeout: usize,
    /// The largest body of a request
    #[arg(long, value_name = "MIB", default_value_t = 32, value_parser = up_to(MOST_BODY_MIB))]
    max_body: usize,
    /// Searches that run at once [default: two for each core]
    #[arg(long, value_name = "N", value_parser = up_to(MOST_THREADS))]
    threads: Option<usize>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let config = Config {
            folder: self.folder.clone(),
            address: (self.host, self.port).into(),
            is_read_only: self.read_only,
            api_key: key(API_KEY_VARIABLE)?,
            read_key: key(READ_KEY_VARIABLE)?,
            models: self.allow_model.clone(),
            origins: self.allow_origin.clone(),
            timeout: Duration::from_secs(self.timeout as u64),
            most_body_bytes: self.max_body << 20,
            threads: self.threads.unwrap_or(2 * std::thread::available_parallelism().map_or(1, usize::from)),
            log: |line| terminal::tell(line),
        };
        Ok(flyset_server::serve(config)?)
    }
}

fn key(variable: &str) -> Result<Option<String>> {
    std::env::var_os(variable).map(|key| key.into_string().map_err(|_| anyhow!("{variable} is not text"))).transpose()
}
