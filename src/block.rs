//! The periodic coder and the context coder code a block of bytes at a time. A block is the payload
//! of one chunk.

/// The most bytes that an encoder puts in a block. This and `block_size` are part of the format. At this size,
/// the buffers stay in the CPU's cache, and `malloc` keeps them from one call to the next.
pub const BLOCK: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(crate) struct BlockLimits {
    /// The most bytes that the encoder puts in a block.
    pub bytes: usize,
    /// The most by which the encoder's block is longer than its bytes.
    pub overhead: usize,
    /// The longest block that a decoder accepts, and the most bytes that it may give.
    pub payload: usize,
    pub decoded: usize,
}

impl BlockLimits {
    pub fn new(memory: Option<u32>, overhead: usize) -> Self {
        let bytes = block_size(memory);
        Self { bytes, overhead, payload: bytes + overhead, decoded: bytes }
    }
}

/// The most bytes that an encoder with this much memory puts in a block.
pub(crate) fn block_size(memory: Option<u32>) -> usize {
    match memory {
        Some(memory) => BLOCK.min(memory as usize / 32),
        None => BLOCK,
    }
}
