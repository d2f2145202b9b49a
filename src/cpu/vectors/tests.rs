//! Every instruction set that this CPU has, against the plain meaning of each operation.

use core::array::from_fn;

use super::{VECTOR_BYTES, Vector, VectorKernel, Vectors};
use crate::cpu::{Cpu, entry_points};

struct Check(u64);

impl VectorKernel for Check {
    type Output = ();
    entry_points!(VectorKernel);

    #[inline(always)]
    fn run<V: Vectors>(self, cpu: V) {
        let Self(mask) = self;
        let scramble = |index: usize| (mask.wrapping_mul(2 * index as u64 + 77) >> 29) as u8;
        let (bytes, table): (Vector, [u8; 256]) =
            (from_fn(scramble), from_fn(|index| !scramble(index)));
        let is_one = |index: usize| mask >> index & 1 == 1;
        let mask_of = |test: &dyn Fn(u8) -> bool| {
            bytes.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(test(byte)))
        };

        for bit in 0..8 {
            assert_eq!(cpu.test_bit(&bytes, bit), mask_of(&|byte| byte >> bit & 1 == 1));
        }
        for least in [0, bytes[5], 128, 255] {
            assert_eq!(cpu.at_least(&bytes, least), mask_of(&|byte| byte >= least));
        }
        let shifted: Vector = from_fn(|index| bytes[index] & !1 | u8::from(is_one(index)));
        assert_eq!(cpu.shift_in(&bytes.map(|byte| byte / 2), mask), shifted);
        for width in 0..=8 {
            let indexes = bytes.map(|byte| (usize::from(byte) % (1 << width)) as u8);
            let entries = indexes.map(|index| table[usize::from(index)]);
            assert_eq!(cpu.look_up(&indexes, &table, 1 << width), entries);
        }

        let (mut zeros, mut ones) = ([0; VECTOR_BYTES], [0; VECTOR_BYTES]);
        cpu.partition(mask, &bytes, &mut zeros, &mut ones);
        for (side, wanted) in [(zeros, false), (ones, true)] {
            let indexes = (0..VECTOR_BYTES).filter(|&index| is_one(index) == wanted);
            assert!(indexes.zip(side).all(|(index, byte)| bytes[index] == byte), "{mask:x}");
        }
        assert_eq!(cpu.merge(mask, &zeros, &ones), bytes);
    }
}

#[test]
fn every_instruction_set_does_what_the_operations_say() {
    for cpu in Cpu::all() {
        for bits in 0..=0xFF_u64 {
            let repeated = bits * 0x0101_0101_0101_0101;
            let scrambled =
                (0..20).map(|salt| (bits << 8 | salt).wrapping_mul(0x9E37_79B9_7F4A_7C15));
            for mask in scrambled.chain([repeated, bits << 56, !bits]) {
                cpu.run_on_vectors(Check(mask));
            }
        }
    }
}
