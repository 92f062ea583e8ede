//! `auto` and `exact` at their defaults: speed, where the time goes, and how they scale.

use anyhow::Result;
use flyset::{BuildOptions, Method, Metric, Search, Step};

use super::K;
use crate::{
    build::Built,
    lab::Lab,
    measure::{Point, TunedMethod, median, timed},
    methods::{Ours, Scripted, tuned},
    numbers::{figure, megabytes, share, times},
    report::{Section, Table, row},
    truth::Task,
};

const METHODS: [Method; 2] = [Method::Auto, Method::Exact];
/// Values that are read to learn the speed of memory: a gigabyte, far more than any cache holds.
const BANDWIDTH_VALUES: usize = 1 << 28;
/// The machine's speed drifts, so methods take turns, and each ratio is the median over this many rounds.
const ROUNDS: usize = 3;

/// What one method did in one round.
struct Round {
    point: Point,
    /// The mean time of the scan in the same round, over this method's.
    speed_up: f64,
    /// The throughput of a batch on one thread, over that of single queries.
    batch_gain: f64,
    /// The throughput on all cores, over that on one.
    thread_gain: f64,
}

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let task = lab.held_out(Metric::Hausdorff)?;
    let built = lab.built()?;
    let watch = &lab.setup.stopwatch;
    let ours = |method| Ours { index: &built.index, tune: tuned(move |search| search.method(method)) };
    let numpy = lab.setup.python.as_ref().ok().map(Scripted::numpy);
    let baseline: &(dyn TunedMethod + Sync) = match &numpy {
        Some(numpy) => numpy,
        None => &ours(Method::Scan),
    };

    let round_count = if lab.setup.quick { 1 } else { ROUNDS };
    let mut scans = Vec::new();
    let mut rounds_by_method = METHODS.map(|method| (method, Vec::new()));
    for _ in 0..round_count {
        let scan_ms = watch.estimate(&task, baseline, K)?;
        scans.push(scan_ms);
        for (method, rounds) in &mut rounds_by_method {
            let point = watch.whole_point(&task, &ours(*method), K, method.name())?;
            let per_second = watch.throughput(&task, &ours(*method), K, &point)?;
            let on_one_thread = watch.on_one_thread(|| watch.throughput(&task, &ours(*method), K, &point))?;
            let batch_gain = on_one_thread * point.mean_ms / 1e3;
            let speed_up = scan_ms / point.mean_ms;
            let thread_gain = per_second / on_one_thread;
            rounds.push(Round { point, speed_up, batch_gain, thread_gain });
        }
    }

    let over = if numpy.is_some() { "the NumPy scan" } else { "flyset's scan" };
    let scan_ms = median(scans.iter().copied());
    let mut speed = Table::new(
        format!(
            "Hausdorff, k = {K}, one thread, one query at a time. Speed-ups are over {over}: {} ms.",
            figure(scan_ms)
        ),
        "method | queries | recall | mean ms | median ms | speed-up | a batch on one thread, over single queries | \
         throughput on all cores, over one",
    );
    for (method, rounds) in &rounds_by_method {
        let first = &rounds[0].point;
        let mean_ms = figure(median(rounds.iter().map(|round| round.point.mean_ms)));
        let median_ms = figure(median(rounds.iter().map(|round| round.point.median_ms)));
        let speed_up = times(median(rounds.iter().map(|round| round.speed_up)));
        let batch_gain = times(median(rounds.iter().map(|round| round.batch_gain)));
        let thread_gain = times(median(rounds.iter().map(|round| round.thread_gain)));
        speed.push(row![
            method,
            first.queries,
            share(first.recall()),
            mean_ms,
            median_ms,
            speed_up,
            batch_gain,
            thread_gain
        ]);
    }

    Ok(Section { tables: vec![speed, stages(lab, &task)?, cost(lab, scan_ms)?], ..Section::default() })
}

fn cost(lab: &Lab<'_>, scan_ms: f64) -> Result<Table> {
    let mut table = Table::new(
        "The index. CPU time is that of all threads together.",
        "size over the vectors' | build s | in scans | build CPU s | CPU time in scans | calibration's share of it | \
         peak build MB | open ms",
    );
    let built = lab.built()?;
    let in_scans = |seconds: f64| figure(seconds * 1e3 / scan_ms);
    let size = built.cost.bytes as f64 / size_of_val(lab.corpus.values()) as f64;
    // A build can be over before the clock ticks.
    let cpu = built.cpu.filter(|cpu| cpu.seconds > 0.0);
    table.push(row![
        times(size),
        figure(built.cost.seconds),
        in_scans(built.cost.seconds),
        cpu.map(|cpu| figure(cpu.seconds)).unwrap_or_default(),
        cpu.map(|cpu| in_scans(cpu.seconds)).unwrap_or_default(),
        cpu.map(|cpu| share(cpu.calibration_seconds / cpu.seconds)).unwrap_or_default(),
        built.cost.peak_bytes.map(megabytes).unwrap_or_default(),
        figure(built.open_seconds * 1e3),
    ]);
    Ok(table)
}

fn stages(lab: &Lab<'_>, task: &Task<'_>) -> Result<Table> {
    let values = lab.corpus.values();
    let values = &values[..values.len().min(BANDWIDTH_VALUES)];
    let (_, seconds) = timed(|| Ok(std::hint::black_box(values.iter().fold(0, |all, value| all | value.to_bits()))))?;
    let bandwidth = figure(size_of_val(values) as f64 / seconds / 1e9);
    let mut table = Table::new(
        format!("The mean query, by stage. Bytes count whole sets. One thread reads memory at {bandwidth} GB/s."),
        "method | stage | sets | survivors | MB | ms",
    );
    for method in METHODS {
        let (index, params) = (&lab.built()?.index, Search::new(K).method(method).explain(true));
        let answers = lab.setup.stopwatch.on_one_thread(|| index.search_batch(&task.queries, &params))?;
        let steps: Vec<Step> =
            answers.into_iter().filter_map(|found| found.explanation).flat_map(|it| it.steps).collect();
        // Each engine has stages of its own.
        let mut names = Vec::new();
        for step in &steps {
            if !names.contains(&step.name) {
                names.push(step.name);
            }
        }
        for name in names {
            let parts: [fn(&Step) -> f64; 4] =
                [|it| it.sets as f64, |it| it.survivors as f64, |it| it.bytes as f64 / 1e6, |it| it.seconds * 1e3];
            let sum = |part| steps.iter().filter(|step| step.name == name).map(part).sum::<f64>();
            table.push(
                [row![method, name], parts.map(|part| figure(sum(part) / task.queries.len() as f64)).into()].concat(),
            );
        }
    }
    Ok(table)
}

pub fn scaling(lab: &Lab<'_>) -> Result<Section> {
    let mut table = Table::new(
        "The first tenth of the corpus, and all of it. Recall is against `exact`.",
        "sets | build s | peak build MB | auto recall | auto ms | exact ms",
    );
    let tenth = lab.corpus.sets().take(lab.corpus.len() / 10).map(flyset::VecSets::from);
    let tenth = Built::from_sets(tenth, &BuildOptions::new().seed(lab.setup.seed), &lab.setup.work)?;
    for built in [&tenth, lab.built()?] {
        let it = lab.setup.stopwatch.on_one_thread(|| built.index.evaluate(&lab.corpus.queries, &Search::new(K)))?;
        let peak = built.cost.peak_bytes.map(megabytes).unwrap_or_default();
        let [auto, exact] = [it.latency, it.exact_latency].map(|latency| figure(latency.mean_ms));
        table.push(row![built.index.len(), figure(built.cost.seconds), peak, share(it.recall), auto, exact]);
    }
    Ok(table.into())
}
