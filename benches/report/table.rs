//! Markdown tables.

pub struct Table(pub String);

impl Table {
    /// The first column is aligned left and the rest right.
    pub fn new(headings: &[&str]) -> Self {
        Self(format!("| {} |\n|---|{}\n", headings.join(" | "), "--:|".repeat(headings.len() - 1)))
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.0 += &format!("| {name} | {} |\n", cells.into_iter().collect::<Vec<_>>().join(" | "));
    }
}

/// Encode / decode.
pub fn pair([encode, decode]: [f64; 2], decimals: usize) -> String {
    format!("{encode:.decimals$} / {decode:.decimals$}")
}

pub fn thousands(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", thousands(number / 1000), number % 1000)
    }
}
