//! Builds C programs against the shared library, and runs them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use tempfile::TempDir;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    C89,
    C99,
    Cpp11,
}

/// A path in the source tree.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// With `DYNHUFF_SANITIZE` set, the library and the programs are built with AddressSanitizer.
fn is_sanitized() -> bool {
    std::env::var_os("DYNHUFF_SANITIZE").is_some()
}

/// With `DYNHUFF_VALGRIND` set, the programs run under memcheck, with the library as it is released.
pub fn is_under_valgrind() -> bool {
    std::env::var_os("DYNHUFF_VALGRIND").is_some()
}

/// Cargo does not build a C library for its tests, so this does.
pub fn shared_library() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(source(""));
        cargo.args(["build", "--lib", "--message-format=json-render-diagnostics"]);
        if !cfg!(debug_assertions) || is_under_valgrind() {
            cargo.arg("--release");
        }
        if is_sanitized() {
            // With a named target, the flag stays away from build scripts.
            cargo.args(["--target", env!("DYNHUFF_TARGET")]);
            cargo.envs([("RUSTC_BOOTSTRAP", "1"), ("RUSTFLAGS", "-Zsanitizer=address")]);
        } else if !is_under_valgrind() {
            // The crates then have the features that they have in the tests, and are not built again.
            cargo.args(["--test", "c_library"]);
        }
        let messages = output_of(&mut cargo);
        messages.split('"').find(|string| string.ends_with("/libdynhuff.so")).unwrap().into()
    })
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> String {
    let name = command.get_program().display().to_string();
    let output = command.output().unwrap_or_else(|error| panic!("{name}: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{name}: {}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

pub fn compiler(language: Language) -> Command {
    let (target, is_cpp) = (env!("DYNHUFF_TARGET"), language == Language::Cpp11);
    let mut build = cc::Build::new();
    build.target(target).host(target).opt_level(1).debug(true).cargo_metadata(false).cpp(is_cpp);
    let mut command = build.get_compiler().to_command();
    command.args(match language {
        Language::C89 => ["-xc", "-ansi"],
        Language::C99 => ["-xc", "-std=c99"],
        Language::Cpp11 => ["-xc++", "-std=c++11"],
    });
    command.args(["-Wall", "-Wextra", "-Werror", "-I"]).arg(source("include"));
    command.args(is_sanitized().then_some("-fsanitize=address"));
    command
}

pub struct Program(TempDir);

impl Program {
    pub fn build(file: &str, language: Language, flags: &[&str]) -> Self {
        let (program, library) = (Self(TempDir::new().unwrap()), shared_library());
        let mut command = compiler(language);
        command.args(flags).arg(source(file)).arg("-o").arg(program.path());
        command.arg("-L").arg(library.parent().unwrap());
        output_of(command.args(["-Wl,--as-needed", "-ldynhuff", "-ldl", "-pthread"]));
        program
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("program")
    }

    pub fn run(&self, arguments: &[&Path]) -> String {
        let memcheck = [
            "valgrind",
            "-q",
            "--error-exitcode=99",
            "--leak-check=full",
            "--read-inline-info=no",
            "--soname-synonyms=somalloc=nouserintercepts",
        ];
        output_of(self.command(if is_under_valgrind() { &memcheck } else { &[] }).args(arguments))
    }

    /// Runs it from standard input to standard output. An error is its message.
    pub fn filter(&self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, String> {
        let input_file = self.0.path().join("input");
        std::fs::write(&input_file, input).unwrap();
        let input = std::fs::File::open(input_file).unwrap();
        let output = self.command(&[]).args(arguments).stdin(input).output().unwrap();
        match output.status.code() {
            Some(0) => Ok(output.stdout),
            Some(_) => Err(String::from_utf8(output.stderr).unwrap()),
            None => panic!("{}", output.status),
        }
    }

    /// Its output, and the instructions that it spends in calls of the library.
    pub fn count_instructions(&self, arguments: &[&str]) -> (String, u64) {
        let callgrind = [
            "valgrind",
            "-q",
            "--tool=callgrind",
            "--toggle-collect=dynhuff_*",
            "--callgrind-out-file=counts",
        ];
        let output = output_of(self.command(&callgrind).args(arguments));
        let counts = std::fs::read_to_string(self.0.path().join("counts")).unwrap();
        (
            output,
            counts.lines().find_map(|line| line.strip_prefix("totals: ")?.parse().ok()).unwrap(),
        )
    }

    fn command(&self, wrapper: &[&str]) -> Command {
        let mut command = Command::new("env");
        command.env("LD_LIBRARY_PATH", shared_library().parent().unwrap());
        command.current_dir(self.0.path()).args(wrapper).arg(self.path());
        command
    }
}
