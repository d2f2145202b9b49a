//! A dictionary: the bytes that a stream starts from, and what the context coder has learned of them.

use alloc::vec::Vec;
use core::fmt;

use crate::checksum::{crc32, suffix_for_crc32};
use crate::contexts::{ContextCoder, MAX_WINDOW};
use crate::memory::{self, Boxed, Shared, TryClone};
use crate::method::ContextParameters;
use crate::{Result, envelope, model};

/// Bytes that both sides of a stream start from, so that it is small from its first line.
///
/// A dictionary is learned when the first stream starts from it, and later streams copy the result.
/// Its clones share all of that, also between threads.
///
/// ```
/// use dynhuff::{Dictionary, Error, Options};
///
/// let dictionary = Dictionary::new(b"GET /index.html HTTP/1.1\nGET /logo.png HTTP/1.1\n")?;
/// let mut options = Options::new();
/// options.dictionary(&dictionary);
///
/// let frame = dynhuff::compress(b"GET /logo.png HTTP/1.1\n", &options)?;
/// assert_eq!(dynhuff::decompress(&frame, &options)?, b"GET /logo.png HTTP/1.1\n");
/// let without = dynhuff::decompress(&frame, &Options::new());
/// assert_eq!(without, Err(Error::DictionaryRequired(dictionary.id())));
/// # Ok::<(), dynhuff::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary(Shared<Inner>);

struct Inner {
    id: u32,
    content: Vec<u8>,
    is_from_model: bool,
    cache: Cache,
}

impl Dictionary {
    /// Makes a dictionary from any bytes, of which the last 1 MiB are used. The file of a model from
    /// [`Model::train_with_repeats`](crate::Model::train_with_repeats) stands for its samples.
    pub fn new(file: &[u8]) -> Result<Self> {
        // Every file that ends with its own CRC has the same CRC, so there the stored one is the ID.
        let (bytes, id, samples) = match file.split_last_chunk() {
            Some((bytes, &stored)) if crc32(bytes) == u32::from_le_bytes(stored) => {
                (bytes, u32::from_le_bytes(stored), model::samples_as_lines(file)?)
            }
            _ => (file, crc32(file), None),
        };
        let is_from_model = samples.is_some();
        let content = match samples {
            Some(lines) => lines,
            None => memory::copied(&bytes[bytes.len().saturating_sub(MAX_WINDOW)..])?,
        };
        memory::share(Inner { id, content, is_from_model, cache: Cache::default() }).map(Self)
    }

    /// The number by which a frame names this dictionary. It is the CRC-32 of its file. If the file
    /// ends with the CRC-32 of the rest, as a model's does, it is that one.
    pub fn id(&self) -> u32 {
        self.0.id
    }

    /// Whether it is made of a model's samples. Any other file is taken as plain bytes. That includes
    /// a damaged model and one that was trained without repeats, which make poor dictionaries.
    pub fn is_from_model(&self) -> bool {
        self.0.is_from_model
    }

    /// A context coder that has learned the dictionary, and nothing else.
    pub(crate) fn learned(
        &self,
        parameters: ContextParameters,
        simd: bool,
    ) -> Result<Boxed<ContextCoder>> {
        if let Some(learned) = self.0.cache.get((parameters, simd)) {
            return Boxed::of(learned.try_clone()?);
        }
        let mut contexts = ContextCoder::new(parameters, simd)?;
        contexts.learn_dictionary(&self.0.content)?;
        self.0.cache.insert((parameters, simd), &contexts)?;
        Ok(contexts)
    }
}

/// Rewrites the start of a dictionary's file, so that little more than 1 MiB of it gives the same
/// dictionary, and returns that length. This also holds if more bytes are then appended, so a file of
/// any size can be read in pieces.
pub fn shorten_dictionary(file: &mut [u8]) -> usize {
    // The start tells a model from other bytes, and the end may be a checksum.
    const KEPT_AT_START: usize = envelope::HEADER_SIZE;
    const KEPT_AT_END: usize = MAX_WINDOW + 4;
    const LENGTH: usize = KEPT_AT_START + 4 + KEPT_AT_END;
    if file.len() <= LENGTH {
        return file.len();
    }
    let end = file.len() - KEPT_AT_END;
    let stand_in = suffix_for_crc32(&file[..KEPT_AT_START], crc32(&file[..end]));
    file[KEPT_AT_START..][..4].copy_from_slice(&stand_in);
    file.copy_within(end.., KEPT_AT_START + 4);
    LENGTH
}

impl TryClone for Dictionary {
    fn try_clone(&self) -> Result<Self> {
        Ok(self.clone())
    }
}

/// A list that can be copied without aborting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dictionaries(pub Vec<Dictionary>);

impl TryClone for Dictionaries {
    fn try_clone(&self) -> Result<Self> {
        memory::copied(&self.0).map(Self)
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id() && self.0.content == other.0.content
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = format_args!("{:08x}", self.id());
        formatter.debug_struct("Dictionary").field("id", &id).finish_non_exhaustive()
    }
}

/// The parameters, and whether vector instructions are used.
type Key = (ContextParameters, bool);

cfg_select! {
    small => {
        /// A cache would double a stream's memory, so there is none.
        #[derive(Default)]
        struct Cache {}

        impl Cache {
            fn get(&self, _: Key) -> Option<Shared<ContextCoder>> {
                None
            }

            fn insert(&self, _: Key, _: &ContextCoder) -> Result<()> {
                Ok(())
            }
        }
    }
    _ => {
        /// The coders that have learned the dictionary, oldest first. Nothing waits for the lock, since
        /// a forked child may have inherited it from a thread that it does not have.
        #[derive(Default)]
        struct Cache(spin::RwLock<Vec<(Key, Shared<ContextCoder>)>>);

        impl Cache {
            /// A decoder's parameters come from the frames, so there must be limits.
            const MAX_ENTRIES: usize = 64;
            const MAX_BYTES: usize = 160 << 20;

            fn get(&self, key: Key) -> Option<Shared<ContextCoder>> {
                let entries = self.0.try_read()?;
                let (_, learned) = entries.iter().find(|(other, _)| *other == key)?;
                Some(learned.clone())
            }

            fn insert(&self, key: Key, learned: &ContextCoder) -> Result<()> {
                let copy = memory::share(learned.try_clone()?)?;
                let Some(mut entries) = self.0.try_write() else { return Ok(()) };
                if entries.iter().any(|(other, _)| *other == key) {
                    return Ok(());
                }
                memory::push(&mut entries, (key, copy))?;
                let mut bytes: usize = entries.iter().map(|(_, entry)| entry.largest_size()).sum();
                while entries.len() > Self::MAX_ENTRIES || bytes > Self::MAX_BYTES {
                    let (_, oldest) = entries.remove(0);
                    bytes -= oldest.largest_size();
                }
                Ok(())
            }
        }
    }
}
