//! A frame's header: magic number, version and options.

use super::septet;
use crate::checksum::Crc32;
use crate::error::require;
use crate::format::buffers::FieldBuffer;
use crate::method::{ALGORITHMS, BYTE_ALPHABET, ESCAPES, HALVINGS, Method, Request};
use crate::{Algorithm, Dictionary, Error, Escape, MAX_ORDER, MIN_MEMORY, Options, Result};

pub const MAGIC: [u8; 4] = [0x89, b'D', b'H', b'F'];
const VERSION: u8 = 1;

const END_OF_OPTIONS: u8 = 0;
const ALGORITHM: u8 = 1;
const ESCAPE: u8 = 2;
const UPDATE_EVERY: u8 = 3;
const ARITY: u8 = 4;
const HALVE_AT: u8 = 5;
const TABLE: u8 = 6;
const HALVING: u8 = 7;
const ORDER: u8 = 8;
const REPEATS: u8 = 9;
const MEMORY: u8 = 10;
const DICTIONARY: u8 = 11;
const LAST_OPTION: u8 = DICTIONARY;

/// The periodic coder has a second number, which makes release 1.0 refuse blocks with segments.
const PERIODIC_WITH_SEGMENTS: u64 = 3;

const MAX_VALUE_SEPTETS: usize = 10;

/// Each option comes at most once.
pub(super) const MAX_HEADER: usize =
    MAGIC.len() + 2 + LAST_OPTION as usize * (2 + MAX_VALUE_SEPTETS);

pub(super) type HeaderBytes = FieldBuffer<MAX_HEADER>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Header {
    pub method: Method,
    /// The `table_id` of the weights that the tree starts from.
    pub table: Option<u32>,
    /// The ID of the dictionary that the contexts start from.
    pub dictionary: Option<u32>,
}

fn table_id(weights: &[u64]) -> u32 {
    let mut checksum = Crc32::default();
    for &weights in weights.as_chunks::<16>().0 {
        checksum.update(weights.map(u64::to_le_bytes).as_flattened());
    }
    checksum.finalize()
}

/// The checksum of a part before its first byte. It covers the header and the part's number, so
/// that parts cannot be dropped or reordered unnoticed.
pub(super) fn start_checksum(header: &HeaderBytes, part: u64) -> Crc32 {
    let mut checksum = Crc32::default();
    checksum.update(header.bytes());
    checksum.update(&part.to_le_bytes());
    checksum
}

/// Sets a coding option. Returns `None` for a value that this release does not know.
fn set_option(request: &mut Request, option: u8, value: u64) -> Option<()> {
    let index = usize::try_from(value).unwrap_or(usize::MAX);
    match option {
        ALGORITHM if value == PERIODIC_WITH_SEGMENTS => request.algorithm = Algorithm::Periodic,
        ALGORITHM => request.algorithm = *ALGORITHMS.get(index)?,
        ESCAPE if value != Escape::Caller as u64 => request.escape = *ESCAPES.get(index)?,
        UPDATE_EVERY => request.update_every = value.try_into().ok()?,
        ARITY => request.arity = value.try_into().ok()?,
        HALVE_AT => request.halve_at = value,
        HALVING => request.halving = *HALVINGS.get(index)?,
        ORDER if value <= MAX_ORDER.into() => request.order = value as u32,
        REPEATS if value <= 1 => request.repeats = value == 1,
        MEMORY if (MIN_MEMORY as u64..=u32::MAX.into()).contains(&value) => {
            request.memory = Some(index);
        }
        _ => return None,
    }
    Some(())
}

impl Header {
    pub const DEFAULT: Self = Self { method: Method::DEFAULT, table: None, dictionary: None };

    pub(super) fn new(method: Method, options: &Options) -> Self {
        let table = options.weights.as_deref().map(table_id);
        Self { method, table, dictionary: options.dictionary.as_ref().map(Dictionary::id) }
    }

    /// Checks that a decoder with these options has all that the frame needs.
    pub(crate) fn check_against(&self, options: &Options) -> Result<()> {
        let needed = self.method.memory_needed();
        require(
            options.memory.is_none_or(|limit| limit >= needed),
            Error::MemoryLimit(needed as u32),
        )?;
        if let Some(table) = self.table {
            let weights = options.weights.as_deref().ok_or(Error::WeightsRequired)?;
            require(table_id(weights) == table, Error::WeightsMismatch)?;
        }
        if let Some(id) = self.dictionary {
            require(options.dictionary.is_some(), Error::DictionaryRequired(id))?;
            require(options.dictionary_with(id).is_some(), Error::DictionaryMismatch(id))?;
        }
        Ok(())
    }

    /// An option's value, if it has one.
    fn value_of(&self, option: u8) -> Option<u64> {
        let request = self.method.request();
        match option {
            ALGORITHM if request.algorithm == Algorithm::Periodic => Some(PERIODIC_WITH_SEGMENTS),
            ALGORITHM => Some(request.algorithm as u64),
            ESCAPE => Some(request.escape as u64),
            UPDATE_EVERY => Some(request.update_every.into()),
            ARITY => Some(request.arity.into()),
            HALVE_AT => Some(request.halve_at),
            TABLE => self.table.map(u64::from),
            HALVING => Some(request.halving as u64),
            ORDER => Some(request.order.into()),
            REPEATS => Some(request.repeats.into()),
            MEMORY => self.method.memory_limit().map(u64::from),
            DICTIONARY => self.dictionary.map(u64::from),
            _ => None,
        }
    }

    pub(super) fn write(&self) -> HeaderBytes {
        let mut header = HeaderBytes::EMPTY;
        header.push(&MAGIC);
        header.push(&[VERSION]);
        for option in 1..=LAST_OPTION {
            if let Some(value) = self.value_of(option)
                && Self::DEFAULT.value_of(option) != Some(value)
            {
                let count = value.max(1).ilog2() as usize / 7 + 1;
                let septets = &mut [0; MAX_VALUE_SEPTETS][..count];
                septet::write(value, septets);
                header
                    .push(&[septet::with_parity(option.into()), septet::with_parity(count as u64)]);
                header.push(septets);
            }
        }
        header.push(&[septet::with_parity(END_OF_OPTIONS.into())]);
        header
    }

    /// Fails with [`Error::Truncated`] if `bytes` are only the start of a header.
    pub fn read(mut bytes: &[u8]) -> Result<Self> {
        let magic = &bytes[..bytes.len().min(MAGIC.len())];
        require(MAGIC.starts_with(magic), Error::UnknownFormat)?;
        let mut take = |count: usize| bytes.split_off(..count).ok_or(Error::Truncated);
        let version = take(MAGIC.len() + 1)?[MAGIC.len()];
        require(version == VERSION, Error::UnsupportedVersion(version))?;

        let (mut request, mut table, mut dictionary) = (Request::DEFAULT, None, None);
        let mut previous = END_OF_OPTIONS;
        while let option @ 1.. = septet::value_of(take(1)?[0])? {
            let unsupported = Error::UnsupportedOption(option);
            require(option <= LAST_OPTION, unsupported)?;
            require(option > previous, Error::Corrupt)?;
            let septets = usize::from(septet::value_of(take(1)?[0])?);
            require((1..=MAX_VALUE_SEPTETS).contains(&septets), unsupported)?;
            let value = u64::try_from(septet::read(take(septets)?)?).map_err(|_| unsupported)?;
            let id = u32::try_from(value).map_err(|_| unsupported);
            match option {
                TABLE => table = Some(id?),
                DICTIONARY => dictionary = Some(id?),
                _ => set_option(&mut request, option, value).ok_or(unsupported)?,
            }
            previous = option;
        }

        let method = Method::new(request, BYTE_ALPHABET, table.is_some())?;
        method.check_packed()?;
        require(method.request().memory == request.memory, Error::UnsupportedOption(MEMORY))?;
        require(request.repeats || dictionary.is_none(), Error::UnsupportedOption(DICTIONARY))?;
        Ok(Self { method, table, dictionary })
    }
}
