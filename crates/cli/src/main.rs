//! The `flyset` command.

fn main() -> std::process::ExitCode {
    flyset_cli::run(std::env::args_os()).into()
}
