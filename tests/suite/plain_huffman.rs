//! Static Huffman codes, for the plain models of the periodic coder and the context coder.

use std::collections::VecDeque;

/// The depths of a Huffman tree's leaves, shortest first, for weights in rising order. On equal
/// weights, a leaf is joined first.
pub fn huffman_lengths(weights: &[usize]) -> Vec<usize> {
    // A node is its weight and the depths of its leaves.
    let mut leaves: VecDeque<_> = weights.iter().map(|&weight| (weight, vec![0])).collect();
    let mut internal: VecDeque<(usize, Vec<usize>)> = VecDeque::new();
    while leaves.len() + internal.len() > 1 {
        let [first, second] = [(); 2].map(|()| {
            let head =
                |queue: &VecDeque<(usize, _)>| queue.front().map_or(usize::MAX, |node| node.0);
            if head(&leaves) <= head(&internal) { leaves.pop_front() } else { internal.pop_front() }
                .unwrap()
        });
        let depths = first.1.iter().chain(&second.1).map(|depth| depth + 1);
        internal.push_back((first.0 + second.0, depths.collect()));
    }
    let mut lengths = internal.pop_front().unwrap().1;
    lengths.sort_unstable();
    lengths
}

/// Codewords that count up from all zeros, for lengths in rising order.
pub fn canonical_codewords(lengths: &[usize]) -> Vec<String> {
    let (mut next, mut last_length) = (0, 0);
    let codeword = |&length: &usize| {
        let bits = next << (length - last_length);
        (next, last_length) = (bits + 1, length);
        if length == 0 { String::new() } else { format!("{bits:0length$b}") }
    };
    lengths.iter().map(codeword).collect()
}
