//! The text behind one Yosys run, and the way from a `src` attribute back into it.
//!
//! A place has two forms. A [`Span`] is in a file as the designer sees it. An [`Extent`] is in the
//! preprocessed text, where the parts of a macro's expansion have places of their own.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Location, Origin, SourceFile, Span};
use crate::base::cache::Key;

/// Bytes of the preprocessed text of a [`Sources`].
pub type Extent = Range<usize>;

/// Every file that one Yosys run read, and their text after preprocessing.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    /// The file under whose name Yosys read `preprocessed` itself, if it did.
    copy_name: Option<String>,
    preprocessed: String,
    /// The offset at which each line of `preprocessed` starts, and its origin.
    lines: Vec<(usize, Origin)>,
    units: Vec<Extent>,
    /// The positions in `lines`, in the order of their origins. Empty if there is a `copy_name`.
    lines_by_origin: Vec<usize>,
    key: OnceLock<Key>,
}

/// Both ends of a `src` attribute, each a line counted from 1 and a byte column counted from 0.
struct Attribute<'a> {
    file: &'a str,
    start: (usize, usize),
    end: (usize, usize),
}

impl Sources {
    /// The files that Yosys read as they are.
    pub fn new(files: Vec<SourceFile>) -> Sources {
        Sources {
            files,
            ..Sources::default()
        }
    }

    /// For a run in which Yosys read one file, which starts with the units in the order of adding.
    pub fn of_copy(yosys_name: &str) -> Sources {
        Sources {
            copy_name: Some(yosys_name.to_owned()),
            ..Sources::default()
        }
    }

    /// Adds the preprocessed text of one unit, with the origin in `texts` of each of its lines.
    pub fn add_unit(
        &mut self,
        text: &str,
        origins: impl Iterator<Item = Origin>,
        texts: &[SourceFile],
    ) {
        if text.is_empty() {
            return;
        }
        self.key.take();
        let start = self.preprocessed.len();
        let first_line = self.lines.len();
        let mut offset = start;
        let mut last_file = None;
        for (line, mut origin) in text.split('\n').zip(origins) {
            let file = match last_file {
                Some((theirs, ours)) if theirs == origin.span.file => ours,
                _ => self.adopt(&texts[origin.span.file]),
            };
            last_file = Some((origin.span.file, file));
            origin.span.file = file;
            self.lines.push((offset, origin));
            offset += line.len() + 1;
        }
        self.preprocessed.extend([text, "\n"]);
        self.units.push(start..start + text.len());
        if self.copy_name.is_none() {
            self.lines_by_origin.extend(first_line..self.lines.len());
            self.lines_by_origin.sort_by_key(|&line| {
                let span = self.lines[line].1.span;
                (span.file, span.start)
            });
        }
    }

    fn adopt(&mut self, file: &SourceFile) -> usize {
        let known = self.files.iter().position(|known| known.path == file.path);
        known.unwrap_or_else(|| {
            self.files.push(file.clone());
            self.files.len() - 1
        })
    }

    /// Of the preprocessed text and its units.
    pub fn key(&self) -> Key {
        *self
            .key
            .get_or_init(|| Key::of(&(&self.preprocessed, &self.units)))
    }

    /// The modules, interfaces, packages and loose declarations.
    pub fn units(&self) -> &[Extent] {
        &self.units
    }

    pub fn preprocessed(&self) -> &str {
        &self.preprocessed
    }

    /// The place that a Yosys `src` attribute names, such as `fifo.v:13.7-17.10`.
    pub fn resolve(&self, src: &str) -> Option<Span> {
        if self.copy_name.is_some() {
            return Some(self.span(&self.extent(src)?));
        }
        attributes(src).find_map(|attribute| {
            let file = self
                .files
                .iter()
                .position(|file| file.yosys_name == attribute.file)?;
            let start = offset_in(&self.files[file], attribute.start)?;
            let end = offset_in(&self.files[file], attribute.end).unwrap_or(start);
            Some(Span {
                file,
                start,
                end: end.max(start),
            })
        })
    }

    /// The same place in the preprocessed text.
    pub fn extent(&self, src: &str) -> Option<Extent> {
        let Some(copy_name) = &self.copy_name else {
            return self.extent_of_span(self.resolve(src)?);
        };
        let attribute = attributes(src).find(|attribute| attribute.file == copy_name)?;
        let offset = |(line, column): (usize, usize)| {
            let bytes = self.line_bytes(line.checked_sub(1)?)?;
            Some(boundary(
                &self.preprocessed,
                bytes.start.saturating_add(column).min(bytes.end),
            ))
        };
        let start = offset(attribute.start)?;
        Some(start..offset(attribute.end).unwrap_or(start).max(start))
    }

    fn extent_of_span(&self, span: Span) -> Option<Extent> {
        let origin = |line: usize| self.lines[line].1.span;
        let order = &self.lines_by_origin;
        let first = order.partition_point(|&line| {
            (origin(line).file, origin(line).end) <= (span.file, span.start)
        });
        let after = order.partition_point(|&line| {
            (origin(line).file, origin(line).start) < (span.file, span.end)
        });
        let first_line = *order.get(first)?;
        if origin(first_line).file != span.file {
            return None;
        }
        let last_line = order[after.max(first + 1) - 1];
        let within = |line: usize, at: usize, is_end: bool| {
            let bytes = self.line_bytes(line).unwrap_or_default();
            let offset = if self.lines[line].1.verbatim {
                (bytes.start + at.saturating_sub(origin(line).start)).min(bytes.end)
            } else if is_end {
                bytes.end
            } else {
                bytes.start
            };
            boundary(&self.preprocessed, offset)
        };
        let start = within(first_line, span.start, false);
        Some(start..within(last_line, span.end, true).max(start))
    }

    fn line_bytes(&self, line: usize) -> Option<Extent> {
        let start = self.lines.get(line)?.0;
        let next = self
            .lines
            .get(line + 1)
            .map_or(self.preprocessed.len(), |next| next.0);
        Some(start..next - 1)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.lines
            .partition_point(|line| line.0 <= offset)
            .saturating_sub(1)
    }

    fn last_line_of(&self, extent: &Extent) -> usize {
        self.line_at(extent.end.saturating_sub(1).max(extent.start))
    }

    /// Where an extent came from. What ends in another file, through an `` `include ``, is cut short.
    pub fn span(&self, extent: &Extent) -> Span {
        let part = |line: usize| {
            let (start, origin) = self.lines[line];
            origin.part(extent.start.saturating_sub(start)..extent.end.saturating_sub(start))
        };
        let first = part(self.line_at(extent.start));
        let last = part(self.last_line_of(extent));
        let end = if last.file == first.file {
            last.end.max(first.end)
        } else {
            first.end
        };
        let text = &self.files[first.file].text;
        Span {
            file: first.file,
            start: boundary(text, first.start),
            end: boundary(text, end),
        }
    }

    /// The designer's own text for an extent; for a part of a macro's expansion, that part.
    pub fn as_written(&self, extent: &Extent) -> &str {
        let first = self.line_at(extent.start);
        let last = self.last_line_of(extent);
        let is_expansion = |line: usize| !self.lines[line].1.verbatim;
        let continues = |line: usize| {
            self.lines
                .get(line + 1)
                .is_some_and(|next| next.1 == self.lines[line].1)
        };
        let starts_inside = self.lines[first].0 < extent.start || first > 0 && continues(first - 1);
        let ends_inside = self
            .line_bytes(last)
            .is_some_and(|bytes| extent.end < bytes.end)
            || continues(last);
        if is_expansion(first) && starts_inside || is_expansion(last) && ends_inside {
            &self.preprocessed[extent.clone()]
        } else {
            self.text(self.span(extent))
        }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.start..span.end]
    }

    pub fn locate(&self, span: Span) -> Location {
        self.files[span.file].locate(span.start..span.end)
    }
}

/// A cell that several places went into lists them all, with `|` between.
fn attributes(src: &str) -> impl Iterator<Item = Attribute<'_>> {
    let position = |text: &str| {
        let (line, column) = text.split_once('.').unwrap_or((text, "1"));
        Some((
            line.parse().ok()?,
            column.parse::<usize>().ok()?.saturating_sub(1),
        ))
    };
    src.split('|').chain([src]).filter_map(move |place| {
        let (file, range) = place.rsplit_once(':')?;
        let (start, end) = range.split_once('-').unwrap_or((range, range));
        Some(Attribute {
            file,
            start: position(start)?,
            end: position(end)?,
        })
    })
}

fn offset_in(file: &SourceFile, (line, column): (usize, usize)) -> Option<usize> {
    let bytes = file.line_range(line)?;
    Some(boundary(
        &file.text,
        bytes.start.saturating_add(column).min(bytes.end),
    ))
}

/// The start of the character that holds this byte.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len()))
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}
