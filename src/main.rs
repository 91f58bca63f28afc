//! The `ponens` program.

fn main() -> std::process::ExitCode {
    ponens::cli::main()
}
