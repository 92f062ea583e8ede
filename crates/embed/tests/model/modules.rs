//! The default network, with the files that sentence-transformers would put around it.

use flyset_embed::Role;
use serde_json::{Value, json};

use super::*;

struct Model(tempfile::TempDir);

impl Model {
    fn new(pooling: Value, later_steps: &[&str]) -> Self {
        let this = Self(tempfile::tempdir_in(CACHE).unwrap());
        for name in ["model.onnx", "tokenizer.json"] {
            fs::hard_link(folder().join(name), this.0.path().join(name)).unwrap();
        }
        let steps = ["Transformer", "Pooling"].iter().chain(later_steps);
        let step = |name| json!({ "path": name, "type": format!("sentence_transformers.models.{name}") });
        this.write("modules.json", Value::from_iter(steps.map(step)).to_string());
        this.write("Pooling/config.json", pooling.to_string());
        this
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn options(&self) -> ModelOptions {
        ModelOptions::new().name(self.0.path().to_str().unwrap())
    }
}

fn mean() -> Value {
    json!({ "pooling_mode_mean_tokens": true, "pooling_mode_cls_token": false })
}

fn assert_close(found: &[f32], expected: &[f32]) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?} and {expected:?}");
}

#[test]
fn the_pooling_the_limit_and_the_prompts_are_followed() {
    let model = Model::new(json!({ "pooling_mode_cls_token": true }), &["Normalize"]);
    model.write("sentence_bert_config.json", r#"{"max_seq_length": 8}"#);
    model.write("config_sentence_transformers.json", r#"{"prompts": {"query": "ask ", "passage": "read "}}"#);
    let embedder = Embedder::load(&model.options()).unwrap();
    assert_eq!((embedder.pooling(), embedder.token_limit()), (Pooling::Cls, 8));
    assert_ne!(embedder.checksum(), DEFAULT.checksum());

    let plain = Embedder::load(&ModelOptions::new().cache(CACHE).pooling(Pooling::Cls)).unwrap();
    assert_close(&embedder.embed(&["tea"]).unwrap(), &plain.embed(&["read tea"]).unwrap());
    let asked =
        embedder.embed_as(Role::Query, &["a b c d e", "a b c d e f"], |_, _| ControlFlow::Continue(())).unwrap();
    assert_close(&asked.vectors, &plain.embed(&["ask a b c d e"; 2]).unwrap());
    assert_eq!(asked.cut, 1);
}

#[test]
fn a_dense_layer_is_run_unless_the_vectors_were_made_without() {
    let model = Model::new(mean(), &["Dense"]);
    model.write("Dense/config.json", r#"{"activation_function": "torch.nn.modules.linear.Identity"}"#);
    let message = Embedder::load(&model.options()).unwrap_err().to_string();
    assert!(message.contains("Dense without model.safetensors"), "{message}");

    // It gives twice the second coordinate, and the first.
    let mut weights = [0.0_f32; 2 * 384];
    (weights[1], weights[384]) = (2.0, 1.0);
    let header = r#"{"linear.weight":{"dtype":"F32","shape":[2,384],"data_offsets":[0,3072]}}"#;
    let data: Vec<u8> = weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
    model.write("Dense/model.safetensors", [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat());
    let pooled = DEFAULT.embed(&["tea"]).unwrap();
    let expected = [2.0 * pooled[1], pooled[0]].map(|value| value / (2.0 * pooled[1]).hypot(pooled[0]));
    assert_close(&Embedder::load(&model.options()).unwrap().embed(&["tea"]).unwrap(), &expected);

    let as_before = Embedder::load(&model.options().modules(false)).unwrap();
    assert_eq!((as_before.checksum(), as_before.embed(&["tea"]).unwrap()), (DEFAULT.checksum(), pooled));
}

#[test]
fn a_step_that_is_not_run_refuses_the_model() {
    for (model, cause) in [
        (Model::new(mean(), &["LayerNorm"]), "LayerNorm"),
        (Model::new(mean(), &["Normalize", "Dense"]), "Normalize"),
        (Model::new(json!({ "pooling_mode_max_tokens": true }), &[]), "pools by max_tokens"),
    ] {
        let message = Embedder::load(&model.options()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_model_may_keep_its_first_coordinates_or_its_length() {
    let whole = DEFAULT.embed(&["tea"]).unwrap();
    let model = Model::new(mean(), &[]);
    model.write("config_sentence_transformers.json", r#"{"truncate_dim": 3}"#);
    let length = whole[..3].iter().map(|value| value * value).sum::<f32>().sqrt();
    let first: Vec<f32> = whole[..3].iter().map(|value| value / length).collect();
    assert_close(&Embedder::load(&model.options()).unwrap().embed(&["tea"]).unwrap(), &first);

    model.write("config_sentence_transformers.json", r#"{"similarity_fn_name": "dot"}"#);
    let unscaled = Embedder::load(&model.options()).unwrap().embed(&["tea"]).unwrap();
    let length = unscaled.iter().map(|value| value * value).sum::<f32>().sqrt();
    assert!(length > 2.0, "{length}");
    assert_close(&unscaled.iter().map(|value| value / length).collect::<Vec<_>>(), &whole);
}

#[test]
fn an_empty_prompt_stands_and_a_long_text_may_lose_its_start() {
    let model = Model::new(mean(), &[]);
    let prompts = r#"{"prompts": {"query": "find ", "document": ""}, "default_prompt_name": "query"}"#;
    model.write("config_sentence_transformers.json", prompts);
    model.write("sentence_bert_config.json", r#"{"max_seq_length": 8}"#);
    model.write("tokenizer_config.json", r#"{"truncation_side": "left"}"#);
    let embedder = Embedder::load(&model.options()).unwrap();
    assert_close(&embedder.embed(&["x y z a b c d e f"]).unwrap(), &DEFAULT.embed(&["a b c d e f"]).unwrap());
}

#[test]
fn the_positions_of_the_network_limit_the_tokens_unless_an_index_has_recorded_otherwise() {
    let model = Model::new(mean(), &[]);
    // The default model has a limit of its own, and one more byte makes this another.
    fs::remove_file(model.0.path().join("tokenizer.json")).unwrap();
    model.write("tokenizer.json", [file("tokenizer.json"), b" ".into()].concat());
    let earlier = Embedder::load(&model.options()).unwrap();
    for (config, limit) in [
        (json!({ "max_position_embeddings": 64 }), 64),
        (json!({ "max_position_embeddings": 66, "model_type": "roberta" }), 64),
    ] {
        model.write("config.json", config.to_string());
        assert_eq!(Embedder::load(&model.options()).unwrap().token_limit(), limit);
    }
    let recorded = Embedder::load(&model.options().recorded(earlier.checksum(), earlier.token_limit())).unwrap();
    assert_eq!((recorded.checksum(), recorded.token_limit()), (earlier.checksum(), 512));
}

#[test]
fn a_residual_layer_adds_its_input() {
    let model = Model::new(mean(), &["Dense"]);
    let config = json!({ "activation_function": "torch.nn.modules.linear.Identity", "use_residual": true });
    model.write("Dense/config.json", config.to_string());
    // It cancels the first coordinate.
    let mut weights = vec![0.0_f32; 384 * 384];
    weights[0] = -1.0;
    let header = r#"{"linear.weight":{"dtype":"F32","shape":[384,384],"data_offsets":[0,589824]}}"#;
    let data: Vec<u8> = weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
    model.write("Dense/model.safetensors", [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat());
    let mut expected = DEFAULT.embed(&["tea"]).unwrap();
    let length = (1.0 - std::mem::take(&mut expected[0]).powi(2)).sqrt();
    expected.iter_mut().for_each(|value| *value /= length);
    assert_close(&Embedder::load(&model.options()).unwrap().embed(&["tea"]).unwrap(), &expected);
}
