//! A finding at length: what was proved, why it holds, and the test.

use super::text::{self, printable};
use super::{Report, trace};
use crate::base::source::SourceFile;
use crate::lint::Rule;
use crate::lint::finding::Finding;

pub fn render(finding: &Finding, report: &Report, texts: &[SourceFile]) -> String {
    let place = &finding.location;
    let mut reasons = finding.notes.clone();
    if !finding.label.is_empty() {
        reasons.insert(
            0,
            format!("{}:{}: {}", place.file, place.line, finding.label),
        );
    }
    let modules = report
        .modules
        .iter()
        .filter(|module| module.name == finding.module);
    let assumptions = modules.flat_map(|module| &module.assumptions).cloned();
    let (claim, why) = if finding.shows_fault {
        ("What should hold", "Why it does not")
    } else {
        ("Invariant", "Why it holds")
    };
    let sections = [
        section(
            &format!("{claim}, in `{}`", finding.module),
            [finding.invariant.clone()],
        ),
        section(why, reasons),
        section("Assumptions", assumptions),
        test_section(finding),
    ];
    format!(
        "{}\n{}",
        text::finding(finding, &[], texts),
        printable(&sections.concat())
    )
}

fn test_section(finding: &Finding) -> String {
    let Some(test) = &finding.test else {
        return section(
            "Test",
            ["None: no single change was found that breaks the invariant.".to_owned()],
        );
    };
    let title = match finding.rule {
        Rule::LostState => "Test: the base revision breaks the invariant in the last cycle",
        _ if finding.shows_fault => {
            "Test: with these inputs, the design as written breaks that in the last cycle"
        }
        _ if test.overridden.is_empty() => {
            "Test: with enough bits, these inputs would break the invariant in the last cycle"
        }
        _ => "Test: without the cause, these inputs break the invariant in the last cycle",
    };
    section(title, trace::table(test).lines().map(String::from))
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines
        .into_iter()
        .map(|line| format!("  {line}\n"))
        .collect();
    if body.is_empty() {
        body
    } else {
        format!("\n{title}\n{body}")
    }
}
