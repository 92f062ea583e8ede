//! flyset and its peers on the same held-out queries.

use anyhow::{Result, anyhow};
use flyset::{Method, Metric};

use super::{
    K,
    frontier::{Frontier, TARGETS, compare},
};
use crate::{
    build::Cost,
    contenders::{
        Ours, Scripted,
        dessert::{self, Dessert, Signatures},
        faiss, tuned,
    },
    lab::{Lab, SKIPPED},
    machine::peak_memory,
    measure::timed,
    report::Section,
    truth::Task,
};

/// Candidates in thousands, at the scale of the paper's CS data.
const BUDGETS: [usize; 6] = [8, 20, 50, 100, 200, 400];

const DESSERT: &str = "DESSERT, our implementation";

pub fn run(lab: &Lab<'_>) -> Result<Section> {
    let task = lab.held_out(Metric::Hausdorff)?;
    // Faiss comes first, as its builds would push our index out of memory.
    let (mut versions, mut of_faiss) = (String::new(), Vec::new());
    for family in faiss::FAMILIES {
        let python = lab.setup.python_for(family.name).map_err(|reason| anyhow!("{reason}"));
        let prepared = python.and_then(|python| {
            versions = format!(" Faiss is {}.", python.require("faiss")?);
            family.prepare(lab, python, &task, (K, &TARGETS))
        });
        of_faiss.push(match prepared {
            Ok((cost, settings)) => {
                let ladder = settings.into_iter().map(|faiss| (faiss.setting(), faiss)).collect();
                Frontier::measure(lab, &task, (family.name, Some(cost)), [ladder])?
            }
            Err(error) => Frontier::not_run(family.name, format!("{error:#}")),
        });
    }
    lab.setup.python.iter().for_each(|python| _ = python.call::<()>("faiss_index.release", serde_json::json!({})));
    let mut frontiers = ours(lab, &task, &[(Method::BioVss, &[3]), (Method::BioVssPlus, &[3, 12])])?;
    frontiers.push(match &lab.setup.python {
        Ok(python) => {
            Frontier::measure(lab, &task, ("NumPy scan", None), [vec![("NumPy".into(), Scripted::numpy(python))]])?
        }
        Err(reason) => Frontier::not_run("NumPy scan", reason),
    });
    frontiers.push(dessert(lab, &task)?);
    frontiers.extend(of_faiss);
    let mut section =
        compare(format!("{}, Hausdorff", lab.corpus.label()), &frontiers, &["NumPy scan", "flyset scan"])?;
    section.tables[0].note += &versions;
    Ok(section)
}

/// `auto`, `exact`, `scan`, and those of the paper's methods that are given, each with its numbers of lists.
pub fn ours(lab: &Lab<'_>, task: &Task<'_>, paper: &[(Method, &[usize])]) -> Result<Vec<Frontier>> {
    let built = lab.built()?;
    let (index, cost) = (&built.index, Some(built.cost));
    let rung =
        |method, recall, setting| (setting, Ours { index, tune: tuned(move |it| it.method(method).recall(recall)) });
    let targets = [0.8, 0.9, 0.95, 0.99].map(|recall| vec![rung(Method::Auto, recall, format!("recall {recall}"))]);
    let mut frontiers = vec![Frontier::measure(lab, task, ("flyset auto", cost), targets)?];
    for method in [Method::Exact, Method::Scan] {
        let only = [vec![rung(method, 1.0, method.to_string())]];
        frontiers.push(Frontier::measure(lab, task, (&format!("flyset {method}"), cost), only)?);
    }
    for &(method, list_counts) in paper {
        let ladder = |&lists: &usize| {
            let rung = |candidates| {
                let lists_read = if method == Method::BioVss { String::new() } else { format!("{lists} lists, ") };
                let tune = tuned(move |search| search.method(method).lists(lists).candidates(candidates));
                (format!("{lists_read}{candidates} candidates"), Ours { index, tune })
            };
            BUDGETS.map(|thousands| rung(lab.candidates(thousands))).into()
        };
        frontiers.push(Frontier::measure(
            lab,
            task,
            (&format!("flyset {method}"), cost),
            list_counts.iter().map(ladder),
        )?);
    }
    Ok(frontiers)
}

/// Every setting at a middling budget, then every budget for the one with the best recall.
pub fn dessert(lab: &Lab<'_>, task: &Task<'_>) -> Result<Frontier> {
    if lab.setup.is_skipped(DESSERT) {
        return Ok(Frontier::not_run(DESSERT, SKIPPED));
    }
    let (built, peak_bytes) =
        peak_memory(std::process::id(), || timed(|| Ok(Signatures::new(lab.corpus, lab.setup.seed))));
    let (signatures, seconds) = built?;
    let cost =
        Cost { seconds, bytes: size_of_val(lab.corpus.values()) as u64 + signatures.size_in_bytes(), peak_bytes };
    let rung = |(tables, hashes), thousands| {
        let candidates = lab.candidates(thousands);
        let setting = format!("{tables} tables, {hashes} hashes, {candidates} candidates");
        (setting, Dessert { signatures: &signatures, tables, hashes, candidates })
    };
    let mut best = (dessert::SETTINGS[0], 0.0);
    for setting in dessert::SETTINGS {
        let (name, contender) = rung(setting, 50);
        let recall = lab.setup.stopwatch.point(task, &contender, K, &name)?.recall();
        best = if recall > best.1 { (setting, recall) } else { best };
    }
    let ladder = BUDGETS[1..].iter().map(|&thousands| rung(best.0, thousands)).collect();
    Frontier::measure(lab, task, (DESSERT, Some(cost)), [ladder])
}
