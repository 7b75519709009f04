//! The places of one module's RTLIL in its source text.

mod cases;
mod configuration;
mod members;
mod source;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use crate::base::source::{Location, Sources, Span};
use crate::netlist::map::SourceMap;
use crate::verilog::signed_indices;
use crate::verilog::syntax::{AssignmentKind, on_one_line};
use crate::yosys::rtlil::{self, Bit, Module, Value, Values};
pub use configuration::Options;
use source::unit_of;
pub use source::{ModuleSource, base_name};

pub struct ModuleText<'d> {
    module: &'d Module,
    sources: &'d Sources,
    /// Only the module that is being checked is ever parsed.
    source: OnceCell<Box<ModuleSource<'d>>>,
    arrays_with_signed_index: OnceCell<BTreeSet<&'d str>>,
}

/// The names of the registers that a module's source assigns with its parameters.
pub fn assigned_registers(module: &Module, sources: &Sources) -> BTreeSet<String> {
    let source = ModuleSource::new(module, sources);
    let syntax = source.syntax();
    let mut names = BTreeSet::new();
    for assignment in &syntax.assignments {
        let arm = assignment.surroundings.arm;
        let is_undecided = |arm| {
            !source.influences.switches_of_arm(syntax, arm).is_empty()
                && source.constants.is_chosen(arm) != Some(true)
        };
        if assignment.kind == AssignmentKind::NonBlocking
            && source.is_live(arm)
            && !syntax.arms_around(arm).any(is_undecided)
        {
            names.extend(
                syntax
                    .targets(assignment)
                    .iter()
                    .map(|(symbol, _)| syntax.symbols[*symbol].name.clone()),
            );
        }
    }
    names
}

impl<'d> ModuleText<'d> {
    pub fn new(module: &'d Module, sources: &'d Sources) -> ModuleText<'d> {
        ModuleText {
            module,
            sources,
            source: OnceCell::new(),
            arrays_with_signed_index: OnceCell::new(),
        }
    }

    pub fn source(&self) -> &ModuleSource<'d> {
        self.source
            .get_or_init(|| Box::new(ModuleSource::new(self.module, self.sources)))
    }

    /// Whether the source converts an index of this memory to a type that may be signed.
    pub fn may_sign_an_index_of(&self, memory: &str) -> bool {
        let arrays = self.arrays_with_signed_index.get_or_init(|| {
            let all = self.sources.preprocessed();
            let own = unit_of(self.module, self.sources).map_or(all, |unit| &all[unit.clone()]);
            signed_indices::arrays(own, all)
        });
        arrays.contains(base_name(memory))
    }

    pub fn empty_map(&self) -> SourceMap {
        let lines = self
            .whole()
            .map_or("", |span| self.sources.text(span))
            .lines();
        let parameters = self.module.parameters.iter();
        SourceMap {
            module: self.module.source_name().into(),
            location: self.locate_or_module(None),
            parameters: parameters
                .map(|(name, value)| (name.clone(), verilog_constant(value)))
                .collect(),
            lines: lines.map(on_one_line).collect(),
            ..SourceMap::default()
        }
    }

    /// From `module` to `endmodule`.
    fn whole(&self) -> Option<Span> {
        match unit_of(self.module, self.sources) {
            Some(unit) => Some(self.sources.span(unit)),
            None => self.span(&self.module.attributes),
        }
    }

    pub fn span(&self, attributes: &Values) -> Option<Span> {
        self.sources.resolve(attributes.text("src")?)
    }

    /// Where a cell, a wire or a process is in the source, or else where the module is.
    pub fn place(&self, attributes: &Values) -> Location {
        self.locate_or_module(self.span(attributes))
    }

    /// Where a wire or a memory is declared. Some front ends give only its start.
    pub fn declaration(&self, name: &str, attributes: &Values) -> Option<Span> {
        let mut span = self.span(attributes)?;
        if self.sources.files[span.file].text[span.start..].starts_with(base_name(name)) {
            span.end = span.start + base_name(name).len();
        }
        Some(span)
    }

    pub fn locate_or_module(&self, span: Option<Span>) -> Location {
        span.or_else(|| self.whole())
            .map(|span| self.sources.locate(span))
            .unwrap_or_default()
    }
}

fn verilog_constant(value: &Value) -> String {
    match value {
        Value::Text(text) => format!("{text:?}"),
        Value::Bits(bits) => match rtlil::number(bits) {
            Some(integer) if bits.len() == 32 => (integer as i32).to_string(),
            _ => {
                let digits: String = bits
                    .iter()
                    .rev()
                    .map(|&bit| if bit == Bit::Const(true) { '1' } else { '0' })
                    .collect();
                format!("{}'b{digits}", bits.len())
            }
        },
    }
}
