//! Finds a text file's encoding. In a table of weights, only headings and comments can hold anything
//! but ASCII, so code pages need not be told apart.

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
pub(super) fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into(),
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        _ => decode_without_mark(bytes),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// In UTF-16, each ASCII character has a zero byte, and its place tells the byte order.
fn decode_without_mark(bytes: &[u8]) -> String {
    let (units, _) = bytes.as_chunks::<2>();
    let little_endian = units.iter().filter(|&&[low, high]| low != 0 && high == 0).count();
    let big_endian = units.iter().filter(|&&[high, low]| low != 0 && high == 0).count();
    if little_endian > units.len() / 4 {
        decode_utf16(bytes, u16::from_le_bytes)
    } else if big_endian > units.len() / 4 {
        decode_utf16(bytes, u16::from_be_bytes)
    } else {
        String::from_utf8_lossy(bytes).into()
    }
}

fn decode_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<_> = pairs.iter().map(|&pair| to_unit(pair)).collect();
    // Half a character means that the file was cut or appended to. It must not pass unseen.
    String::from_utf16_lossy(&units) + &String::from_utf8_lossy(odd_byte)
}
