//! zlib as raw deflate, so it pays for no header and no checksum.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use libz_sys::{
    Z_DEFAULT_STRATEGY, Z_DEFLATED, Z_FINISH, Z_HUFFMAN_ONLY, Z_OK, Z_STREAM_END, Z_SYNC_FLUSH,
    z_stream, zlibVersion,
};

use super::{Codec, Flushing};

const DEFAULT_LEVEL: c_int = 6;
const STREAM_SIZE: c_int = size_of::<z_stream>() as c_int;

pub struct Zlib {
    strategy: c_int,
    window_bits: c_int,
    memory_level: c_int,
}

impl Zlib {
    pub const LEVEL_6: Self =
        Self { strategy: Z_DEFAULT_STRATEGY, window_bits: 15, memory_level: 8 };
    pub const HUFFMAN_ONLY: Self = Self { strategy: Z_HUFFMAN_ONLY, ..Self::LEVEL_6 };
    /// This takes about 30 KiB.
    pub const SMALL_WINDOW: Self = Self { window_bits: 12, memory_level: 4, ..Self::LEVEL_6 };

    fn start_deflating(&self, stream: *mut z_stream) -> c_int {
        // SAFETY: a zeroed stream asks for zlib's own allocator.
        unsafe {
            let (level, memory, version) = (DEFAULT_LEVEL, self.memory_level, zlibVersion());
            libz_sys::deflateInit2_(
                stream,
                level,
                Z_DEFLATED,
                -self.window_bits,
                memory,
                self.strategy,
                version,
                STREAM_SIZE,
            )
        }
    }

    /// The size of a message that is compressed alone, with the end of `dictionary` as its window.
    pub fn size_after(&self, dictionary: &[u8], message: &[u8]) -> usize {
        let initialize = |stream| {
            assert_eq!(self.start_deflating(stream), Z_OK);
            // SAFETY: zlib has initialised the stream, and copies the dictionary.
            unsafe {
                libz_sys::deflateSetDictionary(stream, dictionary.as_ptr(), dictionary.len() as u32)
            }
        };
        run(
            message,
            &mut super::room_for(message),
            initialize,
            libz_sys::deflate,
            libz_sys::deflateEnd,
        )
    }
}

impl Flushing for Zlib {
    fn encode_pieces(&self, pieces: &[&[u8]], output: &mut [u8]) -> usize {
        let mut stream = MaybeUninit::<z_stream>::zeroed();
        let stream = stream.as_mut_ptr();
        assert_eq!(self.start_deflating(stream), Z_OK);
        // SAFETY: zlib has initialised the stream, and the buffers outlive each call.
        unsafe {
            for (number, piece) in (1..).zip(pieces) {
                point_at(stream, piece, &mut output[(*stream).total_out as usize..]);
                let flush = if number == pieces.len() { Z_FINISH } else { Z_SYNC_FLUSH };
                assert!(libz_sys::deflate(stream, flush) >= Z_OK);
            }
            libz_sys::deflateEnd(stream);
            (*stream).total_out as usize
        }
    }
}

/// # Safety
/// `stream` is valid for writes.
unsafe fn point_at(stream: *mut z_stream, input: &[u8], output: &mut [u8]) {
    // SAFETY: the caller's promise.
    unsafe {
        ((*stream).next_in, (*stream).avail_in) = (input.as_ptr().cast_mut(), input.len() as u32);
        ((*stream).next_out, (*stream).avail_out) = (output.as_mut_ptr(), output.len() as u32);
    }
}

fn run(
    input: &[u8],
    output: &mut [u8],
    initialize: impl FnOnce(*mut z_stream) -> c_int,
    code: unsafe extern "C" fn(*mut z_stream, c_int) -> c_int,
    end: unsafe extern "C" fn(*mut z_stream) -> c_int,
) -> usize {
    let mut stream = MaybeUninit::<z_stream>::zeroed();
    let stream = stream.as_mut_ptr();
    assert_eq!(initialize(stream), Z_OK);
    // SAFETY: zlib has initialised the stream, and both buffers outlive it.
    unsafe {
        point_at(stream, input, output);
        assert_eq!(code(stream, Z_FINISH), Z_STREAM_END);
        end(stream);
        (*stream).total_out as usize
    }
}

impl Codec for Zlib {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let initialize = |stream| self.start_deflating(stream);
        run(input, output, initialize, libz_sys::deflate, libz_sys::deflateEnd)
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        // SAFETY: a zeroed stream asks for zlib's own allocator.
        let initialize = |stream| unsafe {
            libz_sys::inflateInit2_(stream, -self.window_bits, zlibVersion(), STREAM_SIZE)
        };
        run(input, output, initialize, libz_sys::inflate, libz_sys::inflateEnd)
    }
}
