//! Which names have a say in which, under any parameters; and which constants act as switches.

use std::collections::BTreeSet;

use super::expression::{Binary, Expr, ExprKind, Unary};
use super::{
    ArmId, AssignmentId, BaseType, ChoiceKind, Dimension, Direction, SymbolId, SymbolKind, Syntax,
    Type,
};

/// What decides a constant that switches code on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Switch {
    /// Only an edit can change it.
    Literal,
    /// An instance of the module can change it.
    Parameter,
}

pub struct Influences {
    /// For each symbol, those that its type, its values and their guards name.
    sources: Vec<BTreeSet<SymbolId>>,
    assignments: Vec<Vec<AssignmentId>>,
    is_read: Vec<bool>,
    /// For each symbol, the arms that hold the instances which it is connected to.
    connections: Vec<Vec<Option<ArmId>>>,
}

impl Influences {
    pub fn of(syntax: &Syntax) -> Influences {
        let count = syntax.symbols.len();
        let mut influences = Influences {
            sources: (0..count)
                .map(|id| syntax.declared_with(SymbolId(id)))
                .collect(),
            assignments: vec![Vec::new(); count],
            is_read: vec![false; count],
            connections: vec![Vec::new(); count],
        };
        influences.add_assignments(syntax);
        influences.add_instances(syntax);
        let guards = (0..syntax.arms.len()).flat_map(|arm| syntax.tested_by(ArmId(arm)));
        let checked = syntax
            .checks
            .iter()
            .flat_map(|check| syntax.symbols_in(&check.condition));
        for symbol in guards.chain(checked) {
            influences.is_read[symbol.0] = true;
        }
        influences
    }

    fn add_assignments(&mut self, syntax: &Syntax) {
        for (id, assignment) in syntax.assignments.iter().enumerate() {
            let mut read = syntax.symbols_in(&assignment.value);
            let targets = syntax.targets(assignment);
            for (_, part) in &targets {
                read.extend(syntax.symbols_in(part).into_iter().skip(1));
            }
            for symbol in &read {
                self.is_read[symbol.0] |= targets.iter().all(|target| target.0 != *symbol);
            }
            read.extend(syntax.guards(assignment.surroundings.arm));
            for (target, _) in targets {
                self.assignments[target.0].push(AssignmentId(id));
                self.sources[target.0].extend(&read);
            }
            if let Some(routine) = assignment.surroundings.routine {
                self.sources[routine.0].extend(&read);
            }
        }
    }

    /// The directions of a child's ports are not known here. So whatever is connected to one, and
    /// is not driven beside it, may follow from all that the child is given.
    fn add_instances(&mut self, syntax: &Syntax) {
        for instance in &syntax.instances {
            let mut connected: Vec<SymbolId> = instance
                .connections
                .iter()
                .flat_map(|(_, connection)| syntax.symbols_in(connection))
                .collect();
            if instance.connects_by_wildcard {
                connected.extend(
                    syntax.scopes[Syntax::MODULE]
                        .symbols
                        .values()
                        .filter(|&&id| syntax.symbols[id].is_signal()),
                );
            }
            let mut given = syntax.guards(instance.surroundings.arm);
            given.extend(
                instance
                    .parameters
                    .iter()
                    .flat_map(|value| syntax.symbols_in(value)),
            );
            given.extend(&connected);
            for symbol in connected {
                self.is_read[symbol.0] = true;
                self.connections[symbol.0].push(instance.surroundings.arm);
                let may_be_driven = matches!(syntax.symbols[symbol].kind, SymbolKind::Signal(direction) if direction != Some(Direction::Input));
                let is_elsewhere = |id: &AssignmentId| {
                    let arm = syntax.assignments[id.0].surroundings.arm;
                    syntax.exclude_each_other(arm, instance.surroundings.arm)
                };
                if may_be_driven && self.assignments[symbol.0].iter().all(is_elsewhere) {
                    self.sources[symbol.0].extend(&given);
                }
            }
        }
    }

    pub fn sources(&self, symbol: SymbolId) -> &BTreeSet<SymbolId> {
        &self.sources[symbol.0]
    }

    /// Those that a parameter rules out too.
    pub fn assignments_to(&self, symbol: SymbolId) -> &[AssignmentId] {
        &self.assignments[symbol.0]
    }

    /// Whether anything but its own assignments names its value.
    pub fn is_read(&self, symbol: SymbolId) -> bool {
        self.is_read[symbol.0]
    }

    /// How many other symbols it has a say in.
    pub fn reader_count(&self, symbol: SymbolId) -> usize {
        let readers = self.sources.iter().enumerate();
        readers
            .filter(|(reader, sources)| *reader != symbol.0 && sources.contains(&symbol))
            .count()
    }

    /// For each child that it is connected to, and that may drive it: the arm that holds the instance.
    pub fn connections(&self, symbol: SymbolId) -> &[Option<ArmId>] {
        &self.connections[symbol.0]
    }

    /// What decides an expression that names no signal; `None` if it names one.
    pub fn decided_by(&self, syntax: &Syntax, expression: &Expr) -> Option<Switch> {
        let mut pending = Vec::new();
        let mut parts = vec![expression];
        while let Some(part) = parts.pop() {
            match &part.kind {
                // These ask only for the type of their operand.
                ExprKind::SystemCall(name, _) if matches!(name.as_str(), "$bits" | "$size") => {
                    continue;
                }
                ExprKind::Name(name) | ExprKind::Call(name, _) => {
                    pending.push(syntax.resolve(name)?)
                }
                _ => {}
            }
            parts.extend(part.operands());
        }
        if pending
            .iter()
            .any(|&symbol| syntax.symbols[symbol].is_signal())
        {
            return None;
        }
        Some(self.switch_behind(syntax, pending))
    }

    /// Whether an instance can change the width of a signal that the expression names.
    pub fn is_sized_by_parameter(&self, syntax: &Syntax, expression: &Expr) -> bool {
        let signals = syntax.signals_in(expression).into_iter();
        let sizes = signals.flat_map(|it| syntax.declared_with(it)).collect();
        self.switch_behind(syntax, sizes) == Switch::Parameter
            || self.is_sized_by_interface(syntax, expression)
    }

    /// The same for the parameters of an interface port, as in `[bus.WIDTH-1:0]`. No other elaboration can change those.
    pub fn is_sized_by_interface(&self, syntax: &Syntax, expression: &Expr) -> bool {
        let signals = syntax.signals_in(expression).into_iter();
        let mut pending = Vec::from_iter(signals.flat_map(|it| syntax.declared_with(it)));
        let mut seen = BTreeSet::new();
        while let Some(id) = pending.pop() {
            let symbol = &syntax.symbols[id];
            match (&symbol.kind, &symbol.data_type.base) {
                (SymbolKind::Signal(_), BaseType::Unknown) => return true,
                (SymbolKind::Signal(_), BaseType::Named(name))
                    if syntax.resolve(name).is_none() =>
                {
                    return true;
                }
                (SymbolKind::Signal(_), _) => {}
                _ if seen.insert(id) => pending.extend(self.sources(id)),
                _ => {}
            }
        }
        false
    }

    fn switch_behind(&self, syntax: &Syntax, mut pending: Vec<SymbolId>) -> Switch {
        let mut seen = BTreeSet::new();
        while let Some(symbol) = pending.pop() {
            match syntax.symbols[symbol].kind {
                SymbolKind::Parameter {
                    is_settable: true, ..
                } => return Switch::Parameter,
                SymbolKind::Signal(_) => {}
                _ if seen.insert(symbol) => pending.extend(self.sources(symbol)),
                _ => {}
            }
        }
        Switch::Literal
    }

    /// The constants that switch a part of a value on or off: `P` in `P && a`, `P ? a : b`, `&{P, a}` and
    /// `a & MASK`, but not in `a < P`. A number that masks a word only shapes it.
    pub fn switches_in(&self, syntax: &Syntax, expression: &Expr) -> BTreeSet<Switch> {
        let mut switches = BTreeSet::new();
        for part in expression.parts() {
            let gates: Vec<&Expr> = match &part.kind {
                ExprKind::Ternary(operands) => vec![&operands[0]],
                ExprKind::Binary(operator, operands) if operator.is_gate() => {
                    let gates = operands.iter().filter(|it| !is_mask(*operator, it));
                    gates.collect()
                }
                ExprKind::Unary(Unary::AnyBit | Unary::NoBit | Unary::EveryBit, operand) => {
                    match &operand.kind {
                        ExprKind::Concatenation(parts) => parts.iter().collect(),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            let decided: Vec<Switch> = gates
                .into_iter()
                .filter_map(|gate| self.decided_by(syntax, gate))
                .collect();
            let is_wholly_constant = !decided.is_empty() && self.decided_by(syntax, part).is_some();
            if !is_wholly_constant || matches!(part.kind, ExprKind::Ternary(_)) {
                switches.extend(decided);
            }
        }
        switches
    }

    /// The switches in what an arm tests, or all of that if it is constant.
    pub fn switches_of_arm(&self, syntax: &Syntax, arm: ArmId) -> BTreeSet<Switch> {
        let choice = syntax.choice_of(arm);
        let of_condition = |condition: &Expr| match self.decided_by(syntax, condition) {
            Some(switch) => BTreeSet::from([switch]),
            None => self.switches_in(syntax, condition),
        };
        match choice.kind {
            ChoiceKind::Loop => BTreeSet::from([Switch::Parameter]),
            // In `case (1'b1)` the labels are the conditions.
            ChoiceKind::Case { .. } if matches!(choice.subject.kind, ExprKind::Number { .. }) => {
                syntax.arms[arm]
                    .labels
                    .iter()
                    .flat_map(of_condition)
                    .collect()
            }
            _ => {
                let mut parts = choice.subject.concatenated();
                if parts.len() > 1 {
                    // A number among the parts only pads the selector.
                    parts.retain(|part| !matches!(part.kind, ExprKind::Number { .. }));
                }
                parts.into_iter().flat_map(of_condition).collect()
            }
        }
    }
}

impl Syntax {
    /// The symbols that decide whether an arm is chosen, once its choice is reached.
    pub fn tested_by(&self, arm: ArmId) -> Vec<SymbolId> {
        let tested = std::iter::once(&self.choice_of(arm).subject).chain(&self.arms[arm].labels);
        tested
            .flat_map(|expression| self.symbols_in(expression))
            .collect()
    }

    /// The symbols that decide whether an arm is reached and chosen, innermost first.
    pub fn guards(&self, arm: Option<ArmId>) -> Vec<SymbolId> {
        self.arms_around(arm)
            .flat_map(|arm| self.tested_by(arm))
            .collect()
    }

    /// The symbols that a declaration names.
    pub fn declared_with(&self, id: SymbolId) -> BTreeSet<SymbolId> {
        let symbol = &self.symbols[id];
        let mut named = self.named_by_type(&symbol.data_type);
        named.extend(self.named_by_dimensions(&symbol.unpacked));
        match &symbol.kind {
            SymbolKind::Parameter {
                value: Some(value), ..
            }
            | SymbolKind::EnumMember {
                base: Some(value), ..
            } => named.extend(self.symbols_in(value)),
            _ => {}
        }
        named.into_iter().collect()
    }

    fn named_by_type(&self, data_type: &Type) -> Vec<SymbolId> {
        let mut named = self.named_by_dimensions(&data_type.packed);
        match &data_type.base {
            BaseType::Named(name) => named.extend(self.resolve(name)),
            BaseType::Struct(fields) => {
                for field in fields {
                    named.extend(self.named_by_type(&field.data_type));
                    named.extend(self.named_by_dimensions(&field.unpacked));
                }
            }
            _ => {}
        }
        named
    }

    fn named_by_dimensions(&self, dimensions: &[Dimension]) -> Vec<SymbolId> {
        let ends = dimensions
            .iter()
            .flat_map(|dimension| std::iter::once(&dimension.left).chain(&dimension.right));
        ends.flat_map(|end| self.symbols_in(end)).collect()
    }
}

/// `& 0` leaves nothing to shape, so it is a switch.
fn is_mask(operator: Binary, operand: &Expr) -> bool {
    let ExprKind::Number { width, value, .. } = operand.kind else {
        return false;
    };
    width != Some(1)
        && (operator == Binary::BitOr || operator == Binary::BitAnd && value != Some(0))
}
