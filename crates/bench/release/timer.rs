//! Builds and searches one index, and times that. It is compiled against an earlier release, so it uses only what
//! release 0.2.0 offers. It takes a request on each line of JSON, as `src/worker.rs` sends them.

use std::{error::Error, fs, io, path::PathBuf, time::Instant};

use flyset::{BuildOptions, Index, IndexBuilder, Method, Metric, Search, VecSet};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    /// `vectors` is a file of float32. The reply is the seconds and the bytes.
    Build { folder: PathBuf, vectors: PathBuf, lengths: Vec<usize>, dim: usize, seed: u64 },
    /// One query after another, on one thread. The reply is the seconds.
    Search { queries: Vec<Vec<f32>>, metric: String, method: String, k: usize, only: Option<Vec<String>> },
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut index = None;
    for line in io::stdin().lines() {
        let reply = answer(serde_json::from_str(&line?)?, &mut index);
        println!("{}", json!(reply.map_err(|error| error.to_string())));
    }
    Ok(())
}

fn answer(request: Request, index: &mut Option<Index>) -> Result<Value, Box<dyn Error>> {
    match request {
        Request::Build { folder, vectors, lengths, dim, seed } => {
            let values: Vec<f32> = fs::read(vectors)?.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect();
            let mut rest = &values[..];
            let started = Instant::now();
            let mut builder = IndexBuilder::create(&folder, &BuildOptions::new().seed(seed))?;
            for length in lengths {
                builder.add(VecSet::new(rest.split_off(..length * dim).ok_or("too few vectors")?, dim)?)?;
            }
            let bytes = builder.finish()?.info().bytes;
            let seconds = started.elapsed().as_secs_f64();
            *index = Some(Index::open(folder)?);
            Ok(json!([seconds, bytes]))
        }
        Request::Search { queries, metric, method, k, only } => {
            let index = index.as_ref().ok_or("there is no index")?;
            let metric: Metric = metric.parse()?;
            let filter = only.map(|ids| index.only(ids));
            let params = Search::new(k).metric(&metric).method(method.parse::<Method>()?);
            let params = filter.as_ref().map_or(params, |filter| params.filter(filter));
            let queries = queries.iter().map(|query| VecSet::new(query, index.dim())).collect::<Result<Vec<_>, _>>()?;
            let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
            let started = Instant::now();
            one_thread.install(|| queries.iter().try_for_each(|&query| index.search(query, &params).map(drop)))?;
            Ok(json!(started.elapsed().as_secs_f64()))
        }
    }
}
