//! Coding options that a test can read back, and strategies that make them up.

use dynhuff::{Algorithm, Coder, Escape, Format, Halving, Options};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::data::{Random, skewed_letters};

#[derive(Clone, Debug)]
pub struct Settings {
    pub alphabet_size: u32,
    pub algorithm: Algorithm,
    pub escape: Escape,
    pub update_every: u32,
    pub arity: u32,
    pub halve_at: u64,
    pub halving: Halving,
    pub weights: Option<Vec<u64>>,
}

impl Settings {
    pub fn plain(alphabet_size: u32, algorithm: Algorithm, escape: Escape) -> Self {
        Self {
            alphabet_size,
            algorithm,
            escape,
            update_every: 1,
            arity: 2,
            halve_at: 0,
            halving: Halving::Default,
            weights: None,
        }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new();
        options.algorithm(self.algorithm).escape(self.escape).update_every(self.update_every);
        options.arity(self.arity).halve_at(self.halve_at).halving(self.halving);
        if let Some(weights) = &self.weights {
            options.weights(&weights[..]);
        }
        options
    }

    pub fn plain_coder(&self) -> Coder {
        Coder::new(self.alphabet_size, self.options().simd(false)).unwrap()
    }

    /// This changes from the plain tree to the fast one after its first letters.
    pub fn new_coder(&self) -> Coder {
        Coder::new(self.alphabet_size, &self.options()).unwrap()
    }

    /// This has left the plain tree from the start, because a reset keeps the form of the tree.
    pub fn coder(&self) -> Coder {
        let mut coder = self.new_coder();
        for _ in 0..1024 + self.alphabet_size / 32 {
            coder.update(0).unwrap();
        }
        coder.reset();
        coder
    }
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(673),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Tables full of ties, of gaps that just fit a lane or do not, and of weights past 2^32.
fn table(size: u32) -> impl Strategy<Value = Vec<u64>> {
    (select(vec![2, 5, 40, 20_000, 1 << 40]), select(vec![0, 0, 1 << 33]), 0..3u64, any::<u64>())
        .prop_map(move |(spread, base, absent, seed)| {
            let mut random = Random(seed);
            (0..size)
                .map(|_| if random.below(3) < absent { 0 } else { base + 1 + random.below(spread) })
                .collect()
        })
}

fn settings(size: u32, arities: Vec<u32>, escapes: Vec<Escape>) -> impl Strategy<Value = Settings> {
    let tree = prop_oneof![
        2 => Just((Algorithm::Vitter, 2)),
        1 => Just((Algorithm::Fgk, 2)),
        1 => (Just(Algorithm::Fgk), select(arities)),
    ];
    let update_every = select(vec![1, 1, 1, 1, 2, 3, 8, 16, 1000]);
    let halve_at =
        select(vec![0, 0, 0, 0, 0, 2, 3, 16]).prop_map(move |factor| factor * u64::from(size));
    let halve_at = (halve_at, select(vec![Halving::Default, Halving::Lzhuf]));
    (tree, select(escapes), update_every, halve_at, proptest::option::weighted(0.3, table(size)))
        .prop_map(
            move |((algorithm, arity), escape, update_every, (halve_at, halving), weights)| {
                Settings {
                    halving: if halve_at == 0 { Halving::Default } else { halving },
                    alphabet_size: size,
                    algorithm,
                    escape,
                    update_every,
                    arity,
                    halve_at,
                    weights,
                }
            },
        )
}

/// Any settings of the letter API, and a message for them.
pub fn letter_case() -> impl Strategy<Value = (Settings, Vec<u32>)> {
    let escapes = vec![Escape::Shrinking, Escape::Shrinking, Escape::Fixed, Escape::Caller];
    let settings = prop_oneof![1..12u32, 12..70u32].prop_flat_map(move |size| {
        settings(size, vec![3, 3, 4, 5, 7, 16, 255, 256], escapes.clone())
    });
    (settings, 0..300usize, 0..4u32, any::<u64>()).prop_map(|(settings, length, skew, seed)| {
        let message = skewed_letters(length, settings.alphabet_size, skew, seed);
        (settings, message)
    })
}

/// Binary settings on both sides of the size at which a tree outgrows its upper part, and a
/// message whose statistics change on the way.
pub fn large_case() -> impl Strategy<Value = (Settings, Vec<u32>)> {
    let escapes = vec![Escape::Shrinking, Escape::Fixed];
    let settings = prop_oneof![1..70u32, 255..258u32, 316..326u32, 326..900u32]
        .prop_flat_map(move |size| settings(size, vec![2], escapes.clone()));
    let stretches = proptest::collection::vec((0..2500usize, 0..5u32, any::<u64>()), 1..5);
    (settings, stretches).prop_map(|(settings, stretches)| {
        let size = settings.alphabet_size;
        let mut message = Vec::new();
        for (length, skew, seed) in stretches {
            let letters = match skew {
                4 => (0..size).cycle().take(length).collect(),
                _ => skewed_letters(length, size, skew, seed),
            };
            message.extend(letters.into_iter().map(|letter| (letter + seed as u32 % size) % size));
        }
        (settings, message)
    })
}

pub fn byte_settings() -> impl Strategy<Value = Settings> {
    settings(256, vec![4, 8, 16, 32, 128, 256], vec![Escape::Shrinking, Escape::Fixed])
}

/// Any options of the `dh` format.
pub fn frame_options() -> impl Strategy<Value = Options> {
    prop_oneof![
        3 => byte_settings().prop_map(|settings| settings.options()),
        1 => Just(Options::new().algorithm(Algorithm::Periodic).clone()),
        1 => (1..=3u32).prop_map(|order| Options::new().order(order).clone()),
        1 => (0..=3u32, select(vec![0, 32 << 10, 200_000])).prop_map(|(order, memory)| {
            Options::new().repeats(true).order(order).memory(memory).clone()
        }),
    ]
}

/// Any options of any format.
pub fn byte_options() -> impl Strategy<Value = Options> {
    let legacy = select(vec![Format::Fgk, Format::Fgk32, Format::Vtr, Format::Vtr32, Format::V]);
    prop_oneof![
        2 => frame_options(),
        1 => byte_settings().prop_map(|settings| settings.options().format(Format::Raw).clone()),
        1 => legacy.prop_map(|format| Options::new().format(format).clone()),
    ]
}
