//! The trees' invariants, after every update.

use dynhuff::{Algorithm, Coder, Escape, Node};
use proptest::prelude::*;

use crate::drive::send;
use crate::reference::{Reference, huffman_cost};
use crate::settings::{Settings, large_case, letter_case, seeded};
use crate::support::data::skewed_letters;

/// Checks the sibling property, Λ's invariant, and that no tree has a shorter weighted path length.
pub fn assert_huffman_tree(coder: &Coder, algorithm: Algorithm) {
    let arity = coder.arity() as usize;
    let nodes: Vec<_> = coder.nodes().collect();
    let is_internal = |node| matches!(node, Node::Internal { .. });
    for pair in nodes.windows(2) {
        let ((before, heavier), (after, lighter)) = (pair[0], pair[1]);
        assert!(heavier >= lighter, "weights out of order");
        if algorithm == Algorithm::Vitter && heavier == lighter {
            assert!(
                is_internal(before) || !is_internal(after),
                "a leaf outranks an internal node of its weight"
            );
        }
    }

    let mut depths = vec![None; nodes.len()];
    depths[0] = Some(0);
    let mut cost = 0;
    for (place, &(node, weight)) in nodes.iter().enumerate() {
        let depth = depths[place].expect("a node comes after its parent");
        match node {
            Node::Internal { last_child } => {
                let children = last_child + 1 - arity..last_child + 1;
                assert_eq!(weight, nodes[children.clone()].iter().map(|child| child.1).sum());
                assert!(depths[children.clone()].iter().all(Option::is_none), "two parents");
                depths[children].fill(Some(depth + 1));
            }
            Node::Letter(letter) => {
                assert_eq!(
                    (coder.weight(letter), coder.codeword(letter).unwrap().path().len()),
                    (Ok(weight), depth)
                );
                cost += u128::from(weight) * depth as u128;
            }
            _ => assert_eq!(weight, 0),
        }
    }
    if algorithm == Algorithm::Vitter {
        assert!(depths.is_sorted(), "the implicit numbering goes level by level");
    }
    let zero_node = nodes.iter().filter(|(node, _)| *node == Node::ZeroNode).map(|_| 0);
    assert_eq!(
        cost,
        huffman_cost(coder.weights().filter(|&weight| weight > 0).chain(zero_node), coder.arity())
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_update_leaves_an_optimal_tree((settings, message) in letter_case(), is_plain: bool) {
        let mut coder = if is_plain { settings.plain_coder() } else { settings.coder() };
        assert_huffman_tree(&coder, settings.algorithm);
        for letter in message {
            coder.update(letter)?;
            assert_huffman_tree(&coder, settings.algorithm);
        }
    }

    #[test]
    fn codewords_equal_the_reference_models((settings, message) in letter_case()) {
        let mut reference = Reference::new(&settings);
        let (mut plain, mut fast) = (settings.plain_coder(), settings.coder());
        for letter in message {
            prop_assert_eq!(send(&mut plain, letter), reference.codeword(letter));
            prop_assert_eq!(send(&mut fast, letter), reference.codeword(letter));
            reference.update(letter);
        }
    }

    #[test]
    fn the_fast_tree_goes_on_exactly_where_the_plain_one_stood((settings, message) in large_case()) {
        let (mut plain, mut changing) = (settings.plain_coder(), settings.new_coder());
        for letter in message {
            prop_assert_eq!(send(&mut plain, letter), send(&mut changing, letter));
        }
        prop_assert!(plain.nodes().eq(changing.nodes()));
    }

    #[test]
    fn theorem_4_1(size in 1..300u32, length in 1..2000usize, skew in 0..5u32, seed: u64, is_sorted: bool) {
        let mut message = skewed_letters(length, size, skew, seed);
        if is_sorted {
            message.sort_unstable();
        }
        let mut coder = Settings::plain(size, Algorithm::Vitter, Escape::Shrinking).coder();
        message.iter().for_each(|&letter| drop(send(&mut coder, letter)));
        let two_pass = huffman_cost(coder.weights().filter(|&weight| weight > 0), 2);
        prop_assert!(u128::from(coder.totals().path_digits) < two_pass + length as u128);
    }
}

#[test]
fn buffering_counts_the_first_occurrence_and_every_bth() {
    let mut coder =
        Settings { update_every: 4, ..Settings::plain(2, Algorithm::Vitter, Escape::Fixed) }
            .coder();
    let weights = [(); 9].map(|()| coder.update(0).and_then(|()| coder.weight(0)).unwrap());
    assert_eq!(weights, [1, 1, 1, 2, 2, 2, 2, 3, 3]);
}

#[test]
fn halving_rounds_up_when_the_root_reaches_the_limit() {
    let mut coder =
        Settings { halve_at: 8, ..Settings::plain(4, Algorithm::Fgk, Escape::Fixed) }.coder();
    [0, 0, 0, 0, 0, 1, 2].into_iter().for_each(|letter| coder.update(letter).unwrap());
    assert_eq!(coder.weights().collect::<Vec<_>>(), [5, 1, 1, 0]);
    coder.update(1).unwrap();
    assert_eq!(coder.weights().collect::<Vec<_>>(), [3, 1, 1, 0]);
}
