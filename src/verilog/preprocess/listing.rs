//! Preprocessed text that knows where each of its bytes came from.
//!
//! A listing has no comments, directives or spaces: wherever the source had a gap, a line ends.
//! So a line is a token or a few, and even a Yosys message that has only a line number tells the
//! column in the source.

use std::ops::Range;

use crate::base::source::{Location, Origin, SourceFile, Span};

#[derive(Clone, Debug, Default)]
pub struct Listing {
    text: String,
    /// The offset at which each line starts, and its origin.
    lines: Vec<(usize, Origin)>,
}

/// New text for some bytes of a listing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub bytes: Range<usize>,
    pub text: String,
    /// Where each line of the text comes from, if that is elsewhere.
    pub sources: Vec<Span>,
}

impl Edit {
    pub fn replace(bytes: Range<usize>, text: impl Into<String>) -> Edit {
        Edit {
            bytes,
            text: text.into(),
            sources: Vec::new(),
        }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Edit {
        Edit::replace(offset..offset, text)
    }
}

impl Listing {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// One for each line.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        self.lines.iter().map(|line| line.1)
    }

    /// Whether text from `origin` could join the last line without blurring where that came from.
    pub fn continues(&self, origin: Origin) -> bool {
        self.lines.last().is_some_and(|&(_, last)| {
            let follows = (last.span.file, last.span.end) == (origin.span.file, origin.span.start);
            if last.verbatim {
                origin.verbatim && follows
            } else {
                last == origin
            }
        })
    }

    /// Adds text that holds no line end: to the last line if `joined`, or else as a new line.
    pub fn push(&mut self, text: &str, origin: Origin, joined: bool) {
        match self.lines.last_mut() {
            Some((_, last)) if joined && last.span.file == origin.span.file => {
                last.verbatim &= origin.verbatim && last.span.end == origin.span.start;
                last.span.end = last.span.end.max(origin.span.end);
            }
            last => {
                if last.is_some() {
                    self.text.push('\n');
                }
                self.lines.push((self.text.len(), origin));
            }
        }
        self.text.push_str(text);
    }

    /// The source of some bytes, as far as their first line goes. The listing must not be empty.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let (start, origin) = self.lines[self.line_at(bytes.start)];
        origin.part(bytes.start - start..bytes.end - start)
    }

    /// The same for each line of the bytes.
    pub fn spans(&self, bytes: Range<usize>) -> Vec<Span> {
        let mut start = bytes.start;
        let span = |line: &str| {
            let span = self.span(start..start + line.len());
            start += line.len() + 1;
            span
        };
        self.text[bytes].split('\n').map(span).collect()
    }

    pub fn locate(&self, bytes: Range<usize>, texts: &[SourceFile]) -> Location {
        let span = self.span(bytes);
        texts[span.file].locate(span.start..span.end)
    }

    /// Adds some bytes of another listing, starting a new line.
    pub fn append(&mut self, other: &Listing, bytes: Range<usize>) {
        let mut start = bytes.start;
        for (line, text) in (other.line_at(start)..).zip(other.text[bytes].split('\n')) {
            if !text.is_empty() {
                let (line_start, origin) = other.lines[line];
                let span = origin.part(start - line_start..start - line_start + text.len());
                self.push(text, Origin { span, ..origin }, false);
            }
            start += text.len() + 1;
        }
    }

    /// A copy with edits. An edit that starts inside an earlier one is left out.
    pub fn edited(&self, mut edits: Vec<Edit>) -> Listing {
        edits.sort_by_key(|edit| edit.bytes.start);
        let mut copy = Listing::default();
        let mut done = 0;
        for edit in edits {
            if edit.bytes.start >= done {
                copy.append(self, done..edit.bytes.start);
                done = edit.bytes.end;
                let replaced = self.span(edit.bytes);
                for (number, line) in edit.text.lines().enumerate() {
                    let origin = Origin {
                        span: edit.sources.get(number).copied().unwrap_or(replaced),
                        verbatim: false,
                    };
                    copy.push(line, origin, false);
                }
            }
        }
        copy.append(self, done..self.text.len());
        copy
    }

    fn line_at(&self, offset: usize) -> usize {
        self.lines
            .partition_point(|line| line.0 <= offset)
            .saturating_sub(1)
    }
}
