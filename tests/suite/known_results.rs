//! What the original programs wrote, and what the papers print.

use dynhuff::{Algorithm, Escape, Format, Options};
use sha2::{Digest, Sha256};

use crate::drive::{pack, restore, send};
use crate::reference::Reference;
use crate::settings::Settings;
use crate::support::{corpus, options, source};

const TREES: [Algorithm; 2] = [Algorithm::Vitter, Algorithm::Fgk];

fn rows(table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(source("tests/vectors").join(table)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn assert_codewords(settings: &Settings, letters: impl IntoIterator<Item = u32>, expected: &str) {
    let (mut coder, mut reference) = (settings.plain_coder(), Reference::new(settings));
    let mut codewords = Vec::new();
    for letter in letters {
        let digits = send(&mut coder, letter);
        assert_eq!(digits, reference.codeword(letter));
        reference.update(letter);
        codewords.push(digits.iter().map(u8::to_string).collect::<String>());
    }
    assert_eq!(codewords.join(","), expected);
}

#[test]
fn codewords_of_the_library_and_of_the_reference_model_match_the_vectors() {
    let rows = rows("codewords.tsv");
    assert_eq!(rows.len(), 25);
    for row in rows {
        let algorithm = if row[1] == "fgk" { Algorithm::Fgk } else { Algorithm::Vitter };
        let escape = if row[2] == "fixed" { Escape::Fixed } else { Escape::Shrinking };
        let settings = Settings::plain(row[3].parse().unwrap(), algorithm, escape);
        assert_codewords(
            &settings,
            row[4].split(',').map(|letter| letter.parse().unwrap()),
            &row[5],
        );
    }
}

#[test]
fn ternary_aardvark() {
    let settings = Settings { arity: 3, ..Settings::plain(26, Algorithm::Fgk, Escape::Shrinking) };
    let letters = b"aardvark".map(|byte| u32::from(byte - b'a'));
    assert_codewords(&settings, letters, "000,2,0122,0010,0021,2,0,10101");
}

#[test]
fn path_bits_match_section_5_of_the_jacm_paper() {
    let cyclic: Vec<u32> = (0..960).map(|index| index % 96).collect();
    let in_runs: Vec<u32> = (0..960).map(|index| index / 10).collect();
    let table = [
        (cyclic, [[569, 3225, 6305], [659, 3335, 6415]]),
        (in_runs, [[340, 2820, 6305], [345, 2863, 6393]]),
    ];
    for (message, figures) in table {
        for (algorithm, expected) in TREES.into_iter().zip(figures) {
            let path_bits = [100, 500, 960].map(|length| {
                let mut coder = Settings::plain(96, algorithm, Escape::Shrinking).coder();
                message[..length].iter().for_each(|&letter| drop(send(&mut coder, letter)));
                coder.totals().path_digits
            });
            assert_eq!(path_bits, expected, "{algorithm:?}");
        }
    }
}

#[test]
fn corpus_hashes_match_from_the_coder_and_both_engine_paths() {
    let Some(folder) = corpus::folder("the corpus hashes") else { return };
    let rows = rows("corpus.tsv");
    assert_eq!(rows.len(), 35);
    for row in rows {
        let input = std::fs::read(folder.join(&row[0])).unwrap();
        let (packed, bits) =
            pack(dynhuff::Coder::new(256, Options::new().simd(false)).unwrap(), &input);
        assert_eq!(
            (bits.to_string(), sha256(&packed)),
            (row[2].clone(), row[3].clone()),
            "{}",
            row[0]
        );

        for (format, column) in
            [(Format::Raw, 3), (Format::Fgk, 5), (Format::Vtr, 6), (Format::V, 7)]
        {
            for simd in [true, false] {
                let options = options(|options| options.format(format).simd(simd));
                let compressed = dynhuff::compress(&input, &options).unwrap();
                assert_eq!(
                    sha256(&compressed),
                    row[column],
                    "{} as {format:?}, simd {simd}",
                    row[0]
                );
                assert!(
                    restore(&compressed, input.len(), &options).unwrap() == input,
                    "{} from {format:?}",
                    row[0]
                );
            }
        }
    }
}

#[test]
fn calgary_totals() {
    const ZLIB_HUFFMAN_ONLY: usize = 1_816_871;
    const ZLIB_LEVEL_6: usize = 1_066_948;
    let Some(files) = corpus::files("the Calgary totals", &["calgary"]) else { return };
    let total = |options: &Options| -> usize {
        let size = |input: &Vec<u8>| {
            let compressed = dynhuff::compress(input, options).unwrap();
            assert!(restore(&compressed, input.len(), options).unwrap() == *input);
            compressed.len()
        };
        files.iter().map(|(_, input)| size(input)).sum()
    };
    assert_eq!(total(Options::new().format(Format::Raw)), 1_829_792);
    assert_eq!(total(Options::new().format(Format::Raw).halve_at(4096)), 1_806_197);
    let [halving, order_2, best] =
        [Options::new().best().order(0), Options::new().order(2), Options::new().best()]
            .map(|options| total(options));
    assert!(
        halving < ZLIB_HUFFMAN_ONLY && order_2 <= 1_190_000 && best < ZLIB_LEVEL_6,
        "{halving}, {order_2}, {best}"
    );
    let periodic = total(Options::new().algorithm(Algorithm::Periodic));
    assert!(periodic * 1000 <= ZLIB_HUFFMAN_ONLY * 1015, "{periodic}");
}
