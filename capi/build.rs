//! The build script of the C library.

#[path = "../build.rs"]
mod switches;

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    switches::main();
    let target = env::var("TARGET").expect("set by cargo");
    let host = env::var("HOST").expect("set by cargo");
    // The tests need this to call the C compiler.
    println!("cargo::rustc-env=DYNHUFF_TARGET={target}");

    // With GCC's unwinder linked in, the library does not load libgcc_s.
    if target == host
        && target.ends_with("linux-gnu")
        && let Some(unwinder) = static_unwinder()
    {
        println!("cargo::rustc-cdylib-link-arg=-Wl,--whole-archive,{unwinder},--no-whole-archive");
    }

    #[cfg(feature = "header")]
    write_header();
}

fn static_unwinder() -> Option<String> {
    let answer = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output().ok()?;
    let path = String::from_utf8(answer.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_file().then_some(path)
}

/// Makes the header from the declarations and doc comments in `capi/src`.
#[cfg(feature = "header")]
fn write_header() {
    const HEADER: &str = "../include/dynhuff.h";
    for input in ["src", "cbindgen.toml", HEADER] {
        println!("cargo::rerun-if-changed={input}");
    }
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("a valid cbindgen.toml");
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs");
    builder.generate().expect("source that cbindgen can parse").write_to_file(HEADER);
}
