//! The `fgkz` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("fgkz").expect("it is one of them")
}
