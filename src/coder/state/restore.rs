//! Reading a state's body. Nothing reaches a tree until it is known to meet the tree's invariants.

use alloc::vec::Vec;

use super::numbers::NumberReader;
use super::{NOTHING_PENDING, RECEIVING, SENDING_LETTER, SENDING_ZERO_NODE};
use crate::coder::{Coder, MAX_CODEWORD_DIGITS, Received, Sent, Totals};
use crate::error::require;
use crate::method::{ESCAPES, HALVINGS, TreeAlgorithm, TreeParameters};
use crate::tree::{FgkLayout, Leaf, Speed};
use crate::{Error, Halving, MAX_TOTAL_WEIGHT, Result, memory};

/// No message is this long, and from here none is long enough to make a weight or a total overflow.
const MAX_LETTERS: u64 = 1 << 61;
const MAX_DIGITS: u64 = 1 << 63;

/// Leaves of distinct letters, heaviest first.
struct LeafList {
    leaves: Vec<Leaf>,
    /// By letter.
    has_leaf: Vec<bool>,
    total_weight: u64,
}

impl LeafList {
    fn read(reader: &mut NumberReader<'_>, alphabet_size: u32) -> Result<Self> {
        let count = reader.take_within(0..=reader.bytes_left() / 2)?;
        let mut list = Self {
            leaves: memory::reserved(count)?,
            has_leaf: memory::filled(false, alphabet_size as usize)?,
            total_weight: 0,
        };
        for _ in 0..count {
            let letter = reader.take_within(0..=alphabet_size - 1)?;
            require(!list.has(letter), Error::Corrupt)?;
            let weight = match list.leaves.last() {
                None => reader.take_within(1..=u64::MAX)?,
                Some(before) => before.weight - reader.take_within(0..=before.weight - 1)?,
            };
            list.leaves.push(Leaf { weight, letter });
            list.has_leaf[letter as usize] = true;
            list.total_weight = list.total_weight.saturating_add(weight);
        }
        Ok(list)
    }

    fn has(&self, letter: u32) -> bool {
        self.has_leaf[letter as usize]
    }
}

impl Coder {
    pub(super) fn read_body(mut reader: NumberReader<'_>) -> Result<Self> {
        let alphabet_size = reader.take()?;
        let parameters = TreeParameters {
            algorithm: reader.take_one_of(&[TreeAlgorithm::Vitter, TreeAlgorithm::Fgk])?,
            escape: reader.take_one_of(&ESCAPES)?,
            update_every: reader.take()?,
            arity: reader.take()?,
            halve_at: reader.take()?,
            halving: reader.take_one_of(&HALVINGS)?,
        };
        parameters.check(alphabet_size).map_err(|_| Error::Corrupt)?;
        let totals = Totals {
            letters: reader.take_within(0..=MAX_LETTERS)?,
            path_digits: reader.take_within(0..=MAX_DIGITS)?,
            escape_digits: reader.take_within(0..=MAX_DIGITS)?,
        };
        let table = LeafList::read(&mut reader, alphabet_size)?;
        let seen = LeafList::read(&mut reader, alphabet_size)?;
        require(is_valid_table(&table), Error::Corrupt)?;
        require(can_grow_to(&table, &seen, &parameters, totals.letters), Error::Corrupt)?;

        let mut weights =
            memory::filled(0, if table.leaves.is_empty() { 0 } else { alphabet_size as usize })?;
        for leaf in &table.leaves {
            weights[leaf.letter as usize] = leaf.weight;
        }
        let mut coder =
            Self::with_parameters(alphabet_size, parameters, &weights, Speed::FastLater)?;
        coder.read_tree(&mut reader, &seen)?;
        coder.read_unseen_list(&mut reader, &seen)?;
        coder.read_counts(&mut reader, &table, &seen)?;
        coder.replay_pending(&mut reader)?;
        require(reader.bytes_left() == 0, Error::Corrupt)?;
        coder.tree.set_letters(totals.letters);
        (coder.path_digits, coder.escape_digits) = (totals.path_digits, totals.escape_digits);
        Ok(coder)
    }

    /// Sends or receives the pending codeword's digits again, which also checks them.
    fn replay_pending(&mut self, reader: &mut NumberReader<'_>) -> Result<()> {
        let kind: u64 = reader.take()?;
        if kind == NOTHING_PENDING {
            return Ok(());
        }
        let count = reader.take_within(0..=MAX_CODEWORD_DIGITS)?;
        let mut allowed = 0..count;
        let transmit = |_| allowed.next().is_some();
        let is_possible = match kind {
            SENDING_LETTER => {
                self.encode_and_transmit(reader.take()?, transmit) == Ok(Sent::Stopped)
            }
            SENDING_ZERO_NODE => self.transmit_zero_node(transmit) == Ok(Sent::Stopped),
            RECEIVING => {
                let digits = &mut [0; MAX_CODEWORD_DIGITS][..count];
                for digit in &mut *digits {
                    *digit = reader.take()?;
                }
                let mut unread = digits.iter().copied();
                // Digits that are no codeword stay pending too, so that the error stays.
                let outcome = self.receive_and_decode(|| unread.next());
                matches!(outcome, Ok(Received::NeedInput) | Err(Error::Corrupt))
                    && unread.len() == 0
            }
            _ => false,
        };
        require(is_possible && self.is_pending(), Error::Corrupt)
    }

    #[cold]
    fn read_tree(&mut self, reader: &mut NumberReader<'_>, seen: &LeafList) -> Result<()> {
        let (leaves, arity) = (&seen.leaves[..], self.tree.arity());
        let has_zero_node = self.tree.has_zero_node_beside(leaves);
        self.tree.forget_letters();
        if self.tree.parameters.algorithm == TreeAlgorithm::Vitter {
            self.tree.build(leaves, Halving::Default);
        } else {
            self.tree.load(&FgkLayout::new(leaves, has_zero_node, arity, || reader.take())?);
        }
        Ok(())
    }

    fn read_unseen_list(&mut self, reader: &mut NumberReader<'_>, seen: &LeafList) -> Result<()> {
        let Some(list) = &mut self.unseen.list else { return Ok(()) };
        let alphabet_size = seen.has_leaf.len() as u32;
        list.truncate(alphabet_size - seen.leaves.len() as u32);
        for leaf in &seen.leaves {
            if let Some(index) = list.vacated_index(leaf.letter) {
                let letter = reader.take_within(0..=alphabet_size - 1)?;
                require(!seen.has(letter) && list.refill(index, letter), Error::Corrupt)?;
            }
        }
        self.unseen.refresh_code();
        Ok(())
    }

    fn read_counts(
        &mut self,
        reader: &mut NumberReader<'_>,
        table: &LeafList,
        seen: &LeafList,
    ) -> Result<()> {
        let Some(counters) = &mut self.counters else { return Ok(()) };
        for leaf in &seen.leaves {
            let least = if table.has(leaf.letter) { 0 } else { 1 };
            let count = reader.take_within(least..=self.tree.parameters.update_every)?;
            counters.set_count(leaf.letter, count);
        }
        Ok(())
    }
}

fn is_valid_table(table: &LeafList) -> bool {
    table.total_weight <= MAX_TOTAL_WEIGHT && table.leaves.is_sorted_by_key(Leaf::table_order)
}

/// Whether this many updates can lead from the table's letters and total weight to those seen.
fn can_grow_to(
    table: &LeafList,
    seen: &LeafList,
    parameters: &TreeParameters,
    letters: u64,
) -> bool {
    let all_counted = table.total_weight + letters;
    let least = match (parameters.halve_at, parameters.update_every) {
        (0, 1) => all_counted,
        (0, _) => table.total_weight,
        _ => 0,
    };
    let most = all_counted.min(parameters.halving_limit().max(table.total_weight));
    (least..=most).contains(&seen.total_weight)
        && table.leaves.iter().all(|leaf| seen.has(leaf.letter))
}
