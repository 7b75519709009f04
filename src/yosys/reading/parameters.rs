//! The default of each parameter, and how its unit uses it: the evidence for telling a placeholder.

use std::collections::{BTreeMap, BTreeSet};

use super::instances;
use super::items::{Item, NAME};
use super::signals::{Reference, Signals};

/// A value or type parameter, local ones included.
#[derive(Debug, Default)]
pub struct Parameter {
    pub default: DefaultValue,
    pub is_type: bool,
    /// Whether it is declared with one bit.
    pub is_flag: bool,
    /// Whether the unit selects a field of its value.
    pub is_struct: bool,
    /// The fields that it selects with no index on the way, such as `cache.ways`.
    pub read_fields: BTreeSet<String>,
    pub uses: Uses,
    /// The parameters whose values are made from it.
    pub flows: Vec<Flow>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum DefaultValue {
    Missing,
    Zero,
    Negative,
    /// A string of several characters, for a parameter that is not declared as `string`.
    Text(String),
    /// The type `logic` or `bit`.
    OneBit,
    #[default]
    Other,
}

#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// In arithmetic, or in any bound.
    pub as_number: bool,
    /// As a string: it is declared as one, or names a memory image.
    pub as_text: bool,
    /// In the bound of a range or of a generate loop, or in a `$clog2`.
    pub in_size: bool,
    /// In a size that would be nonsense if it were 0.
    pub needs_positive: bool,
    /// In a packed range.
    pub as_width: bool,
    /// In a condition that tells 0 from other values.
    pub tests_zero: bool,
    /// In a condition that tells negative values from others.
    pub tests_sign: bool,
    /// For a type, the paths of the fields that are accessed.
    pub fields: BTreeSet<Vec<String>>,
}

#[derive(Debug)]
pub struct Flow {
    pub target: Target,
    /// Whether the target is 0 if the parameter is.
    pub keeps_zero: bool,
    /// Whether the target is the parameter and nothing else.
    pub is_whole: bool,
}

#[derive(Debug)]
pub enum Target {
    Own(String),
    Named { module: String, parameter: String },
    Positional { module: String, position: usize },
}

const ARITHMETIC: [&str; 10] = ["+", "-", "*", "/", "%", "**", "<", "<=", ">", ">="];
/// An expression with one of these need not be 0 when an operand is.
const LIFTS_ZERO: [&str; 5] = ["+", "?", "**", "<<", "|"];

pub fn read(root: Item, signals: &Signals) -> BTreeMap<String, Parameter> {
    let mut parameters = BTreeMap::new();
    for item in root
        .all("param_assignment")
        .chain(root.all("type_assignment"))
    {
        if let Some(name) = item.child(NAME) {
            let entry = parameters.entry(name.name().to_owned());
            entry.or_insert_with(|| declared(item));
        }
    }
    for head in root.heads() {
        if let Some(parameter) = parameters.get_mut(head.name()) {
            parameter.note_use(head);
            let reference = Reference::at(head);
            let members = reference.members();
            parameter.is_struct |= !members.is_empty();
            // With parentheses, it may be a method.
            let is_plain = members.len() == reference.steps.len() && !reference.whole.has(&["("]);
            if is_plain && !members.is_empty() {
                parameter.read_fields.insert(members.join("."));
            }
        }
        for type_name in signals
            .named(head.name())
            .iter()
            .filter_map(|it| it.type_name())
        {
            if let Some(parameter) = parameters.get_mut(type_name) {
                let path = Reference::at(head).members();
                if !path.is_empty() {
                    parameter.uses.fields.insert(path);
                }
            }
        }
    }
    for statement in instances::statements(root) {
        note_instance(statement, &mut parameters);
    }
    parameters
}

fn declared(item: Item) -> Parameter {
    let declaration = item.parent().and_then(Item::parent);
    let written_type = declaration.and_then(|it| it.child("data_type_or_implicit"));
    let written_type = written_type.map_or(String::new(), Item::squeezed);
    let is_type = item.kind() == "type_assignment";
    let default = match item
        .child("=")
        .and_then(Item::next_sibling)
        .map(Item::squeezed)
    {
        None => DefaultValue::Missing,
        Some(text) if is_type && (text == "logic" || text == "bit") => DefaultValue::OneBit,
        Some(text) if is_zero(&text) => DefaultValue::Zero,
        Some(text) if is_negative(&text) => DefaultValue::Negative,
        Some(text) if text.starts_with('"') && text.len() > 3 && written_type != "string" => {
            DefaultValue::Text(text)
        }
        Some(_) => DefaultValue::Other,
    };
    Parameter {
        default,
        is_type,
        is_flag: ["bit", "logic", "[0:0]"].contains(&written_type.as_str()),
        uses: Uses {
            as_text: written_type == "string",
            ..Uses::default()
        },
        ..Parameter::default()
    }
}

/// The digits of a literal, in whatever base, without its leading zeros.
fn digits(text: &str) -> Option<&str> {
    let digits = match text.split_once('\'') {
        Some((size, rest)) if size.bytes().all(|byte| byte.is_ascii_digit()) => {
            rest.trim_start_matches(['s', 'b', 'd', 'h', 'o'])
        }
        _ => text,
    };
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(digits.trim_start_matches('0'))
}

/// Whether it starts the arguments of a `$readmemh` or `$readmemb`.
fn names_an_image(name: Item) -> bool {
    let call = name.within(&["system_tf_call"]);
    let load = call.filter(|it| it.text().starts_with("$readmem"));
    let arguments = load.and_then(|it| it.first("list_of_arguments"));
    arguments.is_some_and(|it| it.start() == name.start())
}

fn is_zero(text: &str) -> bool {
    digits(text) == Some("")
}

fn is_negative(text: &str) -> bool {
    text.strip_prefix('-').and_then(digits).is_some()
}

impl Parameter {
    fn note_use(&mut self, name: Item) {
        if name
            .parent()
            .is_some_and(|it| it.is(&["param_assignment", "type_assignment"]))
        {
            return;
        }
        let operand = operand(name);
        let operation = operand.parent().and_then(|it| {
            let [left, operator, right] = it.children().collect::<Vec<_>>()[..] else {
                return None;
            };
            let other = if left == operand { right } else { left };
            Some((operator.text(), other.squeezed()))
        });
        let operator = operation.as_ref().map_or("", |it| it.0);
        self.uses.as_number |= ARITHMETIC.contains(&operator);
        self.uses.as_text |= names_an_image(name);
        self.note_size(name, operand);
        if !only_guards_an_error(name) {
            self.note_test(operand, operation);
        }
        if let Some(assignment) = name.within(&["param_assignment", "type_assignment"])
            && let Some(target) = assignment.child(NAME)
            && !is_indirect(name, assignment)
        {
            self.flows.push(Flow {
                target: Target::Own(target.name().to_owned()),
                keeps_zero: !assignment.has(&LIFTS_ZERO),
                is_whole: name.outermost().parent() == Some(assignment),
            });
        }
    }

    fn note_size(&mut self, name: Item, operand: Item) {
        let kinds = ["packed_dimension", "unpacked_dimension", "system_tf_call"];
        let is_loop_bound = name
            .ancestors()
            .find(|it| it.is(&["loop_generate_construct", "generate_block"]))
            .is_some_and(|it| it.kind() == "loop_generate_construct");
        let size = name.within(&kinds);
        let size = size.filter(|it| it.kind() != "system_tf_call" || is_logarithm(*it));
        if is_loop_bound || size.is_some_and(|size| !is_indirect(name, size)) {
            self.uses.in_size = true;
            self.uses.as_number = true;
        }
        let Some(size) = size else { return };
        self.uses.as_width |= size.kind() == "packed_dimension";
        // `[P]` and `$clog2(P)`, or `[P-1:0]` and the like.
        let is_whole = operand.outermost().parent() == Some(size)
            || operand.outermost().kind() == "list_of_arguments";
        let text = size.squeezed();
        let is_count = text.ends_with("-1:0]") || text.starts_with("[0:") && text.ends_with("-1]");
        let is_conditional = name.within(&["conditional_generate_construct"]).is_some();
        // With no regions, a table of their options is empty and unread.
        let is_of_a_table = size
            .parent()
            .is_some_and(|it| it.kind() == "param_assignment");
        self.uses.needs_positive |=
            (is_whole || is_count && !size.has(&LIFTS_ZERO)) && !is_conditional && !is_of_a_table;
    }

    fn note_test(&mut self, operand: Item, operation: Option<(&str, String)>) {
        let conditions = [
            "cond_predicate",
            "if_generate_construct",
            "case_generate_construct",
        ];
        let is_condition = |it: Item| it.is(&conditions) || it.text().starts_with('!');
        let whole = operand.outermost();
        let is_truth = whole.is(&conditions)
            || whole.parent().is_some_and(is_condition)
            || whole.next_sibling().is_some_and(|it| it.kind() == "?");
        self.uses.tests_zero |= is_truth;
        let Some((operator, other)) = operation else {
            return;
        };
        let is_order = ["<", "<=", ">", ">="].contains(&operator);
        let is_equality = ["==", "!="].contains(&operator);
        self.uses.tests_zero |= ["&&", "||"].contains(&operator)
            || is_zero(&other) && (is_order || is_equality)
            || digits(&other) == Some("1") && ["<", ">="].contains(&operator);
        self.uses.tests_sign |=
            is_zero(&other) && is_order || is_negative(&other) && (is_order || is_equality);
    }
}

/// The name with the parentheses around it.
fn operand(name: Item) -> Item {
    let mut operand = name;
    while let Some(parent) = operand.parent() {
        let is_same = parent.bytes() == operand.bytes();
        let is_parentheses = parent.kind().ends_with("primary") && parent.text().starts_with('(');
        if !is_same && !is_parentheses {
            break;
        }
        operand = parent;
    }
    operand
}

/// Whether, within `whole`, the name only goes into an equality or a call, as the name of a mode does.
fn is_indirect(name: Item, whole: Item) -> bool {
    let is_call = |it: Item| it.is(&["tf_call", "system_tf_call"]) && !is_logarithm(it);
    let mut enclosing = name.ancestors().take_while(|it| *it != whole);
    enclosing.any(|it| is_call(it) || it.child("==").or(it.child("!=")).is_some())
}

fn is_logarithm(call: Item) -> bool {
    call.text().starts_with("$clog2")
}

/// A test that only refuses a value does not make it a legal one.
fn only_guards_an_error(name: Item) -> bool {
    let choices = ["if_generate_construct", "conditional_statement"];
    let branch = name
        .within(&choices)
        .and_then(|choice| choice.child(")")?.next_sibling());
    let refuses = branch.is_some_and(|it| it.has(&["$error", "$fatal"]));
    refuses || name.ancestors().any(|it| it.kind().contains("assert"))
}

fn note_instance(statement: Item, parameters: &mut BTreeMap<String, Parameter>) {
    let Some(module) = statement.child(NAME) else {
        return;
    };
    let named = statement.all("named_parameter_assignment");
    let settings = named.chain(statement.all("ordered_parameter_assignment"));
    for (position, setting) in settings.enumerate() {
        for head in setting.heads().filter(|&it| !is_indirect(it, setting)) {
            let Some(parameter) = parameters.get_mut(head.name()) else {
                continue;
            };
            let module = module.name().to_owned();
            let target = match setting.child(NAME) {
                Some(name) => Target::Named {
                    module,
                    parameter: name.name().to_owned(),
                },
                None => Target::Positional { module, position },
            };
            parameter.flows.push(Flow {
                target,
                keeps_zero: !setting.has(&LIFTS_ZERO),
                is_whole: setting
                    .first("param_expression")
                    .and_then(Item::as_name)
                    .is_some(),
            });
        }
    }
}
