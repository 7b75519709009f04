//! The designer's files, and places in them.

mod sources;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use sources::{Extent, Sources};

/// A stretch of source as the user sees it. Lines and columns start at 1, columns count
/// characters, and the end is exclusive.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location {
    /// The path as the user gave it.
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Location {
    /// Whether both start on one line of one file.
    pub fn is_on_line_of(&self, other: &Location) -> bool {
        (&self.file, self.line) == (&other.file, other.line)
    }

    /// Whether the two are at most so many lines apart. With 0, they share a line.
    pub fn is_near(&self, other: &Location, lines: u32) -> bool {
        self.file == other.file
            && self.line <= other.end_line + lines
            && other.line <= self.end_line + lines
    }
}

/// Bytes of one file of a [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user gave it.
    pub path: String,
    /// The name under which Yosys read it.
    pub yosys_name: String,
    /// Decoded, with `\n` line ends.
    pub text: String,
    line_starts: Vec<usize>,
}

/// Where a line of preprocessed text came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub span: Span,
    /// Whether the line is the text of `span`, and not what a macro there stands for.
    pub verbatim: bool,
}

impl Origin {
    /// The source of some bytes of the line.
    pub fn part(self, bytes: Range<usize>) -> Span {
        let Span { file, start, end } = self.span;
        let offset = |at: usize| start.saturating_add(at).min(end);
        if self.verbatim {
            Span {
                file,
                start: offset(bytes.start),
                end: offset(bytes.end),
            }
        } else {
            self.span
        }
    }
}

impl SourceFile {
    pub fn new(path: String, yosys_name: String, text: String) -> SourceFile {
        let later_lines = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        SourceFile {
            path,
            yosys_name,
            text,
            line_starts,
        }
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)?)?;
        Some(
            start
                ..self
                    .line_starts
                    .get(line)
                    .map_or(self.text.len(), |next| next - 1),
        )
    }

    /// The line and character column of a byte offset.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = self
            .text
            .get(self.line_starts[line - 1]..offset)
            .unwrap_or_default();
        (line as u32, before.chars().count() as u32 + 1)
    }

    pub fn locate(&self, bytes: Range<usize>) -> Location {
        let ((line, column), (end_line, end_column)) =
            (self.position(bytes.start), self.position(bytes.end));
        Location {
            file: self.path.clone(),
            line,
            column,
            end_line,
            end_column,
        }
    }
}
