//! Text files as people save them. Every reader in the crate decodes here.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Reads a file of at most `limit` bytes. A larger one is an error of kind `FileTooLarge`.
/// The error does not name the file.
pub fn read_bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len(), limit)?;
    read_limited(file, limit)
}

/// Like [`read_bytes`], for a stream.
pub fn read_limited(stream: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, limit)?;
    Ok(bytes)
}

/// Reads and decodes a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> io::Result<String> {
    Ok(decode(&read_bytes(path, limit)?))
}

pub fn check_size(size: u64, limit: u64) -> io::Result<()> {
    if size <= limit {
        return Ok(());
    }
    let limit = if limit >= 1 << 20 {
        format!("{} MiB", limit >> 20)
    } else {
        format!("{limit} bytes")
    };
    Err(io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("the file is larger than the limit of {limit}"),
    ))
}

/// The text of a file in UTF-8, UTF-16 or a legacy code page, with `\n` line ends and no
/// byte-order mark. In the formats that we read, only comments and strings hold more than ASCII,
/// so a wrong guess at a code page can shift a column but cannot change a meaning.
pub fn decode(bytes: &[u8]) -> String {
    let text = match marked_encoding(bytes) {
        Some(encoding) if encoding != UTF_8 => {
            encoding.decode_without_bom_handling(bytes).0.into_owned()
        }
        _ => decode_eight_bit(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    if !text.contains('\r') {
        return text.to_owned();
    }
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// By the byte-order mark or, for UTF-16 without one, by the zero halves of ASCII characters.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let pairs = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let mostly_zero = |half: usize| {
        3 * pairs
            .clone()
            .filter(|pair| pair[half] == 0 && pair[1 - half] != 0)
            .count()
            > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(half, _)| mostly_zero(half))
        .map(|found| found.1)
}

fn decode_eight_bit(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let (utf8, legacy): (Vec<&[u8]>, Vec<&[u8]>) = lines()
        .filter(|line| !line.is_ascii())
        .partition(|line| str::from_utf8(line).is_ok());
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in legacy.iter().take(1000) {
        detector.feed(line, false);
    }
    let encoding = detector.guess(None, Utf8Detection::Deny);
    // A file that went through several editors mixes encodings, line by line.
    let mixed = utf8.len() >= legacy.len();
    lines()
        .map(|line| match str::from_utf8(line) {
            Ok(text) if mixed => text.into(),
            _ => encoding.decode_without_bom_handling(line).0,
        })
        .collect()
}

/// The bytes of `new` that lie between what it shares with `old` at the start and at the end.
pub fn difference(old: &str, new: &str) -> std::ops::Range<usize> {
    let is_same = |(old, new): &(u8, u8)| old == new;
    let mut start = old.bytes().zip(new.bytes()).take_while(is_same).count();
    while !new.is_char_boundary(start) {
        start -= 1;
    }
    let backwards = old[start..].bytes().rev().zip(new[start..].bytes().rev());
    let mut end = new.len() - backwards.take_while(is_same).count();
    while !new.is_char_boundary(end) {
        end += 1;
    }
    start..end
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1252};

    use super::*;

    #[test]
    fn decodes_unicode_with_and_without_a_mark() {
        let text = "wire a; // größe\n";
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), text);
            }
        }
    }

    #[test]
    fn decodes_legacy_code_pages() {
        for (encoding, text) in [
            (WINDOWS_1252, "/* Größe des Zählers */ wire a;\n"),
            (GBK, "/* 写入数据寄存器 */ wire a;\n"),
            (SHIFT_JIS, "/* データを書き込む */ wire a;\n"),
        ] {
            assert_eq!(decode(&encoding.encode(text).0), text);
        }
        assert_eq!(
            decode(b"// caf\xc3\xa9\n// caf\xe9 noir\n"),
            "// café\n// café noir\n"
        );
    }

    #[test]
    fn a_difference_is_whole_characters_of_the_new_text() {
        assert_eq!(difference("a = 1;", "a = 42;"), 4..6);
        assert_eq!(difference("a; b; c;", "a; c;"), 3..3);
        assert_eq!(difference("aa", "aaa"), 2..3);
        assert_eq!(difference("xäx", "xöx"), 1..3);
        assert_eq!(difference("xäx", "xĤx"), 1..3);
    }

    #[test]
    fn unifies_line_ends() {
        assert_eq!(decode(b"a\r\nb\rc\n\r\nd\x1a"), "a\nb\nc\n\nd");
    }

    #[test]
    fn refuses_an_endless_stream() {
        assert_eq!(
            read_limited(io::repeat(0), 10).unwrap_err().kind(),
            io::ErrorKind::FileTooLarge
        );
        assert_eq!(read_limited(&b"0123456789"[..], 10).unwrap().len(), 10);
    }
}
