//! The `vitter` command.

#[cfg(unix)]
mod before_main;

fn main() -> std::process::ExitCode {
    dynhuff::command::legacy("vitter").expect("it is one of them")
}
