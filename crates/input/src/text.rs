//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Files that users may take for text, by their first bytes, and what to do with them.
const NOT_TEXT: [(&[u8], &str); 6] = [
    (
        b"PK\x03\x04",
        "this is a zip archive (.xlsx or .npz): save the columns as CSV, or one array with numpy.save",
    ),
    (b"\xd0\xcf\x11\xe0", "this is an Excel workbook: save the columns as CSV"),
    (
        b"MATLAB 5.0 MAT",
        "this is a MAT-file: save the columns with writematrix or save -ascii -double",
    ),
    (
        b"MATLAB 7.3 MAT",
        "this is a MAT-file: save the columns with writematrix or save -ascii -double",
    ),
    (b"\xff\xfe\0\0", "this is UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "this is UTF-32: save it as UTF-8"),
];

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes line ends and spaces plain.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    if let Some((_, advice)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err((*advice).into());
    }
    let encoding = Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(encoding, _)| encoding);
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    // DOS ends a file with Ctrl-Z, and text mode on Windows can double the carriage returns.
    let text = text.trim_end_matches(['\x1a', '\0']).replace("\r\r\n", "\n").replace("\r\n", "\n");
    if text.contains('\0') {
        return Err("this is a binary file, not text or .npy".into());
    }
    let plain = |c| match c {
        '\r' => Some('\n'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\u{feff}' | '\u{200b}' => None,
        _ => Some(c),
    };
    Ok(text.chars().filter_map(plain).collect())
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every other byte of Latin text is zero.
    let start = &bytes[..bytes.len().min(1000)];
    let mostly_zero = |parity| {
        4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
