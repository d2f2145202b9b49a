//! zstd with a trained dictionary, prepared once, and the smallest header that it can write.

use std::ffi::c_void;

use zstd_sys::ZSTD_cParameter::{ZSTD_c_contentSizeFlag, ZSTD_c_dictIDFlag};
use zstd_sys::*;

use super::Codec;

const DICTIONARY_SIZE: usize = 110 << 10;

/// It is never freed.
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

/// Sizes count the 4 bytes of zstd's magic number, which a user could strip.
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
