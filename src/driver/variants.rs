//! One module, checked under several sets of parameters, as one result.
//!
//! What only some of them prove has a witness in the others, so it is a hint, unless it is a fault
//! of those very parameters. One that does not even have the register is no witness.

use std::collections::BTreeSet;

use crate::lint::finding::{Finding, ModuleReport, ModuleSummary, Severity, Status};

pub fn merge(name: &str, variants: Vec<ModuleReport>) -> ModuleReport {
    let summaries = || variants.iter().map(|variant| &variant.summary);
    let status = summaries()
        .map(|summary| summary.status)
        .max()
        .unwrap_or(Status::Complete);
    let mut seen = BTreeSet::new();
    let assumptions = summaries()
        .flat_map(|summary| &summary.assumptions)
        .filter(|&text| seen.insert(text));
    let left_out = summaries().flat_map(|summary| &summary.left_out_instances);
    let left_out = BTreeSet::from_iter(left_out.cloned());
    let summary = ModuleSummary {
        left_out_instances: Vec::from_iter(left_out),
        name: name.to_owned(),
        status,
        undecided: summaries().map(|summary| summary.undecided).sum(),
        assumptions: assumptions.cloned().collect(),
        reason: summaries()
            .filter(|summary| summary.status == status)
            .find_map(|summary| summary.reason.clone()),
        location: summaries()
            .filter(|summary| summary.status == status)
            .find_map(|summary| summary.location.clone()),
        ..summaries().next().cloned().unwrap_or_default()
    };
    let analysed = variants
        .iter()
        .filter(|variant| variant.summary.status != Status::Failed);
    let analysed: Vec<&ModuleReport> = analysed.collect();
    ModuleReport {
        summary,
        findings: merge_findings(&analysed, variants.len()),
        registers: BTreeSet::new(),
    }
}

fn merge_findings(variants: &[&ModuleReport], variant_count: usize) -> Vec<Finding> {
    let mut merged: Vec<Finding> = Vec::new();
    for variant in variants {
        let earlier = merged.len();
        for finding in &variant.findings {
            if merged[..earlier]
                .iter()
                .any(|known| is_same(known, finding))
            {
                continue;
            }
            let severity_in = |report: &&ModuleReport| {
                report
                    .findings
                    .iter()
                    .filter(|other| is_same(other, finding))
                    .map(|other| other.severity)
                    .min()
            };
            let severities: Vec<Severity> = variants.iter().filter_map(severity_in).collect();
            let register = finding
                .signals
                .first()
                .filter(|&name| variant.registers.contains(name));
            let is_witness = |other: &&ModuleReport| {
                severity_in(other).is_none()
                    && register.is_none_or(|name| has_register(other, name))
            };
            let has_witness = variants.iter().any(is_witness);
            let mut finding = finding.clone();
            let weakest = if has_witness && !finding.is_fault_here {
                Some(&Severity::Hint)
            } else {
                severities.iter().max()
            };
            finding.severity = finding.severity.max(*weakest.unwrap_or(&Severity::Hint));
            if variant_count > 1 {
                let count = severities.len();
                finding.notes.push(format!(
                    "found with {count} of the {variant_count} sets of parameters in use"
                ));
            }
            merged.push(finding);
        }
    }
    merged
}

/// A memory counts with any of its words, as its depth may differ.
fn has_register(variant: &ModuleReport, name: &str) -> bool {
    let mut registers = variant.registers.iter();
    registers.any(|register| without_index(register) == without_index(name))
}

fn without_index(name: &str) -> &str {
    name.split_once('[').map_or(name, |(array, _)| array)
}

/// Widths and depths change how an invariant is written, but neither its cause nor its registers.
fn is_same(a: &Finding, b: &Finding) -> bool {
    fn registers(finding: &Finding) -> BTreeSet<&str> {
        finding
            .signals
            .iter()
            .map(|name| without_index(name))
            .collect()
    }
    let has_cause = a.severity != Severity::Hint && b.severity != Severity::Hint;
    let same_cause = || has_cause && a.location == b.location && registers(a) == registers(b);
    a.rule == b.rule && (a.invariant == b.invariant || same_cause())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixture;

    fn variant(invariant: Option<&str>, status: Status) -> ModuleReport {
        let mut report = fixture::report("a.v", "");
        report.findings.truncate(invariant.iter().count());
        report
            .findings
            .iter_mut()
            .for_each(|finding| finding.invariant = invariant.unwrap().into());
        ModuleReport {
            summary: ModuleSummary {
                status,
                ..report.modules.remove(0)
            },
            findings: report.findings,
            registers: BTreeSet::new(),
        }
    }

    fn severities(variants: Vec<ModuleReport>) -> Vec<Severity> {
        merge("fifo", variants)
            .findings
            .iter()
            .map(|finding| finding.severity)
            .collect()
    }

    #[test]
    fn one_cause_under_two_widths_is_one_warning() {
        let variants =
            ["data != 4'd5", "data != 8'd5"].map(|text| variant(Some(text), Status::Complete));
        assert_eq!(severities(variants.into()), [Severity::Warning]);
    }

    #[test]
    fn what_one_variant_lacks_is_a_hint() {
        for status in [Status::Complete, Status::Partial] {
            let variants = vec![
                variant(None, status),
                variant(Some("data != 5"), Status::Complete),
            ];
            assert_eq!(severities(variants), [Severity::Hint]);
        }
    }

    #[test]
    fn a_failed_variant_fails_the_module_and_hides_nothing() {
        let variants = vec![
            variant(Some("data != 5"), Status::Complete),
            variant(None, Status::Failed),
        ];
        let merged = merge("fifo", variants);
        assert_eq!(
            (merged.summary.status, merged.findings[0].severity),
            (Status::Failed, Severity::Warning)
        );
    }
}
