//! Swaps `=` and `<=` where that changes no behaviour and `read_slang` needs it.
//!
//! It refuses `<=` in an `initial` block, and both kinds on one variable. It makes a memory only of
//! an array that is written with `<=`, and a flip-flop for each bit of any other.

use std::collections::{BTreeMap, BTreeSet};

use super::edits::{insert, replace};
use super::items::Item;
use super::signals::{Reference, Signals, Step};
use crate::verilog::preprocess::Edit;

/// The accesses to one variable in one `always` or `initial` block.
#[derive(Default)]
struct Accesses<'a> {
    reads: Vec<Reference<'a>>,
    blocking: Vec<Write<'a>>,
    nonblocking: Vec<Write<'a>>,
}

struct Write<'a> {
    target: Reference<'a>,
    assignment: Item<'a>,
    /// The `=` or `<=`, if the statement writes only this variable and could take either.
    operator: Option<Item<'a>>,
}

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    // A call would hide an access.
    let routines = root
        .all("function_declaration")
        .chain(root.all("task_declaration"));
    let in_routines: BTreeSet<&str> = routines.flat_map(Item::heads).map(Item::name).collect();
    let mut edits = Vec::new();
    for block in root
        .all("always_construct")
        .chain(root.all("initial_construct"))
    {
        let is_initial = block.kind() == "initial_construct";
        let is_clocked = block.has(&["edge_identifier"]);
        for ((name, _), accesses) in accesses(block, signals) {
            let is_local = signals.named(name).iter().any(|it| block.contains(it.name));
            let is_mixed = !accesses.blocking.is_empty() && !accesses.nonblocking.is_empty();
            let found = if in_routines.contains(name) {
                None
            } else if is_initial {
                accesses.all_blocking()
            } else if is_clocked && !is_local && signals.is_array(name) {
                let forwarded = || accesses.forwarded(block, signals);
                accesses.all_nonblocking().or_else(forwarded)
            } else {
                None
            };
            match found {
                Some(found) => edits.extend(found),
                None if is_mixed && !in_routines.contains(name) => {
                    let either = accesses.all_blocking().or(accesses.all_nonblocking());
                    edits.extend(either.unwrap_or_default());
                }
                None => {}
            }
        }
    }
    edits
}

/// A name, with the member if it is that of an interface.
type Variable<'a> = (&'a str, Option<&'a str>);

fn variable<'a>(reference: &Reference<'a>, signals: &Signals) -> Variable<'a> {
    let has_modport = matches!(signals.named(reference.name), [port] if port.may_be_interface() && port.type_has(&["."]));
    match reference.steps[..] {
        [Step::Member(member), ..] if has_modport => (reference.name, Some(member)),
        _ => (reference.name, None),
    }
}

fn accesses<'a>(block: Item<'a>, signals: &Signals) -> BTreeMap<Variable<'a>, Accesses<'a>> {
    let mut found: BTreeMap<Variable, Accesses> = BTreeMap::new();
    for head in block.heads().filter(|head| signals.has(head.name())) {
        let reference = Reference::at(head);
        let accesses = found.entry(variable(&reference, signals)).or_default();
        let mut above = reference.whole.ancestors();
        let assignment = above.find(|it| it.kind() != "variable_lvalue");
        match assignment {
            Some(assignment) if reference.whole.kind() == "variable_lvalue" => {
                let write = Write::new(reference, assignment);
                if assignment.kind() == "nonblocking_assignment" {
                    accesses.nonblocking.push(write);
                } else {
                    accesses.blocking.push(write);
                }
            }
            _ => accesses.reads.push(reference),
        }
    }
    found
}

impl<'a> Write<'a> {
    fn new(target: Reference<'a>, assignment: Item<'a>) -> Write<'a> {
        let is_statement = assignment
            .outermost()
            .kind()
            .ends_with("blocking_assignment");
        let operator = target.whole.next_sibling();
        Write {
            operator: operator.filter(|it| is_statement && matches!(it.text(), "=" | "<=")),
            target,
            assignment,
        }
    }

    /// Whether one run of the block can get to `later` after this write.
    fn precedes(&self, later: Item) -> bool {
        let Some(common) = self.assignment.ancestors().find(|it| it.contains(later)) else {
            return false;
        };
        if common.kind() == "loop_statement" || common.within(&["loop_statement"]).is_some() {
            return true;
        }
        let is_other_branch = common.is(&["conditional_statement", "case_statement"]);
        later.start() >= self.assignment.end() && !is_other_branch
    }
}

impl Accesses<'_> {
    fn is_read_after(&self, writes: &[Write]) -> bool {
        let is_read = |write: &Write| self.reads.iter().any(|it| write.precedes(it.whole));
        writes.iter().any(is_read)
    }

    /// A `<=` wins over a later `=`, which it would not if both were of one kind.
    fn has_blocking_after_nonblocking(&self) -> bool {
        let is_followed = |write: &Write| {
            let mut later = self.blocking.iter();
            later.any(|it| write.precedes(it.assignment))
        };
        self.nonblocking.iter().any(is_followed)
    }

    fn all_blocking(&self) -> Option<Vec<Edit>> {
        if self.is_read_after(&self.nonblocking) || self.has_blocking_after_nonblocking() {
            return None;
        }
        with_operator(&self.nonblocking, "=")
    }

    fn all_nonblocking(&self) -> Option<Vec<Edit>> {
        if self.is_read_after(&self.blocking) || self.has_blocking_after_nonblocking() {
            return None;
        }
        with_operator(&self.blocking, "<=")
    }

    /// For a RAM that is read after a `=`: each write becomes a `<=` and leaves its address and word
    /// in temporaries, and each later read takes the word from there if the address is the same.
    fn forwarded(&self, block: Item, signals: &Signals) -> Option<Vec<Edit>> {
        let body = block.first("statement_or_null")?;
        if !self.nonblocking.is_empty() || block.all("edge_identifier").count() > 1 {
            return None;
        }
        let mut declarations = String::from("begin\n");
        let mut edits = with_operator(&self.blocking, "<=")?;
        for (number, write) in self.blocking.iter().enumerate() {
            let name = write.target.name;
            let [Step::Index(index)] = write.target.steps[..] else {
                return None;
            };
            let is_forwarded = |read: &Reference| {
                let is_operand = write.assignment.contains(read.whole);
                is_operand && self.blocking.iter().any(|it| it.precedes(read.whole))
            };
            if write.assignment.within(&["loop_statement"]).is_some()
                || !index.heads().any(|it| signals.has(it.name()))
                || self.reads.iter().any(is_forwarded)
            {
                return None;
            }
            let [written, address, word] = temporaries(name, number);
            declarations += &format!(
                "automatic logic {written} = 0;\nautomatic logic [63:0] {address} = 0;\n\
                 var automatic type(\\{name} [0]) {word} = '0;\n"
            );
            let value = write.assignment.child("expression")?.text();
            let index = index.text();
            let copy = format!(
                "begin {written} = 1; {address} = $unsigned({index}\n); {word} = {value}\n;"
            );
            let statement = write.assignment.within(&["statement_item"])?;
            edits.insert(0, insert(statement.end(), "end".into()));
            edits.push(insert(statement.start(), copy));
        }
        for read in &self.reads {
            edits.extend(self.forwarded_read(read)?);
        }
        edits.insert(0, insert(body.start(), declarations));
        edits.push(insert(body.end(), "end".into()));
        Some(edits)
    }

    fn forwarded_read(&self, read: &Reference) -> Option<Vec<Edit>> {
        let mut choices = String::new();
        for (number, write) in self.blocking.iter().enumerate().rev() {
            if !write.precedes(read.whole) {
                continue;
            }
            let [Step::Index(index)] = read.steps[..] else {
                return None;
            };
            if index.heads().any(|it| it.name() == read.name) {
                return None;
            }
            let [written, address, word] = temporaries(read.name, number);
            let index = index.text();
            choices += &format!("{written} && {address} == {{$unsigned({index}\n)}} ? {word} :\n");
        }
        if choices.is_empty() {
            return Some(Vec::new());
        }
        Some(vec![
            insert(read.whole.start(), format!("({choices}")),
            insert(read.whole.end(), ")".into()),
        ])
    }
}

fn temporaries(array: &str, write: usize) -> [String; 3] {
    ["written", "address", "word"].map(|what| format!("\\{array}${what}{write} "))
}

fn with_operator(writes: &[Write], operator: &str) -> Option<Vec<Edit>> {
    let swap = |write: &Write| Some(replace(write.operator?, operator));
    writes.iter().map(swap).collect()
}
