//! Any bytes as `raw` and as each legacy format, named or recognised.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::{Format, Options};
use dynhuff_fuzz::{Repeats, TreeOptions, assert_one_outcome};

#[derive(Arbitrary, Debug)]
enum Kind {
    Raw(TreeOptions, u16),
    V,
    WithHeader { is_vitter: bool, is_long: Option<bool> },
}

libfuzzer_sys::fuzz_target!(|case: (Kind, u8, Repeats<'_>)| {
    let (kind, cut, body) = case;
    let (mut options, mut length, mut magic) = (Options::new(), 0, &b""[..]);
    match kind {
        Kind::Raw(tree, count) => {
            (options, length) = (tree.options().format(Format::Raw).clone(), count)
        }
        Kind::V => _ = options.format(Format::V),
        Kind::WithHeader { is_vitter, is_long } => {
            magic = if is_vitter { b"VTR\0" } else { b"FGK\0" };
            let formats =
                if is_vitter { [Format::Vtr32, Format::Vtr] } else { [Format::Fgk32, Format::Fgk] };
            is_long.map(|is_long| options.format(formats[usize::from(is_long)]));
        }
    }
    let input = [magic, &body.bytes(300)].concat();
    let (output, error) = assert_one_outcome(&input, &mut options, length.into(), cut);
    // The code is complete and has no slack, so only padding can differ from the encoder's.
    if error.is_none() && magic.is_empty() {
        let again = dynhuff::compress(&output, &options).unwrap();
        assert!(again.split_last().map(|split| split.1) == input.split_last().map(|split| split.1));
    }
});
