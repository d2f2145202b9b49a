//! The table that `-l` prints, and the frames' options that `-lv` adds to it.

use std::io::{self, SeekFrom};
use std::path::PathBuf;

use super::error::Result;
use super::input::InputFile;
use super::names::{ALGORITHMS, ESCAPES, FORMATS, name_in, printable};
use super::report::print;
use crate::format::{Header, Parser};
use crate::internal::Source;
use crate::method::{Method, Request};
use crate::{Format, Halving, Model, Options};

/// A file may be any number of frames, but only this many different headers are listed.
const MAX_HEADERS: usize = 16;

pub(super) fn print_heading() -> Result<()> {
    print_columns(["compressed", "uncompressed", "ratio", "format", "name"])
}

pub(super) fn print_row(input: &InputFile, uncompressed: u64, format: Format) -> Result<()> {
    print_columns([
        &input.bytes_read.to_string(),
        &uncompressed.to_string(),
        &percentage(input.bytes_read, uncompressed),
        name_in(&FORMATS, format),
        &input.name,
    ])
}

pub(super) fn print_model(input: &InputFile, model: &Model) -> Result<()> {
    print_columns([&model.save().len().to_string(), "-", "-", "model", &input.name])?;
    let repeats = if model.has_repeats() { " with repeats" } else { "" };
    print(format!("{:>14}order {}{repeats}, ID {:08x}\n", "", model.order(), model.id()))
}

pub(super) fn print_dictionaries(paths: &[PathBuf], options: &Options) -> Result<()> {
    for (path, dictionary) in
        paths.iter().zip(options.older_dictionaries.0.iter().chain(&options.dictionary))
    {
        print_columns(["-", "-", "-", "dict", &printable(path)])?;
        print(format!("{:>14}ID {:08x}\n", "", dictionary.id()))?;
    }
    Ok(())
}

fn print_columns([compressed, uncompressed, ratio, format, name]: [&str; 5]) -> Result<()> {
    print(format!("{compressed:>12} {uncompressed:>13} {ratio:>7}  {format:<6}  {name}\n"))
}

pub(super) fn percentage(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

/// Prints the coding options as the flags that would give them, one line for each header.
pub(super) fn print_options(format: Format, headers: &[Header]) -> Result<()> {
    if let Some(algorithm) = format.legacy_algorithm() {
        return print(describe(&Header {
            method: Method::legacy(algorithm),
            table: None,
            dictionary: None,
        }));
    }
    print(headers.iter().map(describe).collect::<String>())
}

fn describe(header: &Header) -> String {
    let mut flags = match header.method {
        Method::Tree(_) => describe_tree(header.method.request(), header.table),
        Method::Periodic { .. } => "--algorithm periodic".into(),
        Method::Contexts(parameters) => format!("--order {}", parameters.order),
    };
    if header.method.has_repeats() {
        flags += " --repeats";
    }
    if let Some(memory) = header.method.memory_limit() {
        flags += &format!(" --memory {memory}");
    }
    if let Some(id) = header.dictionary {
        flags += &format!(" --dictionary (one with ID {id:08x})");
    }
    format!("{:>14}{flags}\n", "")
}

fn describe_tree(request: Request, table: Option<u32>) -> String {
    let Request { algorithm, escape, update_every, arity, halve_at, halving, .. } = request;
    let (algorithm, escape) = (name_in(&ALGORITHMS, algorithm), name_in(&ESCAPES, escape));
    let mut line = format!("--algorithm {algorithm} --escape {escape}");
    if update_every != 1 {
        line += &format!(" --update-every {update_every}");
    }
    if arity != 2 {
        line += &format!(" --arity {arity}");
    }
    if halve_at != 0 {
        line += &format!(" --halve-at {halve_at}");
    }
    if halving == Halving::Lzhuf {
        line += " (by LZHUF's rule)";
    }
    if let Some(checksum) = table {
        line += &format!(" --weights (a table with CRC-32 {checksum:08x})");
    }
    line
}

/// Passes an input through, and notes the headers of its frames on the way.
pub(super) struct HeaderScanner<'a> {
    input: &'a mut InputFile,
    /// `None` if the headers are not wanted, or the input has stopped being frames.
    parser: Option<Parser>,
    pub headers: Vec<Header>,
}

impl<'a> HeaderScanner<'a> {
    pub fn new(input: &'a mut InputFile, is_wanted: bool) -> Self {
        Self { input, parser: is_wanted.then(|| Parser::new(false)), headers: Vec::new() }
    }

    fn scan(&mut self, mut bytes: &[u8]) {
        while let Some(parser) = &mut self.parser {
            let has_ended = parser.skip_part(&mut bytes);
            let is_new = parser.parts_begun > 0 && !self.headers.contains(&parser.header);
            if is_new && self.headers.len() < MAX_HEADERS {
                self.headers.push(parser.header);
            }
            match has_ended {
                Ok(true) => {}
                Ok(false) => return,
                // It is for the decoder to say what is wrong, if anything is.
                Err(_) => self.parser = None,
            }
        }
    }
}

impl Source for HeaderScanner<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.scan(&buffer[..count]);
        Ok(count)
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.input.seek(target)
    }

    fn has_paused(&mut self) -> bool {
        self.input.has_paused()
    }
}
