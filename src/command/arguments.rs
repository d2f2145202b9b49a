//! The command line of `dynhuff`.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Parser};

use super::alphabet::Alphabet;
use super::error::{CommandError, Result};
use super::input::SideFiles;
use super::level::{CODING_HEADING as CODING, Level};
use super::model::PACKET_SUFFIX;
use super::names::{ALGORITHMS, ESCAPES, FORMATS, suffix_of};
use super::os::files::FileIdentity;
use super::size;
use crate::{Algorithm, Escape, Format, Options};

const MODES: &str = "Modes";
const LEARNING: &str = "Watching the algorithms work";
const LOGS: &str = "Logs and live streams";
const MESSAGES: &str = "Short messages, each coded alone with a trained model";

/// A model has its own codes, and its packets have no format.
const NOT_WITH_MODELS: [&str; 23] = [
    "log",
    "append",
    "restart",
    "check_every",
    "recover",
    "tail",
    "follow",
    "test",
    "list",
    "flush",
    "threads",
    "format",
    "length",
    "analysis",
    "memory",
    "dictionary",
    "order",
    "algorithm",
    "escape",
    "update_every",
    "arity",
    "halve_at",
    "weights",
];

/// Compress or decompress files with one-pass (adaptive) Huffman coding.
///
/// dynhuff compresses each FILE to FILE.dh, and keeps FILE. If there is no FILE, or FILE is -, it
/// reads standard input and writes standard output. The exit status is 0 for success, 1 for an
/// error and 2 for a warning. "man dynhuff" explains more.
#[derive(Parser)]
#[command(name = "dynhuff", version, args_override_self = true)]
#[command(group = ArgGroup::new("analysis").conflicts_with_all(["compress", "decompress", "test", "list", "rm", "format", "length", "flush", "log", "append", "restart", "check_every", "recover", "tail", "follow"]))]
pub(super) struct Arguments {
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["test", "list"])]
    pub output: Option<PathBuf>,
    /// Overwrite existing files and allow compressed data on a terminal; with -dc, also copy input that is not compressed
    #[arg(short, long)]
    pub force: bool,
    /// Keep each input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove each input once its output is safely on disk; only the dh format has a checksum to show that it was decoded well
    #[arg(long)]
    pub rm: bool,
    /// Work on the files in each directory and its subdirectories
    #[arg(short, long)]
    pub recursive: bool,
    /// Add or remove this suffix instead of .dh
    #[arg(short = 'S', long, allow_hyphen_values = true, value_parser = OsStringValueParser::new().try_map(check_suffix))]
    suffix: Option<OsString>,
    /// Do nothing; this is gzip's flag for storing no name or time, which dynhuff never stores
    #[arg(short, long)]
    no_name: bool,
    /// Print no warnings and no progress
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print the sizes of each file, and with -l its coding options
    #[arg(short, long)]
    pub verbose: bool,
    /// Use N threads, or one for each core if N is 0
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<u32>,
    /// Write or read this file format. With -d it is needed only for raw, and for a v file whose name does not end in .v [default: dh]
    #[arg(long, value_parser = one_of(&FORMATS))]
    pub format: Option<Format>,
    /// Decode N bytes from the raw format, which does not record its length
    #[arg(long, value_name = "N")]
    pub length: Option<u64>,
    /// Fail rather than decode more than N bytes from one input
    #[arg(long, value_name = "N", value_parser = size::parse)]
    max_output: Option<u64>,
    /// Fail rather than decode more than N frames, or parts of frames, from one input
    #[arg(long, value_name = "N")]
    max_frames: Option<u64>,
    /// Keep the coder within SIZE, such as 256K, and at least 32K; with -d, refuse data that needs more
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    memory: Option<u64>,

    /// Compress (the default)
    #[arg(short = 'z', long, help_heading = MODES, conflicts_with_all = ["decompress", "test", "list"])]
    compress: bool,
    /// Decompress
    #[arg(short, long, alias = "uncompress", help_heading = MODES)]
    decompress: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, help_heading = MODES)]
    test: bool,
    /// Check compressed files or models, and list their sizes and formats
    #[arg(short, long, help_heading = MODES)]
    list: bool,
    /// Count the bytes of the input, and print a table for --weights
    #[arg(long, group = "analysis", help_heading = MODES)]
    train: bool,
    /// Print a script that lets SHELL complete these options
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = MODES)]
    pub completions: Option<clap_complete::Shell>,

    /// Keep a service's log in FILE; this means --repeats --flush --append --restart 1M -o FILE
    #[arg(long, value_name = "FILE", help_heading = LOGS, conflicts_with_all = ["output", "stdout", "decompress", "test", "list"])]
    log: Option<PathBuf>,
    /// Send what has been read whenever the input pauses, for a live stream
    #[arg(long, help_heading = LOGS)]
    pub flush: bool,
    /// Lock the -o file and add to it, after finishing what a crash has left unfinished
    #[arg(long, help_heading = LOGS, conflicts_with_all = ["stdout", "decompress", "test", "list"])]
    pub append: bool,
    /// Start a new frame at the first line feed or flush after each SIZE bytes of input
    #[arg(long, value_name = "SIZE", value_parser = size::parse, help_heading = LOGS)]
    restart: Option<u64>,
    /// Give a flush a checksum after each SIZE bytes of output; 0 means every flush [default: 2K]
    #[arg(long, value_name = "SIZE", value_parser = size::parse, help_heading = LOGS)]
    check_every: Option<u64>,
    /// With -d or -t, go on after damage, and name each range that is skipped
    #[arg(long, help_heading = LOGS, conflicts_with_all = ["list", "length"])]
    pub recover: bool,
    /// With -dc, write only the last N lines
    #[arg(long, value_name = "N", help_heading = LOGS, conflicts_with_all = ["list", "test", "length", "rm"])]
    pub tail: Option<u64>,
    /// With -dc, wait for more, also after a crash or a rotation; this implies --recover
    #[arg(long, help_heading = LOGS, conflicts_with_all = ["list", "test", "length", "rm", "output"])]
    pub follow: bool,

    /// Print each byte of the input with the bits that are sent for it
    #[arg(long, group = "analysis", help_heading = LEARNING)]
    trace: bool,
    /// Print the tree at the end of the input, for Graphviz to draw
    #[arg(long, group = "analysis", help_heading = LEARNING)]
    tree: bool,
    /// With --tree, print the tree after each step
    #[arg(long, help_heading = LEARNING)]
    steps: bool,
    /// With --trace or --tree, code the characters in LIST instead of the 256 bytes; for example a-z, or a,b,0-9
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = Alphabet::parse, help_heading = LEARNING)]
    pub alphabet: Option<Alphabet>,
    /// Print the size and speed of each algorithm on the input
    #[arg(long, group = "analysis", help_heading = LEARNING, conflicts_with_all = ["repeats", "dictionary", "memory", "order", "algorithm", "escape", "update_every", "arity", "halve_at", "weights"])]
    compare: bool,

    #[command(flatten)]
    level: Level,
    /// Also code strings that have come before, which suits logs and records; this works with --train-model too
    #[arg(long, help_heading = CODING, conflicts_with = "model")]
    pub repeats: bool,
    /// Start from the bytes of FILE, or from a model that was trained with --repeats; this implies --repeats. Of several, the last compresses, and any can decompress
    #[arg(short = 'D', long, value_name = "FILE", help_heading = CODING)]
    pub dictionary: Vec<PathBuf>,
    /// Predict each byte from the N bytes before it, 0 to 3; the options below need an order of 0, and no repeats
    #[arg(long, value_name = "N", help_heading = CODING)]
    order: Option<u32>,
    /// Update the code with this algorithm [default: vitter]
    #[arg(long, value_parser = one_of(&ALGORITHMS), help_heading = CODING)]
    algorithm: Option<Algorithm>,
    /// Send a new byte as its index in a list of the unseen bytes (shrinking), or in the whole alphabet (fixed) [default: shrinking]
    #[arg(long, value_parser = one_of(&ESCAPES), help_heading = CODING)]
    escape: Option<Escape>,
    /// Update the tree only on a byte's first and every Bth occurrence
    #[arg(long, value_name = "B", help_heading = CODING)]
    update_every: Option<u32>,
    /// Give each node M children, up to 256; M must be a power of two, except with --trace and --tree
    #[arg(long, value_name = "M", help_heading = CODING)]
    arity: Option<u32>,
    /// Halve all weights whenever their total reaches W, which must be at least 512 for bytes
    #[arg(long, value_name = "W", help_heading = CODING)]
    halve_at: Option<u64>,
    /// Start with the weights in this table, which --train can make
    #[arg(long, value_name = "FILE", help_heading = CODING)]
    pub weights: Option<PathBuf>,

    /// Train a model on the inputs, each of which is a sample, and write it to the -o file
    #[arg(long, help_heading = MESSAGES, conflicts_with_all = NOT_WITH_MODELS, conflicts_with_all = ["compress", "decompress", "rm", "model"])]
    train_model: bool,
    /// With --train-model, take each line as a sample
    #[arg(long, help_heading = MESSAGES)]
    pub lines: bool,
    /// With --train-model, make a model of at most this size [default: 65536]
    #[arg(long, value_name = "BYTES", value_parser = size::parse, help_heading = MESSAGES)]
    pub max_size: Option<u64>,
    /// Code each input as one message with this model; the result has no header and no checksum
    #[arg(long, value_name = "MODEL", help_heading = MESSAGES, conflicts_with_all = NOT_WITH_MODELS)]
    pub model: Option<PathBuf>,
}

fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = table.iter().map(|(name, _)| *name);
    PossibleValuesParser::new(names).map(|given: String| {
        let (_, value) = table.iter().find(|(name, _)| *name == given).expect("a possible value");
        *value
    })
}

fn check_suffix(suffix: OsString) -> std::result::Result<OsString, &'static str> {
    if suffix.is_empty() || suffix.to_string_lossy().contains(path::is_separator) {
        return Err("a suffix cannot be empty, or have a slash in it");
    }
    Ok(suffix)
}

pub(super) enum Mode {
    Convert(Action),
    Analyse(Analysis),
    TrainModel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    Decompress,
    Test,
    List,
}

#[derive(Clone, Copy)]
pub(super) enum Analysis {
    Trace,
    Tree,
    TreeAfterEachStep,
    Compare,
    Train,
}

/// The distance between restarts with `--log`. They then add a few percent to its size.
const LOG_RESTART: u64 = 1 << 20;

impl Arguments {
    pub fn with_implied_flags(mut self) -> Self {
        if let Some(path) = self.log.take() {
            (self.repeats, self.flush, self.append, self.output) = (true, true, true, Some(path));
            self.restart.get_or_insert(LOG_RESTART);
        }
        self.recover |= self.follow;
        // A part of a file must not take the name of the whole.
        self.stdout |= self.output.is_none() && (self.follow || self.tail.is_some());
        self
    }

    pub fn mode(&self) -> Mode {
        match self {
            Self { trace: true, .. } => Mode::Analyse(Analysis::Trace),
            Self { tree: true, steps: true, .. } => Mode::Analyse(Analysis::TreeAfterEachStep),
            Self { tree: true, .. } => Mode::Analyse(Analysis::Tree),
            Self { compare: true, .. } => Mode::Analyse(Analysis::Compare),
            Self { train: true, .. } => Mode::Analyse(Analysis::Train),
            Self { train_model: true, .. } => Mode::TrainModel,
            Self { list: true, .. } => Mode::Convert(Action::List),
            Self { test: true, .. } => Mode::Convert(Action::Test),
            Self { decompress: true, .. } => Mode::Convert(Action::Decompress),
            _ => Mode::Convert(Action::Compress),
        }
    }

    /// The `-o` file, unless that is `-`.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    pub fn wants_standard_output(&self) -> bool {
        self.stdout || self.output.as_deref() == Some(Path::new("-"))
    }

    /// The suffix of a compressed file.
    pub fn suffix(&self) -> OsString {
        match &self.suffix {
            Some(suffix) => suffix.clone(),
            None if self.model.is_some() => PACKET_SUFFIX.into(),
            None => suffix_of(self.format.unwrap_or(Format::Dh)),
        }
    }

    pub fn side_files(&self) -> SideFiles {
        let dictionaries = self.dictionary.iter().map(|path| (path, "the dictionary"));
        let model = self.model.iter().map(|path| (path, "the model"));
        let weights = self.weights.iter().map(|path| (path, "the table of weights"));
        let named = model.chain(dictionaries).chain(weights);
        let existing = named
            .filter_map(|(path, description)| Some((FileIdentity::of_path(path)?, description)));
        SideFiles(existing.collect())
    }

    /// Every option but the table of weights and the dictionary, which have to be read from their files.
    pub fn options(&self) -> Result<Options> {
        if !self.train_model && (self.lines || self.max_size.is_some()) {
            return Err(CommandError::usage("--lines and --max-size are for --train-model"));
        }
        if self.steps && !self.tree {
            return Err(CommandError::usage("--steps works only with --tree"));
        }
        if self.alphabet.is_some() && !self.trace && !self.tree {
            return Err(CommandError::usage("--alphabet works only with --trace and --tree"));
        }
        if self.append && self.output_file().is_none() {
            return Err(CommandError::usage("--append needs a file, which -o names"));
        }
        if (self.recover || self.tail.is_some()) && !self.decompress && !self.test {
            return Err(CommandError::usage(
                "--recover, --tail and --follow are for reading, with -d",
            ));
        }
        let mut options = self.options_of_level()?;
        options.repeats(self.repeats).restart(self.restart.unwrap_or(0)).recover(self.recover);
        if let Some(bytes) = self.check_every {
            options.check_every(bytes);
        }
        if let Some(bytes) = self.memory {
            // To the library, 0 means no limit. Here it is a limit that is too low, as 1 is.
            options.memory(bytes.max(1).try_into().unwrap_or(usize::MAX));
        }
        if let Some(order) = self.order {
            options.order(order);
        }
        if let Some(algorithm) = self.algorithm {
            options.algorithm(algorithm);
        }
        if let Some(escape) = self.escape {
            options.escape(escape);
        }
        if let Some(count) = self.update_every {
            options.update_every(count);
        }
        if let Some(arity) = self.arity {
            options.arity(arity);
        }
        if let Some(limit) = self.halve_at {
            // To the library, 0 means never. Here it is a limit that is too low, as 1 is.
            options.halve_at(limit.max(1));
        }
        if let Some(format) = self.format {
            options.format(format);
        }
        if let Some(threads) = self.threads {
            options.threads(if threads == 0 { thread_for_each_core() } else { threads });
        }
        if let Some(bytes) = self.max_output {
            options.max_output(bytes);
        }
        if let Some(count) = self.max_frames {
            options.max_frames(count);
        }
        Ok(options)
    }

    fn options_of_level(&self) -> Result<Options> {
        let mut options = Options::new();
        match self.level {
            Level::Fast if self.algorithm.is_some_and(|chosen| chosen != Algorithm::Periodic) => {
                return Err(CommandError::usage(
                    "--fast and -1 to -3 mean --algorithm periodic, and cannot be used with another",
                ));
            }
            Level::Fast if self.order.is_some_and(|order| order > 0) => {
                return Err(CommandError::usage(
                    "--fast and -1 to -3 cannot be used with an --order above 0",
                ));
            }
            Level::Fast if self.repeats || !self.dictionary.is_empty() => {
                return Err(CommandError::usage(
                    "--fast and -1 to -3 cannot be used with --repeats or -D, nor with --log",
                ));
            }
            Level::Best if self.arity.is_some() => {
                return Err(CommandError::usage("--best and -7 to -9 cannot be used with --arity"));
            }
            Level::Fast => _ = options.algorithm(Algorithm::Periodic),
            Level::Best => _ = options.best(),
            Level::Normal => {}
        }
        Ok(options)
    }
}

/// At least two, so that the output is the same on every machine.
fn thread_for_each_core() -> u32 {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    cores.clamp(2, 256) as u32
}
