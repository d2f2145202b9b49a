//! The line that names a table's two columns.

const BYTE_WORDS: [&str; 8] = ["byte", "letter", "sym", "char", "ascii", "octet", "code", "value"];
const WEIGHT_WORDS: [&str; 7] = ["weight", "count", "cnt", "freq", "occurrence", "total", "times"];

/// What a heading says about the columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Columns {
    pub is_weight_first: bool,
    /// The bytes are hexadecimal even without `0x`.
    pub is_hexadecimal: bool,
}

/// Returns `None` unless the line has two names, and they leave no doubt about which is which.
pub(super) fn parse_heading(line: &str) -> Option<Columns> {
    let line = line.to_lowercase();
    let mut cells: Vec<_> = line.split([',', ';', '\t']).map(trim_cell).collect();
    cells.retain(|cell| !cell.is_empty());
    if cells.len() == 1 {
        // Without other separators, a remark such as "(dec)" belongs to the word before it.
        cells =
            line.split_whitespace().filter(|word| !word.starts_with('(')).map(trim_cell).collect();
    }
    let [first, second] = cells[..] else { return None };
    if cells.iter().any(|cell| cell.starts_with(|character: char| character.is_ascii_digit())) {
        return None;
    }

    let has_any = |cell: &str, words: &[&str]| words.iter().any(|word| cell.contains(word));
    // "Count of bytes" names the weight, although it also has a word for the byte.
    let is_weight = |cell: &str| has_any(cell, &WEIGHT_WORDS);
    let is_byte = |cell: &str| has_any(cell, &BYTE_WORDS) && !is_weight(cell);
    let is_weight_first = is_weight(first) && is_byte(second);
    let is_weight_second = !is_weight(first) && is_weight(second);
    let is_byte_and_number = is_byte(first) && matches!(second, "value" | "n");
    if !is_weight_first && !is_weight_second && !is_byte_and_number {
        return None;
    }
    Some(Columns { is_weight_first, is_hexadecimal: line.contains("hex") })
}

fn trim_cell(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || character == '"')
}
