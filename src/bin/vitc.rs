//! The `vitc` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("vitc").expect("it is one of them")
}
