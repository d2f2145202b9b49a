//! dynhuff's letter API and Karl Malbrain's `vitter.c`, both called through their C interfaces and
//! with the same callbacks.

use std::ffi::{c_int, c_uint, c_void};
use std::path::PathBuf;
use std::ptr::null_mut;

use super::shared_library::{SharedLibrary, build_c, dynhuff_library};

/// Packed bits, which the callbacks write and read one at a time.
#[derive(Clone)]
pub struct Wire {
    pub bytes: Vec<u8>,
    pub position: usize,
    unfinished: u32,
}

impl Wire {
    pub fn for_message(letters: &[u32]) -> Self {
        Self { bytes: vec![0; 8 * letters.len()], position: 0, unfinished: 0 }
    }

    #[inline(always)]
    fn put(&mut self, bit: u32) {
        self.unfinished = self.unfinished << 1 | bit;
        self.bytes[self.position / 8] = (self.unfinished << (7 - self.position % 8)) as u8;
        self.position += 1;
    }

    #[inline(always)]
    fn get(&mut self) -> u8 {
        let bit = self.bytes[self.position / 8] >> (7 - self.position % 8) & 1;
        self.position += 1;
        bit
    }
}

/// Each call makes and frees its own coder, and starts at the wire's first bit.
pub trait LetterCoder {
    fn encode(&self, alphabet_size: u32, letters: &[u32], wire: &mut Wire);

    fn decode(&self, alphabet_size: u32, wire: &mut Wire, letters: &mut [u32]);
}

type Handle = *mut c_void;
type Transmit = extern "C" fn(&mut Wire, c_uint) -> c_int;
type Receive = extern "C" fn(&mut Wire) -> c_int;

extern "C" fn transmit(wire: &mut Wire, bit: c_uint) -> c_int {
    wire.put(bit);
    0
}

extern "C" fn receive(wire: &mut Wire) -> c_int {
    wire.get().into()
}

#[derive(Clone, Copy)]
pub enum Calls {
    Arrays,
    Inline,
    Callbacks,
}

pub struct Dynhuff {
    library: SharedLibrary,
    is_fgk: bool,
    calls: Calls,
}

impl Dynhuff {
    pub fn new(is_fgk: bool, calls: Calls) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let library = match calls {
            // Whoever loads this finds dynhuff's own functions through it.
            Calls::Inline => build_c("inline_letters", &["-shared", "-fPIC"], folder.path()),
            _ => dynhuff_library(),
        };
        Self { library: SharedLibrary::open(&library), is_fgk, calls }
    }

    fn with_coder(&self, alphabet_size: u32, code: impl FnOnce(Handle)) {
        let (library, mut options, mut coder) = (&self.library, null_mut(), null_mut());
        // SAFETY: the types are those of dynhuff.h, and the handles are used while they live.
        unsafe {
            library.function::<extern "C" fn(&mut Handle) -> c_int>(c"dynhuff_options_new")(
                &mut options,
            );
            let set_algorithm: extern "C" fn(Handle, c_int) -> c_int =
                library.function(c"dynhuff_options_set_algorithm");
            set_algorithm(options, self.is_fgk.into());
            let initialize: extern "C" fn(u32, Handle, &mut Handle) -> c_int =
                library.function(c"dynhuff_initialize");
            assert_eq!(initialize(alphabet_size, options, &mut coder), 0);
            code(coder);
            library.function::<extern "C" fn(Handle)>(c"dynhuff_free")(coder);
            library.function::<extern "C" fn(Handle)>(c"dynhuff_options_free")(options);
        }
    }

    fn update(&self) -> extern "C" fn(Handle, u32) -> c_int {
        // SAFETY: the type is that of dynhuff.h.
        unsafe { self.library.function(c"dynhuff_update") }
    }
}

impl LetterCoder for Dynhuff {
    fn encode(&self, alphabet_size: u32, letters: &[u32], wire: &mut Wire) {
        type Array =
            extern "C" fn(Handle, *const u32, usize, *mut u8, usize, &mut u64, &mut usize) -> c_int;
        type Single = extern "C" fn(Handle, u32, Transmit, &mut Wire) -> c_int;
        type Inline = extern "C" fn(Handle, *const u32, usize, *mut u8, usize) -> usize;
        let (bytes, capacity, count) = (wire.bytes.as_mut_ptr(), wire.bytes.len(), letters.len());
        wire.position = 0;
        self.with_coder(alphabet_size, |coder| match self.calls {
            Calls::Arrays => {
                // SAFETY: the type is that of dynhuff.h.
                let encode: Array = unsafe { self.library.function(c"dynhuff_encode_letters") };
                let mut bits = 0;
                assert_eq!(
                    encode(coder, letters.as_ptr(), count, bytes, capacity, &mut bits, &mut 0),
                    0
                );
                wire.position = bits as usize;
            }
            Calls::Inline => {
                // SAFETY: the type is that of inline_letters.c.
                let encode: Inline = unsafe { self.library.function(c"encode") };
                wire.position = encode(coder, letters.as_ptr(), count, bytes, capacity);
            }
            Calls::Callbacks => {
                // SAFETY: the type is that of dynhuff.h.
                let encode: Single =
                    unsafe { self.library.function(c"dynhuff_encode_and_transmit") };
                let update = self.update();
                for &letter in letters {
                    assert!(
                        encode(coder, letter, transmit, wire) == 0 && update(coder, letter) == 0
                    );
                }
            }
        });
    }

    fn decode(&self, alphabet_size: u32, wire: &mut Wire, letters: &mut [u32]) {
        type Array =
            extern "C" fn(Handle, *const u8, u64, &mut u64, *mut u32, usize, &mut usize) -> c_int;
        type Single = extern "C" fn(Handle, Receive, &mut Wire, &mut u32) -> c_int;
        type Inline = extern "C" fn(Handle, *mut u32, usize, *mut u8, usize);
        let (bytes, size, count) = (wire.bytes.as_mut_ptr(), wire.bytes.len(), letters.len());
        wire.position = 0;
        self.with_coder(alphabet_size, |coder| match self.calls {
            Calls::Arrays => {
                // SAFETY: the type is that of dynhuff.h.
                let decode: Array = unsafe { self.library.function(c"dynhuff_decode_letters") };
                let bits = 8 * size as u64;
                assert_eq!(
                    decode(coder, bytes, bits, &mut 0, letters.as_mut_ptr(), count, &mut 0),
                    0
                );
            }
            Calls::Inline => {
                // SAFETY: the type is that of inline_letters.c.
                let decode: Inline = unsafe { self.library.function(c"decode") };
                decode(coder, letters.as_mut_ptr(), count, bytes, size);
            }
            Calls::Callbacks => {
                // SAFETY: the type is that of dynhuff.h.
                let decode: Single =
                    unsafe { self.library.function(c"dynhuff_receive_and_decode") };
                let update = self.update();
                for letter in letters {
                    assert!(
                        decode(coder, receive, wire, letter) == 0 && update(coder, *letter) == 0
                    );
                }
            }
        });
    }
}

/// The layout of Malbrain's coder, and after it what our callbacks need.
#[repr(C)]
struct MalbrainCoder<'a> {
    numbers: [c_uint; 5],
    arrays: [usize; 3],
    put_bit: extern "C" fn(&mut Self, bool),
    put_letter: extern "C" fn(&mut Self, c_uint),
    get_bit: extern "C" fn(&mut Self) -> bool,
    get_letter: extern "C" fn(&mut Self) -> c_uint,
    wire: &'a mut Wire,
    letter_bits: u32,
}

impl MalbrainCoder<'_> {
    extern "C" fn put_bit(&mut self, bit: bool) {
        self.wire.put(bit.into());
    }

    extern "C" fn put_letter(&mut self, letter: c_uint) {
        for shift in (0..self.letter_bits).rev() {
            self.wire.put(letter >> shift & 1);
        }
    }

    extern "C" fn get_bit(&mut self) -> bool {
        self.wire.get() == 1
    }

    extern "C" fn get_letter(&mut self) -> c_uint {
        (0..self.letter_bits).fold(0, |letter, _| letter << 1 | c_uint::from(self.wire.get()))
    }
}

pub struct Malbrain(SharedLibrary);

impl Malbrain {
    /// Loads it, if `DYNHUFF_MALBRAIN` names it as a shared library.
    pub fn load() -> Option<Self> {
        let path = PathBuf::from(std::env::var_os("DYNHUFF_MALBRAIN")?);
        Some(Self(SharedLibrary::open(&path)))
    }

    fn with_coder(
        &self,
        alphabet_size: u32,
        wire: &mut Wire,
        code: impl FnOnce(&mut MalbrainCoder<'_>),
    ) {
        wire.position = 0;
        let mut coder = MalbrainCoder {
            numbers: [0; 5],
            arrays: [0; 3],
            put_bit: MalbrainCoder::put_bit,
            put_letter: MalbrainCoder::put_letter,
            get_bit: MalbrainCoder::get_bit,
            get_letter: MalbrainCoder::get_letter,
            wire,
            letter_bits: alphabet_size.next_power_of_two().ilog2(),
        };
        // SAFETY: the types are those of his header.
        unsafe {
            self.0.function::<extern "C" fn(&mut MalbrainCoder<'_>, c_uint)>(c"huff_init")(
                &mut coder,
                alphabet_size,
            );
            code(&mut coder);
            self.0.function::<extern "C" fn(&mut MalbrainCoder<'_>)>(c"huff_release")(&mut coder);
        }
    }
}

impl LetterCoder for Malbrain {
    fn encode(&self, alphabet_size: u32, letters: &[u32], wire: &mut Wire) {
        // SAFETY: the type is that of his header.
        let encode: extern "C" fn(&mut MalbrainCoder<'_>, c_uint) =
            unsafe { self.0.function(c"huff_encode") };
        self.with_coder(alphabet_size, wire, |coder| {
            letters.iter().for_each(|&letter| encode(coder, letter))
        });
    }

    fn decode(&self, alphabet_size: u32, wire: &mut Wire, letters: &mut [u32]) {
        // SAFETY: the type is that of his header.
        let decode: extern "C" fn(&mut MalbrainCoder<'_>) -> c_uint =
            unsafe { self.0.function(c"huff_decode") };
        self.with_coder(alphabet_size, wire, |coder| letters.fill_with(|| decode(coder)));
    }
}
