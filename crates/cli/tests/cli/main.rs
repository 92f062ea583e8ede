//! Runs the real binary in temporary folders.

mod attributes;
mod bad_input;
mod environment;
mod output;
mod plot;
mod points;
mod points_page;
mod process;
mod results;
mod tables;
mod updates;

use std::{
    fs,
    path::PathBuf,
    process::{Command, Output},
};

use flyset::VecSet;
use flyset_formats::SetWriter;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Flags that make a build of a few sets instant.
const QUICK: &str = "--hasher fly --bits 64 --winners 8";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Holds four shapes in the plane as `shapes.npy`, their `index`, and two queries as `queries.npy`.
    fn with_shapes() -> Self {
        let folder = Self::new();
        let shapes = [vec![0., 0.], vec![0., 0., 3., 4.], vec![0., 0., 1., 0., 0., 1.], vec![1., 1.]];
        folder.write_sets("shapes.npy", 2, &shapes);
        folder.write("shapes.ids.txt", "origin\nline\ntriangle\ncorner\n");
        folder.write_sets("queries.npy", 2, &[vec![0., 0.], vec![3., 4., 1., 0.]]);
        folder.succeed(&format!("build shapes.npy --out index {QUICK}"));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn write_sets(&self, name: &str, dim: usize, sets: &[Vec<f32>]) {
        let mut writer = SetWriter::create(self.path(name), dim).unwrap();
        // Unchecked, so that a test can write NaN.
        sets.iter().for_each(|set| writer.add(VecSet::from_finite(set, dim).unwrap()).unwrap());
        writer.finish().unwrap();
    }

    /// The names in the subfolder `name`, sorted.
    fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flyset"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env("TMPDIR", self.0.path()).env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE").env_remove("COLUMNS");
        command.env("FLYSET_CACHE", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, line: &str) -> String {
        stdout(self.run(line))
    }

    /// Runs each line, and compares all that a user sees with the snapshot `name`.
    fn snapshot(&self, name: &str, lines: &[&str]) {
        let transcript = lines.iter().map(|line| {
            let output = self.run(line);
            let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
            let err: String = err.lines().map(|line| format!("! {line}").trim_end().to_owned() + "\n").collect();
            format!("$ flyset {line}\n{out}{err}[exit {}]\n", output.status.code().unwrap())
        });
        let filters = vec![
            (r"\d+\.\d+ (s|ms)\b", "[time] $1"),
            (r"avx512(-vnni)?|avx2|neon(-dot)?|portable", "[backend]"),
            (r"\d[\d.]* [kM]i?B", "[size]"),
            (r#"("bytes":|size {2,})[\d.]+( k?B)?"#, "$1[size]"),
            (r": [^:\n]+ \(os error \d+\)", ": [os error]"),
        ];
        insta::with_settings!({ filters => filters, omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, transcript.collect::<Vec<_>>().join("\n"));
        });
    }
}

#[track_caller]
fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Sets of 1 to 6 vectors.
fn random_sets(count: usize, dim: usize, seed: u64) -> Vec<Vec<f32>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| (0..dim * rng.random_range(1..=6)).map(|_| rng.random_range(-1.0..1.0)).collect()).collect()
}
