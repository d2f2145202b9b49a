//! A number of bytes on the command line, such as `256K`.

/// As in zstd, K, KB and KiB all mean 1,024.
pub(super) fn parse(text: &str) -> Result<u64, &'static str> {
    const NOT_A_SIZE: &str = "give a whole number of bytes, perhaps with K, M or G, such as 256K";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(NOT_A_SIZE),
    };
    let number: u64 = number.parse().map_err(|_| NOT_A_SIZE)?;
    number.checked_mul(1 << shift).ok_or("the size is too large")
}
