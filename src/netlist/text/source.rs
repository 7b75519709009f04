//! Joins one module's RTLIL to its syntax tree.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases;
use crate::base::source::{Extent, Location, Sources};
use crate::netlist::map::NameId;
use crate::verilog::lexer;
use crate::verilog::syntax::{
    ArmId, Assignment, Choice, ChoiceId, ChoiceKind, Constant, Constants, Expr, ExprKind,
    Influences, Selection, Surroundings, SymbolId, Syntax, on_one_line,
};
use crate::yosys::rtlil::{Bit, Module, Switch, Value, Values, Wire, plain};

pub struct ModuleSource<'d> {
    pub module: &'d Module,
    sources: &'d Sources,
    pub constants: Constants,
    pub influences: Influences,
    /// By where a declaration's name starts.
    declared_at: FxHashMap<usize, SymbolId>,
    wires: FxHashMap<SymbolId, Vec<&'d Wire>>,
    /// The `if` and `case` statements, in the order of the text.
    statements: Vec<ChoiceId>,
    /// By their first token that is no parenthesis.
    ternaries: FxHashMap<usize, ChoiceId>,
    comparisons: FxHashMap<usize, Vec<Comparison>>,
    /// Each `name[index]`.
    pub selections: Vec<(Expr, Surroundings)>,
    /// Each name in an expression, by where it starts, in order.
    named_at: Vec<(usize, SymbolId)>,
    /// Where the cells and processes that Yosys made start, in order.
    elaborated: Vec<usize>,
    /// By the address of the switch.
    arms_of_switches: RefCell<FxHashMap<usize, Vec<Option<ArmId>>>>,
}

pub struct Comparison {
    pub expression: Expr,
    pub surroundings: Surroundings,
    /// The arm that it is a part of the condition of.
    pub selects: Option<ArmId>,
    /// Whether it is a `==` that this arm needs.
    pub is_needed: bool,
}

impl<'d> ModuleSource<'d> {
    pub fn new(module: &'d Module, sources: &'d Sources) -> ModuleSource<'d> {
        let syntax = match unit_of(module, sources) {
            Some(unit) => Syntax::of_unit(sources, unit),
            None => Default::default(),
        };
        let mut source = ModuleSource {
            module,
            sources,
            influences: Influences::of(&syntax),
            constants: Constants::new(syntax, elaborated_constants(module)),
            declared_at: FxHashMap::default(),
            wires: FxHashMap::default(),
            statements: Vec::new(),
            ternaries: FxHashMap::default(),
            comparisons: FxHashMap::default(),
            selections: Vec::new(),
            named_at: Vec::new(),
            elaborated: Vec::new(),
            arms_of_switches: RefCell::default(),
        };
        source.index_declarations();
        source.index_choices();
        source.index_expressions();
        let cells = module.cells.iter().map(|cell| &cell.attributes);
        let processes = module.processes.iter().map(|process| &process.attributes);
        source.elaborated = cells
            .chain(processes)
            .filter_map(|attributes| Some(source.extent(attributes)?.start))
            .collect();
        source.elaborated.sort_unstable();
        source
    }

    fn index_declarations(&mut self) {
        for (id, symbol) in self.constants.syntax.symbols.iter().enumerate() {
            self.declared_at.extend(
                symbol
                    .extents
                    .iter()
                    .map(|extent| (extent.start, SymbolId(id))),
            );
        }
        for wire in self.module.wires.iter().filter(|wire| wire.is_named()) {
            if let Some(symbol) = self.symbol(&wire.name, &wire.attributes) {
                self.wires.entry(symbol).or_default().push(wire);
            }
        }
    }

    fn index_choices(&mut self) {
        let choices = &self.constants.syntax.choices;
        for (id, choice) in choices.iter().enumerate() {
            match choice.kind {
                ChoiceKind::If | ChoiceKind::Case { .. } => self.statements.push(ChoiceId(id)),
                ChoiceKind::Ternary => drop(
                    self.ternaries
                        .insert(self.core_start(&choice.header), ChoiceId(id)),
                ),
                ChoiceKind::Loop => {}
            }
        }
        self.statements
            .sort_by_key(|&choice| choices[choice].header.start);
    }

    fn index_expressions(&mut self) {
        let syntax = &self.constants.syntax;
        let mut roots: Vec<(&Expr, Surroundings, Option<ArmId>)> = Vec::new();
        for choice in syntax
            .choices
            .iter()
            .filter(|choice| choice.kind != ChoiceKind::Loop)
        {
            let is_case = matches!(choice.kind, ChoiceKind::Case { .. });
            roots.push((
                &choice.subject,
                choice.surroundings,
                choice.arms.first().copied().filter(|_| !is_case),
            ));
            for &arm in &choice.arms {
                roots.extend(
                    syntax.arms[arm]
                        .labels
                        .iter()
                        .map(|label| (label, choice.surroundings, Some(arm))),
                );
            }
        }
        for assignment in syntax
            .assignments
            .iter()
            .filter(|assignment| !assignment.kind.is_loop_control())
        {
            roots.push((&assignment.target, assignment.surroundings, None));
            for (value, arm) in &assignment.alternatives {
                roots.push((
                    value,
                    Surroundings {
                        arm: *arm,
                        ..assignment.surroundings
                    },
                    None,
                ));
            }
        }
        for instance in &syntax.instances {
            roots.extend(
                instance
                    .connections
                    .iter()
                    .map(|(_, connected)| (connected, instance.surroundings, None)),
            );
        }
        for (root, surroundings, selects) in roots {
            let needed = selects.map_or(Vec::new(), |_| root.needed_equalities());
            for part in root.parts() {
                match &part.kind {
                    ExprKind::Binary(operator, _) if operator.is_comparison() => {
                        let start = self.core_start(&part.extent);
                        let comparison = Comparison {
                            expression: part.clone(),
                            surroundings,
                            selects,
                            is_needed: needed.iter().any(|&other| std::ptr::eq(other, part)),
                        };
                        self.comparisons.entry(start).or_default().push(comparison);
                    }
                    ExprKind::Select(_, selection)
                        if matches!(**selection, Selection::Index(_)) =>
                    {
                        self.selections.push((part.clone(), surroundings));
                    }
                    ExprKind::Name(name) => self.named_at.extend(
                        syntax
                            .resolve(name)
                            .map(|symbol| (part.extent.start, symbol)),
                    ),
                    _ => {}
                }
            }
        }
        self.named_at.sort_unstable();
    }

    /// The symbols that the expressions in a stretch of text name.
    pub fn symbols_within(&self, extent: &Extent) -> impl Iterator<Item = SymbolId> {
        let before = |offset: usize| self.named_at.partition_point(|named| named.0 < offset);
        self.named_at[before(extent.start)..before(extent.end)]
            .iter()
            .map(|named| named.1)
    }

    pub fn syntax(&self) -> &Syntax {
        &self.constants.syntax
    }

    pub fn extent(&self, attributes: &Values) -> Option<Extent> {
        self.sources.extent(attributes.text("src")?)
    }

    pub fn locate(&self, extent: &Extent) -> Location {
        self.sources.locate(self.sources.span(extent))
    }

    /// With its macros expanded.
    pub fn preprocessed(&self, extent: &Extent) -> &str {
        &self.sources.preprocessed()[extent.clone()]
    }

    /// The designer's own words, on one line.
    pub fn quote(&self, extent: &Extent) -> String {
        on_one_line(self.sources.as_written(extent))
    }

    /// The same, in parentheses unless it needs none as an operand.
    pub fn quote_operand(&self, expression: &Expr) -> String {
        let text = self.quote(&expression.extent);
        let is_plain = text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_'`.[]:?".contains(c));
        if expression.is_primary() && is_plain {
            text
        } else {
            format!("({text})")
        }
    }

    /// Where the next `;` is.
    pub fn end_of_statement(&self, start: usize) -> usize {
        let rest = &self.sources.preprocessed()[start..];
        let semicolon = lexer::code(rest).find(|token| token.text == ";");
        start + semicolon.map_or(rest.len(), |token| token.start)
    }

    /// The front ends differ in whether an expression's place includes its parentheses.
    fn core_start(&self, extent: &Extent) -> usize {
        let text = self.preprocessed(extent);
        extent.end - text.trim_start_matches(['(', '\n', ' ']).len()
    }

    /// Whether a cell was made from just this expression.
    pub fn is_made_of(&self, attributes: &Values, expression: &Expr) -> bool {
        let core = |extent: &Extent| {
            let text = self.preprocessed(extent);
            (
                self.core_start(extent),
                extent.start + text.trim_end_matches([')', '\n', ' ']).len(),
            )
        };
        self.extent(attributes)
            .is_some_and(|extent| core(&extent) == core(&expression.extent))
    }

    /// The declaration that a wire or a memory was made from.
    pub fn symbol(&self, name: &str, attributes: &Values) -> Option<SymbolId> {
        let syntax = self.syntax();
        let is_namesake = |symbol: &SymbolId| {
            [plain(name), base_name(name)].contains(&syntax.symbols[*symbol].name.as_str())
        };
        let by_place = self
            .extent(attributes)
            .and_then(|extent| self.declared_at.get(&extent.start).copied());
        if let Some(symbol) = by_place.filter(is_namesake) {
            return Some(symbol);
        }
        if syntax.scopes.is_empty() {
            return None;
        }
        let unindexed = plain(name)
            .split_once('[')
            .filter(|_| name.ends_with(']') && !name.contains('.'));
        let symbol = syntax.look_up(
            unindexed.map_or(plain(name), |(name, _)| name),
            Syntax::MODULE,
        )?;
        syntax.symbols[symbol].is_signal().then_some(symbol)
    }

    /// For a wire such as `buses[2].valid` that an interface declares: where the module first names `buses`.
    pub fn interface_of(&self, name: &str, attributes: &Values) -> Option<Extent> {
        let unit = unit_of(self.module, self.sources)?;
        if unit.contains(&self.extent(attributes)?.start) {
            return None;
        }
        let interface = base_name(name.rsplit_once('.')?.0);
        let mut tokens = lexer::code(self.preprocessed(unit));
        let start = unit.start + tokens.find(|token| token.text == interface)?.start;
        Some(start..start + interface.len())
    }

    /// More than one if a generate loop declares it.
    pub fn wires_of(&self, symbol: SymbolId) -> &[&'d Wire] {
        self.wires.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub fn names(&self, symbols: impl IntoIterator<Item = SymbolId>) -> Vec<NameId> {
        let mut seen = FxHashSet::default();
        symbols
            .into_iter()
            .filter(|&symbol| seen.insert(symbol))
            .map(|symbol| NameId(symbol.0))
            .collect()
    }

    /// Whether Yosys made anything of the text here.
    pub fn is_elaborated(&self, extent: &Extent) -> bool {
        let first = self
            .elaborated
            .partition_point(|&start| start < extent.start);
        self.elaborated
            .get(first)
            .is_some_and(|start| extent.contains(start))
    }

    /// Whether the front end worked out a sum that names a signal, as `n - 1` after `n = 9`.
    pub fn is_folded(&self, assignment: &Assignment, value: &Expr) -> bool {
        matches!(&value.without_casts().kind, ExprKind::Binary(operator, _) if operator.is_arithmetic())
            && !self.is_elaborated(&assignment.extent)
            && self
                .syntax()
                .signals_in(value)
                .into_iter()
                .any(|signal| !self.counts_a_loop(signal))
    }

    /// What a variable is given, other than constants.
    pub fn variable_values(&self, variable: SymbolId) -> impl Iterator<Item = &Expr> {
        self.assignments_to(variable)
            .flat_map(|assignment| &assignment.alternatives)
            .map(|(value, _)| value)
            .filter(|value| !self.is_constant(value))
    }

    pub fn counts_a_loop(&self, variable: SymbolId) -> bool {
        let mut assignments = self.influences.assignments_to(variable).iter();
        assignments.any(|&id| self.syntax().assignments[id].kind.is_loop_control())
    }

    pub fn has_folded_value(&self, variable: SymbolId) -> bool {
        self.influences.assignments_to(variable).iter().any(|&id| {
            let assignment = &self.syntax().assignments[id];
            !assignment.kind.is_loop_control()
                && self.is_folded(assignment, &assignment.value)
                && self.is_live(assignment.surroundings.arm)
        })
    }

    /// The outermost of this arm and those around it that is no part of the design. Where the
    /// value of a constant condition is not known here, Yosys must have made something of the arm.
    pub fn switched_off(&self, arm: Option<ArmId>) -> Option<ArmId> {
        let syntax = self.syntax();
        let is_off = |&arm: &ArmId| match self.constants.is_chosen(arm) {
            Some(is_chosen) => !is_chosen,
            None => {
                self.is_decided_by_constants(arm) && !self.is_elaborated(&syntax.arms[arm].body)
            }
        };
        syntax.arms_around(arm).filter(is_off).last()
    }

    pub fn is_live(&self, arm: Option<ArmId>) -> bool {
        self.switched_off(arm).is_none()
    }

    /// Whether an `if`, a `case` or a `?:` tests no signal for this arm.
    fn is_decided_by_constants(&self, arm: ArmId) -> bool {
        let syntax = self.syntax();
        let choice = syntax.choice_of(arm);
        let labels = choice.arms.iter().flat_map(|&arm| &syntax.arms[arm].labels);
        let mut tested = std::iter::once(&choice.subject).chain(labels);
        choice.kind != ChoiceKind::Loop && tested.all(|part| self.is_constant(part))
    }

    /// Whether an arm is a real decision of the running design.
    pub fn is_decided_at_run_time(&self, arm: ArmId) -> bool {
        let is_loop = self.syntax().choice_of(arm).kind == ChoiceKind::Loop;
        !is_loop && self.constants.is_chosen(arm).is_none() && !self.is_decided_by_constants(arm)
    }

    /// Whether an expression names no signal.
    pub fn is_constant(&self, expression: &Expr) -> bool {
        self.influences
            .decided_by(self.syntax(), expression)
            .is_some()
    }

    /// The statement that a switch was made from.
    pub fn choice(&self, switch: &Switch) -> Option<&Choice> {
        let start = self.extent(&switch.attributes)?.start;
        let choices = &self.syntax().choices;
        let next = self
            .statements
            .partition_point(|&choice| choices[choice].header.start < start);
        Some(&choices[*self.statements.get(next)?]).filter(|choice| choice.start <= start)
    }

    /// The arm that one case of a switch was made from.
    pub fn arm(&self, switch: &Switch, index: usize) -> Option<ArmId> {
        let choice = self.choice(switch)?;
        let mut known = self.arms_of_switches.borrow_mut();
        let arms = known.entry(std::ptr::from_ref(switch).addr());
        arms.or_insert_with(|| cases::arms(self, switch, choice))[index]
    }

    /// The `?:` that a multiplexer was made from.
    pub fn ternary(&self, attributes: &Values) -> Option<ChoiceId> {
        let extent = self.extent(attributes)?;
        let id = *self.ternaries.get(&self.core_start(&extent))?;
        let syntax = self.syntax();
        let second_value = &syntax.arms[*syntax.choices[id].arms.last()?].body;
        (extent.end > second_value.start).then_some(id)
    }

    /// The comparison that a cell was made from.
    pub fn comparison(&self, attributes: &Values) -> Option<&Comparison> {
        let extent = self.extent(attributes)?;
        let candidates = self.comparisons.get(&self.core_start(&extent))?;
        candidates
            .iter()
            .min_by_key(|found| found.expression.extent.end.abs_diff(extent.end))
    }

    /// The `if` whose whole condition an operator is.
    pub fn if_around(&self, operator: &Extent) -> Option<&Choice> {
        let choices = &self.syntax().choices;
        let before = self
            .statements
            .partition_point(|&choice| choices[choice].header.start < operator.start);
        let choice = &choices[self.statements[before.checked_sub(1)?]];
        let subject = &choice.subject.extent;
        let is_whole =
            self.core_start(subject) == self.core_start(operator) && operator.end >= subject.end;
        (choice.kind == ChoiceKind::If && is_whole && operator.end <= choice.header.end)
            .then_some(choice)
    }

    /// The name of the constant or the macro that an expression is, if it is just one.
    pub fn constant_name(&self, expression: &Expr) -> Option<String> {
        let text = self.quote(&expression.without_casts().extent);
        let is_macro = text
            .strip_prefix('`')
            .is_some_and(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'));
        match &expression.without_casts().kind {
            ExprKind::Name(_) => Some(text),
            _ => is_macro.then_some(text),
        }
    }
}

/// The name in the source of `\block.name[3]`, or of a process's temporary: `$1\name[3:0]` from
/// `read_verilog`, and `$name[3:0]$7` from `read_slang`.
pub fn base_name(name: &str) -> &str {
    let name = match name.rsplit_once('\\') {
        Some((_, name)) => name,
        None => name.split('$').nth(1).unwrap_or(name),
    };
    let name = name.rsplit_once('.').map_or(name, |(_, name)| name);
    name.split_once('[').map_or(name, |(name, _)| name)
}

/// The preprocessed text of a module.
pub fn unit_of<'s>(module: &Module, sources: &'s Sources) -> Option<&'s Extent> {
    let start = sources.extent(module.attributes.text("src")?)?.start;
    sources.units().iter().find(|unit| unit.contains(&start))
}

/// The values that Yosys gives for parameters, and for the wires that stand for named constants.
fn elaborated_constants(module: &Module) -> FxHashMap<String, Constant> {
    let of_bits = |bits: &[Bit]| {
        let value = bits.iter().rev().try_fold(0i128, |high, bit| match bit {
            Bit::Const(value) => high.checked_mul(2)?.checked_add((*value).into()),
            _ => None,
        })?;
        Some(Constant {
            value,
            width: bits.len() as u32,
        })
    };
    let mut constants = FxHashMap::default();
    for (name, value) in module.parameters.iter() {
        let constant = match value {
            Value::Bits(bits) => of_bits(bits),
            Value::Text(text) => Constant::of_text(text.as_bytes()),
        };
        constants.extend(constant.map(|constant| (name.clone(), constant)));
    }
    for connection in &module.connections {
        if let Some(&Bit::Wire(first)) = connection.target.first()
            && module.wire_of(first).is_parameter()
        {
            let name = plain(&module.wire_of(first).name).to_owned();
            constants.extend(of_bits(&connection.value).map(|constant| (name, constant)));
        }
    }
    constants
}
