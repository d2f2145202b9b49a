//! Any sequence of C calls, with any options and any answers from the callbacks.

#![no_main]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use arbitrary::Arbitrary;
// The functions are called through their C names, so the crate must be named to be linked.
use dynhuff_capi as _;

type Handle = *mut c_void;
type Transmit = extern "C" fn(*mut Peer, c_uint) -> c_int;

#[repr(C)]
struct Buffer(*mut u8, usize, usize);

macro_rules! declare {
    ($($name:ident($($argument:ty),*);)+) => {
        #[allow(improper_ctypes, reason = "the library only hands a peer back")]
        unsafe extern "C" { $(fn $name($(_: $argument),*) -> c_int;)+ }
    };
}

declare! {
    dynhuff_options_new(&mut Handle);
    dynhuff_options_set_algorithm(Handle, c_int);
    dynhuff_options_set_escape(Handle, c_int);
    dynhuff_options_set_format(Handle, c_int);
    dynhuff_options_set_simd(Handle, c_int);
    dynhuff_options_set_update_every(Handle, u32);
    dynhuff_options_set_arity(Handle, u32);
    dynhuff_options_set_threads(Handle, u32);
    dynhuff_options_set_halve_at(Handle, u64);
    dynhuff_options_set_max_output(Handle, u64);
    dynhuff_options_set_best(Handle);
    dynhuff_options_set_order(Handle, u32);
    dynhuff_options_set_repeats(Handle, c_int);
    dynhuff_options_set_memory(Handle, usize);
    dynhuff_options_set_dictionary(Handle, Handle);
    dynhuff_dictionary_new(*const u8, usize, &mut Handle);
    dynhuff_options_set_weights(Handle, *const u64, usize);
    dynhuff_initialize(u32, Handle, &mut Handle);
    dynhuff_encode_and_transmit(Handle, u32, Transmit, *mut Peer);
    dynhuff_transmit_zero_node(Handle, Transmit, *mut Peer);
    dynhuff_receive_and_decode(Handle, extern "C" fn(*mut Peer) -> c_int, *mut Peer, &mut u32);
    dynhuff_update(Handle, u32);
    dynhuff_reset(Handle);
    dynhuff_clone(Handle, &mut Handle);
    dynhuff_encode_letters(Handle, *const u32, usize, *mut u8, usize, &mut u64, &mut usize);
    dynhuff_decode_letters(Handle, *const u8, u64, &mut u64, *mut u32, usize, &mut usize);
    dynhuff_codeword(Handle, u32, *mut u8, usize, &mut usize);
    dynhuff_weights(Handle, *mut u64, usize);
    dynhuff_compress_bound(Handle, usize, &mut usize);
    dynhuff_compress(Handle, *const u8, usize, *mut u8, usize, &mut usize);
    dynhuff_decompress(Handle, *const u8, usize, *mut u8, usize, &mut usize);
    dynhuff_encoder_new(Handle, &mut Handle);
    dynhuff_encoder_set_length(Handle, u64);
    dynhuff_encoder_encode(Handle, &mut Buffer, &mut Buffer);
    dynhuff_encoder_flush(Handle, &mut Buffer);
    dynhuff_encoder_finish(Handle, &mut Buffer);
    dynhuff_encoder_reset(Handle);
    dynhuff_encoder_clone(Handle, &mut Handle);
    dynhuff_decoder_new(Handle, &mut Handle);
    dynhuff_decoder_set_input_size(Handle, u64);
    dynhuff_decoder_set_length(Handle, u64);
    dynhuff_decoder_decode(Handle, &mut Buffer, &mut Buffer);
    dynhuff_decoder_finish(Handle, &mut Buffer);
    dynhuff_decoder_message(Handle, *mut u8, usize);
    dynhuff_decoder_reset(Handle);
    dynhuff_decoder_clone(Handle, &mut Handle);
}

unsafe extern "C" {
    safe fn dynhuff_status_message(status: c_int) -> *const c_char;
    fn dynhuff_options_free(_: Handle);
    fn dynhuff_dictionary_free(_: Handle);
    fn dynhuff_free(_: Handle);
    fn dynhuff_encoder_free(_: Handle);
    fn dynhuff_decoder_free(_: Handle);
}

/// What a callback does.
#[derive(Arbitrary, Debug)]
enum Answer {
    Bit(bool),
    Number(i16),
    Reenter,
    Free,
}

/// Each `u8` size is that of a buffer made for the call, so that the sanitizer sees its end.
#[derive(Arbitrary, Debug)]
enum Call {
    Algorithm(i8),
    Escape(i8),
    Format(i8),
    Simd(i8),
    UpdateEvery(u32),
    Arity(u16),
    Threads(u8),
    HalveAt(u64),
    MaxOutput(u64),
    Best,
    Order(u8),
    Repeats(i8),
    Memory(u32),
    Dictionary(Vec<u8>),
    /// The first weights, and the size that zeros fill the table to.
    Weights(Vec<u64>, u16),
    Initialize(u16),
    Send(Option<u16>, Vec<Answer>),
    Receive(Vec<Answer>),
    Update(u16),
    Reset,
    Clone,
    EncodeLetters(Vec<u8>, u8, u8),
    DecodeLetters(Vec<u8>, u8, u8, u8),
    Codeword(u16, u8),
    ReadWeights(u16),
    Bound(usize),
    Compress(Vec<u8>, u8),
    Decompress(u8),
    NewEncoder,
    EncoderLength(u64),
    Encode(Vec<u8>, u8, u8),
    Flush(u8),
    FinishEncoder(u8),
    ResetEncoder,
    CloneEncoder,
    Inject(Vec<u8>),
    NewDecoder,
    InputSize(u64),
    DecoderLength(u64),
    Decode(u8, u8),
    FinishDecoder(u8),
    Message(u8),
    ResetDecoder,
    CloneDecoder,
}

struct Peer {
    coder: Handle,
    answers: Vec<Answer>,
}

extern "C" fn receive(peer: *mut Peer) -> c_int {
    // SAFETY: `run` passes its peer, and leaves it alone during the call.
    let peer = unsafe { &mut *peer };
    match peer.answers.pop().unwrap_or(Answer::Bit(false)) {
        Answer::Bit(bit) => return bit.into(),
        Answer::Number(number) => return number.into(),
        // SAFETY: the handle is live or null.
        Answer::Reenter => assert!(unsafe { dynhuff_update(peer.coder, 0) } < 0),
        // SAFETY: likewise, and it is forgotten.
        Answer::Free => unsafe { dynhuff_free(std::mem::replace(&mut peer.coder, null_mut())) },
    }
    0
}

extern "C" fn transmit(peer: *mut Peer, _: c_uint) -> c_int {
    receive(peer)
}

/// Makes a handle, which may come out null, in place of the one in `slot`.
unsafe fn renew(
    slot: &mut Handle,
    free: unsafe extern "C" fn(Handle),
    make: impl FnOnce(&mut Handle) -> c_int,
) -> c_int {
    let old = *slot;
    let status = make(slot);
    assert_eq!(status == 0, !slot.is_null());
    // SAFETY: the caller gives the function for the slot's type.
    unsafe { free(old) };
    status
}

/// Runs a call that writes, and adds what it wrote to `sink`.
fn writing(room: u8, sink: &mut Vec<u8>, call: impl FnOnce(&mut Buffer) -> c_int) -> c_int {
    let mut bytes = vec![0; room.into()];
    let mut output = Buffer(bytes.as_mut_ptr(), bytes.len(), 0);
    let status = call(&mut output);
    sink.extend(&bytes[..output.2]);
    status
}

/// Every handle is live or null, and every array has the size that is given with it.
unsafe fn run(calls: Vec<Call>) {
    let (mut options, mut encoder, mut decoder) = (null_mut(), null_mut(), null_mut());
    let mut peer = Peer { coder: null_mut(), answers: Vec::new() };
    // What encoders write, decoders read.
    let (mut wire, mut plain, mut count) = (Vec::new(), Vec::new(), 0);
    unsafe {
        dynhuff_options_new(&mut options);
        for call in calls {
            let coder = peer.coder;
            let status = match call {
                Call::Algorithm(value) => dynhuff_options_set_algorithm(options, value.into()),
                Call::Escape(value) => dynhuff_options_set_escape(options, value.into()),
                Call::Format(value) => dynhuff_options_set_format(options, value.into()),
                Call::Simd(value) => dynhuff_options_set_simd(options, value.into()),
                Call::UpdateEvery(value) => dynhuff_options_set_update_every(options, value),
                Call::Arity(value) => dynhuff_options_set_arity(options, value.into()),
                Call::Threads(value) => dynhuff_options_set_threads(options, value.into()),
                Call::HalveAt(value) => dynhuff_options_set_halve_at(options, value),
                Call::MaxOutput(value) => dynhuff_options_set_max_output(options, value),
                Call::Best => dynhuff_options_set_best(options),
                Call::Order(value) => dynhuff_options_set_order(options, value.into()),
                Call::Repeats(value) => dynhuff_options_set_repeats(options, value.into()),
                Call::Memory(value) => dynhuff_options_set_memory(options, value as usize),
                Call::Dictionary(bytes) => {
                    let mut dictionary = null_mut();
                    dynhuff_dictionary_new(bytes.as_ptr(), bytes.len(), &mut dictionary);
                    let status = dynhuff_options_set_dictionary(options, dictionary);
                    dynhuff_dictionary_free(dictionary);
                    status
                }
                Call::Weights(mut weights, size) => {
                    weights.resize(usize::from(size % 512), 0);
                    let start = if weights.is_empty() { null() } else { weights.as_ptr() };
                    dynhuff_options_set_weights(options, start, weights.len())
                }
                Call::Initialize(size) => renew(&mut peer.coder, dynhuff_free, |new| {
                    dynhuff_initialize((size % 512).into(), options, new)
                }),
                Call::Send(letter, answers) => {
                    peer.answers = answers;
                    match letter {
                        Some(letter) => dynhuff_encode_and_transmit(
                            coder,
                            letter.into(),
                            transmit,
                            &raw mut peer,
                        ),
                        None => dynhuff_transmit_zero_node(coder, transmit, &raw mut peer),
                    }
                }
                Call::Receive(answers) => {
                    peer.answers = answers;
                    dynhuff_receive_and_decode(coder, receive, &raw mut peer, &mut 0)
                }
                Call::Update(letter) => dynhuff_update(coder, letter.into()),
                Call::Reset => dynhuff_reset(coder),
                Call::Clone => {
                    renew(&mut peer.coder, dynhuff_free, |new| dynhuff_clone(coder, new))
                }
                Call::EncodeLetters(letters, room, start) => {
                    let letters: Vec<u32> = letters.into_iter().map(u32::from).collect();
                    writing(room, &mut wire, |output| {
                        dynhuff_encode_letters(
                            coder,
                            letters.as_ptr(),
                            letters.len(),
                            output.0,
                            output.1,
                            &mut start.into(),
                            &mut count,
                        )
                    })
                }
                Call::DecodeLetters(packed, lack, start, room) => {
                    let (bits, mut letters) = (
                        (8 * packed.len() as u64).saturating_sub(lack.into()),
                        vec![0; room.into()],
                    );
                    dynhuff_decode_letters(
                        coder,
                        packed.as_ptr(),
                        bits,
                        &mut start.into(),
                        letters.as_mut_ptr(),
                        letters.len(),
                        &mut count,
                    )
                }
                Call::Codeword(letter, room) => writing(room, &mut plain, |output| {
                    dynhuff_codeword(coder, letter.into(), output.0, output.1, &mut count)
                }),
                Call::ReadWeights(size) => {
                    let mut weights = vec![0; usize::from(size % 512)];
                    dynhuff_weights(coder, weights.as_mut_ptr(), weights.len())
                }
                Call::Bound(size) => dynhuff_compress_bound(options, size, &mut count),
                Call::Compress(bytes, room) => writing(room, &mut wire, |output| {
                    dynhuff_compress(
                        options,
                        bytes.as_ptr(),
                        bytes.len(),
                        output.0,
                        output.1,
                        &mut output.2,
                    )
                }),
                Call::Decompress(room) => writing(room, &mut plain, |output| {
                    dynhuff_decompress(
                        options,
                        wire.as_ptr(),
                        wire.len(),
                        output.0,
                        output.1,
                        &mut output.2,
                    )
                }),
                Call::NewEncoder => renew(&mut encoder, dynhuff_encoder_free, |new| {
                    dynhuff_encoder_new(options, new)
                }),
                Call::EncoderLength(length) => dynhuff_encoder_set_length(encoder, length),
                Call::Encode(mut bytes, start, room) => {
                    let mut input = Buffer(bytes.as_mut_ptr(), bytes.len(), start.into());
                    writing(room, &mut wire, |output| {
                        dynhuff_encoder_encode(encoder, &mut input, output)
                    })
                }
                Call::Flush(room) => {
                    writing(room, &mut wire, |output| dynhuff_encoder_flush(encoder, output))
                }
                Call::FinishEncoder(room) => {
                    writing(room, &mut wire, |output| dynhuff_encoder_finish(encoder, output))
                }
                Call::ResetEncoder => dynhuff_encoder_reset(encoder),
                Call::CloneEncoder => renew(&mut encoder, dynhuff_encoder_free, |new| {
                    dynhuff_encoder_clone(*new, new)
                }),
                Call::Inject(bytes) => {
                    wire.extend(bytes);
                    0
                }
                Call::NewDecoder => renew(&mut decoder, dynhuff_decoder_free, |new| {
                    dynhuff_decoder_new(options, new)
                }),
                Call::InputSize(size) => dynhuff_decoder_set_input_size(decoder, size),
                Call::DecoderLength(length) => dynhuff_decoder_set_length(decoder, length),
                Call::Decode(size, room) => {
                    let mut bytes = wire[..wire.len().min(size.into())].to_vec();
                    let mut input = Buffer(bytes.as_mut_ptr(), bytes.len(), 0);
                    let status = writing(room, &mut plain, |output| {
                        dynhuff_decoder_decode(decoder, &mut input, output)
                    });
                    wire.drain(..input.2);
                    status
                }
                Call::FinishDecoder(room) => {
                    writing(room, &mut plain, |output| dynhuff_decoder_finish(decoder, output))
                }
                Call::Message(room) => writing(room, &mut plain, |output| {
                    dynhuff_decoder_message(decoder, output.0, output.1)
                }),
                Call::ResetDecoder => dynhuff_decoder_reset(decoder),
                Call::CloneDecoder => renew(&mut decoder, dynhuff_decoder_free, |new| {
                    dynhuff_decoder_clone(*new, new)
                }),
            };
            let message = CStr::from_ptr(dynhuff_status_message(status)).to_bytes();
            assert!(message != b"unknown status" && !message.starts_with(b"internal"));
        }
        dynhuff_options_free(options);
        dynhuff_free(peer.coder);
        dynhuff_encoder_free(encoder);
        dynhuff_decoder_free(decoder);
    }
}

// SAFETY: `run` keeps the header's contract.
libfuzzer_sys::fuzz_target!(|calls: Vec<Call>| unsafe { run(calls) });
