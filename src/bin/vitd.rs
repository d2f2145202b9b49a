//! The `vitd` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::vitd()
}
