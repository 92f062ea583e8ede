//! Dependencies point downward only.

use cargo_metadata::{DependencyKind, MetadataCommand};

/// The rows of ARCHITECTURE.md, from the bottom.
const LAYERS: &[&[&str]] = &[
    &["vecset", "simd", "attributes", "transformer", "images", "documents"],
    &["biohash", "bloom", "invindex", "hausdorff", "quant", "points", "store", "record"],
    &["synth", "residual"],
    &["flyset", "formats", "embed"],
    &["ingest", "plot"],
    &["server"],
    &["bench", "cli"],
    &["python"],
    &["xtask"],
];

fn layer(package: &str) -> usize {
    let name = package.strip_prefix("flyset-").unwrap_or(package);
    LAYERS.iter().position(|layer| layer.contains(&name)).unwrap_or_else(|| panic!("{package} has no layer"))
}

#[test]
fn no_crate_depends_upward_or_sideways() {
    let metadata = MetadataCommand::new().no_deps().exec().unwrap();
    let mut edges = 0;
    for package in metadata.workspace_packages() {
        let own = layer(&package.name);
        for dependency in package.dependencies.iter().filter(|dependency| dependency.path.is_some()) {
            let kind = if dependency.kind == DependencyKind::Development { "tests depend" } else { "code depends" };
            assert!(layer(&dependency.name) < own, "{}'s {kind} on {}", package.name, dependency.name);
            edges += 1;
        }
    }
    assert!(edges > 0);
}
