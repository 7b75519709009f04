//! Findings with their source lines, for people. The text holds colour codes, which the
//! command line drops unless it writes to a terminal.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{ModuleNote, Notice, NoticeKind, Report, listed};
use crate::base::source::{Location, SourceFile};
use crate::lint::finding::{Finding, Severity};

/// Of one rule in one module. A generated table can have hundreds of idle rows, which would bury a warning.
const MOST_INFORMATION_SHOWN: usize = 10;
/// A library can have a hundred modules with the same kind of note, which would push the findings off the screen.
const MOST_ALIKE_NOTES_SHOWN: usize = 5;

/// All but the [`faults`].
pub fn render(report: &Report, texts: &[SourceFile]) -> String {
    let (shown, left_out) = abridged(&report.findings);
    let findings = shown
        .into_iter()
        .map(|found| finding(found, &found.notes, texts) + "\n\n");
    let mut notices = report.notices_of_the_run();
    notices.retain(|found| found.kind != NoticeKind::Error);
    let notices = left_out
        .into_iter()
        .chain(notices)
        .chain(abridged_notes(report))
        .chain(assumptions(report))
        .map(|found| notice(&found, texts) + "\n");
    findings
        .chain(notices)
        .chain([report.summary() + "\n"])
        .collect()
}

/// The findings to show, and notes that count the others.
fn abridged(findings: &[Finding]) -> (Vec<&Finding>, Vec<Notice>) {
    let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    let mut shown = Vec::new();
    for finding in findings {
        if finding.severity == Severity::Information {
            let count = counts
                .entry((&finding.module, finding.rule.name()))
                .or_default();
            *count += 1;
            if *count > MOST_INFORMATION_SHOWN {
                continue;
            }
        }
        shown.push(finding);
    }
    let mut notes = Vec::new();
    for ((module, rule), count) in counts {
        if count > MOST_INFORMATION_SHOWN {
            notes.push(Notice::note(format!(
                "`{module}` has {} more for information from `{rule}`; `--format concise` lists them all",
                count - MOST_INFORMATION_SHOWN
            )));
        }
    }
    (shown, notes)
}

/// The first notes of each kind, and one that names the modules which have more.
fn abridged_notes(report: &Report) -> Vec<Notice> {
    let mut by_kind: BTreeMap<String, Vec<ModuleNote>> = BTreeMap::new();
    for note in report.notes_of_modules() {
        by_kind.entry(kind_of(&note.text)).or_default().push(note);
    }
    let mut notices = Vec::new();
    for mut notes in by_kind.into_values() {
        let mut left_out = Vec::new();
        if notes.len() > MOST_ALIKE_NOTES_SHOWN + 1 {
            left_out = notes.split_off(MOST_ALIKE_NOTES_SHOWN);
        }
        notices.extend(notes.iter().map(ModuleNote::notice));
        if !left_out.is_empty() {
            let modules = BTreeSet::from_iter(left_out.iter().flat_map(|it| &it.modules).copied());
            notices.push(Notice::note(format!(
                "in {}: {} more notes of that kind; `--format concise` lists them all",
                listed(&Vec::from_iter(modules)),
                left_out.len()
            )));
        }
    }
    notices
}

/// The first clause of a note, without the names in it.
fn kind_of(note: &str) -> String {
    let words: String = note.split('`').step_by(2).collect();
    words.split([',', ';', ':']).take(1).collect()
}

/// What could not be read or analysed.
pub fn faults(report: &Report, texts: &[SourceFile]) -> String {
    let errors = report
        .all_notices()
        .into_iter()
        .filter(|found| found.kind == NoticeKind::Error);
    errors.map(|found| notice(&found, texts) + "\n").collect()
}

pub fn finding(finding: &Finding, notes: &[String], texts: &[SourceFile]) -> String {
    let level = match finding.severity {
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let related = finding
        .related
        .iter()
        .map(|related| (&related.location, related.message.as_str()));
    let places: Vec<Place> = std::iter::once((&finding.location, &*finding.label))
        .chain(related)
        .collect();
    let title = level
        .primary_title(&finding.message)
        .id(finding.rule.name());
    let mut group = with_places(Group::with_title(title), &places, texts).elements(
        notes
            .iter()
            .map(|note| Level::NOTE.message(printable(note))),
    );
    if finding.severity != Severity::Hint {
        let help = format!("if intended, add `// pqe: allow({})`", finding.rule.name());
        group = group.element(Level::HELP.message(help));
    }
    Renderer::styled().render(&[group])
}

fn notice(notice: &Notice, texts: &[SourceFile]) -> String {
    let level = if notice.kind == NoticeKind::Error {
        Level::ERROR
    } else {
        Level::NOTE
    };
    let mut title = level.secondary_title(printable(&notice.message));
    if let Some(code) = notice.kind.code() {
        title = title.id(code);
    }
    let places: Vec<Place> = notice
        .location
        .iter()
        .map(|location| (location, ""))
        .collect();
    Renderer::styled().render(&[with_places(Group::with_title(title), &places, texts)])
}

/// What the proofs behind the findings rest on.
fn assumptions(report: &Report) -> impl Iterator<Item = Notice> {
    let with_findings: BTreeSet<&String> = report
        .findings
        .iter()
        .map(|finding| &finding.module)
        .collect();
    let modules = report
        .modules
        .iter()
        .filter(move |module| with_findings.contains(&module.name));
    modules
        .filter(|module| !module.assumptions.is_empty())
        .map(|module| {
            Notice::note(format!(
                "assumed in `{}`: {}",
                module.name,
                module.assumptions.join("; ")
            ))
        })
}

/// A place with its label.
type Place<'a> = (&'a Location, &'a str);

/// Adds one snippet per file. The first place is the primary one.
fn with_places<'a>(
    mut group: Group<'a>,
    places: &[Place<'a>],
    texts: &'a [SourceFile],
) -> Group<'a> {
    let mut by_file: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (at, (location, _)) in places.iter().enumerate() {
        let first = places
            .iter()
            .position(|(other, _)| other.file == location.file);
        by_file.entry(first.unwrap_or(at)).or_default().push(at);
    }
    for (first, members) in by_file {
        let path = &places[first].0.file;
        let file = texts.iter().find(|file| file.path == *path);
        let annotate = |&at: &usize| {
            let (location, label) = places[at];
            let kind = if at == 0 {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            Some(
                kind.span(first_line(file?, location)?)
                    .label(Some(label).filter(|text| !text.is_empty())),
            )
        };
        group = match file.zip(members.iter().map(annotate).collect::<Option<Vec<_>>>()) {
            Some((file, marks)) => {
                group.element(Snippet::source(&file.text).path(path).annotations(marks))
            }
            None => members
                .iter()
                .fold(group, |group, &at| with_bare_place(group, places[at])),
        };
    }
    group
}

/// For a place whose text is not at hand.
fn with_bare_place<'a>(group: Group<'a>, (location, label): Place<'a>) -> Group<'a> {
    let origin = Origin::path(printable(&location.file)).line(location.line as usize);
    let group = group.element(origin.char_column(location.column as usize));
    if label.is_empty() {
        return group;
    }
    group.element(Level::NOTE.no_name().message(printable(label)))
}

/// The bytes to underline. A mark that ran over a whole block would bury the other labels.
fn first_line(file: &SourceFile, location: &Location) -> Option<Range<usize>> {
    let line = file.line_range(location.line as usize)?;
    let text = file.text[line.clone()].trim_end();
    let offset = |column: u32| {
        let character = text.char_indices().nth((column as usize).saturating_sub(1));
        line.start + character.map_or(text.len(), |(at, _)| at)
    };
    let end = offset(if location.end_line > location.line {
        u32::MAX
    } else {
        location.end_column
    });
    Some(offset(location.column)..end.max(offset(location.column)))
}

/// Users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() && c != '\n' && c != '\t',
        "\u{fffd}",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixture;

    fn plain(texts: &[SourceFile]) -> String {
        let report = fixture::report("a.v", "`data` can never hold 5");
        anstream::adapter::strip_str(&render(&report, texts)).to_string()
    }

    #[test]
    fn shows_the_cause_and_the_declaration() {
        let text = "reg [3:0] data;\nalways @(posedge clk)\n  /* é */ if (d != 5) data <= d;\n";
        let files = [SourceFile::new("a.v".into(), "a.v".into(), text.into())];
        let expected = "\
warning[unreachable-value]: `data` can never hold 5
 --> a.v:3:11
  |
1 | reg [3:0] data;
  |           ---- declared here
2 | always @(posedge clk)
3 |   /* é */ if (d != 5) data <= d;
  |           ^^^^^^^^^^^ this condition keeps it out
  |
  = note: proved for every cycle
  = help: if intended, add `// pqe: allow(unreachable-value)`

1 warning; 1 module: 1 complete
";
        assert_eq!(plain(&files), expected);
    }

    #[test]
    fn much_information_is_counted_but_no_warning_is_left_out() {
        let mut report = fixture::report("a.v", "lost");
        let warning = report.findings[0].clone();
        let information = Finding {
            severity: Severity::Information,
            message: "idle".into(),
            ..warning.clone()
        };
        report.findings = [vec![information; 13], vec![warning; 12]].concat();
        let text = render(&report, &[]);
        assert_eq!(text.matches("idle").count(), MOST_INFORMATION_SHOWN);
        assert_eq!(text.matches("lost").count(), 12);
        assert!(text.contains("`fifo` has 3 more for information from `unreachable-value`"));
    }

    #[test]
    fn many_notes_of_one_kind_are_counted_and_hide_no_other() {
        let mut report = fixture::report("a.v", "lost");
        let notes = (0..9).map(|at| format!("`ram{at}` was guessed, as it has {at} words"));
        report.modules[0].notes = notes.chain(["`z` has no clock".into()]).collect();
        let text = render(&report, &[]);
        assert_eq!(text.matches("was guessed").count(), MOST_ALIKE_NOTES_SHOWN);
        assert!(text.contains("in `fifo`: 4 more notes of that kind"));
        assert!(text.contains("`z` has no clock"));
        assert_eq!(report.all_notices().len(), 10);
    }

    #[test]
    fn names_the_places_when_the_file_is_gone_or_shorter() {
        let shorter = [SourceFile::new("a.v".into(), "a.v".into(), "é".into())];
        for text in [plain(&[]), plain(&shorter)] {
            assert!(
                text.contains("a.v:3:11") && text.contains("declared here"),
                "{text}"
            );
        }
    }
}
