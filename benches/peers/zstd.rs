//! zstd for streams, and with a trained dictionary for messages.

use std::ffi::c_void;

use zstd_sys::ZSTD_cParameter::{
    ZSTD_c_compressionLevel, ZSTD_c_contentSizeFlag, ZSTD_c_dictIDFlag,
};
use zstd_sys::*;

use super::{Codec, Flushing};

const DICTIONARY_SIZE: usize = 110 << 10;

/// The dictionary is prepared once, and the header is the smallest that zstd can write. It is never
/// freed.
pub struct ZstdWithDictionary {
    encoder: *mut ZSTD_CCtx,
    decoder: *mut ZSTD_DCtx,
}

fn checked(result: usize) -> usize {
    // SAFETY: it only looks at the number.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0);
    result
}

impl ZstdWithDictionary {
    /// Sizes count zstd's magic number, which a user could strip.
    pub const MAGIC_SIZE: usize = 4;

    pub fn train(samples: &[&[u8]], level: i32) -> Self {
        let sizes: Vec<_> = samples.iter().map(|sample| sample.len()).collect();
        let (samples, mut dictionary) = (samples.concat(), vec![0u8; DICTIONARY_SIZE]);
        let dictionary: *mut c_void = dictionary.as_mut_ptr().cast();
        // SAFETY: each pointer goes with its size, and zstd copies the dictionary.
        unsafe {
            let size = checked(ZDICT_trainFromBuffer(
                dictionary,
                DICTIONARY_SIZE,
                samples.as_ptr().cast(),
                sizes.as_ptr(),
                sizes.len() as u32,
            ));
            let (encoder, decoder) = (ZSTD_createCCtx(), ZSTD_createDCtx());
            checked(ZSTD_CCtx_refCDict(encoder, ZSTD_createCDict(dictionary, size, level)));
            checked(ZSTD_CCtx_setParameter(encoder, ZSTD_c_contentSizeFlag, 0));
            checked(ZSTD_CCtx_setParameter(encoder, ZSTD_c_dictIDFlag, 0));
            checked(ZSTD_DCtx_refDDict(decoder, ZSTD_createDDict(dictionary, size)));
            Self { encoder, decoder }
        }
    }
}

impl Codec for ZstdWithDictionary {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let (from, to) = (input.as_ptr().cast(), output.as_mut_ptr().cast());
        // SAFETY: each pointer goes with its size.
        checked(unsafe { ZSTD_compress2(self.encoder, to, output.len(), from, input.len()) })
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let (from, to) = (input.as_ptr().cast(), output.as_mut_ptr().cast());
        // SAFETY: each pointer goes with its size.
        checked(unsafe { ZSTD_decompressDCtx(self.decoder, to, output.len(), from, input.len()) })
    }
}

pub struct Zstd {
    pub level: i32,
}

impl Flushing for Zstd {
    fn encode_pieces(&self, pieces: &[&[u8]], output: &mut [u8]) -> usize {
        let mut output =
            ZSTD_outBuffer { dst: output.as_mut_ptr().cast(), size: output.len(), pos: 0 };
        // SAFETY: the encoder lives until the end of this block, and each pointer goes with its size.
        unsafe {
            let encoder = ZSTD_createCCtx();
            checked(ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, self.level));
            for (number, piece) in (1..).zip(pieces) {
                let mut input =
                    ZSTD_inBuffer { src: piece.as_ptr().cast(), size: piece.len(), pos: 0 };
                let end = if number == pieces.len() {
                    ZSTD_EndDirective::ZSTD_e_end
                } else {
                    ZSTD_EndDirective::ZSTD_e_flush
                };
                assert_eq!(ZSTD_compressStream2(encoder, &mut output, &mut input, end), 0);
            }
            ZSTD_freeCCtx(encoder);
        }
        output.pos
    }
}

impl Codec for Zstd {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        self.encode_pieces(&[input], output)
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let (from, to) = (input.as_ptr().cast(), output.as_mut_ptr().cast());
        // SAFETY: each pointer goes with its size.
        checked(unsafe { ZSTD_decompress(to, output.len(), from, input.len()) })
    }
}
