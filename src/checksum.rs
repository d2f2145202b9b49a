//! CRC-32, as in gzip.

const POLYNOMIAL: u32 = 0xEDB8_8320;

cfg_select! {
    small => {
        /// This takes four bits at a time, because the crate's tables would take 17 KB.
        #[derive(Clone, Default)]
        pub(crate) struct Crc32(u32);

        impl Crc32 {
            const TABLE: [u32; 16] = {
                let (mut table, mut step) = ([0; 16], 0);
                while step < 4 * 16 {
                    let remainder = if step < 16 { step as u32 } else { table[step % 16] };
                    table[step % 16] = (remainder >> 1) ^ ((remainder & 1) * POLYNOMIAL);
                    step += 1;
                }
                table
            };

            pub fn update(&mut self, bytes: &[u8]) {
                let step = |remainder: u32| (remainder >> 4) ^ Self::TABLE[remainder as usize % 16];
                for &byte in bytes {
                    self.0 = !step(step(!self.0 ^ u32::from(byte)));
                }
            }

            pub fn finalize(self) -> u32 {
                self.0
            }
        }
    }
    _ => {
        pub(crate) use crc32fast::Hasher as Crc32;
    }
}

pub(crate) fn crc32(bytes: &[u8]) -> u32 {
    let mut checksum = Crc32::default();
    checksum.update(bytes);
    checksum.finalize()
}

/// The four bytes after which `prefix` has this CRC-32. They come from running it backwards.
pub(crate) fn suffix_for_crc32(prefix: &[u8], wanted: u32) -> [u8; 4] {
    let mut remainder = !wanted;
    for _ in 0..32 {
        let low_bit = remainder >> 31;
        remainder = (remainder ^ (low_bit * POLYNOMIAL)) << 1 | low_bit;
    }
    (remainder ^ !crc32(prefix)).to_le_bytes()
}
