//! The files of one Yosys run. The user's text goes only into Verilog files with names that we
//! choose, and never into the script.

use std::collections::{BTreeMap, BTreeSet};

use super::boxes::{self, Stubs};
use super::plan::{Frontend, KeptConstants, Plan};
use super::wrapper::{self, WRAPPER};
use super::{holds, methods, modports, probes};
use crate::base::Problem;
use crate::base::cache::Key;
use crate::base::source::{Extent, Location, Sources, Span};
use crate::project::{Project, image_name};
use crate::verilog::preprocess::Edit;
use crate::verilog::unit::UnitKind;
use crate::yosys::program::{NETLIST_SCRIPT, Scratch};
use crate::yosys::reading::Reading;
use crate::yosys::rtlil::{Module, Values};

pub const DESIGN: &str = "design.sv";
pub const OUTPUT: &str = "design.il";

/// The limits on steps are high enough for a table that a function computes, or a RAM that a loop clears.
const SLANG_OPTIONS: &str = "-j 1 --no-proc --keep-hierarchy --ignore-timing --compat vcs \
    --allow-toplevel-iface-ports --max-generate-steps 1000000 \
    --max-constexpr-steps 10000000 -Wnone";
pub const MOST_STEPS: usize = 1_100_000;
/// A loop that data ends would take minutes and gigabytes to reach the other limit.
const MOST_STEPS_BESIDE_OPEN_LOOPS: usize = 5_000;

pub struct Stage<'a> {
    pub project: &'a Project,
    pub plan: &'a Plan,
    is_oldest_yosys: bool,
    pub stubs: Stubs,
    pub sources: Sources,
    text: String,
    /// Those of the text that are a unit's.
    lines: Vec<Line>,
    images: BTreeSet<usize>,
    /// For each unit of `sources`, its node.
    units: Vec<usize>,
}

struct Line {
    unit: usize,
    start: usize,
    span: Span,
}

impl<'a> Stage<'a> {
    pub fn new(project: &'a Project, plan: &'a Plan, is_oldest_yosys: bool) -> Stage<'a> {
        let mut stage = Stage {
            project,
            plan,
            is_oldest_yosys,
            stubs: Stubs::default(),
            sources: Sources::of_copy(DESIGN),
            text: String::new(),
            lines: Vec::new(),
            images: BTreeSet::new(),
            units: Vec::new(),
        };
        let mut of_root = 0..0;
        for &id in &plan.units {
            let start = stage.text.len();
            stage.add_unit(id);
            if id == plan.root {
                of_root = start..stage.text.len();
            }
        }
        if plan.frontend == Frontend::Slang && stage.text.contains(probes::MODULE) {
            stage.text += probes::DEFINITION;
        }
        stage.text += &stage.stubs.text();
        if stage.has_wrapper() {
            stage.text += &wrapper::text(&project.nodes, plan, &stage.text[of_root]);
        }
        stage
    }

    fn add_unit(&mut self, id: usize) {
        let node = &self.project.nodes[id];
        let listing = node.unit.listing.edited(self.edits(id));
        if listing.text().is_empty() {
            return;
        }
        self.units.push(id);
        self.images.extend(node.images.iter().map(|image| image.0));
        self.sources
            .add_unit(listing.text(), listing.origins(), &self.project.texts);
        for (text, origin) in listing.text().split('\n').zip(listing.origins()) {
            self.lines.push(Line {
                unit: id,
                start: self.text.len(),
                span: origin.span,
            });
            self.text.extend([text, "\n"]);
        }
    }

    /// Of two edits that overlap, the one that starts first holds, or else the one that is first here.
    fn edits(&mut self, id: usize) -> Vec<Edit> {
        let nodes = &self.project.nodes;
        let unit = &nodes[id].unit;
        let reading = Reading::of(unit);
        let mut edits = self.parameter_edits(id);
        if self.plan.concessions.missing_images.contains_key(&id) {
            edits.extend(reading.images.iter().flat_map(|it| it.edits.clone()));
        }
        edits.extend(nodes[id].images.iter().map(|image| image.1.clone()));
        edits.extend(self.stubs.edits(nodes, id, self.plan));
        if id == self.plan.root && self.plan.concessions.failed_check.is_some() {
            edits.extend(reading.without_checks.iter().cloned());
        }
        edits.extend(reading.common_edits.iter().cloned());
        if self.plan.frontend == Frontend::Slang {
            edits.extend(self.slang_edits(id, &reading));
        } else {
            edits.extend(reading.inlined_defparams.iter().cloned());
            if !self.is_oldest_yosys {
                edits.extend(reading.verilog_edits.iter().cloned());
            }
        }
        // What is put in at a place comes before what replaces the text that starts there.
        edits.sort_by_key(|edit| !edit.bytes.is_empty());
        edits
    }

    fn slang_edits(&self, id: usize, reading: &Reading) -> Vec<Edit> {
        let nodes = &self.project.nodes;
        let unit = &nodes[id].unit;
        let concessions = &self.plan.concessions;
        let mut edits = reading.slang_edits.clone();
        edits.extend(reading.automatic_variables.iter().cloned());
        edits.extend(probes::edits(nodes, id, concessions.constants));
        if !concessions.runs_fills && !concessions.missing_images.contains_key(&id) {
            edits.extend(reading.fills.iter().map(|fill| fill.edit.clone()));
            edits.extend(reading.whole_words.iter().cloned());
        }
        for rewrite in concessions.rewrites_of(id) {
            edits.extend(reading.rewrites[&rewrite].iter().cloned());
        }
        let outside_reads = Vec::from_iter(concessions.outside_reads_of(id));
        if !outside_reads.is_empty() {
            edits.extend(reading.outside_declaration.clone());
        }
        for position in outside_reads {
            edits.push(reading.outside_reads[position].edit.clone());
        }
        edits.extend(holds::edits(id, reading, self.plan));
        edits.extend(methods::edits(nodes, id, self.plan));
        if concessions.adds_modports {
            edits.extend(modports::edits(nodes, id, self.plan));
        }
        for instance in &unit.facts.instances {
            if let Some(name) = unit.listing.text()[instance.name.clone()].strip_prefix('\\') {
                edits.push(Edit::replace(
                    instance.name.clone(),
                    format!("\\{} ", boxes::simple_name(name)),
                ));
            }
        }
        edits
    }

    fn parameter_edits(&self, id: usize) -> Vec<Edit> {
        let node = &self.project.nodes[id];
        let mut by_name = BTreeMap::new();
        if id == self.plan.root {
            by_name = node.overrides.clone();
        }
        for setting in self.plan.settings.iter().filter(|it| it.unit == id) {
            let mut parameters = node.unit.facts.parameters.iter();
            if let Some((name, default)) = parameters.find(|it| it.0 == setting.name) {
                let edit = Edit::replace(default.clone(), format!("= {}", setting.value));
                by_name.insert(name.clone(), edit);
            }
        }
        by_name.into_values().collect()
    }

    /// Only the root knows the size of an array of interfaces. So `read_slang` takes a root with
    /// such ports as its top, which it finds as the module that no other instantiates, unless that has failed.
    fn has_wrapper(&self) -> bool {
        let ports = self
            .plan
            .interface_ports(&self.project.nodes, self.plan.root);
        self.plan.frontend == Frontend::Verilog
            || ports.is_empty()
            || self.plan.concessions.wraps_arrays
    }

    pub fn script(&self, slang_preamble: &str) -> String {
        let concessions = &self.plan.concessions;
        if self.plan.frontend == Frontend::Verilog {
            let wires = match concessions.constants {
                KeptConstants::All => "-pwires",
                _ => "",
            };
            return format!(
                "read_verilog -sv {wires} -nodpi -defer {DESIGN}\nhierarchy -top {WRAPPER}\n{} {OUTPUT}",
                NETLIST_SCRIPT.trim_end()
            );
        }
        let has_open_loop = |&id: &usize| {
            !Reading::of(&self.project.nodes[id].unit)
                .open_loops
                .is_empty()
        };
        let steps = if !concessions.unrolls_far && self.plan.units.iter().any(has_open_loop) {
            MOST_STEPS_BESIDE_OPEN_LOOPS
        } else {
            MOST_STEPS
        };
        let mut options = format!("{SLANG_OPTIONS} --unroll-limit {steps}");
        if self.has_wrapper() {
            options += &format!(" --top {WRAPPER}");
        }
        // With these, two instances that have the same parameters may still differ.
        let reaches_into_instances = |&id: &usize| {
            let unit = &self.project.nodes[id].unit;
            unit.kind == UnitKind::Interface || unit.facts.has_defparam
        };
        if concessions.is_careful {
            // It only warns of this, and then fails without saying where.
            options += " -Werror=range-select-reversed";
        } else if !self.plan.units.iter().any(reaches_into_instances) {
            options += " --disable-instance-caching=false";
        }
        format!("{slang_preamble}read_slang {options} {DESIGN}\nwrite_rtlil {OUTPUT}")
    }

    /// Each with its place in `sources`.
    pub fn units(&self) -> impl Iterator<Item = (usize, &Extent)> {
        self.units.iter().copied().zip(self.sources.units())
    }

    /// Of all that [`Stage::write`] writes.
    pub fn key(&self) -> Key {
        let image = |&file: &usize| (file, &self.project.texts[file].text);
        Key::of(&(&self.text, Vec::from_iter(self.images.iter().map(image))))
    }

    pub fn write(&self, scratch: &Scratch) -> Result<(), Problem> {
        scratch.write(DESIGN, &self.text)?;
        for &file in &self.images {
            scratch.write(&image_name(file), &self.project.texts[file].text)?;
        }
        Ok(())
    }

    /// The unit and the place that a line of the design file came from.
    pub fn source_of(&self, line: usize) -> Option<(usize, Location)> {
        let &Line { unit, span, .. } = self.lines.get(line.checked_sub(1)?)?;
        let location = self.project.texts[span.file].locate(span.start..span.end);
        Some((unit, location))
    }

    /// The text of a line of the design file, counted from 1.
    pub fn line(&self, number: usize) -> &str {
        let index = number
            .saturating_sub(1)
            .min(self.lines.len().saturating_sub(1));
        let start = self.lines.get(index).map_or(0, |line| line.start);
        let mut lines = self.text[start..].lines();
        lines
            .nth(number.saturating_sub(index + 1))
            .unwrap_or_default()
    }

    /// The text of the line on which a part of the netlist starts.
    pub fn line_of(&self, attributes: &Values) -> &str {
        line_number(attributes).map_or("", |number| self.line(number))
    }

    /// The unit and the user's line on which a part of the netlist starts.
    pub fn place_of(&self, attributes: &Values) -> Option<(usize, Location)> {
        self.source_of(line_number(attributes)?)
    }

    /// The unit that a module of the netlist was made from.
    pub fn unit_of(&self, module: &Module) -> Option<usize> {
        let number = line_number(&module.attributes)?;
        Some(self.lines.get(number.checked_sub(1)?)?.unit)
    }

    /// The user's place for some bytes of a unit's listing.
    pub fn locate(&self, unit: usize, bytes: std::ops::Range<usize>) -> Location {
        self.project.nodes[unit]
            .unit
            .listing
            .locate(bytes, &self.project.texts)
    }
}

fn line_number(attributes: &Values) -> Option<usize> {
    let place = attributes.text("src")?.strip_prefix(DESIGN)?;
    place.split([':', '.']).nth(1)?.parse().ok()
}
