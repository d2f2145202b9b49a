//! An output. A file is written under a temporary name, and gets its own only when it is whole.

use std::fs::{File, FileTimes, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::problem::{About, Outcome, Problem, printable};
use super::signals;
use super::source::Source;

const EXISTS: &str = "already exists (use -f to overwrite it)";

pub(super) struct Output {
    pub name: String,
    pub bytes_written: u64,
    /// `None` discards what is written.
    file: Option<File>,
    staged: Option<Staged>,
}

struct Staged {
    temporary: TempPath,
    destination: PathBuf,
    overwrites: bool,
}

impl Output {
    pub fn nowhere() -> Self {
        Self { name: "nowhere".into(), bytes_written: 0, file: None, staged: None }
    }

    pub fn standard(source: &Source) -> Outcome<Self> {
        let name = "standard output";
        let file = File::from(io::stdout().as_fd().try_clone_to_owned().about(name)?);
        refuse_same(source, &file.metadata().about(name)?, name)?;
        Ok(Self { name: name.into(), file: Some(file), ..Self::nowhere() })
    }

    /// With `is_private`, only the owner can read the file until [`take_after`](Self::take_after).
    pub fn create(
        path: &Path,
        source: &Source,
        overwrites: bool,
        is_private: bool,
    ) -> Outcome<Self> {
        let name = printable(path);
        if let Ok(existing) = path.metadata() {
            refuse_same(source, &existing, &name)?;
            if existing.is_dir() {
                return Err(Problem::new(name, "is a directory"));
            }
            // A device, a FIFO or a descriptor is written to, not replaced.
            if !existing.is_file() || is_descriptor(path) {
                if !overwrites && existing.file_type().is_block_device() {
                    return Err(Problem::new(name, EXISTS));
                }
                let file = OpenOptions::new()
                    .write(true)
                    .append(existing.is_file())
                    .open(path)
                    .about(&name)?;
                return Ok(Self { name, file: Some(file), ..Self::nowhere() });
            }
        }
        match path.symlink_metadata() {
            Ok(_) if !overwrites => return Err(Problem::new(name, EXISTS)),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error).about(name),
            _ => {}
        }

        let mut unfinished = signals::unfinished();
        let open = |path: &Path| {
            let mode = if is_private { 0o600 } else { 0o666 };
            std::os::unix::fs::OpenOptionsExt::mode(
                OpenOptions::new().write(true).create_new(true),
                mode,
            )
            .open(path)
        };
        let temporary = tempfile::Builder::new().prefix(".dynhuff-").make_in(folder_of(path), open);
        let (file, temporary) = temporary.about(&name)?.into_parts();
        *unfinished = Some(temporary.to_path_buf());
        let staged = Staged { temporary, destination: path.into(), overwrites };
        Ok(Self { name, bytes_written: 0, file: Some(file), staged: Some(staged) })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.as_ref().is_some_and(File::is_terminal)
    }

    /// The file, if it is a new one of our own.
    pub fn own_file(&self) -> Option<&File> {
        self.file.as_ref().filter(|_| self.staged.is_some())
    }

    /// Takes a file's owner and mode, and with `times` its times, as far as the user's rights and
    /// the file system allow.
    pub fn take_after(&self, model: &Metadata, times: bool) {
        let Some(file) = self.own_file() else { return };
        let has_group = fchown(file, None, Some(model.gid())).is_ok();
        let has_owner = fchown(file, Some(model.uid()), None).is_ok();
        // Set-user-ID and set-group-ID must not pass to another owner.
        let bits = if has_owner && has_group { 0o7777 } else { 0o777 };
        _ = file.set_permissions(Permissions::from_mode(model.mode() & bits));
        if let (true, Ok(accessed), Ok(modified)) = (times, model.accessed(), model.modified()) {
            _ = file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
        }
    }

    /// Gives the file its name. With `durably`, both are on disk when this returns.
    pub fn commit(self, durably: bool) -> Outcome {
        let (Some(file), Some(Staged { temporary, destination, overwrites })) =
            (self.file, self.staged)
        else {
            return Ok(());
        };
        if durably {
            file.sync_all().about(&self.name)?;
        }
        let mut unfinished = signals::unfinished();
        *unfinished = None;
        match if overwrites {
            temporary.persist(&destination)
        } else {
            temporary.persist_noclobber(&destination)
        } {
            Err(refusal) if refusal.error.kind() == ErrorKind::AlreadyExists => {
                Err(Problem::new(&self.name, EXISTS))
            }
            renamed => renamed.map_err(|refusal| refusal.error).about(&self.name),
        }?;
        drop(unfinished);
        if durably {
            File::open(folder_of(&destination))
                .and_then(|folder| folder.sync_all())
                .about(&self.name)?;
        }
        Ok(())
    }
}

fn refuse_same(source: &Source, output: &Metadata, name: &str) -> Outcome {
    if source.is(output) {
        Err(Problem::new(name, "is the same file as the input"))
    } else {
        Ok(())
    }
}

/// A name for a descriptor that is open already, whatever it leads to.
pub(super) fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|prefix| path.starts_with(prefix))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
