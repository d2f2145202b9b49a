//! A frozen model, which codes each message alone. docs/model.md specifies its file and its packets.
//!
//! Why it is fast: the context that codes a byte, and that byte, decide the next context. So a model
//! is a state machine, and each entry of its tables names the place to look next. The encoder takes
//! one look-up for a byte, and the decoder one for up to four. A model with repeats is instead the context
//! coder, frozen after it has learned some samples: see [`with_samples`].

mod decode;
mod encode;
mod file;
mod in_place;
mod packet;
mod records;
mod train;
mod with_samples;

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::contexts::Frozen;
use crate::cpu::Cpu;
use crate::envelope::Envelope;
use crate::error::require;
use crate::{Error, Result, memory};
use decode::DecodingTable;
use encode::EncodingTable;
use file::Contexts;
use in_place::InPlace;
pub use records::{ENVELOPE as MODEL_ENVELOPE, MAX_FILE_SIZE as MAX_MODEL_SIZE};
use records::{ModelFile, RATIO_SCALE};
pub use train::MAX_SAMPLE_BYTES;
use with_samples::SampleFile;
pub(crate) use with_samples::samples_as_lines;

/// A packet that starts with this byte holds the message as it is.
const STORED: u8 = 0xFF;
/// This byte is put before codewords that would start with it or with [`STORED`].
const CODED: u8 = 0xFE;

/// It does no harm to allocate this much for a message that turns out shorter.
const AMPLE_ROOM: usize = 1 << 20;

/// Huffman codes for the contexts of one kind of message, trained once on samples.
///
/// Each message is coded alone, so packets may be lost or reordered. A packet has no header, no
/// length and **no checksum**: a damaged packet, or one made with another model, decodes to wrong
/// bytes without an error. Threads can share a model.
///
/// ```
/// use dynhuff::Model;
///
/// let samples: Vec<_> = (0..500).map(|id| format!("id={id},state=ok")).collect();
/// let model = Model::train(&samples, Model::DEFAULT_MAX_SIZE)?;
/// let packet = model.compress(b"id=673,state=ok")?;
/// assert!(packet.len() <= 4);
///
/// let receivers_model = Model::load(model.save())?;
/// assert_eq!(receivers_model.decompress(&packet)?, b"id=673,state=ok");
/// # Ok::<(), dynhuff::Error>(())
/// ```
pub struct Model {
    file: Cow<'static, [u8]>,
    order: u32,
    scaled_ratio: u16,
    coder: MessageCoder,
}

enum MessageCoder {
    Tables { encoding: EncodingTable, decoding: DecodingTable, cpu: Cpu },
    InPlace(InPlace),
    Repeats(Frozen),
}

impl core::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut fields = formatter.debug_struct("Model");
        fields.field("id", &format_args!("{:08x}", self.id()));
        fields.field("size", &self.file.len()).field("order", &self.order).finish_non_exhaustive()
    }
}

/// Two models are equal if their files are.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}

impl Eq for Model {}

impl Model {
    /// A limit for the size of a model's file that suits most uses: 64 KiB.
    pub const DEFAULT_MAX_SIZE: usize = 64 << 10;

    /// Trains a model whose file has at most `max_size` bytes: at least 1,024, or 0 for
    /// [`DEFAULT_MAX_SIZE`](Self::DEFAULT_MAX_SIZE). No model is larger than 256 KiB. It needs 10
    /// samples that are not empty, and does well from a few hundred. They may add up to 1 GiB, and
    /// their order does not matter.
    pub fn train(samples: &[impl AsRef<[u8]>], max_size: usize) -> Result<Self> {
        Self::train_by(train::train, samples, max_size)
    }

    /// As [`train`](Self::train), but the model also holds samples, and a packet can repeat parts of
    /// them. That suits logs and records. If plain codes do as well, training keeps those instead.
    /// Either way the model's file can serve as a [`Dictionary`](crate::Dictionary).
    ///
    /// Later samples count for more. A packet may decode to [`MAX_EXPANSION`](crate::MAX_EXPANSION)
    /// times its size, so use [`decompress_at_most`](Self::decompress_at_most) for untrusted ones.
    pub fn train_with_repeats(samples: &[impl AsRef<[u8]>], max_size: usize) -> Result<Self> {
        Self::train_by(train::train_with_repeats, samples, max_size)
    }

    fn train_by(
        train: impl FnOnce(&[&[u8]], usize) -> Result<Vec<u8>>,
        samples: &[impl AsRef<[u8]>],
        max_size: usize,
    ) -> Result<Self> {
        require(cfg!(coder = "models"), Error::BuiltWithoutModels)?;
        let mut nonempty = memory::reserved(samples.len())?;
        nonempty.extend(samples.iter().map(AsRef::as_ref).filter(|sample| !sample.is_empty()));
        let max_size = if max_size == 0 { Self::DEFAULT_MAX_SIZE } else { max_size };
        Self::load(&train(&nonempty, max_size)?)
    }

    /// Reads a model's file. A damaged or impossible one is refused.
    pub fn load(file: &[u8]) -> Result<Self> {
        let mut model = Self::read(file, |checked| {
            let contexts = Contexts::read(&checked)?;
            Ok(MessageCoder::Tables {
                encoding: EncodingTable::new(&contexts)?,
                decoding: DecodingTable::new(&contexts)?,
                cpu: Cpu::choose(true),
            })
        })?;
        model.file = memory::copied(file)?.into();
        Ok(model)
    }

    /// As [`load`](Self::load), for where memory is scarce, such as with a file in a
    /// microcontroller's flash. The model codes straight from the file and builds no tables, so it
    /// takes a small fraction of the file's size. Its packets are the same, but it is far slower.
    /// A model that [has repeats](Self::has_repeats) saves only the copy of its file.
    pub fn load_in_place(file: &'static [u8]) -> Result<Self> {
        let model = Self::read(file, |checked| InPlace::new(checked).map(MessageCoder::InPlace))?;
        Ok(Self { file: file.into(), ..model })
    }

    /// A model that does not have its file yet.
    fn read<'a>(
        file: &'a [u8],
        of_fixed_codes: impl FnOnce(ModelFile<'a>) -> Result<MessageCoder>,
    ) -> Result<Self> {
        require(cfg!(coder = "models"), Error::BuiltWithoutModels)?;
        let fixed_codes = match SampleFile::read(file)? {
            None => file,
            Some(samples @ SampleFile { fixed_codes: [], order, scaled_ratio, .. }) => {
                let coder = MessageCoder::Repeats(samples.freeze()?);
                return Ok(Self { file: Cow::default(), order, scaled_ratio, coder });
            }
            Some(samples) => samples.fixed_codes,
        };
        let checked = ModelFile::check(fixed_codes)?;
        let ModelFile { order, scaled_ratio, .. } = checked;
        Ok(Self { file: Cow::default(), order, scaled_ratio, coder: of_fixed_codes(checked)? })
    }

    /// Whether its packets can have repeats.
    pub fn has_repeats(&self) -> bool {
        matches!(self.coder, MessageCoder::Repeats(_))
    }

    /// The model's file, which is the same on every platform.
    pub fn save(&self) -> &[u8] {
        &self.file
    }

    /// A number that two peers can compare, to check that they have the same model. It is the CRC-32
    /// with which the file ends.
    pub fn id(&self) -> u32 {
        Envelope::checksum_of(&self.file)
    }

    /// The length of the longest context.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The packets' size divided by the messages', on samples that training set aside.
    pub fn expected_ratio(&self) -> f64 {
        f64::from(self.scaled_ratio) / f64::from(RATIO_SCALE)
    }

    /// Codes one message. The packet is at most 1 byte longer.
    pub fn compress(&self, message: &[u8]) -> Result<Vec<u8>> {
        let mut packet = memory::filled(0, message.len() + 1)?;
        let size = self.compress_into(message, &mut packet)?;
        packet.truncate(size);
        Ok(packet)
    }

    /// Decodes one packet. The message is at most 8 times as long, unless the model
    /// [has repeats](Self::has_repeats).
    pub fn decompress(&self, packet: &[u8]) -> Result<Vec<u8>> {
        self.decompress_at_most(packet, usize::MAX)
    }

    /// As [`decompress`](Self::decompress), but it fails with [`Error::OutputLimit`] if the message
    /// is longer than `limit`.
    pub fn decompress_at_most(&self, packet: &[u8], limit: usize) -> Result<Vec<u8>> {
        // A packet does not state its message's size. A long one starts with little room, and gets
        // twice as much until it fits, so that the memory is in proportion to the message.
        let expansion = if self.has_repeats() { 32 } else { 8 };
        let mut room = packet.len().saturating_mul(expansion).min(packet.len().max(AMPLE_ROOM));
        loop {
            let mut message = memory::filled(0, room.min(limit))?;
            match self.decompress_into(packet, &mut message) {
                Ok(size) => {
                    message.truncate(size);
                    return Ok(message);
                }
                Err(Error::OutputTooSmall) if room >= limit => return Err(Error::OutputLimit),
                Err(Error::OutputTooSmall) => room = room.saturating_mul(2),
                Err(error) => return Err(error),
            }
        }
    }

    /// As [`compress`](Self::compress), into a buffer and without allocating. Returns the packet's
    /// size, or [`Error::OutputTooSmall`].
    pub fn compress_into(&self, message: &[u8], packet: &mut [u8]) -> Result<usize> {
        compress(message, packet, |packet| match &self.coder {
            MessageCoder::Tables { encoding, cpu, .. } => encoding.encode(message, packet, *cpu),
            MessageCoder::InPlace(in_place) => in_place.encode(message, packet),
            MessageCoder::Repeats(_) if !cfg!(coder = "contexts") => unreachable!(),
            MessageCoder::Repeats(frozen) => with_samples::encode(frozen, message, packet),
        })
    }

    /// As [`decompress`](Self::decompress), into a buffer and without allocating. Returns the
    /// message's size, or [`Error::OutputTooSmall`]. Bytes of the buffer past that size may change.
    pub fn decompress_into(&self, packet: &[u8], message: &mut [u8]) -> Result<usize> {
        let codewords = match packet {
            [STORED, stored @ ..] => {
                require(stored.len() <= message.len(), Error::OutputTooSmall)?;
                message[..stored.len()].copy_from_slice(stored);
                return Ok(stored.len());
            }
            [CODED, codewords @ ..] => codewords,
            codewords => codewords,
        };
        let size = match &self.coder {
            MessageCoder::Tables { decoding, cpu, .. } => decoding.decode(codewords, message, *cpu),
            MessageCoder::InPlace(in_place) => in_place.decode(codewords, message),
            MessageCoder::Repeats(_) if !cfg!(coder = "contexts") => unreachable!(),
            MessageCoder::Repeats(frozen) => {
                return with_samples::decode(frozen, codewords, message);
            }
        };
        size.ok_or(Error::OutputTooSmall)
    }
}

/// `encode` writes the message's codewords, and returns their size if they fit.
fn compress(
    message: &[u8],
    packet: &mut [u8],
    encode: impl FnOnce(&mut [u8]) -> Option<usize>,
) -> Result<usize> {
    let room = packet.len().min(message.len() + 1);
    let packet = &mut packet[..room];
    if let Some(size) = encode(packet) {
        if size == 0 || packet[0] < CODED {
            return Ok(size);
        }
        if size < room {
            packet.copy_within(..size, 1);
            packet[0] = CODED;
            return Ok(size + 1);
        }
    }
    require(room > message.len(), Error::OutputTooSmall)?;
    packet[0] = STORED;
    packet[1..].copy_from_slice(message);
    Ok(room)
}
