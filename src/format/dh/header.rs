//! A frame's header: magic number, version and options.

use crc32fast::Hasher;

use super::septet;
use crate::error::require;
use crate::format::buffers::FieldBuffer;
use crate::options::{
    ALGORITHMS, BYTE_ALPHABET, ESCAPES, HALVINGS, Method, Request, TreeParameters,
};
use crate::{Algorithm, Dictionary, Error, Escape, MAX_ORDER, MIN_MEMORY, Options, Result};

pub(crate) const MAGIC: [u8; 4] = [0x89, b'D', b'H', b'F'];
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
pub(crate) struct Header {
    pub method: Method,
    /// The [`table_id`] of the weights that the tree starts from.
    pub table: Option<u32>,
    /// The ID of the dictionary that the contexts start from.
    pub dictionary: Option<u32>,
}

fn table_id(weights: &[u64]) -> u32 {
    let mut bytes = [[0; 8]; BYTE_ALPHABET as usize];
    for (bytes, weight) in bytes.iter_mut().zip(weights) {
        *bytes = weight.to_le_bytes();
    }
    crc32fast::hash(bytes.as_flattened())
}

/// The checksum of a part before its first byte. It covers the header and the part's number, so
/// that parts cannot be dropped or reordered unnoticed.
pub(super) fn start_checksum(header: &HeaderBytes, part: u64) -> Hasher {
    let mut checksum = Hasher::new();
    checksum.update(header.bytes());
    checksum.update(&part.to_le_bytes());
    checksum
}

fn choice<T: Copy>(choices: &[T], number: u128) -> Option<T> {
    choices.get(usize::try_from(number).ok()?).copied()
}

/// A header's options as they are written, before they are checked.
#[derive(Clone, Copy)]
struct HeaderOptions {
    tree: TreeParameters,
    table: Option<u32>,
    order: u32,
    repeats: bool,
    memory: Option<u32>,
    dictionary: Option<u32>,
}

impl HeaderOptions {
    const DEFAULT: Self = Self {
        tree: TreeParameters::DEFAULT,
        table: None,
        order: 0,
        repeats: false,
        memory: None,
        dictionary: None,
    };

    fn of(&Header { method, table, dictionary }: &Header) -> Self {
        let (repeats, memory) = (method.has_repeats(), method.memory_limit());
        let mut options = Self { table, repeats, memory, dictionary, ..Self::DEFAULT };
        match method {
            Method::Tree(tree) => options.tree = tree,
            Method::Periodic { .. } => options.tree.algorithm = Algorithm::Periodic,
            Method::Contexts(parameters) => options.order = parameters.order,
        }
        options
    }

    fn check(self) -> Result<Header> {
        let Self { tree, table, order, repeats, memory, dictionary } = self;
        let memory = memory.map(|memory| memory as usize);
        let request = Request { tree, has_table: table.is_some(), order, repeats, memory };
        let method = Method::new(request, BYTE_ALPHABET)?;
        method.check_packed()?;
        require(method.memory_limit() == self.memory, Error::UnsupportedOption(MEMORY))?;
        require(repeats || dictionary.is_none(), Error::UnsupportedOption(DICTIONARY))?;
        Ok(Header { method, table, dictionary })
    }

    /// Each option's number and value.
    fn values(&self) -> [(u8, Option<u64>); LAST_OPTION as usize] {
        let TreeParameters { algorithm, escape, update_every, arity, halve_at, halving } =
            self.tree;
        let is_periodic = algorithm == Algorithm::Periodic;
        [
            (ALGORITHM, Some(if is_periodic { PERIODIC_WITH_SEGMENTS } else { algorithm as u64 })),
            (ESCAPE, Some(escape as u64)),
            (UPDATE_EVERY, Some(update_every.into())),
            (ARITY, Some(arity.into())),
            (HALVE_AT, Some(halve_at)),
            (TABLE, self.table.map(u64::from)),
            (HALVING, Some(halving as u64)),
            (ORDER, Some(self.order.into())),
            (REPEATS, Some(self.repeats.into())),
            (MEMORY, self.memory.map(u64::from)),
            (DICTIONARY, self.dictionary.map(u64::from)),
        ]
    }

    /// `None` for a value that this release does not know.
    fn set(&mut self, option: u8, value: u128) -> Option<()> {
        match option {
            ALGORITHM if value == PERIODIC_WITH_SEGMENTS.into() => {
                self.tree.algorithm = Algorithm::Periodic;
            }
            ALGORITHM => self.tree.algorithm = choice(&ALGORITHMS, value)?,
            ESCAPE => {
                self.tree.escape =
                    choice(&ESCAPES, value).filter(|&escape| escape != Escape::Caller)?
            }
            UPDATE_EVERY => self.tree.update_every = value.try_into().ok()?,
            ARITY => self.tree.arity = value.try_into().ok()?,
            HALVE_AT => self.tree.halve_at = value.try_into().ok()?,
            TABLE => self.table = Some(value.try_into().ok()?),
            HALVING => self.tree.halving = choice(&HALVINGS, value)?,
            ORDER if value <= MAX_ORDER.into() => self.order = value as u32,
            REPEATS => self.repeats = choice(&[false, true], value)?,
            MEMORY if value >= MIN_MEMORY as u128 => self.memory = Some(value.try_into().ok()?),
            DICTIONARY => self.dictionary = Some(value.try_into().ok()?),
            _ => return None,
        }
        Some(())
    }
}

impl Header {
    pub const DEFAULT: Self = Self { method: Method::DEFAULT, table: None, dictionary: None };

    pub(super) fn new(method: Method, options: &Options) -> Self {
        let table = options.weights.as_deref().map(table_id);
        Self { method, table, dictionary: options.dictionary.as_ref().map(Dictionary::id) }
    }

    /// Checks that a decoder with these options has all that the frame needs.
    pub(super) fn check_against(&self, options: &Options) -> Result<()> {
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
            let dictionary = options.dictionary.as_ref().ok_or(Error::DictionaryRequired(id))?;
            require(dictionary.id() == id, Error::DictionaryMismatch(id))?;
        }
        Ok(())
    }

    pub(super) fn write(&self) -> HeaderBytes {
        let mut header = HeaderBytes::EMPTY;
        header.push(&MAGIC);
        header.push(&[VERSION]);
        let defaults = HeaderOptions::DEFAULT.values();
        for (option, value) in HeaderOptions::of(self).values() {
            let is_default = defaults.contains(&(option, value));
            if let Some(value) = value
                && !is_default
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

        let mut options = HeaderOptions::DEFAULT;
        let mut previous = END_OF_OPTIONS;
        loop {
            let option = septet::value_of(take(1)?[0])?;
            if option == END_OF_OPTIONS {
                return options.check();
            }
            let unsupported = Error::UnsupportedOption(option);
            require(option <= LAST_OPTION, unsupported)?;
            require(option > previous, Error::Corrupt)?;
            let septets = usize::from(septet::value_of(take(1)?[0])?);
            require((1..=MAX_VALUE_SEPTETS).contains(&septets), unsupported)?;
            options.set(option, septet::read(take(septets)?)?).ok_or(unsupported)?;
            previous = option;
        }
    }
}
