//! The lint of one module: ask, prove, excuse, blame, word.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::answer::{Search, answer, answer_with_own_proofs, inquiries};
use super::blame::{self, Group};
use super::context::Context;
use super::edits::Edits;
use super::elaborator::Elaborator;
use super::finding::{Finding, ModuleReport, ModuleSummary, ResetPort, Severity, Status};
use super::pruned::{self, Revision, Whole};
use super::rules::invariant;
use super::rules::lost_state::{self, Loss};
use super::simulation::{MAX_CYCLES, MIN_CYCLES};
use super::suspicion::{Stake, Suspicion, related};
use super::vicinity::Vicinity;
use super::{compose, exposing_test, intent};
use crate::base::source::Location;
use crate::base::timings::measure;
use crate::engine::sat::Stop;
use crate::netlist::Netlist;
use crate::netlist::map::SignalKind;
use crate::netlist::model::ResetSettings;

/// One edit can lose thousands of states; the clearest of them find its causes.
const MAX_LOSSES_BLAMED: usize = 24;

/// A smaller module is checked in full about as soon as its preview would be there.
const LEAST_GATES_FOR_PREVIEW: usize = 50_000;
const LEAST_GATES_FOR_PREVIEW_OF_EDIT: usize = 5_000;

#[derive(Clone, Debug)]
pub struct Options {
    /// Also report the invariants that were probably intended.
    pub hints: bool,
    /// Run no rule but `lost-state`, which is then sooner done.
    pub only_lost_state: bool,
    /// In a large module, first tell of the warnings that are easy to prove. They are told again later,
    /// perhaps in other words.
    pub previews: bool,
    /// The place of the latest edit. Previews begin there.
    pub edit: Option<Location>,
    pub resets: ResetSettings,
    /// Multiplies every limit on solver work.
    pub effort: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            hints: false,
            only_lost_state: false,
            previews: false,
            edit: None,
            resets: ResetSettings::new(),
            effort: 1,
        }
    }
}

/// The module to check.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub netlist: &'a Netlist,
    /// The module in an earlier revision. With it, `lost-state` runs too.
    pub base: Option<&'a Netlist>,
    pub elaborator: Option<&'a dyn Elaborator>,
    pub whole: Option<Whole<'a>>,
}

/// `on_finding` hears of each finding as soon as it is ready.
pub fn lint(
    design: Design,
    options: &Options,
    stop: &Stop,
    on_finding: &(dyn Fn(&Finding) + Sync),
) -> ModuleReport {
    let name = &design.netlist.map.module;
    let is_large = design.netlist.aig.nodes().len() >= LEAST_GATES_FOR_PREVIEW_OF_EDIT;
    let edit = options.edit.as_ref().filter(|_| is_large);
    let vicinity = edit.and_then(|edit| Vicinity::of(edit, &design.netlist.map));
    let cycles = if vicinity.is_some() {
        MIN_CYCLES
    } else {
        MAX_CYCLES
    };
    let mut context = measure(name, "model", || {
        Context::new(
            cycles,
            design.netlist,
            &options.resets,
            options.effort.max(1),
            stop,
        )
    });
    context.elaborator = design.elaborator;
    context.vicinity = vicinity;
    let mut summary = summary(&context);
    if intent::has_impossible_assumptions(&context) {
        summary.status = Status::Failed;
        summary.reason = Some("no inputs meet the module's `assume` statements, so nothing was checked; weaken or remove one".into());
        return ModuleReport {
            summary,
            findings: Vec::new(),
            registers: BTreeSet::new(),
        };
    }
    if context.vicinity.is_some() {
        preview(&mut context, on_finding);
        context.widen();
    }
    if options.previews && context.circuit.aig.nodes().len() >= LEAST_GATES_FOR_PREVIEW {
        preview(&mut context, on_finding);
    }
    let mut run = Run {
        context: &context,
        whole: design.whole,
        on_finding,
        findings: Vec::new(),
    };
    let proved = if options.only_lost_state {
        Vec::new()
    } else {
        run.check_rules(options.hints)
    };
    if let Some(base) = design.base
        && !is_same_circuit(base, design.netlist)
        && !stop.is_requested()
    {
        measure(name, "compare", || {
            run.compare_with(&context.of_another(base), &proved)
        });
    }
    if stop.is_requested() {
        summary.status = Status::Partial;
        summary.reason = Some("the time budget ran out".into());
    }
    summary.undecided = context.undecided();
    let mut findings = run.findings;
    findings.sort_by(|a, b| (a.severity, &a.location).cmp(&(b.severity, &b.location)));
    ModuleReport {
        summary,
        findings,
        registers: own_registers(&context),
    }
}

fn own_registers(context: &Context) -> BTreeSet<String> {
    let signals = context.own_signals().map(|(_, signal)| signal);
    let registers = signals.filter(|signal| signal.kind == SignalKind::Register);
    registers.map(|signal| signal.name.clone()).collect()
}

fn preview(context: &mut Context, on_finding: &(dyn Fn(&Finding) + Sync)) {
    let on_finding = |finding: &Finding| {
        if finding.severity == Severity::Warning {
            on_finding(finding);
        }
    };
    let mut run = Run {
        context,
        whole: None,
        on_finding: &on_finding,
        findings: Vec::new(),
    };
    let mut suspicions = answer(context, &inquiries(context), Search::Hasty);
    suspicions.retain(|suspicion| suspicion.stake >= Stake::Loss);
    run.report_unwanted(suspicions);
    context.forget_answers();
}

fn summary(context: &Context) -> ModuleSummary {
    let resets = context.model.resets.iter().map(|port| ResetPort {
        name: context.map.signals[port.signal].name.clone(),
        is_active_high: port.is_active_high,
    });
    ModuleSummary {
        name: context.map.module.clone(),
        assumptions: context.model.assumptions.clone(),
        left_out_instances: context.map.storage.left_out.clone(),
        resets: resets.collect(),
        ..ModuleSummary::default()
    }
}

fn is_same_circuit(a: &Netlist, b: &Netlist) -> bool {
    a.aig.nodes() == b.aig.nodes()
        && a.aig.latches() == b.aig.latches()
        && a.aig.outputs == b.aig.outputs
}

/// Excuses the group's root if its cause shows that it is intended.
fn is_to_report(
    context: &Context,
    group: &Group,
    suspicions: &mut [Suspicion],
    is_first: bool,
) -> bool {
    let root = group.members[0];
    let first_cause = group
        .causes
        .first()
        .map(|cause| &context.map.sites[cause.site]);
    if suspicions[root].is_in_child && !first_cause.is_some_and(|site| site.is_own) {
        return false;
    }
    // Cut short, blame would show each consequence as a warning of its own, and on the wrong line.
    if context.stop.is_requested() && group.causes.is_empty() && !is_first {
        context.count_undecided(group.members.len());
        return false;
    }
    if group
        .members
        .iter()
        .any(|&member| intent::is_asserted(context, &suspicions[member].goal))
    {
        suspicions[root].excuse("the module's own assertions say so");
    } else if intent::is_due_to_commands(context, group, suspicions) {
        suspicions[root]
            .excuse("each such value is a command, with an arm of its own that acts on it");
    } else if let Some(site) = first_cause {
        intent::excuse_by_cause(context, &mut suspicions[root], &site.names);
    }
    suspicions[root].is_unwanted()
}

/// With its bug-exposing test, if there is one.
fn finding_of(context: &Context, group: &Group, suspicions: &[Suspicion]) -> Finding {
    let root = group.members[0];
    let mut finding = compose::finding_of_group(context, group, suspicions);
    if let Some(approach) = &suspicions[root].approach {
        finding.test = exposing_test::past_truncation(context, approach, &finding.signals);
    } else if let Some(cause) = group.cause_to_test(suspicions) {
        let mut goals = [compose::headline(group, suspicions), root]
            .into_iter()
            .map(|member| &suspicions[member].goal);
        finding.test = goals
            .find_map(|goal| exposing_test::without_cause(context, &cause, goal, &finding.signals));
    }
    finding
}

struct Run<'a> {
    context: &'a Context<'a>,
    whole: Option<Whole<'a>>,
    on_finding: &'a (dyn Fn(&Finding) + Sync),
    findings: Vec<Finding>,
}

impl Run<'_> {
    fn report(&mut self, finding: Finding) {
        (self.on_finding)(&finding);
        self.findings.push(finding);
    }

    /// Returns what was proved.
    fn check_rules(&mut self, wants_hints: bool) -> Vec<Suspicion> {
        let context = self.context;
        if context.stop.is_requested() {
            return Vec::new();
        }
        let name = &context.map.module;
        let inquiries = measure(name, "candidates", || inquiries(context));
        let suspicions = measure(name, "prove", || {
            answer_with_own_proofs(context, &inquiries)
        });
        let whole = self.whole;
        let (proved, faults) = rayon::join(
            || self.report_unwanted(suspicions),
            || measure(name, "faults", || pruned::faults(context, whole)),
        );
        self.report_faults(faults);
        if wants_hints && !context.stop.is_requested() {
            measure(name, "hints", || self.report_hints(&proved));
        }
        proved
    }

    /// Returns the suspicions, each with its excuse if it has one.
    fn report_unwanted(&mut self, mut suspicions: Vec<Suspicion>) -> Vec<Suspicion> {
        let context = self.context;
        let name = &context.map.module;
        measure(name, "intent", || {
            intent::excuse_configured(context, &mut suspicions)
        });
        let (mut unwanted, mut intended): (Vec<Suspicion>, Vec<Suspicion>) =
            suspicions.into_iter().partition(Suspicion::is_unwanted);
        // Cut short, the search for an excuse proves nothing.
        if context.stop.is_requested() {
            let before = unwanted.len();
            unwanted.retain(|suspicion| suspicion.stake == Stake::LossHere);
            context.count_undecided(before - unwanted.len());
        }
        measure(name, "blame", || {
            let mut groups: Vec<Group> = Vec::new();
            for group in blame::fold(context, &unwanted, &|_| false) {
                let is_first = groups.is_empty() && self.findings.is_empty();
                if is_to_report(context, &group, &mut unwanted, is_first) {
                    groups.push(group);
                }
            }
            let is_root = |at: usize| groups.iter().any(|group| group.members[0] == at);
            let roots = unwanted
                .iter_mut()
                .enumerate()
                .filter(|&(at, _)| is_root(at));
            intent::excuse_in_children(context, roots.map(|(_, root)| root).collect());
            groups.retain(|group| unwanted[group.members[0]].is_unwanted());
            let on_finding = self.on_finding;
            let findings = groups
                .par_iter()
                .with_max_len(1)
                .map(|group| finding_of(context, group, &unwanted));
            self.findings.par_extend(findings.inspect(on_finding));
        });
        intended.extend(unwanted);
        intended
    }

    fn report_faults(&mut self, faults: Vec<Finding>) {
        for finding in faults {
            // One slip may well break two rules.
            let is_the_same = |known: &Finding| {
                known.location == finding.location
                    || known
                        .related
                        .iter()
                        .any(|place| place.location == finding.location)
                    || (known.severity <= finding.severity
                        && known.signals.first() == finding.signals.first()
                        && !known.signals.is_empty())
            };
            if !self.findings.iter().any(is_the_same) {
                self.report(finding);
            }
        }
    }

    fn report_hints(&mut self, proved: &[Suspicion]) {
        let shapes = answer(
            self.context,
            &invariant::inquire(self.context),
            Search::Full,
        );
        for suspicion in proved
            .iter()
            .chain(&shapes)
            .filter(|suspicion| !suspicion.is_in_child)
        {
            let covers = |finding: &Finding| {
                finding.invariant == suspicion.invariant
                    || finding.aliases.contains(&suspicion.invariant)
            };
            if !self.findings.iter().any(covers) {
                self.report(compose::hint(self.context, suspicion));
            }
        }
    }

    fn compare_with(&mut self, base: &Context, proved: &[Suspicion]) {
        let context = self.context;
        let losses = lost_state::find(context, base, proved);
        if losses.is_empty() || pruned::is_whole(base.map) {
            return self.report_losses(base, losses);
        }
        // The runs of the base revision may be none that its children allow.
        let Some(netlist) = self.whole.and_then(|lower| lower(Revision::Base)) else {
            return context.count_undecided(losses.len());
        };
        let whole = context.of_another(&netlist);
        self.report_losses(&whole, lost_state::confirm(context, base, &whole, losses));
    }

    fn report_losses(&mut self, base: &Context, mut losses: Vec<Loss>) {
        let context = self.context;
        let edits = Edits::between(base.map, context.map);
        losses.sort_by_key(|loss| (loss.suspicion.known_cause.is_none(), loss.suspicion.clarity));
        losses.truncate(MAX_LOSSES_BLAMED);
        let suspicions: Vec<Suspicion> = losses.iter().map(|loss| loss.suspicion.clone()).collect();
        let mut lines = Vec::new();
        for group in blame::fold(context, &suspicions, &|place| edits.touch(place)) {
            let mut finding = compose::finding_of_group(context, &group, &suspicions);
            // A changed constant or target is no site, but the edit itself says where it is.
            if !edits.touch(&finding.location)
                && let Some(edited) = edits.nearest(&finding.location)
            {
                let label = std::mem::replace(&mut finding.label, "this line was changed".into());
                let blamed = std::mem::replace(&mut finding.location, edited);
                finding.related.insert(0, related(&blamed, label));
            }
            if lines.contains(&finding.location.line) {
                continue;
            }
            lines.push(finding.location.line);
            let loss = &losses[compose::headline(&group, &suspicions)];
            finding
                .notes
                .push("the base revision could get there; `pqe explain` shows how".into());
            finding.test = Some(exposing_test::of_run(
                base,
                &loss.in_base,
                loss.trace.clone(),
                &finding.signals,
            ));
            self.report(finding);
        }
    }
}
