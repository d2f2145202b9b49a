//! An output. A file is written under a temporary name, and is renamed only when it is complete.

use std::collections::HashSet;
use std::fs::{File, FileTimes, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, SeekFrom};
use std::path::{Path, PathBuf};

use super::descriptor::Descriptor;
use super::error::{CommandError, Context, Result, describe_skipped};
use super::input::{InputFile, SideFiles};
use super::names::printable;
use super::os::descriptors::{self, NamedDescriptor};
use super::os::files::{self, Access, FileIdentity, FileKind, FileStatus};
use super::report::Reporter;
use super::temporary::TemporaryName;
use crate::internal::{Sink, locks};
use crate::{Error, Options, Skipped};

const EXISTS: &str = "already exists (use -f to overwrite it)";

/// The files that an output must not be. Every way to open an output checks them.
#[derive(Default)]
pub(super) struct ProtectedFiles {
    pub inputs: HashSet<FileIdentity>,
    /// Outputs whose inputs have been removed.
    pub only_copies: HashSet<FileIdentity>,
    pub side_files: SideFiles,
}

impl ProtectedFiles {
    /// For inputs that are not open yet. A path of `None` is standard input.
    pub fn of_paths<'a>(
        paths: impl IntoIterator<Item = &'a Option<PathBuf>>,
        side_files: SideFiles,
    ) -> Self {
        let inputs = paths.into_iter().filter_map(|path| InputFile::identity_of(path.as_deref()));
        Self { inputs: inputs.collect(), only_copies: HashSet::new(), side_files }
    }

    fn check(&self, output: &FileStatus, name: &str) -> Result<()> {
        let Some(identity) = output.identity else { return Ok(()) };
        if let Some(description) = self.side_files.describe(Some(identity)) {
            return Err(CommandError::new(name, format!("is {description}")));
        }
        if self.inputs.contains(&identity) {
            return Err(CommandError::new(name, "is the same file as the input"));
        }
        if self.only_copies.contains(&identity) {
            return Err(CommandError::new(name, "is the output of an input that has been removed"));
        }
        Ok(())
    }
}

/// How to create a file.
#[derive(Clone, Copy, Default)]
pub(super) struct CreateOptions {
    pub overwrites: bool,
    /// Only the owner can read the file until [`OutputFile::copy_access`].
    pub is_private: bool,
    /// A new file gets its own name at once, so that it can be read as it grows, and it is kept
    /// after an error. A file that replaces another still waits until it is complete.
    pub is_live: bool,
}

pub(super) struct OutputFile {
    pub name: String,
    /// A byte that is patched counts once.
    pub bytes_written: u64,
    /// Counted from where we began to write.
    position: i64,
    /// `None` discards what is written.
    descriptor: Option<Descriptor>,
    rename: Option<PendingRename>,
}

struct PendingRename {
    temporary: TemporaryName,
    destination: PathBuf,
    overwrites: bool,
}

impl OutputFile {
    pub fn discarding() -> Self {
        Self {
            name: "nowhere".into(),
            bytes_written: 0,
            position: 0,
            descriptor: None,
            rename: None,
        }
    }

    fn of(file: File, name: String) -> Self {
        Self { name, descriptor: Some(Descriptor(file)), ..Self::discarding() }
    }

    pub fn standard(protected: &ProtectedFiles) -> Result<Self> {
        let name = "standard output";
        let file = descriptors::standard_output().context(name)?;
        protected.check(&FileStatus::of(&file).context(name)?, name)?;
        Ok(Self::of(file, name.into()))
    }

    /// The file at `path`, or else standard output.
    pub fn file_or_standard(
        path: Option<&Path>,
        protected: &ProtectedFiles,
        overwrites: bool,
    ) -> Result<Self> {
        match path {
            Some(path) => Self::create(
                path,
                protected,
                CreateOptions { overwrites, ..CreateOptions::default() },
            ),
            None => Self::standard(protected),
        }
    }

    /// Checks standard output against every input, before anything is written to it.
    pub fn check_standard(protected: &ProtectedFiles) -> Result<()> {
        Self::standard(protected)?.finish(false)
    }

    pub fn create(path: &Path, protected: &ProtectedFiles, options: CreateOptions) -> Result<Self> {
        let name = printable(path);
        let existing = FileStatus::of_path(path).ok();
        if let Some(existing) = &existing {
            protected.check(existing, &name)?;
            if existing.kind == FileKind::Directory {
                return Err(CommandError::new(name, "is a directory"));
            }
        }

        // A descriptor, a device or a FIFO is written to, and is never replaced.
        if let Some(descriptor) = NamedDescriptor::of(path) {
            return Ok(Self::of(descriptor.open_to_write(path).context(&name)?, name));
        }
        if let Some(existing) = &existing
            && !existing.is_regular()
        {
            if existing.kind == FileKind::Disk && !options.overwrites {
                return Err(CommandError::new(name, EXISTS));
            }
            return Ok(Self::of(OpenOptions::new().write(true).open(path).context(&name)?, name));
        }

        let is_taken = match path.symlink_metadata() {
            Ok(_) => true,
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => return Err(error).context(name),
        };
        if is_taken && !options.overwrites {
            return Err(CommandError::new(name, EXISTS));
        }
        if options.is_live && !is_taken {
            let file = files::create_new(path, options.is_private).context(&name)?;
            // This only tells others that it is being written.
            _ = locks::try_lock(&file);
            return Ok(Self::of(file, name));
        }
        let (temporary, file) =
            TemporaryName::create_beside(path, options.is_private).context(&name)?;
        let rename =
            PendingRename { temporary, destination: path.into(), overwrites: options.overwrites };
        Ok(Self { rename: Some(rename), ..Self::of(file, name) })
    }

    /// Locks a file to append to, and repairs its end.
    pub fn append(
        path: &Path,
        protected: &ProtectedFiles,
        options: &Options,
        reporter: &Reporter,
    ) -> Result<Self> {
        let name = printable(path);
        if let Ok(existing) = FileStatus::of_path(path) {
            protected.check(&existing, &name)?;
            if !existing.is_regular() {
                return Self::create(path, protected, CreateOptions::default());
            }
        }
        let (file, repair) = match crate::io::append(path, options) {
            Err(error) if Error::from_io(&error) == Some(Error::UnknownFormat) => {
                return Err(CommandError::new(
                    name,
                    "is not a .dh file, so nothing is appended to it",
                ));
            }
            result => result.context(&name)?,
        };
        if repair.dropped > 0 {
            reporter.note(format_args!("{name}: dropped a torn end of {} bytes", repair.dropped));
        }
        if repair.was_unfinished {
            reporter.note(format_args!("{name}: finished its last frame, which was unfinished"));
        }
        if let Some(Skipped {
            cause: Error::DictionaryRequired(id) | Error::DictionaryMismatch(id),
            ..
        }) = repair.damage
        {
            reporter.note(format_args!(
                "{name}: a frame stays unfinished, since it needs the dictionary with ID {id:08x}; \
                 read the file with that and --recover"
            ));
        } else if let Some(damage) = repair.damage {
            let damage = describe_skipped(damage);
            reporter.note(format_args!(
                "{name}: is damaged, and can be read on only with --recover ({damage})"
            ));
        }
        Ok(Self::of(file, name))
    }

    fn file(&self) -> Option<&File> {
        self.descriptor.as_ref().map(|descriptor| &descriptor.0)
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_some_and(File::is_terminal)
    }

    pub fn is_pipe(&self) -> bool {
        let Some(file) = self.file() else { return false };
        FileStatus::of(file).is_ok_and(|status| status.kind == FileKind::Pipe)
    }

    /// Whether this is a new file that [`finish`](Self::finish) will give its name.
    pub fn is_temporary(&self) -> bool {
        self.rename.is_some()
    }

    /// If the original's rights are not known, the file stays private.
    pub fn copy_access(&self, original: impl FnOnce() -> io::Result<Access>) {
        if let Some(file) = self.file()
            && self.is_temporary()
            && let Ok(access) = original()
        {
            access.copy_to(file);
        }
    }

    /// Not every file system keeps times, so a failure is ignored.
    pub fn copy_times(&self, original: &FileStatus) {
        if let Some(file) = self.file()
            && self.is_temporary()
            && let (Some(accessed), Some(modified)) = (original.accessed, original.modified)
        {
            _ = file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
        }
    }

    /// Closes the file and gives it its name. With `syncs`, both are on disk when this returns.
    pub fn finish(self, syncs: bool) -> Result<()> {
        let Self { name, descriptor, rename, .. } = self;
        let Some(Descriptor(file)) = descriptor else { return Ok(()) };
        if syncs {
            files::sync(&file).context(&name)?;
        }
        files::close(file).context(&name)?;

        let Some(PendingRename { temporary, destination, overwrites }) = rename else {
            return Ok(());
        };
        match temporary.rename_to(&destination, overwrites) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                return Err(CommandError::new(name, EXISTS));
            }
            result => result.context(&name)?,
        }
        if syncs {
            files::sync_folder(files::folder_of(&destination)).context(&name)?;
        }
        Ok(())
    }
}

impl Sink for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = match &mut self.descriptor {
            Some(descriptor) => descriptor.write(bytes)?,
            None => bytes.len(),
        };
        self.position += count as i64;
        self.bytes_written = self.bytes_written.max(self.position as u64);
        Ok(count)
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let descriptor = self.descriptor.as_mut().ok_or(ErrorKind::NotSeekable)?;
        // A file that we have made ourselves does not append.
        if self.rename.is_none() && descriptors::may_append(&descriptor.0)? {
            return Err(ErrorKind::NotSeekable.into());
        }
        let before = descriptor.seek(SeekFrom::Current(0))?;
        let after = descriptor.seek(target)?;
        self.position += after as i64 - before as i64;
        Ok(after)
    }
}

/// For the modes that have their whole output at hand, or print text.
impl io::Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Sink::write(self, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
