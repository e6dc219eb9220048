//! The `parsewood` command.

fn main() -> std::process::ExitCode {
    parsewood::cli::run(std::env::args_os()).into()
}
