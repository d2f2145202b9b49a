//! The `vitter` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::vitter()
}
