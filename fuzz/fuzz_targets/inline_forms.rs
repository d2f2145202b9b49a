//! With any answers from the callbacks, the inline C functions do what the exported ones do. The calls
//! that they are built on take any arguments.

#![no_main]

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::null_mut;

use arbitrary::Arbitrary;
// The functions are called through their C names, so the crate must be named to be linked.
use dynhuff_capi as _;
use dynhuff_fuzz::letters::{Alphabet, Stretch};

type Handle = *mut c_void;
type Transmit = extern "C" fn(&mut Peer<'_>, c_uint) -> c_int;
type Receive = extern "C" fn(&mut Peer<'_>) -> c_int;

const NEW_LETTER: c_int = 3;
const INTERNAL_ERROR: c_int = -8;

#[allow(improper_ctypes, reason = "the library only hands a peer back")]
unsafe extern "C" {
    fn encode_and_update(_: Handle, _: u32, _: Transmit, _: &mut Peer<'_>) -> c_int;
    fn decode_and_update(_: Handle, _: Receive, _: &mut Peer<'_>, _: &mut u32) -> c_int;
    fn dynhuff_encode_and_transmit(_: Handle, _: u32, _: Transmit, _: &mut Peer<'_>) -> c_int;
    fn dynhuff_receive_and_decode(_: Handle, _: Receive, _: &mut Peer<'_>, _: &mut u32) -> c_int;
    fn dynhuff_inline_codeword(_: Handle, _: u32) -> i64;
    fn dynhuff_inline_next_codeword(_: Handle, _: u32, _: u32) -> i64;
    fn dynhuff_inline_resume(_: Handle, _: u32, _: u8) -> c_int;
    fn dynhuff_update(_: Handle, _: u32) -> c_int;
    fn dynhuff_reset(_: Handle) -> c_int;
    fn dynhuff_totals(_: Handle, _: &mut u64, _: &mut u64, _: &mut u64) -> c_int;
    fn dynhuff_save(_: Handle, _: *mut u8, _: usize, _: &mut usize) -> c_int;
    fn dynhuff_options_new(_: &mut Handle) -> c_int;
    fn dynhuff_options_set_algorithm(_: Handle, _: c_int) -> c_int;
    fn dynhuff_options_set_escape(_: Handle, _: c_int) -> c_int;
    fn dynhuff_options_set_halve_at(_: Handle, _: u64) -> c_int;
    fn dynhuff_initialize(_: u32, _: Handle, _: &mut Handle) -> c_int;
    fn dynhuff_options_free(_: Handle);
    fn dynhuff_free(_: Handle);
}

#[derive(Arbitrary, Debug)]
enum Call<'a> {
    Send(u16, &'a [u8]),
    Receive(&'a [u8]),
    NextCodeword(u16, u16),
    Update(Stretch),
    Reset,
}

#[derive(Debug, PartialEq)]
struct Peer<'a> {
    answers: &'a [u8],
    sent: Vec<c_uint>,
}

/// Most answers are bits, and the rest are −3 to 4.
extern "C" fn receive(peer: &mut Peer<'_>) -> c_int {
    match peer.answers.split_off_first().map_or(0, |&answer| c_int::from(answer)) {
        answer @ ..248 => answer % 2,
        answer => answer - 251,
    }
}

extern "C" fn transmit(peer: &mut Peer<'_>, digit: c_uint) -> c_int {
    peer.sent.push(digit);
    receive(peer) / 2
}

/// Makes a call in both ways. The handles are live.
unsafe fn compare(call: Call<'_>, inline: Handle, exported: Handle, alphabet_size: u32) {
    let peers = |answers| [(); 2].map(|()| Peer { answers, sent: Vec::new() });
    let in_or_just_past_range = |letter: u16| u32::from(letter) % (alphabet_size + 1);
    unsafe {
        match call {
            Call::Send(letter, answers) => {
                let (letter, [mut ours, mut theirs]) =
                    (in_or_just_past_range(letter), peers(answers));
                let status = dynhuff_encode_and_transmit(exported, letter, transmit, &mut theirs);
                if matches!(status, 0 | NEW_LETTER) {
                    dynhuff_update(exported, letter);
                }
                assert_eq!(encode_and_update(inline, letter, transmit, &mut ours), status);
                assert_eq!(ours, theirs);
            }
            Call::Receive(answers) => {
                let ([mut ours, mut theirs], mut letter, mut wanted) = (peers(answers), 0, 0);
                let status =
                    dynhuff_receive_and_decode(exported, receive, &mut theirs, &mut wanted);
                if status == 0 {
                    dynhuff_update(exported, wanted);
                }
                assert_eq!(decode_and_update(inline, receive, &mut ours, &mut letter), status);
                assert_eq!((ours, letter), (theirs, wanted));
            }
            Call::NextCodeword(previous, letter) => {
                let [previous, letter] = [previous, letter].map(in_or_just_past_range);
                let wanted = match dynhuff_update(exported, previous) {
                    0 => dynhuff_inline_codeword(exported, letter),
                    error => error.into(),
                };
                assert_eq!(dynhuff_inline_next_codeword(inline, previous, letter), wanted);
            }
            Call::Update(stretch) => {
                for letter in stretch.letters(alphabet_size) {
                    assert_eq!(dynhuff_update(inline, letter), dynhuff_update(exported, letter));
                }
            }
            Call::Reset => assert_eq!(dynhuff_reset(inline), dynhuff_reset(exported)),
        }
    }
}

libfuzzer_sys::fuzz_target!(|case: (Alphabet, bool, u16, u8, Vec<Call<'_>>)| {
    let (alphabet, caller_spells, index, length, calls) = case;
    let (mut options, mut coders) = (null_mut(), [null_mut(); 2]);
    // SAFETY: every handle is live, and `dynhuff_save` is given no room.
    unsafe {
        dynhuff_options_new(&mut options);
        dynhuff_options_set_algorithm(options, alphabet.is_fgk.into());
        dynhuff_options_set_escape(
            options,
            if caller_spells { 2 } else { alphabet.is_fixed.into() },
        );
        dynhuff_options_set_halve_at(options, alphabet.halve_at());
        for coder in &mut coders {
            assert_eq!(dynhuff_initialize(alphabet.size(), options, coder), 0);
        }
        for call in calls.into_iter().take(10) {
            compare(call, coders[0], coders[1], alphabet.size());
        }
        let [ours, theirs] = coders.map(|coder| {
            let [mut letters, mut path_digits, mut escape_digits] = [0; 3];
            dynhuff_totals(coder, &mut letters, &mut path_digits, &mut escape_digits);
            [letters, path_digits, escape_digits]
        });
        assert_eq!(ours, theirs);

        let mut peer = Peer { answers: &[], sent: Vec::new() };
        let statuses = [
            dynhuff_inline_resume(coders[0], index.into(), length),
            dynhuff_save(coders[0], null_mut(), 0, &mut 0),
            decode_and_update(coders[0], receive, &mut peer, &mut 0),
        ];
        assert!(!statuses.contains(&INTERNAL_ERROR));
        coders.into_iter().for_each(|coder| dynhuff_free(coder));
        dynhuff_options_free(options);
    }
});
