//! huff0, zstd's entropy stage, on 32 KiB blocks of four streams, with its BMI2 and assembly paths.

use std::ffi::{c_int, c_uint};

use zstd_sys as _;

use super::Codec;

const BLOCK: usize = 32 << 10;
const TABLE_LOG: c_uint = 11;
const MAX_TABLE_LOG: u32 = 12;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        output: *mut u8,
        capacity: usize,
        input: *const u8,
        size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        output: *mut u8,
        size: usize,
        input: *const u8,
        input_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

fn flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("bmi2").into();
    #[cfg(not(target_arch = "x86_64"))]
    0
}

/// Each block follows its size in two bytes: 0 if it is stored, 1 if it is one byte repeated.
pub struct Huff0;

impl Codec for Huff0 {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let (mut workspace, mut table, mut written) = ([0; 2048], [0; 258], 0);
        for block in input.chunks(BLOCK) {
            let (header, room) = output[written..].split_at_mut(2);
            // SAFETY: each pointer goes with its buffer's size, and the table has zstd's size.
            let size = unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr(),
                    room.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    workspace.as_mut_ptr(),
                    size_of_val(&workspace),
                    table.as_mut_ptr(),
                    &mut 0,
                    flags(),
                )
            };
            header.copy_from_slice(&u16::try_from(size).expect("not an error code").to_le_bytes());
            if size == 0 {
                room[..block.len()].copy_from_slice(block);
            }
            written += 2 + if size == 0 { block.len() } else { size };
        }
        written
    }

    fn decode(&self, mut input: &[u8], output: &mut [u8]) -> usize {
        let (mut workspace, mut table) = ([0; 512], [0; 1 + (1 << MAX_TABLE_LOG)]);
        for block in output.chunks_mut(BLOCK) {
            let size =
                usize::from(u16::from_le_bytes(input.split_off(..2).unwrap().try_into().unwrap()));
            let body = input.split_off(..if size == 0 { block.len() } else { size }).unwrap();
            match size {
                0 => block.copy_from_slice(body),
                1 => block.fill(body[0]),
                _ => {
                    table[0] = MAX_TABLE_LOG * 0x0100_0001;
                    // SAFETY: each pointer goes with its buffer's size; the table states its own.
                    let decoded = unsafe {
                        HUF_decompress4X_hufOnly_wksp(
                            table.as_mut_ptr(),
                            block.as_mut_ptr(),
                            block.len(),
                            body.as_ptr(),
                            size,
                            workspace.as_mut_ptr(),
                            size_of_val(&workspace),
                            flags(),
                        )
                    };
                    assert_eq!(decoded, block.len());
                }
            }
        }
        output.len()
    }
}
