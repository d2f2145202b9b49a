//! A frame's header: magic number, version and options.

use crc32fast::Hasher;

use super::septet;
use crate::format::Gathered;
use crate::options::{BYTE_ALPHABET, Rules, require};
use crate::{Algorithm, Error, Escape, Result};

pub(crate) const MAGIC: [u8; 4] = [0x89, b'D', b'H', b'F'];
const VERSION: u8 = 1;

const END_OF_OPTIONS: u8 = 0;
const ALGORITHM: u8 = 1;
const ESCAPE: u8 = 2;
const UPDATE_EVERY: u8 = 3;
const ARITY: u8 = 4;
const HALVE_AT: u8 = 5;
const TABLE: u8 = 6;

const ALGORITHMS: [Algorithm; 3] = [Algorithm::Vitter, Algorithm::Fgk, Algorithm::Periodic];
const ESCAPES: [Escape; 2] = [Escape::Shrinking, Escape::Fixed];

const MAX_VALUE_SEPTETS: usize = 10;

/// Each option comes at most once.
pub(super) const MAX_HEADER: usize = MAGIC.len() + 2 + TABLE as usize * (2 + MAX_VALUE_SEPTETS);

pub(super) type HeaderBytes = Gathered<MAX_HEADER>;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub rules: Rules,
    /// The [`table_id`] of the weights that the tree starts from.
    pub table: Option<u32>,
}

pub(super) fn table_id(weights: &[u64]) -> u32 {
    let mut bytes = [[0; 8]; BYTE_ALPHABET as usize];
    bytes.iter_mut().zip(weights).for_each(|(bytes, weight)| *bytes = weight.to_le_bytes());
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

impl Header {
    pub const DEFAULT: Self = Self { rules: Rules::DEFAULT, table: None };

    fn options(&self) -> [(u8, Option<u64>); 6] {
        let Rules { algorithm, escape, update_every, arity, halve_at } = self.rules;
        [
            (
                ALGORITHM,
                ALGORITHMS.iter().position(|&known| known == algorithm).map(|index| index as u64),
            ),
            (ESCAPE, ESCAPES.iter().position(|&known| known == escape).map(|index| index as u64)),
            (UPDATE_EVERY, Some(update_every.into())),
            (ARITY, Some(arity.into())),
            (HALVE_AT, Some(halve_at)),
            (TABLE, self.table.map(u64::from)),
        ]
    }

    /// `None` for a value that this release does not know.
    fn set_option(&mut self, option: u8, value: u128) -> Option<()> {
        match option {
            ALGORITHM => self.rules.algorithm = *ALGORITHMS.get(usize::try_from(value).ok()?)?,
            ESCAPE => self.rules.escape = *ESCAPES.get(usize::try_from(value).ok()?)?,
            UPDATE_EVERY => self.rules.update_every = value.try_into().ok()?,
            ARITY => self.rules.arity = value.try_into().ok()?,
            HALVE_AT => self.rules.halve_at = value.try_into().ok()?,
            _ => self.table = Some(value.try_into().ok()?),
        }
        Some(())
    }

    pub fn write(&self) -> HeaderBytes {
        let mut header = HeaderBytes::EMPTY;
        let mut push = |mut bytes: &[u8]| header.fill_to(MAX_HEADER, &mut bytes);
        push(&MAGIC);
        push(&[VERSION]);
        for ((option, value), (_, default)) in
            self.options().into_iter().zip(Self::DEFAULT.options())
        {
            if let Some(value) = value.filter(|_| value != default) {
                let septets = &mut [0; MAX_VALUE_SEPTETS][..(value | 1).ilog2() as usize / 7 + 1];
                septet::write(value, septets);
                push(&[septet::seal(option.into()), septet::seal(septets.len() as u64)]);
                push(septets);
            }
        }
        push(&[septet::seal(END_OF_OPTIONS.into())]);
        header
    }

    /// Fails with [`Error::Truncated`] if `bytes` are only the start of a header.
    pub fn read(mut bytes: &[u8]) -> Result<Self> {
        require(bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic), Error::UnknownFormat)?;
        let mut take = |count: usize| bytes.split_off(..count).ok_or(Error::Truncated);
        let version = take(MAGIC.len() + 1)?[MAGIC.len()];
        require(version == VERSION, Error::UnsupportedVersion(version))?;

        let mut header = Self::DEFAULT;
        let mut previous = END_OF_OPTIONS;
        loop {
            let option = septet::unseal(take(1)?[0])?;
            if option == END_OF_OPTIONS {
                header.rules.check(BYTE_ALPHABET, header.table.is_some())?;
                header.rules.check_packed()?;
                return Ok(header);
            }
            let unsupported = Error::UnsupportedOption(option);
            require(option <= TABLE, unsupported)?;
            require(option > previous, Error::Corrupt)?;
            let septets = usize::from(septet::unseal(take(1)?[0])?);
            require((1..=MAX_VALUE_SEPTETS).contains(&septets), unsupported)?;
            header.set_option(option, septet::read(take(septets)?)?).ok_or(unsupported)?;
            previous = option;
        }
    }
}
