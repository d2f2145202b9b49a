// The Rust interface of release 1.1, which includes that of 1.0. This only has to compile.

use std::fmt::{Debug, Display};
use std::io::{self, Read, Write};

use dynhuff::io::{AutoFinishWriter, Reader, Writer};
use dynhuff::*;

type Bytes = &'static [u8];
type Transmit = fn(u8) -> bool;
type Receive = fn() -> Option<u8>;

fn is_handle<T: Debug + Send + Sync + Unpin>() {}
fn is_value<T: Copy + Debug + Eq + Send + Sync>(_: &[T]) {}

fn constants() {
    let _: (u32, u32, u64) = (MAX_ALPHABET_SIZE, MAX_ORDER, MAX_TOTAL_WEIGHT);
    let _: (usize, usize) = (MAX_CODEWORD_DIGITS, Model::DEFAULT_MAX_SIZE);
}

fn values(sent: Sent, received: Received, status: Status, totals: Totals) {
    is_value(&[Algorithm::Vitter, Algorithm::Fgk, Algorithm::Periodic]);
    is_value(&[Escape::Shrinking, Escape::Fixed, Escape::Caller]);
    is_value(&[Halving::Default, Halving::Lzhuf]);
    is_value(&[Format::Dh, Format::Raw, Format::Fgk, Format::Fgk32]);
    is_value(&[Format::Vtr, Format::Vtr32, Format::V]);
    is_value(&[Node::Internal { last_child: 0usize }, Node::Letter(0u32)]);
    is_value(&[Node::ZeroNode, Node::Spare]);
    is_value(&[(sent, received, status, totals, Totals::default())]);
    let _: [u64; 3] = [totals.letters, totals.path_digits, totals.escape_digits];

    // These can be matched without a wildcard, and so can never grow.
    let (Sent::Letter | Sent::NewLetter | Sent::Stopped) = sent;
    let (Received::Letter(0u32..) | Received::NewLetter | Received::NeedInput) = received;
    let (Status::Done | Status::NeedInput | Status::NeedOutput) = status;
}

fn errors() {
    use Error::*;
    fn is_error<T: std::error::Error + Display + Into<io::Error>>() {}
    is_error::<Error>();
    is_value(&[OutOfMemory, AlphabetSize, LetterOutOfRange, DigitOutOfRange, CodewordPending]);
    is_value(&[NoZeroNode, Position, UpdateEvery, Arity, HalveAt, Threads, WeightCount]);
    is_value(&[WeightTotal, VitterArity, PackedArity, CallerEscape, PeriodicOption, LegacyOption]);
    is_value(&[NeedsFrame, Order, OrderOption, LengthRequired, LengthMismatch, TooLong]);
    is_value(&[NotSeekable, OutOfOrder, OutputTooSmall, OutputLimit, ModelSize, TooFewSamples]);
    is_value(&[TooManySamples, UnknownFormat, AmbiguousHeader, WeightsRequired, WeightsMismatch]);
    is_value(&[UnsupportedVersion(0u8), UnsupportedOption(0u8), UnsupportedChunk(0u8)]);
    is_value(&[Truncated, Corrupt, PaddingCount, Checksum, TrailingData]);
    let _: fn(&io::Error) -> Option<Error> = Error::from_io;
}

fn options() {
    fn is_options<T: Clone + Default + Eq>() {}
    is_options::<Options>();
    is_handle::<Options>();
    static DEFAULTS: Options = Options::new();
    let _: fn(&mut Options, Algorithm) -> &mut Options = Options::algorithm;
    let _: fn(&mut Options, Escape) -> &mut Options = Options::escape;
    let _: fn(&mut Options, Halving) -> &mut Options = Options::halving;
    let _: fn(&mut Options, Format) -> &mut Options = Options::format;
    let _: [fn(&mut Options, u32) -> &mut Options; 4] =
        [Options::update_every, Options::arity, Options::order, Options::threads];
    let _: [fn(&mut Options, u64) -> &mut Options; 2] = [Options::halve_at, Options::max_output];
    let _: fn(&mut Options) -> &mut Options = Options::best;
    let _: fn(&mut Options, bool) -> &mut Options = Options::simd;
    DEFAULTS.clone().weights([0u64]).weights(vec![0]).weights(&[0][..]);
}

fn coder(coder: &Coder, codeword: Codeword) {
    is_handle::<Coder>();
    let _: fn(u32, &Options) -> Result<Coder> = Coder::new;
    let _: fn(&mut Coder, u32, Transmit) -> Result<Sent> = Coder::encode_and_transmit;
    let _: fn(&mut Coder, Transmit) -> Result<Sent> = Coder::transmit_zero_node;
    let _: fn(&mut Coder, Receive) -> Result<Received> = Coder::receive_and_decode;
    let _: fn(&mut Coder, u32) -> Result<()> = Coder::update;
    let _: fn(&mut Coder, &[u32], &mut [u8], &mut u64) -> Result<usize> = Coder::encode_letters;
    let _: fn(&mut Coder, &[u8], u64, &mut u64, &mut [u32]) -> Result<usize> =
        Coder::decode_letters;
    let _: fn(&Coder) -> bool = Coder::is_pending;
    let _: fn(&mut Coder) = Coder::reset;
    let _: fn(&Coder) -> Result<Coder> = Coder::try_clone;
    let _: [fn(&Coder) -> u32; 2] = [Coder::alphabet_size, Coder::arity];
    let _: fn(&Coder) -> Totals = Coder::totals;
    let _: fn(&Coder, u32) -> Result<Codeword> = Coder::codeword;
    let _: fn(&Coder, u32) -> Result<u64> = Coder::weight;
    let _: &dyn ExactSizeIterator<Item = u64> = &coder.weights();
    let _: &dyn ExactSizeIterator<Item = (Node, u64)> = &coder.nodes();
    let _: fn(&Coder) -> Result<Vec<u8>> = Coder::save;
    let _: fn(&Coder, &mut [u8]) -> Result<usize> = Coder::save_into;
    let _: fn(&Coder) -> usize = Coder::saved_size;
    let _: fn(&[u8]) -> Result<Coder> = Coder::restore;

    is_handle::<Codeword>();
    let _: [&[u8]; 3] = [codeword.digits(), codeword.path(), codeword.escape()];
    let _: (bool, Codeword) = (codeword.is_new(), codeword.clone());
}

fn whole_buffers() {
    let _: [fn(&[u8], &Options) -> Result<Vec<u8>>; 2] = [compress, decompress];
    let _: [fn(&[u8], &mut [u8], &Options) -> Result<usize>; 2] = [compress_into, decompress_into];
    let _: fn(usize, &Options) -> Result<usize> = compress_bound;
}

fn streams() {
    is_handle::<Encoder>();
    let _: fn(&Options) -> Result<Encoder> = Encoder::new;
    let _: fn(&Encoder) -> Format = Encoder::format;
    let _: fn(&Encoder) -> bool = Encoder::needs_length;
    let _: fn(&mut Encoder, u64) -> Result<()> = Encoder::set_length;
    let _: fn(&mut Encoder, &mut &[u8], &mut &mut [u8]) -> Result<Status> = Encoder::encode;
    let _: [fn(&mut Encoder, &mut &mut [u8]) -> Result<Status>; 2] =
        [Encoder::flush, Encoder::finish];
    let _: fn(&Encoder) -> Option<u8> = Encoder::first_byte;
    let _: fn(&mut Encoder) = Encoder::reset;
    let _: fn(&Encoder) -> Result<Encoder> = Encoder::try_clone;

    is_handle::<Decoder>();
    let _: fn(&Options) -> Result<Decoder> = Decoder::new;
    let _: fn(&Decoder) -> Option<Format> = Decoder::format;
    let _: fn(&Decoder) -> Option<Error> = Decoder::error;
    let _: [fn(&mut Decoder, u64) -> Result<()>; 2] =
        [Decoder::set_input_size, Decoder::set_length];
    let _: fn(&mut Decoder, &mut &[u8], &mut &mut [u8]) -> Result<Status> = Decoder::decode;
    let _: fn(&mut Decoder, &mut &mut [u8]) -> Result<Status> = Decoder::finish;
    let _: fn(&mut Decoder) = Decoder::reset;
    let _: fn(&Decoder) -> Result<Decoder> = Decoder::try_clone;
}

fn models() {
    is_handle::<Model>();
    let _: [Result<Model>; 2] = [Model::train(&["text"], 0usize), Model::train(&[vec![0u8]], 0)];
    let _: fn(&[u8]) -> Result<Model> = Model::load;
    let _: fn(Bytes) -> Result<Model> = Model::load_in_place;
    let _: fn(&Model) -> &[u8] = Model::save;
    let _: fn(&Model) -> u32 = Model::order;
    let _: fn(&Model) -> f64 = Model::expected_ratio;
    let _: [fn(&Model, &[u8]) -> Result<Vec<u8>>; 2] = [Model::compress, Model::decompress];
    let _: [fn(&Model, &[u8], &mut [u8]) -> Result<usize>; 2] =
        [Model::compress_into, Model::decompress_into];
}

fn readers_and_writers<R: Read + Send, W: Write + Send>() {
    fn is_reader<T: Read + Debug>() {}
    fn is_writer<T: Write + Debug>() {}
    let _: fn(&mut Encoder, R, W) -> io::Result<()> = dynhuff::io::compress;
    let _: fn(&mut Decoder, R, W) -> io::Result<()> = dynhuff::io::decompress;

    is_reader::<Reader<Bytes>>();
    let _: fn(R, &Options) -> Result<Reader<R>> = Reader::new;
    let _: fn(R, Decoder) -> Result<Reader<R>> = Reader::with_decoder;
    let _: fn(&Reader<R>) -> &R = Reader::get_ref;
    let _: fn(&mut Reader<R>) -> &mut R = Reader::get_mut;
    let _: fn(Reader<R>) -> R = Reader::into_inner;

    is_writer::<Writer<Vec<u8>>>();
    let _: fn(W, &Options) -> Result<Writer<W>> = Writer::new;
    let _: fn(W, Encoder) -> Result<Writer<W>> = Writer::with_encoder;
    let _: fn(&Writer<W>) -> &W = Writer::get_ref;
    let _: fn(&mut Writer<W>) -> &mut W = Writer::get_mut;
    let _: fn(Writer<W>) -> io::Result<W> = Writer::finish;
    let _: fn(&mut Writer<W>) -> io::Result<()> = Writer::try_finish;
    let _: fn(Writer<W>) -> AutoFinishWriter<W> = Writer::auto_finish;

    is_writer::<AutoFinishWriter<Vec<u8>>>();
    let _: fn(&AutoFinishWriter<W>) -> &W = AutoFinishWriter::get_ref;
    let _: fn(&mut AutoFinishWriter<W>) -> &mut W = AutoFinishWriter::get_mut;
    let _: fn(&mut AutoFinishWriter<W>) -> io::Result<()> = AutoFinishWriter::try_finish;
}

fn stream_errors(error: dynhuff::io::StreamError) -> io::Error {
    use dynhuff::io::StreamError::{Coding, Read, Write};
    match error {
        Read(error) | Write(error) => error,
        Coding(error) => dynhuff::io::StreamError::from(error).into(),
    }
}
