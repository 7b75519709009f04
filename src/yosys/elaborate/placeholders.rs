//! Defaults that are not meant to be used, and small values to try in their place.
//!
//! A library gives a parameter that the user must set a default such as 0, -1, a string, `logic`
//! or none. Many others have such defaults and mean them, so the parameter's use decides.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Setting;
use crate::base::Problem;
use crate::project::Node;
use crate::verilog::unit::UnitKind;
use crate::yosys::reading::{DefaultValue, Reading, Target, Uses};

/// Each guess has one value for the widths and one for the other numbers. A lint of a small design
/// is quick, but some modules want whole bytes, or a width that a count divides.
const GUESSES: [(u32, u32); 6] = [(4, 4), (2, 2), (8, 2), (8, 8), (32, 4), (1, 1)];

#[derive(Clone, Debug)]
pub struct Placeholder {
    unit: usize,
    name: String,
    is_type: bool,
    default: DefaultValue,
    uses: Uses,
}

#[derive(Default)]
pub struct Placeholders {
    /// With these defaults the module is nonsense, and Yosys may run away.
    pub certain: Vec<Placeholder>,
    /// These count only if the module fails with them.
    pub possible: Vec<Placeholder>,
}

impl Placeholders {
    /// Those of a root that the user has not set, and those of the interfaces that are its ports.
    pub fn of(nodes: &[Node], root: usize) -> Placeholders {
        let mut found = Placeholders::default();
        found.add(nodes, root);
        for &need in &nodes[root].needs {
            let unit = &nodes[need].unit;
            let mut ports = nodes[root].unit.facts.typed_ports.iter();
            if unit.kind == UnitKind::Interface && ports.any(|port| port.0 == unit.name) {
                found.add(nodes, need);
            }
        }
        found
    }

    /// Whether the defaults may work after all, as they are types whose fields only a disabled `generate` might use.
    pub fn are_only_types(&self) -> bool {
        let is_type = |it: &Placeholder| it.default == DefaultValue::OneBit;
        self.certain.iter().all(is_type)
    }

    fn add(&mut self, nodes: &[Node], id: usize) {
        let reading = Reading::of(&nodes[id].unit);
        let mut candidates = Vec::new();
        for (name, _) in &nodes[id].unit.facts.parameters {
            if let Some(parameter) = reading.parameters.get(name)
                && parameter.default != DefaultValue::Other
                && !(parameter.is_flag && parameter.default == DefaultValue::Zero)
            {
                candidates.push(Placeholder {
                    unit: id,
                    name: name.clone(),
                    is_type: parameter.is_type,
                    default: parameter.default.clone(),
                    uses: all_uses(nodes, id, name, &mut BTreeSet::new()),
                });
            }
        }
        // A library has one string for all its placeholders, also for those that are no size.
        let certain = candidates.iter().filter(|it| it.is_certain());
        let defaults = Vec::from_iter(certain.map(|it| it.default.clone()));
        for candidate in candidates {
            let is_text = matches!(candidate.default, DefaultValue::Text(_));
            if nodes[id].overrides.contains_key(&candidate.name) {
                continue;
            }
            if candidate.is_certain() || is_text && defaults.contains(&candidate.default) {
                self.certain.push(candidate);
            } else if candidate.is_possible() {
                self.possible.push(candidate);
            }
        }
    }
}

impl Placeholder {
    fn is_certain(&self) -> bool {
        let uses = &self.uses;
        match self.default {
            DefaultValue::Missing => true,
            DefaultValue::Zero => uses.needs_positive && !uses.tests_zero,
            // The bounds of a fixed-point number may be negative.
            DefaultValue::Negative => {
                uses.in_size && (uses.needs_positive || !uses.as_width) && !uses.tests_sign
            }
            DefaultValue::Text(_) => uses.as_number,
            DefaultValue::OneBit => !uses.fields.is_empty(),
            DefaultValue::Other => false,
        }
    }

    fn is_possible(&self) -> bool {
        match self.default {
            DefaultValue::Zero | DefaultValue::Negative => self.uses.as_number,
            DefaultValue::OneBit => true,
            _ => false,
        }
    }

    /// Whether elaboration with the default is sure to be quick.
    pub fn is_harmless(&self) -> bool {
        self.default == DefaultValue::Zero
    }

    fn set_to(&self, value: String) -> Setting {
        Setting {
            unit: self.unit,
            name: self.name.clone(),
            value,
        }
    }

    /// The setting that keeps a harmless default.
    pub fn kept(&self) -> Setting {
        self.set_to("0".into())
    }
}

/// How a parameter is used, with the parameters that are made from it, here and further down.
fn all_uses(nodes: &[Node], id: usize, name: &str, seen: &mut BTreeSet<(usize, String)>) -> Uses {
    let reading = Reading::of(&nodes[id].unit);
    let Some(parameter) = reading.parameters.get(name) else {
        return Uses::default();
    };
    let mut uses = parameter.uses.clone();
    // A parameter that must be set is not one of a mode, whose name is a string.
    uses.as_number |= parameter.default == DefaultValue::Missing;
    if !seen.insert((id, name.to_owned())) {
        return uses;
    }
    for flow in &parameter.flows {
        let Some((unit, name)) = resolve(nodes, id, &flow.target) else {
            continue;
        };
        let further = all_uses(nodes, unit, name, seen);
        uses.as_number |= further.as_number;
        uses.as_text |= flow.is_whole && further.as_text;
        uses.in_size |= further.in_size && !further.tests_sign;
        uses.as_width |= further.as_width;
        uses.needs_positive |= flow.keeps_zero && further.needs_positive && !further.tests_zero;
        if flow.is_whole {
            uses.fields.extend(further.fields);
        }
    }
    uses
}

fn resolve<'a>(nodes: &'a [Node], id: usize, target: &'a Target) -> Option<(usize, &'a str)> {
    let child = |module: &str| {
        let mut children = nodes[id].children.iter().flatten().copied();
        children.find(|&child| nodes[child].unit.name == module)
    };
    match target {
        Target::Own(name) => Some((id, name)),
        Target::Named { module, parameter } => Some((child(module)?, parameter)),
        Target::Positional { module, position } => {
            let child = child(module)?;
            Some((child, &nodes[child].unit.facts.parameters.get(*position)?.0))
        }
    }
}

/// The structs of options that its instances would set, and the user has not.
pub fn awaited_options(node: &Node) -> Vec<&str> {
    let reading = Reading::of(&node.unit);
    let is_awaited = |name: &&str| {
        reading.parameters.get(*name).is_some_and(|it| it.is_struct)
            && !node.overrides.contains_key(*name)
            && !node.governors.is_empty()
    };
    let names = node.unit.facts.parameters.iter().map(|it| it.0.as_str());
    names.filter(is_awaited).collect()
}

/// Sets of values for all of them, each different from those before.
pub fn guesses(placeholders: &[Placeholder]) -> Vec<Vec<Setting>> {
    let mut guesses = Vec::new();
    for (width, count) in GUESSES {
        let guess = Vec::from_iter(placeholders.iter().map(|placeholder| {
            placeholder.set_to(if placeholder.is_type {
                let paths = placeholder.uses.fields.iter().map(Vec::as_slice);
                type_with(paths.collect(), width)
            } else if placeholder.uses.as_text {
                // No file has the name of a parameter, so an image counts as missing.
                format!("\"{}\"", placeholder.name)
            } else if placeholder.uses.as_width {
                width.to_string()
            } else {
                count.to_string()
            })
        }));
        if !guesses.contains(&guess) {
            guesses.push(guess);
        }
    }
    guesses
}

/// A type that has fields at these paths.
fn type_with(paths: Vec<&[String]>, width: u32) -> String {
    let mut fields: BTreeMap<&str, Vec<&[String]>> = BTreeMap::new();
    for (field, rest) in paths.into_iter().filter_map(<[String]>::split_first) {
        fields.entry(field).or_default().push(rest);
    }
    if fields.is_empty() {
        return format!("logic [{}:0]", width - 1);
    }
    let field = |(name, paths)| format!("{} {name}; ", type_with(paths, width));
    let fields: String = fields.into_iter().map(field).collect();
    format!("struct packed {{ {fields}}}")
}

/// `N = 4, W = 4`
pub fn describe(settings: &[Setting]) -> String {
    let describe = |setting: &Setting| format!("{} = {}", setting.name, setting.value);
    Vec::from_iter(settings.iter().map(describe)).join(", ")
}

/// A guessed struct can fill a screen, so only its name is given.
fn describe_briefly(settings: &[Setting]) -> String {
    let (structs, others): (Vec<Setting>, Vec<Setting>) = settings
        .iter()
        .cloned()
        .partition(|it| it.value.starts_with("struct"));
    let names = Vec::from_iter(structs.into_iter().map(|it| it.name)).join("`, `");
    match (describe(&others), names.is_empty()) {
        (values, true) => values,
        (values, false) if values.is_empty() => format!("a guess for `{names}`"),
        (values, false) => format!("{values} and a guess for `{names}`"),
    }
}

/// How the user can give the first of them a value.
pub fn advice(nodes: &[Node], settings: &[Setting]) -> String {
    let Some(Setting { unit, name, .. }) = settings.first() else {
        return String::new();
    };
    let unit = &nodes[*unit].unit;
    let module = &unit.name;
    if unit.kind == UnitKind::Interface {
        return format!("check it with a parent that sets the parameters of `{module}`");
    }
    format!(
        "give real values with `-P {module}.{name}=VALUE`, or in pqe.toml with `parameters.{module}.{name} = VALUE`"
    )
}

/// The fault that a root has with its first guess, as one of its placeholders.
pub fn unusable(nodes: &[Node], guess: &[Setting], fault: Problem) -> Problem {
    let message = format!(
        "its defaults are placeholders, and with {} it fails: {}",
        describe_briefly(guess),
        fault.message
    );
    let has_instances = |setting: &Setting| !nodes[setting.unit].governors.is_empty();
    let mut help = advice(nodes, guess);
    if guess.first().is_some_and(has_instances) {
        help = format!(
            "check it with the top module that sets them, or `exclude` it in pqe.toml if that has it switched off; or {help}"
        );
    }
    Problem { message, ..fault }.help(help)
}
