//! The `fgkc` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::fgkc()
}
