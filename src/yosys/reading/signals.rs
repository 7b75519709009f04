//! The signals that a unit declares, and the references to them.

use std::collections::{BTreeMap, BTreeSet};

use super::items::{Item, NAME};

/// These ask about a signal's type, and not for its value.
const TYPE_QUERIES: [&str; 6] = ["$bits", "$size", "$high", "$low", "$left", "$right"];

/// Scopes are not told apart, so a name may have several declarations.
pub struct Signals<'a>(BTreeMap<&'a str, Vec<Signal<'a>>>);

pub struct Signal<'a> {
    pub name: Item<'a>,
    /// The statement or the port that has its type.
    pub declaration: Item<'a>,
    /// The unpacked ones.
    pub dimensions: Vec<Item<'a>>,
    /// The tokens of its direction and type.
    type_tokens: Vec<Item<'a>>,
}

impl<'a> Signals<'a> {
    pub fn of(root: Item<'a>) -> Signals<'a> {
        let mut signals = Signals(BTreeMap::new());
        for kind in [
            "list_of_variable_decl_assignments",
            "list_of_net_decl_assignments",
            "list_of_port_identifiers",
            "list_of_variable_port_identifiers",
            "list_of_variable_identifiers",
        ] {
            for list in root.all(kind) {
                match list.parent() {
                    Some(field) if field.kind() == "struct_union_member" => {}
                    Some(declaration) => signals.add_list(declaration, list),
                    None => {}
                }
            }
        }
        // A port with nothing but a name has the type of the one before.
        let mut typed = None;
        for port in root.all("ansi_port_declaration") {
            let Some(name) = port.child(NAME) else {
                continue;
            };
            if name.start() > port.start() {
                typed = Some((port, name.start()));
            }
            let (declaration, type_end) = typed.unwrap_or((port, name.start()));
            signals.add(name, declaration, type_end);
        }
        signals
    }

    fn add_list(&mut self, declaration: Item<'a>, list: Item<'a>) {
        for part in list.children() {
            if part.kind() == NAME {
                self.add(part, declaration, list.start());
            } else if let Some(name) = part.child(NAME) {
                self.add(name, declaration, list.start());
            }
        }
    }

    fn add(&mut self, name: Item<'a>, declaration: Item<'a>, type_end: usize) {
        let following = std::iter::successors(name.next_sibling(), |it| it.next_sibling());
        let type_tokens = declaration.leaves().take_while(|it| it.start() < type_end);
        self.0.entry(name.name()).or_default().push(Signal {
            name,
            declaration,
            dimensions: following
                .take_while(|it| it.kind() == "unpacked_dimension")
                .collect(),
            type_tokens: type_tokens.collect(),
        });
    }

    pub fn all(&self) -> impl Iterator<Item = &Signal<'a>> {
        self.0.values().flatten()
    }

    pub fn named(&self, name: &str) -> &[Signal<'a>] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// The second declaration of a name in the module itself. A port may have two.
    pub fn first_repeated(&self) -> Option<Item<'a>> {
        let second = |namesakes: &Vec<Signal<'a>>| {
            let mut own = namesakes
                .iter()
                .filter(|it| !it.is_port() && it.is_outermost());
            Some(own.nth(1)?.name)
        };
        self.0
            .values()
            .filter_map(second)
            .min_by_key(|it| it.start())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn is_array(&self, name: &str) -> bool {
        self.named(name).iter().any(Signal::is_array)
    }

    pub fn is_signed(&self, name: &str) -> bool {
        self.named(name).iter().any(Signal::is_signed)
    }
}

impl<'a> Signal<'a> {
    pub fn is_array(&self) -> bool {
        !self.dimensions.is_empty()
    }

    pub fn is_signed(&self) -> bool {
        let words = ["signed", "integer", "int", "byte", "shortint", "longint"];
        self.type_has(&words) && !self.type_has(&["unsigned", "struct", "union"])
    }

    pub fn is_port(&self) -> bool {
        !self
            .declaration
            .is(&["data_declaration", "net_declaration"])
    }

    /// A port that is an interface has no direction.
    pub fn may_be_interface(&self) -> bool {
        self.is_port() && !self.type_has(&["input", "output", "inout", "ref"])
    }

    /// Whether it is declared in the module itself, and in no block of it.
    pub fn is_outermost(&self) -> bool {
        let blocks = [
            "generate_block",
            "seq_block",
            "function_declaration",
            "task_declaration",
        ];
        self.name.within(&blocks).is_none()
    }

    pub fn type_has(&self, words: &[&str]) -> bool {
        self.type_tokens.iter().any(|it| words.contains(&it.text()))
    }

    pub fn type_name(&self) -> Option<&'a str> {
        let is_type = |it: &&Item| it.kind() == NAME && it.within(&["packed_dimension"]).is_none();
        Some(self.type_tokens.iter().find(is_type)?.name())
    }
}

/// A name with all the selects and members that follow it.
pub struct Reference<'a> {
    pub name: &'a str,
    pub whole: Item<'a>,
    pub steps: Vec<Step<'a>>,
}

pub enum Step<'a> {
    Index(Item<'a>),
    /// `[a:b]`, `[a+:b]` or `[a-:b]`.
    Range(Item<'a>),
    Member(&'a str),
}

impl<'a> Reference<'a> {
    pub fn at(head: Item<'a>) -> Reference<'a> {
        // The grammar takes many a member for a method.
        let kinds = [
            "hierarchical_identifier",
            "primary",
            "constant_primary",
            "variable_lvalue",
            "net_lvalue",
            "method_call",
            "subroutine_call",
            "function_subroutine_call",
        ];
        let enclosing = head
            .ancestors()
            .take_while(|it| it.start() == head.start() && it.is(&kinds));
        let whole = enclosing.last().unwrap_or(head);

        let mut steps = Vec::new();
        let mut read_to = head.end();
        let mut follows_dot = false;
        for token in whole.leaves() {
            if token.start() < read_to {
                continue;
            }
            if follows_dot {
                steps.push(Step::Member(token.name()));
            } else if token.kind() == "["
                && let Some(inner) = token.next_sibling()
            {
                read_to = inner.end();
                steps.push(if inner.kind().ends_with("range") {
                    Step::Range(inner)
                } else {
                    Step::Index(inner)
                });
            }
            follows_dot = token.kind() == ".";
        }
        Reference {
            name: head.name(),
            whole,
            steps,
        }
    }

    pub fn members(&self) -> Vec<String> {
        let member = |step: &Step| match step {
            Step::Member(name) => Some((*name).to_owned()),
            _ => None,
        };
        self.steps.iter().filter_map(member).collect()
    }
}

/// The variables that the `for` loops in `scope` count with.
pub fn loop_counters(scope: Item<'_>) -> BTreeSet<&str> {
    let starts = scope.all("for_initialization");
    let counters = starts.filter_map(|start| start.heads().next());
    counters.map(Item::name).collect()
}

pub fn is_a_type_query(call: Item) -> bool {
    call.kind() == "system_tf_call" && TYPE_QUERIES.iter().any(|it| call.text().starts_with(it))
}

/// The names in `scope`, but for those of which only the type is asked.
pub fn value_names(scope: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    scope
        .heads()
        .filter(|name| !name.ancestors().any(is_a_type_query))
}
