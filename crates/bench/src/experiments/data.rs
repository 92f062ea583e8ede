//! How the data affects the paper's methods.

use anyhow::Result;
use flyset::{Metric, VecSets};
use flyset_synth::{Hardness, Shape};

use super::{
    K,
    parameters::{METHODS, cell},
};
use crate::{
    generate::Recipe,
    lab::Lab,
    report::{Section, Table, row},
};

const SUMMARY: &str = "sets | vectors | dimension | set sizes";

fn summary(lab: &Lab<'_>) -> Vec<String> {
    let sizes = || lab.corpus.sets().map(|set| set.len());
    let range = format!("{} to {}", sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
    row![lab.corpus.len(), sizes().sum::<usize>(), lab.corpus.dim(), range]
}

pub fn dataset(lab: &Lab<'_>) -> Result<Section> {
    let mut size = Table::new("The corpus.", &format!("corpus | {SUMMARY} | held-out queries"));
    size.push([row![lab.corpus.label()], summary(lab), row![lab.corpus.queries.len()]].concat());

    let (mut sample, count) = (VecSets::new(lab.corpus.dim())?, lab.corpus.len().min(Hardness::SETS));
    (0..count).try_for_each(|at| sample.push(lab.corpus.set(at * lab.corpus.len() / count)))?;
    let mut hardness = Table::new(
        "Hardness, in cosine terms. Figures about neighbours depend on the number of sets.",
        "data | sets | median similarity | 10th neighbour | mean vector | variance in 64, 128, 192 | centroid recall at 1%",
    );
    let ours = Hardness::measure(&sample, &lab.corpus.queries)?;
    for (name, sets, it) in [("this corpus", count, ours), ("real text embeddings", Hardness::SETS, Hardness::REAL)] {
        let [median, tenth, mean, centroid] =
            [it.median_similarity, it.tenth_similarity, it.mean_length, it.centroid_recall]
                .map(|it| format!("{it:.2}"));
        let variance = it.variance.map(|share| format!("{:.0}%", share * 100.0)).join(", ");
        hardness.push(row![name, sets, median, tenth, mean, variance, centroid]);
    }
    Ok(Section { tables: vec![size, hardness], ..Section::default() })
}

pub fn dimension(lab: &Lab<'_>) -> Result<Section> {
    let recipes = lab.sweep(&[128, 384, 512, 768]).into_iter().map(|dim| Recipe { dim, ..lab.recipe(Shape::Cs) });
    synthetic(lab, recipes, "The paper changes the embedding model, which this cannot imitate.")
}

pub fn shapes(lab: &Lab<'_>) -> Result<Section> {
    synthetic(lab, Shape::ALL.iter().map(|&shape| lab.recipe(shape)), "Only sizes and dimensions are the paper's.")
}

fn synthetic(lab: &Lab<'_>, recipes: impl Iterator<Item = Recipe>, remark: &str) -> Result<Section> {
    let note = format!("Recall@{K} and time on synthetic data, with 4.2% of the sets as candidates. {remark}");
    let mut table = Table::new(note, &format!("shape | {SUMMARY} | biovss | biovss++"));
    for recipe in recipes {
        table.push(lab.setup.with_synthetic(recipe, |lab| {
            let (task, index) = (lab.held_out(Metric::Hausdorff)?, &lab.built()?.index);
            let cells = METHODS.iter().map(|&method| cell(lab, &task, index, method, 50)).collect::<Result<_>>()?;
            Ok([row![recipe.shape], summary(lab), cells].concat())
        })?);
    }
    Ok(table.into())
}
