//! Turns the two switches of docs/install.md into `cfg(small)` and `cfg(coder = "…")`.
//! `cfg(no_std)` holds in a small build, and in the JavaScript package's module.

use std::env;

const CODERS: [&str; 4] = ["tree", "periodic", "contexts", "models"];

/// The C library's build script calls this too.
pub fn main() {
    println!("cargo::rustc-check-cfg=cfg(small, no_std, fuzzing)");
    println!("cargo::rustc-check-cfg=cfg(coder, values(\"{}\"))", CODERS.join("\", \""));

    let is_small = match switch("DYNHUFF_SMALL").as_str() {
        "" | "0" => false,
        "1" => true,
        other => return println!("cargo::error=SMALL must be 0 or 1, not '{other}'"),
    };
    // Without an operating system, no other build is possible.
    if is_small || env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "none") {
        println!("cargo::rustc-cfg=small\ncargo::rustc-cfg=no_std");
    } else if switch("DYNHUFF_FOR_JAVASCRIPT") == "1" {
        println!("cargo::rustc-cfg=no_std");
    }

    let list = switch("DYNHUFF_CODERS");
    let named = Vec::from_iter(list.split([' ', ',', ';']).filter(|name| !name.is_empty()));
    for name in if named.is_empty() { &CODERS[..] } else { &named } {
        if !CODERS.contains(name) {
            println!("cargo::error=CODERS has '{name}', which is none of {}", CODERS.join(", "));
        }
        println!("cargo::rustc-cfg=coder={name:?}");
    }
}

fn switch(name: &str) -> String {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).unwrap_or_default().to_string_lossy().into_owned()
}
