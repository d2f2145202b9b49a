//! Reads the lines of a table of weights, as people and spreadsheets write them.

use super::heading::{Columns, parse_heading};

const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!"];

const SWAP_HINT: &str =
    "put the heading \"count,byte\" on the first line, or \"count,hex byte\" for hexadecimal bytes";

pub(super) struct Table {
    pub weights: [u64; 256],
    /// Why the table, though valid, may not mean what its author meant. It cannot be refused,
    /// because frames that were made with it need it to be read the same way.
    pub doubt: Option<String>,
}

pub(super) struct ParseError {
    pub message: String,
    /// Not one line was a byte and its weight.
    pub may_be_a_sample: bool,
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
    for line in lines(text).skip(title_lines(text)) {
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
            let mut message = line.error(cause);
            if is_first_line && has_entries && !line.text.contains(|c: char| c.is_ascii_digit()) {
                message += "; a heading must name the two columns, as \"byte,count\" does";
            }
            return Err(ParseError { message, may_be_a_sample });
        }
    }
    if weights.iter().all(Option::is_none) {
        return Err(ParseError { message: "holds no weights".into(), may_be_a_sample: true });
    }
    Ok(Table {
        weights: weights.map(|weight| weight.unwrap_or(0)),
        doubt: find_doubt(text, heading.is_some()),
    })
}

fn find_doubt(text: &str, has_heading: bool) -> Option<String> {
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(error) = SPREADSHEET_ERRORS.iter().find(|&error| line.starts_with(error)) {
            return Some(format!(
                "line {number} starts with {error}, and was skipped as a comment"
            ));
        }
    }
    if !has_heading && is_laid_out_by_uniq(text) {
        let reading = "each line was read as a byte and then its weight";
        return Some(format!("{reading}; if the count comes first, as from uniq -c, {SWAP_HINT}"));
    }
    None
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

/// The number of lines above the heading, if there is one and no entry comes before it.
fn title_lines(text: &str) -> usize {
    let starts_with_digit =
        |line: &Line<'_>| line.fields[0].starts_with(|c: char| c.is_ascii_digit());
    let above_entries = lines(text).take_while(|line| !starts_with_digit(line));
    let headings = above_entries.enumerate().filter(|(_, line)| parse_heading(line.text).is_some());
    headings.last().map_or(0, |(index, _)| index)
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
        SWAP_HINT
    } else {
        "each line needs a byte's number and then its weight, as dynhuff --train writes them"
    };
    format!(
        "the count comes first, as in the output of uniq -c, so the columns are swapped; {remedy}"
    )
}
