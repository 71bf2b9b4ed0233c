//! The `rekindle` command.

fn main() -> std::process::ExitCode {
    rekindle::command_line()
}
