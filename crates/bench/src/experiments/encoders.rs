//! Raw texts and photos, measured through the Python package by `python/encoder_speed.py` and `python/answers.py`.

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};

use crate::{
    lab::Lab,
    numbers::{figure, share, times},
    python::pinned,
    report::{Section, Table, row},
};

pub fn speed(lab: &Lab<'_>) -> Result<Section> {
    let figures = measure(lab, "encoder_speed.py")?;
    let note = format!(
        "Items a second, from texts or files to vectors, in the median of three turns. {}.",
        pinned("encoders")?
    );
    let mut speed = Table::new(note, "model | peer | threads | flyset | peer | speed-up");
    for it in rows(&figures["speed"]) {
        let [ours, theirs] = ["ours", "theirs"].map(|key| figure(number(&it[key])));
        speed.push(row![
            text(&it["model"]),
            text(&it["peer"]),
            it["threads"],
            ours,
            theirs,
            times(number(&it["ratio"]))
        ]);
    }
    let mut cosines = Table::new("The least cosine to the reference's vectors.", "model | reference | cosine");
    for it in rows(&figures["cosines"]) {
        cosines.push(row![text(&it["model"]), text(&it["peer"]), format!("{:.7}", number(&it["cosine"]))]);
    }
    let mut sync =
        Table::new("The command, after one passage has changed.", "passages | build s | sync s | sync over build");
    let [build_s, sync_s] = ["build_s", "sync_s"].map(|key| number(&figures["sync"][key]));
    sync.push(row![figures["sync"]["passages"], figure(build_s), figure(sync_s), share(sync_s / build_s)]);
    Ok(Section { tables: vec![speed, cosines, sync], ..Section::default() })
}

pub fn answers(lab: &Lab<'_>) -> Result<Section> {
    let figures = measure(lab, "answers.py")?;
    let mut texts = Table::new("ColBERTv2 on the raw texts.", "token pooling | vectors | nDCG@10 by scan | by auto");
    for it in rows(&figures["texts"]) {
        texts.push(row![it["factor"], it["vectors"], share(number(&it["scan"])), share(number(&it["auto"]))]);
    }
    let mut photos = Table::new(text(&figures["photos_note"]), "model | metric | right product first");
    for it in rows(&figures["photos"]) {
        photos.push(row![text(&it["model"]), text(&it["metric"]), share(number(&it["right"]))]);
    }
    Ok(Section { tables: vec![texts, photos], ..Section::default() })
}

fn measure(lab: &Lab<'_>, script: &str) -> Result<Value> {
    let setup = lab.setup;
    let (texts, photos) = setup.texts.as_ref().zip(setup.photos.as_ref()).context("this needs --texts and --photos")?;
    let python =
        setup.python_with("flyset", "encoders").map_err(|reason| anyhow!("this needs Python, but {reason}"))?;
    python.install_flyset()?;
    python.run_alone(script, &json!({ "texts": texts, "photos": photos, "work": setup.work }))
}

fn rows(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}
