//! The `fgkd` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::fgkd()
}
