//! The default model against ONNX Runtime.

mod hub;
mod mock;
mod modules;

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::LazyLock,
};

use flyset_embed::{Embedder, Error, ModelOptions, Pooling};

const CACHE: &str = env!("CARGO_TARGET_TMPDIR");
static DEFAULT: LazyLock<Embedder> = LazyLock::new(|| Embedder::load(&ModelOptions::new().cache(CACHE)).unwrap());

fn folder() -> PathBuf {
    Path::new(CACHE).join("models").join(DEFAULT.name())
}

fn file(name: &str) -> Vec<u8> {
    fs::read(folder().join(name)).unwrap()
}

#[test]
fn vectors_match_onnx_runtime_in_any_batch() {
    let reference: BTreeMap<String, Vec<f32>> = serde_json::from_str(include_str!("../reference.json")).unwrap();
    let texts: Vec<_> = reference.keys().chain(reference.keys().take(1)).collect();
    let mut total = 0;
    let vectors = DEFAULT.embed_with(&texts, |_, distinct| {
        total = distinct;
        ControlFlow::Continue(())
    });
    assert_eq!((total, vectors.as_ref().unwrap().len()), (3, 4 * 384));
    for (text, vector) in texts.iter().zip(vectors.unwrap().chunks(384)) {
        let is_right = |vector: &[f32]| reference[*text].iter().zip(vector).all(|(a, b)| (a - b).abs() < 1e-5);
        assert!(is_right(vector), "{text}");
        let alone = DEFAULT.embed(&[text]).unwrap();
        assert_eq!(alone.len(), 384);
        assert!(is_right(&alone), "{text}, alone");
    }
    assert!(matches!(DEFAULT.embed_with(&["a"], |_, _| ControlFlow::Break(())), Err(Error::Cancelled)));
}

#[test]
fn the_same_model_from_safetensors_and_as_a_graph_gives_the_same_vectors() {
    let reference: BTreeMap<String, Vec<f32>> = serde_json::from_str(include_str!("../reference.json")).unwrap();
    let options = ModelOptions::new().cache(CACHE);
    for options in [options.clone().name("sentence-transformers/all-MiniLM-L6-v2"), options.as_graph(true)] {
        let embedder = Embedder::load(&options).unwrap();
        for (text, expected) in &reference {
            let vector = embedder.embed(&[text]).unwrap();
            assert!(expected.iter().zip(vector).all(|(a, b)| (a - b).abs() < 1e-5), "{text}");
        }
    }
}
