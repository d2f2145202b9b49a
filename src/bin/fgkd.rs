//! The `fgkd` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("fgkd").expect("it is one of them")
}
