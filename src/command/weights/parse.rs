//! Reads the lines of a table of weights, as people and spreadsheets write them.

pub(super) const UNIQ_HINT: &str =
    "if the count comes first, as from uniq -c, put the heading \"count byte\" on the first line";

/// Words that a heading may use for each column.
const BYTE_WORDS: [&str; 10] =
    ["byte", "letter", "symbol", "sym", "char", "character", "ascii", "octet", "code", "value"];
const WEIGHT_WORDS: [&str; 10] = [
    "weight",
    "count",
    "cnt",
    "frequency",
    "frequencies",
    "freq",
    "occurrence",
    "total",
    "times",
    "n",
];

pub(super) struct Table {
    pub weights: [u64; 256],
    /// Every line is laid out as `uniq -c` would do it, yet is also a valid byte and weight.
    pub may_be_from_uniq: bool,
}

pub(super) struct ParseError {
    pub message: String,
    /// Not one line was a byte and its weight.
    pub may_be_a_sample: bool,
}

/// What a heading says about the columns.
#[derive(Clone, Copy, Default)]
struct Columns {
    is_weight_first: bool,
    /// The bytes are hexadecimal even without `0x`.
    is_hexadecimal: bool,
}

struct Line<'a> {
    number: usize,
    /// Without its comment.
    text: &'a str,
    fields: Vec<&'a str>,
}

impl Line<'_> {
    fn error(&self, cause: &str) -> String {
        let excerpt: String = self.text.trim().chars().take(40).collect();
        format!("line {}: {cause}: {excerpt:?}", self.number)
    }
}

pub(super) fn parse(text: &str) -> Result<Table, ParseError> {
    let mut weights = [None; 256];
    let mut heading = None;
    for line in lines(text) {
        // Tables that were joined repeat their heading.
        if let Some(columns) = parse_heading(line.text) {
            heading = Some(columns);
            continue;
        }
        if let Err(cause) = add_entry(&line, heading.unwrap_or_default(), &mut weights) {
            if heading.is_none() && has_counts_first(text) {
                return Err(ParseError {
                    message: explain_counts_first(text),
                    may_be_a_sample: false,
                });
            }
            let is_first_line = heading.is_none() && weights.iter().all(Option::is_none);
            let has_entries =
                lines(text).any(|line| parse_entry(&line, Columns::default()).is_ok());
            let may_be_a_sample = is_first_line && !has_entries;
            return Err(ParseError { message: line.error(cause), may_be_a_sample });
        }
    }
    if weights.iter().all(Option::is_none) {
        return Err(ParseError { message: "holds no weights".into(), may_be_a_sample: true });
    }
    Ok(Table {
        weights: weights.map(|weight| weight.unwrap_or(0)),
        may_be_from_uniq: heading.is_none() && is_laid_out_by_uniq(text),
    })
}

/// The lines that have anything but separators and a comment.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    // 0x1A ends a text file on DOS.
    let is_separator = |character: char| {
        character.is_whitespace() || matches!(character, ',' | ';' | '"' | '\x1A')
    };
    let all_lines = (1..).zip(text.lines()).map(move |(number, line)| {
        let text = line.split('#').next().unwrap_or_default();
        let fields = text.split(is_separator).filter(|field| !field.is_empty()).collect();
        Line { number, text, fields }
    });
    all_lines.filter(|line| !line.fields.is_empty())
}

/// A heading has no digits, and names both columns with words that we know. Guessing from any
/// other could swap them.
fn parse_heading(text: &str) -> Option<Columns> {
    if text.contains(|character: char| character.is_ascii_digit()) {
        return None;
    }
    let text = text.to_lowercase();
    let words: Vec<_> = text.split(|character: char| !character.is_alphabetic()).collect();
    let is_one_of = |word: &str, known: &[&str]| {
        known.contains(&word) || word.strip_suffix('s').is_some_and(|word| known.contains(&word))
    };
    // "Byte count,Byte" has a word for the byte on both sides of the word for the weight.
    let last_byte = words.iter().rposition(|word| is_one_of(word, &BYTE_WORDS))?;
    let last_weight = words.iter().rposition(|word| is_one_of(word, &WEIGHT_WORDS))?;
    Some(Columns {
        is_weight_first: last_weight < last_byte,
        is_hexadecimal: words.iter().any(|word| word.starts_with("hex")),
    })
}

fn add_entry(
    line: &Line<'_>,
    columns: Columns,
    weights: &mut [Option<u64>; 256],
) -> Result<(), &'static str> {
    let (byte, weight) = parse_entry(line, columns)?;
    match weights[usize::from(byte)].replace(weight) {
        Some(_) => Err("this byte has a weight already"),
        None => Ok(()),
    }
}

fn parse_entry(line: &Line<'_>, columns: Columns) -> Result<(u8, u64), &'static str> {
    let [first, second] = line.fields[..] else {
        return Err("expected a byte and a weight, as two plain numbers");
    };
    let (byte, weight) = if columns.is_weight_first { (second, first) } else { (first, second) };
    let byte = match byte.strip_prefix("0x").or(byte.strip_prefix("0X")) {
        Some(digits) => u8::from_str_radix(digits, 16),
        None => u8::from_str_radix(byte, if columns.is_hexadecimal { 16 } else { 10 }),
    };
    let byte = byte.map_err(|_| "the byte must be 0 to 255, or 0x00 to 0xff")?;
    let weight = weight.parse().map_err(|_| "the weight must be a whole number below 2^64")?;
    Ok((byte, weight))
}

/// `uniq -c` starts each line with a count, padded on the left to 7 columns, or to 4 on BSD.
fn is_laid_out_by_uniq(text: &str) -> bool {
    let starts_with_count = |line: &str, width: usize| {
        let digits = line.trim_start_matches(' ').split(' ').next().unwrap_or_default();
        digits.parse::<u64>().is_ok() && line.starts_with(&format!("{digits:>width$} "))
    };
    let is_padded = text.lines().any(|line| line.starts_with(' '));
    is_padded && [4, 7].iter().any(|&width| text.lines().all(|line| starts_with_count(line, width)))
}

/// Whether a table that cannot be read as it stands seems to have its columns swapped.
fn has_counts_first(text: &str) -> bool {
    is_laid_out_by_uniq(text) || (lines(text).count() > 2 && reads_with_counts_first(text))
}

fn reads_with_counts_first(text: &str) -> bool {
    let columns = Columns { is_weight_first: true, is_hexadecimal: false };
    let mut weights = [None; 256];
    lines(text).all(|line| add_entry(&line, columns, &mut weights).is_ok())
}

fn explain_counts_first(text: &str) -> String {
    let remedy = if reads_with_counts_first(text) {
        "put the heading \"count byte\" on the first line"
    } else {
        "each line needs a byte's number and then its weight, as dynhuff --train writes them"
    };
    format!(
        "the count comes first, as in the output of uniq -c, so the columns are swapped; {remedy}"
    )
}
