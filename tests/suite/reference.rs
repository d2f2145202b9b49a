//! The coders as the papers word them: nodes with pointers, and a scan for everything. It shares
//! no code and no data structure with the library.

use dynhuff::{Algorithm, Escape, Halving};

use crate::settings::Settings;

#[derive(Clone, Default)]
struct Node {
    weight: u64,
    letter: Option<u32>,
    parent: Option<usize>,
    /// By digit.
    children: Vec<usize>,
}

pub struct Reference {
    settings: Settings,
    nodes: Vec<Node>,
    /// Node ids, lowest number first; the root is last.
    order: Vec<usize>,
    zero_node: Option<usize>,
    unseen: Vec<u32>,
    counts: Vec<u64>,
}

impl Reference {
    pub fn new(settings: &Settings) -> Self {
        let size = settings.alphabet_size;
        let weight =
            |letter: u32| settings.weights.as_ref().map_or(0, |weights| weights[letter as usize]);
        let mut leaves: Vec<_> = (0..size).rev().map(|letter| (weight(letter), letter)).collect();
        leaves.retain(|&(weight, _)| weight > 0);
        leaves.sort_by_key(|&(weight, _)| weight);
        let mut reference = Self {
            settings: settings.clone(),
            nodes: Vec::new(),
            order: Vec::new(),
            zero_node: None,
            unseen: (0..size).filter(|&letter| weight(letter) == 0).collect(),
            counts: vec![0; size as usize],
        };
        reference.build(leaves, Halving::Default);
        reference
    }

    pub fn codeword(&self, letter: u32) -> Vec<u8> {
        let leaf = self.leaf(letter);
        let mut digits = Vec::new();
        let mut node = leaf.or(self.zero_node).unwrap();
        while let Some(parent) = self.nodes[node].parent {
            digits.insert(0, self.digit(node) as u8);
            node = parent;
        }
        match (leaf, self.settings.escape) {
            (None, Escape::Shrinking) => {
                let choice = self.unseen.iter().position(|&unseen| unseen == letter).unwrap();
                digits.extend(self.spell(choice as u64, self.unseen.len() as u64));
            }
            (None, Escape::Fixed) => {
                digits.extend(self.spell(letter.into(), self.settings.alphabet_size.into()))
            }
            _ => {}
        }
        digits
    }

    pub fn update(&mut self, letter: u32) {
        self.halve_if_due(Halving::Lzhuf);
        self.counts[letter as usize] += 1;
        let count = self.counts[letter as usize];
        if count == 1 || count.is_multiple_of(self.settings.update_every.into()) {
            let leaf = self.leaf(letter).unwrap_or_else(|| self.add(letter));
            match self.settings.algorithm {
                Algorithm::Vitter => self.update_vitter(leaf),
                _ => self.update_fgk(leaf),
            }
        }
        self.halve_if_due(Halving::Default);
    }

    /// The codewords of a message, packed high bit first, and their length in bits.
    pub fn pack(mut self, message: impl IntoIterator<Item = u32>) -> (Vec<u8>, u64) {
        let mut bits = Vec::new();
        for letter in message {
            for digit in self.codeword(letter) {
                bits.extend((0..self.settings.arity.ilog2()).rev().map(|bit| digit >> bit & 1));
            }
            self.update(letter);
        }
        let to_byte = |bits: &[u8]| (0..8).rev().zip(bits).map(|(shift, bit)| bit << shift).sum();
        (bits.chunks(8).map(to_byte).collect(), bits.len() as u64)
    }

    fn halve_if_due(&mut self, rule: Halving) {
        let limit = self.settings.halve_at;
        if rule == self.settings.halving && limit != 0 && self.nodes[self.root()].weight >= limit {
            let nodes = self.order.iter().map(|&id| &self.nodes[id]);
            self.build(
                nodes.filter_map(|node| Some((node.weight.div_ceil(2), node.letter?))).collect(),
                rule,
            );
        }
    }

    fn spell(&self, choice: u64, choices: u64) -> Vec<u8> {
        let m = u64::from(self.settings.arity);
        let e = choices.ilog(m);
        let x = (choices - m.pow(e)).div_ceil(m - 1);
        let l = choices - m.pow(e) + x;
        let (value, digits) = if choice < l { (choice, e + 1) } else { (choice - l + x, e) };
        (0..digits).rev().map(|power| (value / m.pow(power) % m) as u8).collect()
    }

    fn root(&self) -> usize {
        *self.order.last().unwrap()
    }

    fn leaf(&self, letter: u32) -> Option<usize> {
        self.nodes.iter().position(|node| node.letter == Some(letter))
    }

    fn is_leaf(&self, id: usize) -> bool {
        self.nodes[id].children.is_empty()
    }

    fn number(&self, id: usize) -> usize {
        self.order.iter().position(|&other| other == id).unwrap()
    }

    fn digit(&self, id: usize) -> usize {
        self.nodes[self.nodes[id].parent.unwrap()]
            .children
            .iter()
            .position(|&child| child == id)
            .unwrap()
    }

    fn make(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Exchanges two subtrees. The numbers stay with the places.
    fn swap(&mut self, first: usize, second: usize) {
        if first == second {
            return;
        }
        let place = |id: usize| (self.number(id), self.nodes[id].parent.unwrap(), self.digit(id));
        for (id, (number, parent, digit)) in [(first, place(second)), (second, place(first))] {
            self.order[number] = id;
            self.nodes[parent].children[digit] = id;
            self.nodes[id].parent = Some(parent);
        }
    }

    fn highest_of_weight(&self, id: usize, leaves_only: bool) -> usize {
        let is_peer = |&&other: &&usize| {
            self.nodes[other].weight == self.nodes[id].weight
                && (!leaves_only || self.is_leaf(other))
        };
        *self.order.iter().rfind(is_peer).unwrap()
    }

    fn shares_zero_nodes_parent(&self, leaf: usize) -> bool {
        self.zero_node
            .is_some_and(|zero_node| self.nodes[zero_node].parent == self.nodes[leaf].parent)
    }

    /// Gives a new letter a leaf of weight 0.
    fn add(&mut self, letter: u32) -> usize {
        let index = self.unseen.iter().position(|&unseen| unseen == letter).unwrap();
        self.unseen.swap_remove(index);
        let zero_node = self.zero_node.unwrap();
        let mut leaf = self.highest_of_weight(zero_node, true);
        if self.unseen.is_empty() && self.settings.escape == Escape::Shrinking {
            (leaf, self.zero_node) = (zero_node, None);
        } else if leaf == zero_node {
            let child = Node { parent: Some(zero_node), ..Node::default() };
            let children: Vec<_> =
                (0..self.settings.arity).map(|_| self.make(child.clone())).collect();
            (leaf, self.zero_node) = (*children.last().unwrap(), Some(children[0]));
            self.order.splice(0..0, children.clone());
            self.nodes[zero_node].children = children;
        }
        self.nodes[leaf].letter = Some(letter);
        leaf
    }

    fn update_fgk(&mut self, leaf: usize) {
        let mut leaves_only = self.shares_zero_nodes_parent(leaf);
        let mut next = Some(leaf);
        while let Some(id) = next {
            self.swap(id, self.highest_of_weight(id, leaves_only));
            self.nodes[id].weight += 1;
            (next, leaves_only) = (self.nodes[id].parent, false);
        }
    }

    fn update_vitter(&mut self, leaf: usize) {
        self.swap(leaf, self.highest_of_weight(leaf, true));
        let is_deferred = self.shares_zero_nodes_parent(leaf);
        let mut next = if is_deferred { self.nodes[leaf].parent } else { Some(leaf) };
        while let Some(id) = next {
            next = self.slide_and_increment(id);
        }
        if is_deferred {
            self.slide_and_increment(leaf);
        }
    }

    fn slide_and_increment(&mut self, id: usize) -> Option<usize> {
        let (is_leaf, former_parent) = (self.is_leaf(id), self.nodes[id].parent);
        let passed_weight = self.nodes[id].weight + u64::from(!is_leaf);
        while let Some(&next) = self.order.get(self.number(id) + 1) {
            if self.is_leaf(next) == is_leaf || self.nodes[next].weight != passed_weight {
                break;
            }
            self.swap(id, next);
        }
        self.nodes[id].weight += 1;
        if is_leaf { self.nodes[id].parent } else { former_parent }
    }

    /// Huffman's algorithm on `(weight, letter)`, lightest first.
    fn build(&mut self, leaves: Vec<(u64, u32)>, rule: Halving) {
        let arity = self.settings.arity as usize;
        let has_zero_node = self.settings.escape != Escape::Shrinking || !self.unseen.is_empty();
        self.nodes = vec![Node::default(); has_zero_node.into()];
        self.zero_node = has_zero_node.then_some(0);
        while !(self.nodes.len() + leaves.len() - 1).is_multiple_of(arity - 1) {
            self.nodes.push(Node::default());
        }
        self.nodes.extend(leaves.into_iter().map(|(weight, letter)| Node {
            weight,
            letter: Some(letter),
            ..Node::default()
        }));

        let is_vitter = self.settings.algorithm == Algorithm::Vitter;
        let mut waiting: Vec<_> = (0..self.nodes.len()).collect();
        self.order.clear();
        while waiting.len() > 1 {
            waiting.sort_by_key(|&id| {
                let Node { weight, children, .. } = &self.nodes[id];
                let weighs_as_its_child =
                    children.iter().any(|&child| self.nodes[child].weight == *weight);
                let follows_leaves = is_vitter || rule == Halving::Lzhuf && !weighs_as_its_child;
                let order_among_equals =
                    if self.is_leaf(id) { 1 } else { 2 * u8::from(follows_leaves) };
                (*weight, order_among_equals, id)
            });
            let children: Vec<_> = waiting.drain(..arity).collect();
            let weight = children.iter().map(|&id| self.nodes[id].weight).sum();
            let parent = self.make(Node { weight, children: children.clone(), ..Node::default() });
            children.iter().for_each(|&id| self.nodes[id].parent = Some(parent));
            self.order.extend(children);
            waiting.push(parent);
        }
        self.order.extend(waiting);
    }
}

/// The weighted path length of a two-pass m-ary Huffman tree.
pub fn huffman_cost(weights: impl IntoIterator<Item = u64>, arity: u32) -> u128 {
    let arity = arity as usize;
    let mut weights: Vec<u128> = weights.into_iter().map(u128::from).collect();
    while !(weights.len() - 1).is_multiple_of(arity - 1) {
        weights.push(0);
    }
    let mut cost = 0;
    while weights.len() > 1 {
        weights.sort_unstable();
        let merged = weights.drain(..arity).sum();
        cost += merged;
        weights.push(merged);
    }
    cost
}
