//! The `dynhuff` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::dynhuff()
}
