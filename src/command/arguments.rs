//! The command line of `dynhuff`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Parser};

use super::problem::Outcome;
use super::{source, weights};
use crate::{Algorithm, Escape, Format, Options};

/// Each name is also the suffix of its files.
pub(super) const FORMATS: [(&str, Format); 7] = [
    ("dh", Format::Dh),
    ("raw", Format::Raw),
    ("fgk", Format::Fgk),
    ("fgk32", Format::Fgk32),
    ("vtr", Format::Vtr),
    ("vtr32", Format::Vtr32),
    ("v", Format::V),
];
const ALGORITHMS: [(&str, Algorithm); 2] = [("vitter", Algorithm::Vitter), ("fgk", Algorithm::Fgk)];
const ESCAPES: [(&str, Escape); 2] = [("shrinking", Escape::Shrinking), ("fixed", Escape::Fixed)];

const MODES: &str = "Modes";
const CODING: &str = "Coding (a .dh file records these, so -d needs only --weights)";

/// One-pass (adaptive) Huffman coding.
///
/// Compresses each FILE to FILE.dh and keeps FILE. With no FILE, or with -, it filters standard
/// input. The exit status is 0 for success, 1 for an error and 2 for a warning.
#[derive(Parser)]
#[command(name = "dynhuff", version, args_override_self = true)]
#[command(group = ArgGroup::new("study").conflicts_with_all(["compress", "decompress", "test", "list", "rm", "format", "length"]))]
pub(super) struct Arguments {
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["test", "list"])]
    pub output: Option<PathBuf>,
    /// Overwrite files, and pass compressed data to or from a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep each input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove each input once its output is safely on disk
    #[arg(long)]
    pub rm: bool,
    /// Print no warnings and no progress
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print the sizes of each file
    #[arg(short, long)]
    pub verbose: bool,
    /// Work on independent parts with N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<u32>,
    /// The format; -d recognises all but raw, and v only by its suffix [default: dh]
    #[arg(long, value_parser = one_of(&FORMATS))]
    pub format: Option<Format>,
    /// The number of bytes to decode from raw
    #[arg(long, value_name = "N")]
    pub length: Option<u64>,
    /// Fail rather than decode more than N bytes from one input
    #[arg(long, value_name = "N")]
    max_output: Option<u64>,

    /// Compress (the default)
    #[arg(short = 'z', long, help_heading = MODES, conflicts_with_all = ["decompress", "test", "list"])]
    compress: bool,
    /// Decompress
    #[arg(short, long, alias = "uncompress", help_heading = MODES)]
    decompress: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, help_heading = MODES)]
    test: bool,
    /// Check compressed files, and list their sizes and formats
    #[arg(short, long, help_heading = MODES)]
    list: bool,
    /// Print each byte with its codeword as it is coded
    #[arg(long, group = "study", help_heading = MODES)]
    trace: bool,
    /// Print the tree that the input leaves, for Graphviz
    #[arg(long, group = "study", help_heading = MODES)]
    tree: bool,
    /// Print the size and speed of each algorithm on the input
    #[arg(long, group = "study", help_heading = MODES, conflicts_with_all = ["algorithm", "escape", "update_every", "arity", "halve_at", "fast", "best", "weights"])]
    compare: bool,
    /// Print a table for --weights, counted from the input
    #[arg(long, group = "study", help_heading = MODES)]
    train: bool,
    /// Print a completion script
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = MODES)]
    pub completions: Option<clap_complete::Shell>,

    /// Use the periodic coder, which is much faster and about as compact
    #[arg(long, help_heading = CODING, conflicts_with_all = ["best", "algorithm"])]
    fast: bool,
    /// Use the options that compress best
    #[arg(long, help_heading = CODING, conflicts_with = "arity")]
    best: bool,
    /// How the tree is updated [default: vitter]
    #[arg(long, value_parser = one_of(&ALGORITHMS), help_heading = CODING)]
    algorithm: Option<Algorithm>,
    /// How a new byte is spelled [default: shrinking]
    #[arg(long, value_parser = one_of(&ESCAPES), help_heading = CODING)]
    escape: Option<Escape>,
    /// Update the tree only on a byte's first and every Bth occurrence
    #[arg(long, value_name = "B", help_heading = CODING)]
    update_every: Option<u32>,
    /// Give each node M children: a power of two up to 256 (any M with --trace and --tree)
    #[arg(long, value_name = "M", help_heading = CODING)]
    arity: Option<u32>,
    /// Halve all weights whenever their total reaches W, at least 512
    #[arg(long, value_name = "W", help_heading = CODING)]
    halve_at: Option<u64>,
    /// Start the tree from this table; see --train
    #[arg(long, value_name = "FILE", help_heading = CODING)]
    weights: Option<PathBuf>,
}

fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value_of =
        |name: String| table.iter().find(|entry| entry.0 == name).expect("a possible value").1;
    PossibleValuesParser::new(table.iter().map(|entry| entry.0)).map(value_of)
}

pub(super) enum Mode {
    Convert(Action),
    Study(Study),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    Decompress,
    Test,
    List,
}

#[derive(Clone, Copy)]
pub(super) enum Study {
    Trace,
    Tree,
    Compare,
    Train,
}

impl Arguments {
    pub fn mode(&self) -> Mode {
        match self {
            Self { trace: true, .. } => Mode::Study(Study::Trace),
            Self { tree: true, .. } => Mode::Study(Study::Tree),
            Self { compare: true, .. } => Mode::Study(Study::Compare),
            Self { train: true, .. } => Mode::Study(Study::Train),
            Self { list: true, .. } => Mode::Convert(Action::List),
            Self { test: true, .. } => Mode::Convert(Action::Test),
            Self { decompress: true, .. } => Mode::Convert(Action::Decompress),
            _ => Mode::Convert(Action::Compress),
        }
    }

    /// At least one; `None` is standard input.
    pub fn inputs(&self) -> Vec<Option<&Path>> {
        let named = self.files.iter().map(|path| Some(path.as_path()).filter(|&path| path != "-"));
        if self.files.is_empty() { vec![None] } else { named.collect() }
    }

    /// The `-o` file, unless that is `-`.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    /// Whether this is the `--weights` file, without which no output could be decoded.
    pub fn is_table(&self, path: &Path) -> bool {
        let identity = |path: &Path| path.metadata().ok().as_ref().map(source::identity);
        self.weights
            .as_deref()
            .and_then(identity)
            .is_some_and(|table| identity(path) == Some(table))
    }

    pub fn options(&self) -> Outcome<Options> {
        let mut options = Options::new();
        if self.best {
            options.best();
        }
        // At least two, so that the output is the same on every machine.
        let all_cores = || {
            std::thread::available_parallelism().map_or(2, |cores| cores.get().clamp(2, 256) as u32)
        };
        self.algorithm
            .or(self.fast.then_some(Algorithm::Periodic))
            .map(|algorithm| options.algorithm(algorithm));
        self.escape.map(|escape| options.escape(escape));
        self.update_every.map(|count| options.update_every(count));
        self.arity.map(|arity| options.arity(arity));
        // To the library 0 means never. Here it is a limit that is too low, like 1.
        self.halve_at.map(|limit| options.halve_at(limit.max(1)));
        self.format.map(|format| options.format(format));
        self.threads
            .map(|threads| options.threads(if threads == 0 { all_cores() } else { threads }));
        self.max_output.map(|bytes| options.max_output(bytes));
        self.weights.as_deref().map(weights::read).transpose()?.map(|table| options.weights(table));
        Ok(options)
    }
}
