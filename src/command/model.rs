//! `--model` and `-D`: reading a model or a dictionary, and coding a whole input as one message.

use std::io::Write;
use std::path::Path;

use super::error::{CommandError, Context, Result};
use super::input::InputFile;
use super::names::without_suffix;
use super::output::OutputFile;
use super::report::Reporter;
use crate::dictionary::shorten_dictionary;
use crate::error::message_about;
use crate::format::MAGIC;
use crate::internal::Input;
use crate::model::{MAX_MODEL_SIZE, MODEL_ENVELOPE};
use crate::{Dictionary, Error, Model, memory};

/// The suffix of a file that holds one packet.
pub(super) const PACKET_SUFFIX: &str = ".dhp";
pub(super) const PACKET_NEEDS_MODEL: &str = "a packet needs --model";

pub(super) fn is_packet(path: &Path) -> bool {
    without_suffix(path, PACKET_SUFFIX.as_ref()).is_some()
}

pub(super) fn read(path: &Path) -> Result<Model> {
    let mut file = InputFile::open(Some(path))?;
    let name = file.name.clone();
    read_from(&mut Input::new(&mut file), &name)
}

pub(super) fn read_from(input: &mut Input<'_>, name: &str) -> Result<Model> {
    const NOT_A_MODEL: &str = "not a model (dynhuff --train-model makes one from samples)";
    let mut bytes = Vec::new();
    let fits = input.read_to_end(&mut bytes, MAX_MODEL_SIZE);
    if !fits.map_err(|error| CommandError::of_stream(error, name, name))? {
        return Err(CommandError::new(name, NOT_A_MODEL));
    }
    Model::load(&bytes).map_err(|error| match error {
        Error::UnknownFormat => CommandError::new(name, NOT_A_MODEL),
        Error::TrailingData => CommandError::new(name, "other bytes follow the model"),
        _ => CommandError::new(name, message_about(error, "model")),
    })
}

pub(super) fn read_dictionary(path: &Path, reporter: &Reporter) -> Result<Dictionary> {
    // Only its end is used, but its ID covers all of it. A device may have no end.
    const MAX_FILE: u64 = 1 << 30;
    const MAX_KEPT: usize = 2 << 20;
    let (mut file, mut kept, mut size) = (InputFile::open(Some(path))?, Vec::new(), 0);
    let (name, stated_size) = (file.name.clone(), file.status.length);
    file.for_each_piece(|piece| {
        size += piece.len() as u64;
        if size.max(stated_size) > MAX_FILE {
            return Err(CommandError::new(&name, "a dictionary's file must have at most 1 GiB"));
        }
        if kept.len() + piece.len() > MAX_KEPT {
            let length = shorten_dictionary(&mut kept);
            kept.truncate(length);
        }
        memory::append(&mut kept, piece).map_err(|error| CommandError::new(&name, error))
    })?;
    let dictionary = Dictionary::new(&kept)
        .map_err(|error| CommandError::new(&name, message_about(error, "model")))?;
    if kept.starts_with(&MODEL_ENVELOPE.magic) && !dictionary.is_from_model() {
        reporter.note(format_args!(
            "{name}: is a damaged model, or one without --repeats, and makes a poor dictionary"
        ));
    }
    Ok(dictionary)
}

fn read_whole(input: &mut InputFile) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if !input.read_to_end(&mut bytes, usize::MAX)? {
        return Err(CommandError::new(&input.name, Error::OutOfMemory));
    }
    Ok(bytes)
}

pub(super) fn compress(
    model: &Model,
    input: &mut InputFile,
    output: &mut OutputFile,
) -> Result<()> {
    let message = read_whole(input)?;
    let packet = model.compress(&message).map_err(|error| CommandError::new(&input.name, error))?;
    output.write_all(&packet).context(&output.name)
}

/// Any bytes decode to something, so a `.dh` file is refused unless `is_forced`.
pub(super) fn decompress(
    model: &Model,
    input: &mut InputFile,
    output: &mut OutputFile,
    max_output: u64,
    is_forced: bool,
) -> Result<()> {
    let packet = read_whole(input)?;
    if packet.starts_with(&MAGIC) && !is_forced {
        let cause = "looks like a .dh file, which needs no --model (use -f to insist)";
        return Err(CommandError::new(&input.name, cause));
    }
    let limit = max_output.try_into().unwrap_or(usize::MAX);
    let message = model
        .decompress_at_most(&packet, limit)
        .map_err(|error| CommandError::new(&input.name, error))?;
    output.write_all(&message).context(&output.name)
}
