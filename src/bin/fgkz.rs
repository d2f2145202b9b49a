//! The `fgkz` command.

fn main() -> std::process::ExitCode {
    dynhuff::command::fgkz()
}
