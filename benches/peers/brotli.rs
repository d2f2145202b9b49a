//! Brotli, with its default window.

use std::ptr::null_mut;

use brotlic_sys::*;

use super::{Codec, Flushing};

pub struct Brotli {
    pub quality: u32,
}

impl Flushing for Brotli {
    fn encode_pieces(&self, pieces: &[&[u8]], output: &mut [u8]) -> usize {
        let (mut room, mut next_out) = (output.len(), output.as_mut_ptr());
        // SAFETY: the encoder lives until the end of this block, and each pointer goes with its size.
        unsafe {
            let encoder = BrotliEncoderCreateInstance(None, None, null_mut());
            BrotliEncoderSetParameter(
                encoder,
                BrotliEncoderParameter_BROTLI_PARAM_QUALITY,
                self.quality,
            );
            for (number, piece) in (1..).zip(pieces) {
                let operation = if number == pieces.len() {
                    BrotliEncoderOperation_BROTLI_OPERATION_FINISH
                } else {
                    BrotliEncoderOperation_BROTLI_OPERATION_FLUSH
                };
                let (mut left, mut next_in) = (piece.len(), piece.as_ptr());
                let is_ok = BrotliEncoderCompressStream(
                    encoder,
                    operation,
                    &mut left,
                    &mut next_in,
                    &mut room,
                    &mut next_out,
                    null_mut(),
                );
                assert!(is_ok != 0 && left == 0);
            }
            BrotliEncoderDestroyInstance(encoder);
        }
        output.len() - room
    }
}

impl Codec for Brotli {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        self.encode_pieces(&[input], output)
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let mut size = output.len();
        // SAFETY: each pointer goes with its size.
        let result = unsafe {
            BrotliDecoderDecompress(input.len(), input.as_ptr(), &mut size, output.as_mut_ptr())
        };
        assert_eq!(result, BrotliDecoderResult_BROTLI_DECODER_RESULT_SUCCESS);
        size
    }
}
