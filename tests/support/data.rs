//! Made-up inputs, the same on every run.

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) % bound
    }
}

pub fn noise(length: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    (0..length).map(|_| random.below(256) as u8).collect()
}

/// Small letters are commoner, the more so with a higher `skew`; 0 is uniform.
pub fn skewed_letters(length: usize, alphabet_size: u32, skew: u32, seed: u64) -> Vec<u32> {
    let mut random = Random(seed);
    let mut letter =
        || (0..=skew).fold(u64::from(alphabet_size) - 1, |top, _| random.below(top + 1));
    (0..length).map(|_| letter() as u32).collect()
}

/// About as compressible as text, with a long tail of rare bytes.
pub fn skewed(length: usize, seed: u64) -> Vec<u8> {
    skewed_letters(length, 256, 3, seed).into_iter().map(|letter| letter as u8).collect()
}

/// Stretches of different kinds: runs, cycles, noise, and skewed bytes over shifting alphabets.
pub fn patchwork(length: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    let mut bytes = Vec::new();
    while bytes.len() < length {
        let count = 1 + random.below(length as u64 / 2 + 1) as usize;
        let (size, shift) = (1 + random.below(256) as u32, random.below(256) as u32);
        let letters = match random.below(8) {
            0 => vec![0; count],
            1 => (0..size).cycle().take(count).collect(),
            kind => skewed_letters(count, size, kind as u32 - 2, random.below(u64::MAX)),
        };
        bytes.extend(letters.into_iter().map(|letter| (letter + shift) as u8));
    }
    bytes.truncate(length);
    bytes
}

/// Lines as a server might write them.
pub fn log(lines: usize, seed: u64) -> Vec<u8> {
    const EVENTS: [&str; 4] = [
        "INFO accepted a connection from 10.0.0.",
        "WARN the queue of the storage service is nearly full; items waiting for a worker: ",
        "INFO GET /images/logo.png 200 bytes=",
        "ok ",
    ];
    let (mut random, mut time, mut log) = (Random(seed), 86_000, Vec::new());
    for _ in 0..lines {
        time += random.below(3);
        let (event, number) = (EVENTS[random.below(4) as usize], random.below(200));
        log.extend(format!("2026-01-05 {time} {event}{number}\n").bytes());
    }
    log
}

/// Each keeps its line end.
pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}
