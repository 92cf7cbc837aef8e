//! Reads a stream to its end within a size limit, unpacking it on the way.

use std::io::{self, BufReader, Read};

use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;

use super::{ReadError, ReadErrorKind};

const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
const UNSUPPORTED: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "zip"),
    (b"7z\xbc\xaf", "7z"),
    (b"\x5d\0\0", "lzma"),
    (b"LZIP\x01", "lzip"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"\x1f\x9d", "LZW (.Z)"),
];
/// The signature of a tar archive, and its offset.
const TAR: (&[u8], usize) = (b"ustar", 257);
const LONGEST_SIGNATURE: u64 = 10;
/// Four times the dictionary of `xz -9`. A stream's header could otherwise ask for 4 GiB.
const XZ_MEMORY_KIB: u32 = 260 << 10;
const SMALLEST_STEP: u64 = 1 << 16;

/// The stream's content. `expected` is its length before unpacking, or 0 if that is not known.
pub(super) fn unpack(name: &str, mut stream: &mut dyn Read, expected: u64, limit: u64) -> Result<Vec<u8>, ReadError> {
    let fail = |kind, cause: String| ReadError::new(kind, name, None, cause);
    let mut head = Vec::new();
    let peeked = (&mut stream).take(LONGEST_SIGNATURE).read_to_end(&mut head);
    peeked.map_err(|error| fail(ReadErrorKind::Io, error.to_string()))?;

    if let Some((_, format)) = UNSUPPORTED.iter().find(|(magic, _)| head.starts_with(magic)) {
        let cause = format!("{format} compression is not supported: unpack the file, or use gzip, xz, bzip2 or zstd");
        return Err(fail(ReadErrorKind::Unsupported, cause));
    }

    let (stream, format) = (head.as_slice().chain(stream), packing(&head));
    let content: io::Result<Option<Vec<u8>>> = match format {
        None => read_within(stream, expected, limit),
        Some("gzip") => read_within(MultiGzDecoder::new(stream), 0, limit),
        Some("xz") => read_within(XzReader::new_mem_limit(BufReader::new(stream), true, XZ_MEMORY_KIB), 0, limit),
        #[cfg(feature = "bzip2-zstd")]
        Some("bzip2") => read_within(bzip2::read::MultiBzDecoder::new(stream), 0, limit),
        #[cfg(feature = "bzip2-zstd")]
        Some("zstd") => read_within(super::zstd::Frames::new(BufReader::new(stream)), 0, limit),
        Some(format) => {
            return Err(fail(
                ReadErrorKind::Unsupported,
                format!("{format} compression needs the feature `bzip2-zstd`"),
            ));
        }
    };
    let content: Option<Vec<u8>> = content.map_err(|error| {
        let (kind, cause) = explain(&error, format);
        fail(kind, cause)
    })?;
    let content: Vec<u8> = content.ok_or_else(|| {
        fail(ReadErrorKind::TooLarge, format!("the input holds more than the size limit of {limit} bytes"))
    })?;
    if content.get(TAR.1..).is_some_and(|rest| rest.starts_with(TAR.0)) && content[..TAR.1].contains(&0) {
        return Err(fail(ReadErrorKind::Unsupported, "tar archives are not supported: extract the file".to_owned()));
    }
    if packing(&content).is_some() {
        return Err(fail(ReadErrorKind::Unsupported, "the input is packed twice: unpack it once".to_owned()));
    }
    Ok(content)
}

/// The format that a stream's first bytes show.
fn packing(head: &[u8]) -> Option<&'static str> {
    match head {
        // A block, or the end of an empty stream, follows the block size.
        [b'B', b'Z', b'h', _, rest @ ..] if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") => {
            Some("bzip2")
        }
        // `pzstd` starts with a frame that decoders skip.
        [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        _ => [(GZIP, "gzip"), (XZ, "xz"), (ZSTD, "zstd")]
            .into_iter()
            .find(|known| head.starts_with(known.0))
            .map(|known| known.1),
    }
}

/// Why a stream could not be read, which was packed in `format` if there is one.
fn explain(error: &io::Error, format: Option<&str>) -> (ReadErrorKind, String) {
    match (format, error.kind()) {
        (None, _) => (ReadErrorKind::Io, error.to_string()),
        // Only its text tells the decoder's limit from a failed allocation.
        (Some(_), io::ErrorKind::OutOfMemory) if error.to_string().contains("mem_limit") => {
            let limit: u32 = XZ_MEMORY_KIB >> 10;
            let cause = format!("the xz dictionary needs more than the limit of {limit} MiB: unpack the file first");
            (ReadErrorKind::TooLarge, cause)
        }
        (Some(format), io::ErrorKind::UnexpectedEof) => {
            (ReadErrorKind::Io, format!("the {format} data end early; the file may be truncated"))
        }
        (Some(format), _) => (ReadErrorKind::Io, format!("cannot unpack the {format} data: {error}")),
    }
}

/// `None` if the stream is longer than `limit`. The buffer never grows more than a byte past that.
fn read_within(mut stream: impl Read, expected: u64, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while expected.max(bytes.len() as u64) <= limit {
        let held = bytes.len() as u64;
        let step = held.max(expected).max(SMALLEST_STEP).min(limit - held).saturating_add(1);
        bytes.try_reserve_exact(usize::try_from(step).unwrap_or(usize::MAX))?;
        if (stream.by_ref().take(step).read_to_end(&mut bytes)? as u64) < step {
            bytes.shrink_to_fit();
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}
