//! The `vitc` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::vitc()
}
