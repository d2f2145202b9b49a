//! Writing a state's body.

use super::numbers::NumberWriter;
use super::{NOTHING_PENDING, RECEIVING, SENDING_LETTER, SENDING_ZERO_NODE};
use crate::coder::{Coder, Codeword, Pending};
use crate::method::TreeAlgorithm;
use crate::tree::Leaf;

impl Coder {
    #[cold]
    pub(super) fn write_body(&self, writer: &mut NumberWriter<'_>) {
        let parameters = self.tree.parameters;
        writer.put(self.tree.alphabet_size.into());
        writer.put(parameters.algorithm as u64);
        writer.put(parameters.escape as u64);
        writer.put(parameters.update_every.into());
        writer.put(parameters.arity.into());
        writer.put(parameters.halve_at);
        writer.put(parameters.halving as u64);

        writer.put(self.tree.letters());
        writer.put(self.path_digits);
        writer.put(self.escape_digits);

        self.write_code(writer);
        self.write_pending(writer);
    }

    fn write_pending(&self, writer: &mut NumberWriter<'_>) {
        match self.pending {
            Pending::Nothing => writer.put(NOTHING_PENDING),
            Pending::Sending { letter: Some(letter), sent } => {
                writer.put(SENDING_LETTER);
                writer.put(sent as u64);
                writer.put(letter.into());
            }
            Pending::Sending { letter: None, sent } => {
                writer.put(SENDING_ZERO_NODE);
                writer.put(sent as u64);
            }
            Pending::Receiving(partial) => {
                let received = Codeword::new(&self.tree, partial.place, partial.spelling, false);
                writer.put(RECEIVING);
                writer.put(received.digits().len() as u64);
                for &digit in received.digits() {
                    writer.put(digit.into());
                }
            }
        }
    }

    fn write_code(&self, writer: &mut NumberWriter<'_>) {
        write_leaves(writer, |visit| self.tree.table.iter().copied().for_each(visit));
        write_leaves(writer, |visit| self.tree.for_each_leaf(visit));

        // Λ's invariant leaves only one tree for a list of leaves.
        if self.tree.parameters.algorithm == TreeAlgorithm::Fgk {
            for first_child in (1..self.tree.places()).step_by(self.tree.arity()) {
                let (parent, _) = self.tree.step_up(first_child);
                writer.put(parent as u64);
            }
        }
        if let Some(list) = &self.unseen.list {
            self.tree.for_each_leaf(&mut |leaf| {
                if let Some(index) = list.vacated_index(leaf.letter) {
                    writer.put(list.letter_at(index).into());
                }
            });
        }
        if let Some(counters) = &self.counters {
            self.tree
                .for_each_leaf(&mut |leaf| writer.put(counters.reduced_count(leaf.letter).into()));
        }
    }
}

/// `for_each_leaf` visits the leaves, heaviest first.
fn write_leaves(writer: &mut NumberWriter<'_>, for_each_leaf: impl Fn(&mut dyn FnMut(Leaf))) {
    let mut count = 0;
    for_each_leaf(&mut |_| count += 1);
    writer.put(count);

    let mut weight_before = None;
    for_each_leaf(&mut |Leaf { letter, weight }| {
        writer.put(letter.into());
        writer.put(weight_before.map_or(weight, |before| before - weight));
        weight_before = Some(weight);
    });
}
