//! The public options reach only the best instruction set and the portable one. This has them all.

use alloc::vec;
use alloc::vec::Vec;

use super::{BLOCK, SemiStatic};
use crate::bits::BitString;
use crate::cpu::Cpu;

#[test]
fn every_instruction_set_writes_and_reads_the_portable_bytes() {
    for (length, skew) in [(300, 4), (5001, 3), (BLOCK - 1, 1), (BLOCK, 4)] {
        let letter = |index: usize| {
            let random =
                (index as u64 + 1).pow(3).wrapping_mul(0x9E37_79B9_7F4A_7C15).to_be_bytes();
            let skewed =
                random[..=skew].iter().fold(255, |product, &byte| (product * u32::from(byte)) >> 8);
            (skewed as u8).wrapping_add((index / 9000 % 3 * 70) as u8)
        };
        let letters: Vec<u8> = (0..BLOCK).map(letter).collect();
        let encode = |cpu| {
            // A short segment is coded only with the code of an earlier one.
            let mut output = BitString::default();
            let mut encoder = SemiStatic::default();
            assert!(encoder.encode(&letters[..BLOCK], &mut output, cpu).unwrap());
            assert!(encoder.encode(&letters[..length], &mut output, cpu).unwrap());
            output.bytes().to_vec()
        };
        let portable = encode(Cpu::choose(false));
        for cpu in Cpu::all() {
            assert!(encode(cpu) == portable);
            let mut decoded = vec![0; BLOCK + length];
            SemiStatic::default().decode(&portable, &mut decoded, cpu).unwrap();
            assert!(decoded == [&letters, &letters[..length]].concat());
        }
    }
}
