//! The `vitter` command.

mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::vitter()
}
