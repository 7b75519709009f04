//! The words, constants and signals of one line of RTLIL.

use rustc_hash::FxHashMap;

use super::bits::{Bit, Sig, bits_of_text};
use super::values::Value;

/// No single wire or constant of a real design is near this.
pub const MAX_WIDTH: usize = 1 << 24;
const MAX_CONCATENATION_DEPTH: usize = 32;

/// Each wire's first bit and width.
pub type WireTable<'a> = FxHashMap<&'a str, (u32, u32)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Line<'a> {
    rest: &'a str,
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str) -> Line<'a> {
        Line {
            rest: text.trim_ascii(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(&self) -> &'a str {
        self.rest
            .split_ascii_whitespace()
            .next()
            .unwrap_or_default()
    }

    pub fn word(&mut self) -> Result<&'a str, String> {
        let word = self.peek();
        self.rest = self.rest[word.len()..].trim_ascii_start();
        if word.is_empty() {
            Err("the line ends early".into())
        } else {
            Ok(word)
        }
    }

    pub fn skip(&mut self, word: &str) -> bool {
        self.peek() == word && self.word().is_ok()
    }

    pub fn integer(&mut self) -> Result<i64, String> {
        let word = self.word()?;
        word.parse::<i32>()
            .map(i64::from)
            .map_err(|_| format!("`{word}` is not a number"))
    }

    pub fn value(&mut self) -> Result<Value, String> {
        if self.rest.starts_with('"') {
            return Ok(Value::Text(
                String::from_utf8_lossy(&self.string()?).into_owned(),
            ));
        }
        constant(self.word()?).map(Value::Bits)
    }

    pub fn signal(&mut self, wires: &WireTable) -> Result<Sig, String> {
        self.nested_signal(wires, 0)
    }

    fn nested_signal(&mut self, wires: &WireTable, depth: usize) -> Result<Sig, String> {
        if self.rest.starts_with('"') {
            return Ok(bits_of_text(&self.string()?));
        }
        let word = self.word()?;
        if word == "{" && depth < MAX_CONCATENATION_DEPTH {
            let mut highest_first = Vec::new();
            while !self.skip("}") {
                highest_first.extend(self.nested_signal(wires, depth + 1)?.into_iter().rev());
                if highest_first.len() > MAX_WIDTH {
                    return Err("a concatenation is too wide".into());
                }
            }
            highest_first.reverse();
            return Ok(highest_first);
        }
        if !word.starts_with(['\\', '$']) {
            return constant(word);
        }
        let &(first, width) = wires
            .get(word)
            .ok_or_else(|| format!("wire `{word}` is not declared"))?;
        let range = if self.rest.starts_with('[') {
            slice(self.word()?, width)?
        } else {
            0..width
        };
        Ok(range.map(|bit| Bit::Wire(first + bit)).collect())
    }

    fn string(&mut self) -> Result<Vec<u8>, String> {
        let mut bytes = self.rest.bytes().enumerate().skip(1).peekable();
        let mut text = Vec::new();
        while let Some((at, byte)) = bytes.next() {
            text.push(match byte {
                b'"' => {
                    self.rest = self.rest[at + 1..].trim_ascii_start();
                    return Ok(text);
                }
                b'\\' => match bytes.next().map_or(b'\\', |(_, escaped)| escaped) {
                    b'n' => b'\n',
                    b't' => b'\t',
                    digit @ b'0'..=b'7' => (0..2)
                        .filter_map(|_| bytes.next_if(|(_, next)| matches!(next, b'0'..=b'7')))
                        .fold(digit - b'0', |high, (_, low)| high << 3 | (low - b'0')),
                    other => other,
                },
                other => other,
            });
        }
        Err("a string is not closed".into())
    }
}

fn slice(word: &str, width: u32) -> Result<std::ops::Range<u32>, String> {
    let inner = word.trim_matches(['[', ']']);
    let (high, low) = inner.split_once(':').unwrap_or((inner, inner));
    match (low.parse::<u32>(), high.parse::<u32>()) {
        (Ok(low), Ok(high)) if low <= high && high < width => Ok(low..high + 1),
        _ => Err(format!("`{word}` is no slice of a {width}-bit wire")),
    }
}

fn constant(word: &str) -> Result<Sig, String> {
    let malformed = || format!("`{word}` is not a constant");
    if let Ok(value) = word.parse::<i32>() {
        return Ok((0..32)
            .map(|bit| Bit::Const(value >> bit & 1 == 1))
            .collect());
    }
    let (width, digits) = match word.split_once('\'') {
        Some((width, digits)) => (width.parse().map_err(|_| malformed())?, digits),
        // A literal with no size that is no small integer, such as `'x`, is written as its bits alone.
        None => (word.trim_start_matches('s').len(), word),
    };
    if width > MAX_WIDTH {
        return Err(malformed());
    }
    let bit = |digit: u8| match digit {
        b'0' | b'1' => Ok(Bit::Const(digit == b'1')),
        b'x' | b'z' | b'm' => Ok(Bit::Unknown),
        b'-' => Ok(Bit::Wildcard),
        _ => Err(malformed()),
    };
    let mut bits = digits
        .trim_start_matches('s')
        .bytes()
        .rev()
        .map(bit)
        .collect::<Result<Sig, _>>()?;
    let padding = match bits.last() {
        Some(Bit::Const(_)) => Bit::Const(false),
        other => other.copied().unwrap_or(Bit::Unknown),
    };
    bits.resize(width, padding);
    Ok(bits)
}
