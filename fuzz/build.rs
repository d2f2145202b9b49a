//! Compiles the inline C functions, under the same sanitizer as the Rust.

fn main() {
    println!("cargo::rerun-if-changed=inline_forms.c");
    println!("cargo::rerun-if-changed=../include");
    let mut build = cc::Build::new();
    if std::env::var("CARGO_CFG_SANITIZE").is_ok_and(|names| names.contains("address")) {
        build.flag("-fsanitize=address");
    }
    build.file("inline_forms.c").include("../include").warnings_into_errors(true);
    build.compile("inline_forms");
}
