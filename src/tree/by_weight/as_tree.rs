//! What a coder asks of any tree.

use super::{ByWeight, Child, Heavier, Letter, MAX_LETTERS};
use crate::memory::Boxed;
use crate::tree::{Entry, Layout, Leaf, Node, NodeId, ROOT, Tree};

impl Tree for Boxed<ByWeight> {
    fn arity(&self) -> usize {
        2
    }

    fn places(&self) -> usize {
        self.places
    }

    #[inline(always)]
    fn node(&self, place: usize) -> Node {
        let node = self.decoding_table[place];
        match node.as_branch() {
            Some(one_child) => Node::Internal { last_child: one_child + 1 },
            None if node.note() == 0 => Node::ZeroNode,
            None => Node::Letter(self.letter_at(place, node.note()).0.into()),
        }
    }

    fn weight(&self, place: usize) -> u64 {
        match self.decoding_table[place].as_branch() {
            Some(1) => self.root_weight,
            Some(one_child) => self.internal[one_child / 2].weight.into(),
            None => self.decoding_table[place].note().into(),
        }
    }

    fn leaf_of(&self, letter: u32) -> Option<usize> {
        let leaf = self.letters[letter as usize];
        (leaf.weight > 0).then(|| self.leaf(leaf).place())
    }

    #[inline(always)]
    fn step_up(&self, place: usize) -> (usize, u8) {
        (self.internal(Child::at(place).parent()).place(), (place & 1) as u8)
    }

    #[inline(never)]
    fn update(&mut self, letter: u32) -> bool {
        let leaf = self.letters[letter as usize];
        self.increment(letter as u8, leaf);
        leaf.weight == 0
    }

    fn for_each_leaf(&self, visit: &mut dyn FnMut(Leaf)) {
        for &letter in &self.alpha[..self.seen_letters()] {
            let weight = self.letters[usize::from(letter)].weight.into();
            visit(Leaf { weight, letter: letter.into() });
        }
    }

    fn forget_letters(&mut self) {
        self.letters.fill(Letter::default());
        self.decoding_table[ROOT] = Entry::ASK;
    }

    fn load(&mut self, layout: &dyn Layout) {
        let (tree, places) = (&mut **self, layout.places());
        let mut weights = [0; 2 * MAX_LETTERS + 1];
        let mut nodes = [NodeId::ZERO_NODE; 2 * MAX_LETTERS + 1];
        layout.write(&mut weights[..places], &mut |place, node| nodes[place] = node);

        // The counts are written from their heavy end, up to each node's weight in turn.
        let mut written = tree.heavier.len();
        let (mut leaves, mut internal) = (0u8, 0);
        for (place, (&node, &weight)) in nodes.iter().zip(&weights[..places]).enumerate() {
            let weight = weight as u16;
            if place != ROOT && usize::from(weight) < written {
                tree.heavier[weight.into()..written].fill(Heavier { leaves, internal });
                written = weight.into();
            }
            tree.decoding_table[place] = Entry::ask_with_note(weight);
            if node.is_internal() {
                internal = node.children() as u8;
                tree.internal[node.children()].weight = weight;
                tree.put_internal::<true>(node.children(), Child::at(place));
            } else if node != NodeId::ZERO_NODE {
                tree.letters[node.letter() as usize] = Letter { weight, number: leaves };
                tree.alpha[usize::from(leaves)] = node.letter() as u8;
                leaves = leaves.wrapping_add(1);
            }
        }
        tree.heavier[..written].fill(Heavier { leaves, internal });
        tree.root_weight = weights[ROOT];
        tree.set_places(places, nodes[places - 1] == NodeId::ZERO_NODE);
    }
}
