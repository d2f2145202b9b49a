//! Tells the tests how to call the C compiler, and keeps the shared library's needs to libc.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = env::var("TARGET").expect("set by cargo");
    let host = env::var("HOST").expect("set by cargo");
    println!("cargo::rustc-env=DYNHUFF_TARGET={target}");

    // With GCC's unwinder linked in, the library does not load libgcc_s.
    if target == host
        && target.ends_with("linux-gnu")
        && let Some(unwinder) = static_unwinder()
    {
        println!("cargo::rustc-cdylib-link-arg=-Wl,--whole-archive,{unwinder},--no-whole-archive");
    }
}

fn static_unwinder() -> Option<String> {
    let answer = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output().ok()?;
    let path = String::from_utf8(answer.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_file().then_some(path)
}
