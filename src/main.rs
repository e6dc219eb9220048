//! The `parsewood` command.

#[global_allocator]
static HEAP: parsewood::cli::Heap = parsewood::cli::Heap;

fn main() -> std::process::ExitCode {
    parsewood::cli::run(std::env::args_os()).into()
}
