//! What depends on what, and the other values that each parameter is worth trying with.

use rustc_hash::{FxHashMap, FxHashSet};

use super::switches;
use crate::netlist::map::{Name, Parameter, ParameterRole};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    Assignment, Binary, ChoiceKind, Constant, Expr, ExprKind, Selection, SymbolId, SymbolKind,
    Syntax,
};

const MAX_ALTERNATIVES: usize = 5;
/// For a string that is only ever compared with the value it has, as in `FEATURE != "NONE"`.
const OTHER_TEXT: &str = "\"ENABLED\"";
/// For a string that is only passed on to a child: what says off, and what then most likely says on.
const OFF_AND_ON: [(&str, &str); 5] = [
    ("NONE", "ENABLED"),
    ("DISABLED", "ENABLED"),
    ("FALSE", "TRUE"),
    ("OFF", "ON"),
    ("NO", "YES"),
];

/// How the source uses a parameter.
#[derive(Clone, Default)]
struct Uses {
    /// What it is compared with, as written and as a number.
    compared_with: Vec<(Option<String>, i128)>,
    is_ordered: bool,
    is_counted: bool,
    /// As in `2 ** BITS`, where twice the value would make a vast design.
    is_exponent: bool,
    is_masking: bool,
    is_assigned: bool,
    is_matched: bool,
    /// The signals among those that it is matched with.
    matched_with: Vec<SymbolId>,
    /// How many of its lowest bits a mask keeps out of the match, as in `(address & MASK) == BASE`.
    masked_bits: u32,
    /// Whether it is matched with a signal that holds codes.
    is_among_codes: bool,
    is_label: bool,
    /// Whether it is a struct of options, or picks one from a table.
    has_fields: bool,
}

/// One for each symbol, in their order.
pub fn of(source: &ModuleSource) -> Vec<Name> {
    let syntax = source.syntax();
    let uses = uses(source);
    let name = |id: SymbolId| Name {
        text: syntax.symbols[id].name.clone(),
        is_signal: syntax.symbols[id].is_signal(),
        is_assigned: is_assigned(source, id),
        is_loaded_whole: is_loaded_whole(source, id),
        has_fixed_indices: has_fixed_indices(source, id),
        sources: source.names(source.influences.sources(id).iter().copied()),
        parameter: parameter(source, id, &uses[id.0]),
        switches: Vec::new(),
    };
    let ids = (0..syntax.symbols.len()).map(SymbolId);
    let mut names: Vec<Name> = ids.clone().map(name).collect();
    set_apart(source, &uses, &mut names);
    let range = |id: SymbolId| Some((id, range(source, id, &names[id.0], &uses[id.0])?));
    let ranges: Vec<switches::Range> = ids.filter_map(range).collect();
    switches::add(source, &ranges, &mut names);
    names
}

/// The addresses of a decoder often have one default between them. Only a run in which all differ shows each at work.
fn set_apart(source: &ModuleSource, uses: &[Uses], names: &mut [Name]) {
    let mut counts: FxHashMap<i128, i128> = FxHashMap::default();
    for (at, (name, uses)) in names.iter_mut().zip(uses).enumerate() {
        if let Some(parameter) = &mut name.parameter
            && let Some(now) = source.constants.of_symbol(SymbolId(at))
            && uses.is_matched
            && !parameter.alternatives.is_empty()
            && parameter.role == ParameterRole::Mode
        {
            let earlier = counts.entry(now.value).or_default();
            if *earlier > 0 {
                let own = now.value ^ (*earlier << uses.masked_bits);
                parameter.alternatives.insert(0, literal(own, now.width));
                parameter.role = ParameterRole::Off;
            }
            *earlier += 1;
        }
    }
}

/// For a size or a mode that is a number, many more values than could be elaborated.
fn range(source: &ModuleSource, id: SymbolId, name: &Name, uses: &Uses) -> Option<Vec<i128>> {
    let parameter = name.parameter.as_ref()?;
    let now = source.constants.of_symbol(id)?.value;
    let mut values = Vec::from_iter(uses.compared_with.iter().map(|compared| compared.1));
    match parameter.role {
        ParameterRole::Size if !uses.is_exponent => {
            values.extend([
                now / 2,
                now.saturating_mul(2),
                now / 4,
                now.saturating_mul(4),
                now / 8,
            ]);
        }
        ParameterRole::Size | ParameterRole::Mode => {}
        ParameterRole::Off | ParameterRole::On => return None,
    }
    let alternatives = parameter.alternatives.iter();
    let numbers = Vec::from_iter(alternatives.filter_map(|it| it.parse::<i128>().ok()));
    if numbers.is_empty() {
        return None;
    }
    values.extend(numbers);
    let least = i128::from(parameter.role == ParameterRole::Size);
    let mut seen = FxHashSet::from_iter([now]);
    values.retain(|&value| (least..0x8000_0000).contains(&value) && seen.insert(value));
    Some(values)
}

fn is_assigned(source: &ModuleSource, id: SymbolId) -> bool {
    source.assignments_to(id).any(|assignment| {
        matches!(assignment.target.kind, ExprKind::Name(_))
            && source.is_live(assignment.surroundings.arm)
    })
}

fn has_fixed_indices(source: &ModuleSource, id: SymbolId) -> bool {
    source.assignments_to(id).all(|assignment| {
        let mut signals = source.syntax().signals_in(&assignment.target).into_iter();
        signals.all(|it| it == id || source.counts_a_loop(it))
    })
}

fn is_loaded_whole(source: &ModuleSource, id: SymbolId) -> bool {
    let is_whole_or_constant = |assignment: &Assignment| {
        matches!(assignment.target.kind, ExprKind::Name(_)) || source.is_constant(&assignment.value)
    };
    is_assigned(source, id) && source.assignments_to(id).all(is_whole_or_constant)
}

fn parameter(source: &ModuleSource, id: SymbolId, uses: &Uses) -> Option<Parameter> {
    let SymbolKind::Parameter {
        value: default,
        is_settable: true,
    } = &source.syntax().symbols[id].kind
    else {
        return None;
    };
    let Some(now) = source.constants.of_symbol(id) else {
        return Some(Parameter {
            role: ParameterRole::Mode,
            is_overridden: false,
            is_opaque: true,
            alternatives: Vec::new(),
        });
    };
    let is_other = |value: i128| {
        Constant { value, ..now }.resized(now.width, false) != now.resized(now.width, false)
    };
    let is_overridden = match default {
        Some(default) => source.constants.value(default).is_some_and(is_other),
        None => true,
    };
    // With another code a state may coincide with its neighbour, which would only seem to reach it.
    let is_code = uses.is_label || uses.is_assigned && uses.is_matched || uses.is_among_codes;
    if is_code || uses.has_fields {
        return Some(Parameter {
            role: ParameterRole::Mode,
            is_overridden,
            is_opaque: uses.has_fields,
            alternatives: Vec::new(),
        });
    }
    let switch_to = |text: String| Parameter {
        role: ParameterRole::Off,
        is_overridden,
        is_opaque: false,
        alternatives: vec![text],
    };
    if uses.compared_with.is_empty()
        && let Some(on) = switched_on(now.value)
    {
        return Some(switch_to(format!("\"{on}\"")));
    }
    let is_text = uses.compared_with.iter().any(|(text, _)| text.is_some());
    let compared = uses.compared_with.iter().map(|compared| compared.1);
    let is_size = uses.is_counted || uses.is_ordered;
    let (role, mut values): (ParameterRole, Vec<i128>) = match now.value {
        _ if is_text && compared.clone().all(|value| value == now.value) => {
            return Some(switch_to(OTHER_TEXT.into()));
        }
        _ if is_text => (ParameterRole::Mode, Vec::new()),
        0 | 1 if uses.is_matched && now.width > 1 => (ParameterRole::Mode, vec![1 - now.value]),
        0 if uses.is_masking && now.width > 1 => (ParameterRole::Off, vec![-1]),
        0 => (ParameterRole::Off, vec![1]),
        1 if now.width == 1 || !is_size => (ParameterRole::On, vec![0]),
        _ if uses.is_masking && !is_size => (ParameterRole::Mode, vec![-1, 0]),
        value if uses.is_exponent => (ParameterRole::Size, vec![value + 1]),
        value if is_size => (
            ParameterRole::Size,
            vec![value.saturating_mul(2).max(4), value + 1],
        ),
        _ => (ParameterRole::Mode, Vec::new()),
    };
    if !is_text {
        values.extend(compared.clone());
        values.extend(
            compared
                .filter(|_| uses.is_ordered)
                .flat_map(|bound| [bound + 1, bound - 1])
                .filter(|&value| value >= 0),
        );
        values.extend(
            [now.value / 2, now.value - 1]
                .into_iter()
                .filter(|&value| value > 0),
        );
        if role == ParameterRole::Mode {
            values.extend([now.value + 1, 0]);
        }
    }
    let mut alternatives: Vec<String> = Vec::new();
    let texts = uses
        .compared_with
        .iter()
        .filter(|compared| is_other(compared.1) || compared.1 != now.value);
    let numbers = values
        .into_iter()
        .filter(|&value| is_other(value))
        .map(|value| literal(value, now.width));
    for alternative in texts
        .filter_map(|compared| compared.0.clone())
        .chain(numbers)
    {
        if !alternatives.contains(&alternative) && alternatives.len() < MAX_ALTERNATIVES {
            alternatives.push(alternative);
        }
    }
    Some(Parameter {
        role,
        is_overridden,
        is_opaque: false,
        alternatives,
    })
}

/// -1 stands for all ones.
fn literal(value: i128, width: u32) -> String {
    match value {
        -1 => format!("{{{width}{{1'b1}}}}"),
        0..0x8000_0000 => value.to_string(),
        _ => format!(
            "{width}'h{:x}",
            Constant { value, width }.resized(width, false).value
        ),
    }
}

fn uses(source: &ModuleSource) -> Vec<Uses> {
    let syntax = source.syntax();
    let mut uses = vec![Uses::default(); syntax.symbols.len()];
    let mut roots: Vec<&Expr> = Vec::new();
    for symbol in &syntax.symbols {
        for dimension in symbol.data_type.packed.iter().chain(&symbol.unpacked) {
            for end in std::iter::once(&dimension.left).chain(&dimension.right) {
                mark(syntax, &mut uses, end, |uses| uses.is_counted = true);
                roots.push(end);
            }
        }
        if let SymbolKind::Parameter {
            value: Some(value), ..
        } = &symbol.kind
        {
            roots.push(value);
        }
    }
    for choice in &syntax.choices {
        roots.push(&choice.subject);
        for label in choice.arms.iter().flat_map(|&arm| &syntax.arms[arm].labels) {
            roots.push(label);
            if matches!(choice.kind, ChoiceKind::Case { .. }) {
                note_comparison(source, &mut uses, &choice.subject, label);
                mark(syntax, &mut uses, label, |uses| {
                    uses.is_label |= !source.is_constant(&choice.subject)
                });
            }
        }
    }
    for (value, _) in syntax
        .assignments
        .iter()
        .flat_map(|assignment| &assignment.alternatives)
    {
        mark(syntax, &mut uses, value, |uses| uses.is_assigned = true);
    }
    roots.extend(
        syntax
            .assignments
            .iter()
            .map(|assignment| &assignment.value),
    );
    roots.extend(
        syntax
            .instances
            .iter()
            .flat_map(|instance| &instance.parameters),
    );
    for part in roots.into_iter().flat_map(Expr::parts) {
        note_operator(source, &mut uses, part);
    }
    note_codes(syntax, &mut uses);
    note_choices_of_options(syntax, &mut uses);
    uses
}

/// With `localparam options_t OPTIONS = ALL[CHOICE]`, the next number is no likelier to switch on an option than any other.
fn note_choices_of_options(syntax: &Syntax, uses: &mut [Uses]) {
    for (id, symbol) in syntax.symbols.iter().enumerate() {
        if uses[id].has_fields
            && let SymbolKind::Parameter {
                value: Some(value), ..
            } = &symbol.kind
            && let ExprKind::Select(_, selection) = &value.kind
            && let Selection::Index(choice) = &**selection
        {
            mark(syntax, uses, choice, |uses| uses.has_fields = true);
        }
    }
}

/// A signal that is matched with several parameters which are also assigned holds a state. One
/// more that it is matched with is a state too, even if the assignment was forgotten.
fn note_codes(syntax: &Syntax, uses: &mut [Uses]) {
    let mut codes_of: FxHashMap<SymbolId, FxHashSet<usize>> = FxHashMap::default();
    for (id, it) in uses.iter().enumerate() {
        if it.is_assigned && !syntax.symbols[id].is_signal() {
            for &signal in &it.matched_with {
                codes_of.entry(signal).or_default().insert(id);
            }
        }
    }
    let holds_codes = |signal| codes_of.get(signal).is_some_and(|codes| codes.len() > 1);
    for it in uses {
        it.is_among_codes = it.matched_with.iter().any(holds_codes);
    }
}

fn note_operator(source: &ModuleSource, uses: &mut [Uses], expression: &Expr) {
    let syntax = source.syntax();
    match &expression.kind {
        ExprKind::Binary(operator, operands) => {
            if matches!(operator, Binary::Power | Binary::ShiftLeft) {
                for part in operands[1].parts() {
                    mark(syntax, uses, part, |uses| uses.is_exponent = true);
                }
            }
            for (operand, other) in [(&operands[0], &operands[1]), (&operands[1], &operands[0])] {
                match operator {
                    Binary::BitAnd | Binary::BitOr => {
                        let mask = match &operand.kind {
                            ExprKind::Select(masks, _) => masks,
                            _ => operand,
                        };
                        mark(syntax, uses, mask, |uses| uses.is_masking = true)
                    }
                    Binary::Equal | Binary::Unequal if source.is_constant(other) => {
                        note_comparison(source, uses, operand, other)
                    }
                    Binary::Equal | Binary::Unequal => mark(syntax, uses, operand, |uses| {
                        uses.is_matched = true;
                        let signal = other.root_name().and_then(|name| syntax.resolve(name));
                        uses.matched_with.extend(signal);
                        uses.masked_bits = masked_bits(source, other);
                    }),
                    _ if operator.is_comparison() => {
                        mark(syntax, uses, operand, |uses| uses.is_ordered = true);
                        note_comparison(source, uses, operand, other);
                    }
                    Binary::And | Binary::Or | Binary::BitXor => {}
                    _ => mark(syntax, uses, operand, |uses| uses.is_counted = true),
                }
            }
        }
        ExprKind::Select(base, selection) if matches!(**selection, Selection::Index(_)) => {
            mark(syntax, uses, base, |uses| uses.is_masking = true)
        }
        ExprKind::Select(base, selection) if matches!(**selection, Selection::Field(_)) => {
            mark(syntax, uses, base, |uses| uses.has_fields = true)
        }
        ExprKind::Replication(operands) => {
            mark(syntax, uses, &operands[0], |uses| uses.is_counted = true)
        }
        ExprKind::SystemCall(_, arguments) => {
            for argument in arguments {
                mark(syntax, uses, argument, |uses| uses.is_counted = true);
            }
        }
        _ => {}
    }
}

fn masked_bits(source: &ModuleSource, expression: &Expr) -> u32 {
    let ExprKind::Binary(Binary::BitAnd, operands) = &expression.without_casts().kind else {
        return 0;
    };
    let mask = operands.iter().find_map(|it| source.constants.value(it));
    mask.filter(|&mask| mask != 0)
        .map_or(0, i128::trailing_zeros)
}

fn note_comparison(source: &ModuleSource, uses: &mut [Uses], operand: &Expr, other: &Expr) {
    let Some(value) = source.constants.value(other) else {
        return;
    };
    let text = match &other.kind {
        ExprKind::Text(text) => Some(format!("\"{text}\"")),
        _ => None,
    };
    mark(source.syntax(), uses, operand, |uses| {
        uses.compared_with.push((text, value))
    });
}

fn switched_on(value: i128) -> Option<&'static str> {
    let is_now =
        |text: &str| Constant::of_text(text.as_bytes()).is_some_and(|it| it.value == value);
    let found = OFF_AND_ON.iter().find(|(off, _)| is_now(off));
    found.map(|&(_, on)| on)
}

/// Records a use, if the expression is just a name.
fn mark(syntax: &Syntax, uses: &mut [Uses], expression: &Expr, record: impl FnOnce(&mut Uses)) {
    if let ExprKind::Name(name) = &expression.without_casts().kind
        && let Some(symbol) = syntax.resolve(name)
    {
        record(&mut uses[symbol.0]);
    }
}
