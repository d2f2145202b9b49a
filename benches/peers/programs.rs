//! A pair of commands `fgkc IN OUT` and `fgkd IN OUT`, run on files in a temporary folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub struct Programs {
    folder: PathBuf,
    files: TempDir,
}

impl Programs {
    /// FGK.C's own, if `DYNHUFF_ORIGINALS` names the folder that holds them.
    pub fn originals(input: &[u8]) -> Option<Self> {
        std::env::var_os("DYNHUFF_ORIGINALS").map(|folder| Self::new(folder.as_ref(), input))
    }

    pub fn new(folder: &Path, input: &[u8]) -> Self {
        // In memory if possible, so that no disk is timed.
        let files = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let programs = Self { folder: folder.into(), files };
        std::fs::write(programs.files.path().join("original"), input).unwrap();
        programs.encode();
        programs.decode();
        assert!(std::fs::read(programs.files.path().join("restored")).unwrap() == input);
        programs
    }

    pub fn encode(&self) {
        self.run("fgkc", "original", "compressed");
    }

    pub fn decode(&self) {
        self.run("fgkd", "compressed", "restored");
    }

    pub fn compressed_size(&self) -> usize {
        self.files.path().join("compressed").metadata().unwrap().len() as usize
    }

    fn run(&self, program: &str, input: &str, output: &str) {
        let files = [input, output].map(|name| self.files.path().join(name));
        assert!(
            Command::new(self.folder.join(program))
                .args(files)
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .success()
        );
    }
}
