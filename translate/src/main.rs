//! The `rekindle` command.

/// A third of a translation's work is allocating the nodes of trees.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    rekindle::command_line()
}
