//! The files of FGK.C, VIT.C and Mao's program.

use dynhuff::{Decoder, Encoder, Error, Format, Options, compress, decompress};

use crate::drive::Cuts;
use crate::support::{legacy_vector, options, source};

const FORMATS: [(&str, Format); 5] = [
    ("fgk", Format::Fgk),
    ("fgk32", Format::Fgk32),
    ("vtr", Format::Vtr),
    ("vtr32", Format::Vtr32),
    ("v", Format::V),
];

/// The options that `dynhuff -d` would use: only `v` needs naming.
fn detecting(name: &str) -> Options {
    options(|options| if name.ends_with(".v") { options.format(Format::V) } else { options })
}

fn names_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(source(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn every_vector_is_written_and_read_byte_for_byte() {
    let mut checked = 0;
    for name in names_in("tests/vectors/legacy") {
        let [stem, suffix] = name.split('.').collect::<Vec<_>>()[..] else { continue };
        let Some(&(_, format)) = FORMATS.iter().find(|(known, _)| *known == suffix) else {
            continue;
        };
        let (input, file) = (legacy_vector(&format!("{stem}.in")), legacy_vector(&name));
        let named = options(|options| options.format(format));
        assert_eq!(compress(&input, &named).unwrap(), file, "{name}");
        assert_eq!(decompress(&file, &named).unwrap(), input, "{name}");

        let mut decoder = Decoder::new(&detecting(&name)).unwrap();
        decoder.set_input_size(file.len() as u64).unwrap();
        assert_eq!(Cuts::new(1, 0).decode(&mut decoder, &file).unwrap(), input, "{name}");
        assert_eq!(decoder.format(), Some(format), "{name}");

        let without_size =
            Cuts::new(3, 0).decode(&mut Decoder::new(&detecting(&name)).unwrap(), &file);
        let is_ambiguous = stem.starts_with("ambiguous") && format == Format::Fgk32;
        assert_eq!(
            without_size,
            if is_ambiguous { Err(Error::AmbiguousHeader) } else { Ok(input) },
            "{name}"
        );
        checked += 1;
    }
    assert_eq!(checked, 54);
}

#[test]
fn any_padding_in_a_header_is_accepted() {
    for name in ["text.padding-equals-size.fgk", "text.stack-junk.fgk"] {
        assert_eq!(
            decompress(&legacy_vector(name), &Options::new()).unwrap(),
            legacy_vector("text.in")
        );
    }
}

#[test]
fn trailing_bytes_are_reported_after_the_whole_output() {
    let inside_the_first_16 = [legacy_vector("abb.fgk32"), vec![0x1A; 9]].concat();
    for (file, original) in
        [(legacy_vector("text.trailing-bytes.fgk32"), "text.in"), (inside_the_first_16, "abb.in")]
    {
        let mut cuts = Cuts::new(64, 0);
        assert_eq!(
            cuts.decode(&mut Decoder::new(&Options::new()).unwrap(), &file),
            Err(Error::TrailingData)
        );
        assert_eq!(cuts.output, legacy_vector(original));
    }
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let names = names_in("tests/vectors/legacy/refuse");
    assert_eq!(names.len(), 5);
    for name in names {
        let cause =
            if name == "padding-count-9.v" { Error::PaddingCount } else { Error::Truncated };
        assert_eq!(
            decompress(&legacy_vector(&format!("refuse/{name}")), &detecting(&name)),
            Err(cause),
            "{name}"
        );
    }
}

#[test]
fn the_only_cut_that_passes_is_a_long_header_read_as_an_empty_short_one() {
    for name in ["text.fgk", "text.fgk32", "abracadabra.vtr", "abracadabra.vtr32"] {
        let file = legacy_vector(name);
        for length in 0..file.len() {
            let is_invisible = !name.ends_with("32") && (8..16).contains(&length);
            let expected = match length {
                8 if is_invisible => Ok(Vec::new()),
                _ if is_invisible => Err(Error::TrailingData),
                _ => Err(Error::Truncated),
            };
            assert_eq!(
                decompress(&file[..length], &Options::new()),
                expected,
                "{name} cut to {length}"
            );
        }
    }
}

#[test]
fn a_named_format_accepts_no_other() {
    let named = |format| options(|options| options.format(format));
    assert_eq!(
        decompress(&legacy_vector("abb.vtr"), &named(Format::Fgk)),
        Err(Error::UnknownFormat)
    );
    assert_eq!(
        decompress(&legacy_vector("abb.fgk"), &named(Format::Dh)),
        Err(Error::UnknownFormat)
    );
}

#[test]
fn an_empty_v_file_is_one_zero() {
    let v = detecting(".v");
    assert_eq!(compress(b"", &v).unwrap(), [0]);
    assert_eq!(decompress(&[0], &v).unwrap(), b"");
    assert_eq!(
        [decompress(&[], &v), decompress(&[3], &v)],
        [Err(Error::Truncated), Err(Error::Truncated)]
    );
}

#[test]
fn four_gibibytes_do_not_fit_a_32_bit_header() {
    for (format, outcome) in [
        (Format::Fgk32, Err(Error::TooLong)),
        (Format::Vtr32, Err(Error::TooLong)),
        (Format::Fgk, Ok(())),
    ] {
        let mut encoder = Encoder::new(Options::new().format(format)).unwrap();
        assert_eq!(encoder.set_length(u32::MAX.into()), Ok(()));
        assert_eq!(encoder.set_length(1 << 32), outcome);
    }
}
