//! The `dynhuff` command.

mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::dynhuff()
}
