//! Turns bytes, however they were saved, into UTF-8 text whose lines end in `\n`.

use super::{ReadError, ReadErrorKind, Source};

const SUBSTITUTE: u8 = Source::UNDECODABLE as u8;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) fn decode(name: &str, mut bytes: Vec<u8>) -> Result<String, ReadError> {
    let fail = |kind, cause: &str| ReadError::new(kind, name, None, cause);
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(fail(ReadErrorKind::Unsupported, "UTF-32 is not supported: save the file as UTF-8"));
    }
    if let Some(unit) = utf16_order(&bytes) {
        if !bytes.len().is_multiple_of(2) {
            return Err(fail(ReadErrorKind::Malformed, "the UTF-16 text ends in the middle of a character"));
        }
        bytes = from_utf16(&bytes, unit).ok_or_else(|| fail(ReadErrorKind::Io, "out of memory"))?;
    }
    Ok(tidy(bytes))
}

/// Drops the marks that editors put around a text, unifies its line ends, and masks what is not UTF-8.
pub(super) fn tidy(mut bytes: Vec<u8>) -> String {
    if bytes.starts_with(BYTE_ORDER_MARK) {
        bytes.drain(..BYTE_ORDER_MARK.len());
    }
    // DOS tools end a file with this byte.
    bytes.pop_if(|last| *last == 0x1a);
    unify_line_ends(&mut bytes);
    drop_inner_marks(&mut bytes);
    loop {
        match String::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => bytes = mask_undecodable(error.into_bytes()),
        }
    }
}

/// How to read two bytes, if the text is UTF-16. Without a mark, the zero halves of ASCII characters tell.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros_at = |side: usize| sample.chunks_exact(2).filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    let (first, second) = (zeros_at(0), zeros_at(1));
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if first.max(second) * 16 <= sample.len() => None,
        _ if second > first => Some(u16::from_le_bytes),
        _ => Some(u16::from_be_bytes),
    }
}

/// `None` if memory runs out.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Vec<u8>> {
    let mut text = String::new();
    text.try_reserve_exact(bytes.len() / 2 + 4).ok()?;
    for decoded in char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))) {
        text.try_reserve(4).ok()?;
        text.push(decoded.unwrap_or(Source::UNDECODABLE));
    }
    Some(text.into_bytes())
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    let Some(first) = memchr::memchr(b'\r', bytes) else { return };
    let mut kept = first;
    for at in first..bytes.len() {
        let byte = bytes[at];
        if byte != b'\r' || bytes.get(at + 1) != Some(&b'\n') {
            bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
            kept += 1;
        }
    }
    bytes.truncate(kept);
}

/// Files that were joined keep their byte-order marks, each at the start of a line.
fn drop_inner_marks(bytes: &mut Vec<u8>) {
    let marks: Vec<usize> = memchr::memmem::find_iter(bytes, "\n\u{feff}").map(|line_end| line_end + 1).collect();
    let Some(&(mut kept)) = marks.first() else { return };
    for (index, mark) in marks.iter().enumerate() {
        let text = mark + BYTE_ORDER_MARK.len()..marks.get(index + 1).copied().unwrap_or(bytes.len());
        bytes.copy_within(text.clone(), kept);
        kept += text.len();
    }
    bytes.truncate(kept);
}

/// One byte stands for one byte, so the text cannot grow.
fn mask_undecodable(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut at = 0;
    while let Err(error) = str::from_utf8(&bytes[at..]) {
        at += error.valid_up_to();
        bytes[at] = SUBSTITUTE;
    }
    bytes
}

/// A letter or a digit of any script, or one of the accents and vowel signs that are saved apart from their letter.
pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || unicode_ident::is_xid_continue(character)
}
