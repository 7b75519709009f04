//! Which signals are tied off, and which another configuration would assign otherwise.

use std::collections::BTreeMap;

use super::source::ModuleSource;
use crate::base::source::Extent;
use crate::netlist::map::Setting;
use crate::verilog::syntax::{
    ArmId, Assignment, AssignmentKind, ChoiceKind, Direction, ExprKind, Switch, SymbolId,
    SymbolKind,
};

/// A variable this wide with a value of its own is a named constant rather than a tie-off.
const MIN_CONSTANT_WIDTH: u32 = 8;

/// The constants that a signal could be given; `None` for any value.
pub type Options = Option<Vec<u64>>;

impl From<Switch> for Setting {
    fn from(switch: Switch) -> Setting {
        match switch {
            Switch::Literal => Setting::Literal,
            Switch::Parameter => Setting::Parameter,
        }
    }
}

impl ModuleSource<'_> {
    pub fn assignments_to(&self, symbol: SymbolId) -> impl Iterator<Item = &Assignment> {
        self.influences
            .assignments_to(symbol)
            .iter()
            .map(|&id| &self.syntax().assignments[id])
    }

    /// Whether a clock edge assigns it, as far as the source shows.
    pub fn is_stored(&self, symbol: SymbolId) -> bool {
        self.assignments_to(symbol).any(|assignment| {
            assignment.kind == AssignmentKind::NonBlocking
                && !assignment.surroundings.is_combinational
        })
    }

    /// What each kind of setting keeps from a signal.
    pub fn options(&self, symbol: SymbolId) -> BTreeMap<Setting, Options> {
        let syntax = self.syntax();
        let mut options: BTreeMap<Setting, Options> = BTreeMap::new();
        let mut add = |switch: Switch, value: Option<u64>| {
            let so_far = options.entry(switch.into()).or_insert(Some(Vec::new()));
            match (so_far.as_mut(), value) {
                (Some(values), Some(value)) if !values.contains(&value) => values.push(value),
                (_, Some(_)) => {}
                (_, None) => *so_far = None,
            }
        };
        for assignment in self
            .assignments_to(symbol)
            .filter(|assignment| !assignment.kind.is_loop_control())
        {
            let is_whole = matches!(assignment.target.kind, ExprKind::Name(_));
            for (value, arm) in &assignment.alternatives {
                if let Some(off) = self.switched_off(*arm) {
                    let switch = self.influences.switches_of_arm(syntax, off).last().copied();
                    let constant = if is_whole && self.is_constant(value) {
                        self.constants.value(value)
                    } else {
                        None
                    };
                    add(
                        switch.unwrap_or(Switch::Parameter),
                        constant.map(|constant| constant as u64),
                    );
                } else if !self.is_constant(value) {
                    for switch in self.influences.switches_in(syntax, value) {
                        add(switch, None);
                    }
                }
            }
        }
        // A constant stands in for the output of a child that is left out.
        let mut own = self.assignments_to(symbol).peekable();
        if own.peek().is_some() && own.all(|assignment| self.is_constant(&assignment.value)) {
            let connections = self.influences.connections(symbol).iter();
            if connections.copied().any(|arm| !self.is_live(arm)) {
                add(Switch::Parameter, None);
            }
        }
        if self.is_tied_off(symbol) {
            options.insert(Setting::TieOff, None);
        }
        options
    }

    /// The one value that the design ever gives a signal, and how wide the signal is.
    fn only_constant(&self, symbol: SymbolId) -> Option<(Option<i128>, u32)> {
        let mut values = Vec::new();
        for assignment in self
            .assignments_to(symbol)
            .filter(|assignment| !assignment.kind.is_loop_control())
        {
            for (value, _) in assignment
                .alternatives
                .iter()
                .filter(|(_, arm)| self.is_live(*arm))
            {
                if !self.is_constant(value) {
                    return None;
                }
                values.push(self.constants.value(value));
            }
        }
        values.dedup();
        let is_connected = !self.influences.connections(symbol).is_empty();
        match (&values[..], self.wires_of(symbol).first()) {
            ([only], Some(wire)) if !is_connected || self.is_stored(symbol) => {
                Some((*only, wire.width))
            }
            _ => None,
        }
    }

    fn is_tied_off(&self, symbol: SymbolId) -> bool {
        self.only_constant(symbol).is_some_and(|(value, width)| {
            if self.is_stored(symbol) {
                !self.is_a_state(symbol) && !self.is_cleared_again(symbol)
            } else {
                width < MIN_CONSTANT_WIDTH || value == Some(0)
            }
        })
    }

    /// Whether more than its reset clears a register. That is of no use unless something was meant to set it.
    fn is_cleared_again(&self, symbol: SymbolId) -> bool {
        let assignments = Vec::from_iter(self.assignments_to(symbol));
        let is_clocked = |it: &&&Assignment| {
            it.kind == AssignmentKind::NonBlocking && !it.surroundings.is_initial
        };
        let mut values = assignments.iter().flat_map(|it| &it.alternatives);
        assignments.iter().filter(is_clocked).count() > 1
            && values.all(|(_, arm)| self.is_live(*arm))
    }

    /// Whether an item of a `case` on a register assigns it. A machine that has lost its only way out of a state is no tie-off.
    fn is_a_state(&self, symbol: SymbolId) -> bool {
        let syntax = self.syntax();
        let decodes_it = |arm: ArmId| {
            let choice = syntax.choice_of(arm);
            matches!(choice.kind, ChoiceKind::Case { .. })
                && !syntax.arms[arm].is_fallback
                && syntax.root_of(&choice.subject) == Some(symbol)
        };
        let mut assignments = self.assignments_to(symbol);
        assignments.any(|it| syntax.arms_around(it.surroundings.arm).any(decodes_it))
    }

    /// The assignment, directly in an arm, that gives a variable the constant which its block starts it with.
    pub fn repetition(&self, arm: ArmId, variable: &str) -> Option<Extent> {
        let syntax = self.syntax();
        let symbol = syntax.look_up(variable, syntax.choice_of(arm).surroundings.scope)?;
        let default = self.assignments_to(symbol).next()?;
        let repeated = self
            .assignments_to(symbol)
            .find(|assignment| assignment.surroundings.arm == Some(arm))?;
        let is_unconditional = syntax
            .arms_around(default.surroundings.arm)
            .all(|arm| !self.is_decided_at_run_time(arm));
        let is_default =
            is_unconditional && default.surroundings.process == repeated.surroundings.process;
        let is_same =
            self.constants.value(&default.value)? == self.constants.value(&repeated.value)?;
        (is_default && is_same).then(|| repeated.extent.clone())
    }

    /// The variables that are read but only ever initialised or reset, each with a variable that
    /// looks like its next value and that nothing reads: one that is worked out from it, or that is
    /// declared right after it.
    pub fn unstored(&self) -> Vec<(SymbolId, SymbolId)> {
        let syntax = self.syntax();
        let is_variable = |id: &SymbolId| {
            matches!(
                syntax.symbols[*id].kind,
                SymbolKind::Signal(None | Some(Direction::Output))
            )
        };
        let variables = || (0..syntax.symbols.len()).map(SymbolId).filter(is_variable);
        let width = |id: SymbolId| self.wires_of(id).first().map(|wire| wire.width);
        let is_wasted = |&id: &SymbolId| {
            let is_internal = matches!(syntax.symbols[id].kind, SymbolKind::Signal(None));
            let mut assignments = self.assignments_to(id);
            let is_procedural =
                assignments.all(|assignment| assignment.kind == AssignmentKind::Blocking);
            is_internal
                && is_procedural
                && !self.influences.is_read(id)
                && self.assignments_to(id).count() > 1
                && self.only_constant(id).is_none()
        };
        let wasted: Vec<SymbolId> = variables().filter(is_wasted).collect();
        if wasted.is_empty() {
            return Vec::new();
        }
        let is_never_updated = |&id: &SymbolId| {
            let is_start = |assignment: &Assignment| {
                let starts = matches!(
                    assignment.kind,
                    AssignmentKind::Initialiser | AssignmentKind::NonBlocking
                );
                (starts || assignment.surroundings.is_initial)
                    && self.is_constant(&assignment.value)
                    && self.is_live(assignment.surroundings.arm)
            };
            let is_used = self.influences.is_read(id)
                || matches!(syntax.symbols[id].kind, SymbolKind::Signal(Some(_)));
            is_used && self.only_constant(id).is_some() && self.assignments_to(id).all(is_start)
        };
        let with_next_value = |id: SymbolId| {
            let is_made_from_it = |next: SymbolId| {
                self.assignments_to(next)
                    .any(|assignment| syntax.signals_in(&assignment.value).contains(&id))
            };
            let mut candidates = wasted
                .iter()
                .copied()
                .filter(|&next| width(next) == width(id));
            Some((
                id,
                candidates.find(|&next| next.0 == id.0 + 1 || is_made_from_it(next))?,
            ))
        };
        variables()
            .filter(is_never_updated)
            .filter_map(with_next_value)
            .collect()
    }
}
