//! The `fgkc` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("fgkc").expect("it is one of them")
}
