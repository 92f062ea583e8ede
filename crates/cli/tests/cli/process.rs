//! Pipes and signals.

use super::*;

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with_shapes();
    let before = folder.list("");
    for line in
        ["search index --query queries.npy --format csv", "search index --like line", "info index", "demo", "-h"]
    {
        let output = folder.command(line).stdout(closed_pipe()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{line}");
    }
    assert_eq!(folder.list(""), before);
    assert_eq!(folder.command("info missing").stderr(closed_pipe()).status().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn results_that_cannot_be_written_are_an_error() {
    let full_disk = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let output = Folder::with_shapes().command("search index --like line").stdout(full_disk).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write to standard output"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_build_leaves_nothing() {
    let folder = Folder::new();
    folder.write_sets("a.npy", 64, &random_sets(10_000, 64, 1));
    let before = folder.list("");
    // Left alone, each of these would run for many seconds.
    let build = "build a.npy --out index --bits 8192 --threads 1";
    for (line, signal, code) in [(build, "INT", 130), (build, "TERM", 143), ("demo --threads 1", "INT", 130)] {
        let mut child = folder.command(line).stdout(std::process::Stdio::null()).spawn().unwrap();
        while folder.list("") == before {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        assert!(
            Command::new("sh").args(["-c", &format!("kill -s {signal} {}", child.id())]).status().unwrap().success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(code));
        assert_eq!(folder.list(""), before);
    }
}
