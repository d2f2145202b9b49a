//! A temporary folder to run commands in.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::support::data::skewed;
use crate::support::source;

pub struct Sandbox(TempDir);

/// What `data` holds in a new sandbox.
pub fn data() -> Vec<u8> {
    skewed(300_000, 1)
}

impl Sandbox {
    /// Put before a command, this takes root's rights away from it.
    pub const AS_ORDINARY_USER: &str =
        "$([ $UID != 0 ] || echo setpriv --reuid 65534 --regid 65534 --clear-groups)";

    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("data", &data());
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Every name in the folder, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// Runs in the folder, with the built commands first on the path.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_dynhuff")).parent().unwrap();
        let mut command = Command::new(program);
        command.env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap()));
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Builds `tests/command/NAME.c` as a library to preload.
    pub fn build_shim(&self, name: &str) -> PathBuf {
        let file = source(&format!("tests/command/{name}.c"));
        self.ok(&format!("cc -Wall -Wextra -Werror -shared -fPIC {file:?} -o shim.so -ldl"));
        self.path("shim.so")
    }

    pub fn run(&self, script: &str) -> Output {
        self.command("bash").args(["-eo", "pipefail", "-c", script]).output().unwrap()
    }

    /// The standard output of a script that must succeed without a message.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let output = self.run(script);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && errors.is_empty(),
            "{script}: {}\n{errors}",
            output.status
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn exits(&self, status: i32, script: &str, message: &str) {
        let output = self.run(script);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{script}\n{errors}");
        assert!(errors.contains(message), "{script}\n{errors}");
    }

    /// The script fails with this message, and neither makes nor removes a file.
    #[track_caller]
    pub fn refuses(&self, script: &str, message: &str) {
        let before = self.names();
        self.exits(1, script, message);
        assert_eq!(self.names(), before, "{script}");
    }
}
