//! The faster forms of a tree stay the same as the plain one, through any mixture of calls.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::{Coder, Received};
use dynhuff_fuzz::letters::{Alphabet, Stretch};

#[derive(Arbitrary, Debug)]
enum Call {
    EncodeArray,
    DecodeArray,
    Send,
    Receive,
    ResetAndUpdate,
    CloneAndUpdate,
}

fn make_call(call: Call, coder: &mut Coder, plain: &mut Coder, letters: &[u32]) {
    if let Call::ResetAndUpdate = call {
        coder.reset();
        plain.reset();
    }
    let (mut packed, mut bits) = (vec![0; 8 * letters.len()], 0);
    plain.encode_letters(letters, &mut packed, &mut bits).unwrap();
    let mut digits = (0..bits as usize).map(|bit| packed[bit / 8] >> (7 - bit % 8) & 1);
    match call {
        Call::EncodeArray => {
            let mut again = vec![0; packed.len()];
            coder.encode_letters(letters, &mut again, &mut 0).unwrap();
            return assert!(again == packed);
        }
        Call::DecodeArray => {
            let mut decoded = vec![0; letters.len()];
            if bits > 0 {
                coder.decode_letters(&packed, bits, &mut 0, &mut decoded).unwrap();
                return assert!(decoded == letters);
            }
        }
        Call::CloneAndUpdate => *coder = coder.try_clone().unwrap(),
        _ => {}
    }
    for &letter in letters {
        match call {
            Call::Send => {
                let is_expected = |digit| digits.next() == Some(digit);
                assert_eq!(
                    coder.encode_and_transmit(letter, is_expected),
                    Ok(dynhuff::Sent::Letter)
                );
            }
            Call::Receive => {
                assert_eq!(coder.receive_and_decode(|| digits.next()), Ok(Received::Letter(letter)))
            }
            _ => {}
        }
        coder.update(letter).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(|case: (Alphabet, Vec<(Call, Stretch)>)| {
    let (alphabet, calls) = case;
    let mut coder = Coder::new(alphabet.size(), &alphabet.options()).unwrap();
    let mut plain = Coder::new(alphabet.size(), alphabet.options().simd(false)).unwrap();
    for (call, stretch) in calls.into_iter().take(6) {
        make_call(call, &mut coder, &mut plain, &stretch.letters(alphabet.size()));
    }
    assert!(coder.nodes().eq(plain.nodes()));
});
