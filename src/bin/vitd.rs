//! The `vitd` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("vitd").expect("it is one of them")
}
