//! Loops that give the words of a large memory their initial values.
//!
//! `read_slang` takes seconds and hundreds of megabytes to run one. So if all words get the same, it writes
//! only the first and the last, and the words between are filled in on the netlist. A very long loop
//! that computes each word is not run at all.

use super::edits::insert;
use super::items::Item;
use super::signals::{Reference, Signals, Step};
use crate::verilog::preprocess::Edit;

/// Each starts the label of a block, on the line of the write in it.
pub const FIRST_WORD: &str = "pqe$first_word";
pub const LAST_WORD: &str = "pqe$last_word";
const WHOLE_WORD: &str = "pqe$whole_word";
pub const ANY_WORDS: &str = "pqe$any_words";
pub const LABELS: [&str; 4] = [FIRST_WORD, LAST_WORD, WHOLE_WORD, ANY_WORDS];
/// A smaller memory is quick anyway.
pub const MIN_WORDS: u32 = 1024;
/// To compute so many takes three seconds or more, again for each root above the memory.
const MIN_WORDS_NOT_COMPUTED: u32 = 65_536;

#[derive(Debug)]
pub struct Fill {
    pub memory: String,
    pub edit: Edit,
}

pub fn read(root: Item, signals: &Signals) -> Vec<Fill> {
    let mut fills = Vec::from_iter(initial_loops(root).filter_map(|it| fill(it, signals)));
    // What reads a word during initialisation would not see the value.
    let routines = root
        .all("function_declaration")
        .chain(root.all("task_declaration"));
    let initialisers = root
        .all("variable_decl_assignment")
        .filter_map(|it| it.child("expression"));
    for head in root
        .all("initial_construct")
        .chain(routines)
        .chain(initialisers)
        .flat_map(Item::heads)
    {
        if fills.iter().any(|fill| fill.memory == head.name()) && is_read(head) {
            fills.retain(|fill| fill.memory != head.name());
        }
    }
    fills
}

fn is_read(name: Item) -> bool {
    let whole = Reference::at(name).whole;
    let is_assigned = whole
        .next_sibling()
        .is_some_and(|it| matches!(it.text(), "=" | "<="));
    let call = name.within(&["system_tf_call"]);
    let is_loaded = call.is_some_and(|it| it.text().starts_with("$readmem"));
    !(whole.kind() == "variable_lvalue" && is_assigned || is_loaded)
}

/// `for (k = first; k < end; k = k + 1) memory[k] = value;`, perhaps with other indices before `[k]`.
struct FillingLoop<'a> {
    memory: &'a str,
    /// Whether the counter selects a part of a word, rather than a word.
    is_within_a_word: bool,
    /// The target without its `[k]`.
    array: &'a str,
    counter: &'a str,
    start: Item<'a>,
    /// The counter's value after the last step.
    after: String,
    value: &'a str,
    /// Whether every step writes the same.
    is_constant: bool,
}

impl<'a> FillingLoop<'a> {
    fn at(statement: Item<'a>, signals: &Signals) -> Option<FillingLoop<'a>> {
        let body = statement.child("statement_or_null")?;
        let [target] = body.all("variable_lvalue").collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_plain = |it: Item| {
            it.child("seq_block").is_some() || it.contains(target) && it.child(";").is_some()
        };
        if !body.all("statement_item").all(is_plain) || body.has(&["block_item_declaration"]) {
            return None;
        }
        let reference = Reference::at(target.heads().next()?);
        let Some((Step::Index(index), word)) = reference.steps.split_last() else {
            return None;
        };
        let counter = index.as_name()?;
        let (end, is_inclusive) = counts_up_to(statement, counter)?;
        let operator = target.next_sibling()?;
        let value = operator.next_sibling()?;
        let varies = |name: Item| name.name() == counter || signals.has(name.name());
        let [memory] = signals.named(reference.name) else {
            return None;
        };
        let is_within_a_word = !word.is_empty();
        let is_regular = value.kind() == "expression"
            && matches!(operator.text(), "=" | "<=")
            && memory.dimensions.len() == word.len().max(1)
            && word.iter().all(|step| matches!(step, Step::Index(_)))
            && target.heads().filter(|it| it.name() == counter).count() == 1;
        is_regular.then_some(FillingLoop {
            memory: reference.name,
            is_within_a_word,
            array: &target.text()[..target.all("[").last()?.start() - target.start()],
            counter,
            start: statement.child("for_initialization")?,
            after: format!("({}\n) + {}", end.text(), u8::from(is_inclusive)),
            value: value.text(),
            is_constant: !value.heads().any(varies),
        })
    }

    /// What goes before the loop, to run one step with `body` in its place if `condition` holds.
    fn shortcut(&self, condition: &str, body: &str) -> String {
        let FillingLoop { counter, after, .. } = self;
        let start = self.start.text();
        format!(
            "if ({condition})\n\
             for ({start}\n; \\{counter} < {after}; \\{counter} = {after}) begin\n{body}\nend else"
        )
    }
}

fn fill(statement: Item, signals: &Signals) -> Option<Fill> {
    let it = FillingLoop::at(statement, signals).filter(|it| !it.is_within_a_word)?;
    let (name, counter, after, value) = (it.memory, it.counter, &it.after, it.value);
    let at = statement.start();
    let shortcut = if it.is_constant {
        let body = format!(
            "begin : {FIRST_WORD}{at} \\{name} [\\{counter} ] = {value}\n; end\n\
             begin : {LAST_WORD}{at} \\{name} [{after} - 1] = {value}\n; end"
        );
        it.shortcut(&format!("$size(\\{name} ) >= {MIN_WORDS}"), &body)
    } else {
        let body = format!("begin : {ANY_WORDS}{at} \\{name} [$low(\\{name} )] = '0; end");
        let least = MIN_WORDS_NOT_COMPUTED;
        let is_long = format!("$size(\\{name} ) >= {least} && {after} >= {least}");
        it.shortcut(&is_long, &body)
    };
    Some(Fill {
        memory: name.to_owned(),
        edit: insert(at, shortcut),
    })
}

/// Each loop that sets a word bit by bit becomes one write. Every bit would cost as much as a word does.
pub fn whole_words(root: Item, signals: &Signals) -> Vec<Edit> {
    let whole_word = |statement: Item| {
        let it = FillingLoop::at(statement, signals).filter(|it| it.is_constant)?;
        if !it.is_within_a_word || !it.start.squeezed().ends_with(&format!("{}=0", it.counter)) {
            return None;
        }
        let (word, after, value) = (it.array, &it.after, it.value);
        let at = statement.start();
        let covers_it = format!("$low({word}) == 0 && $size({word}) == {after}");
        let body = format!(
            "begin : {WHOLE_WORD}{at} {word} = \
             {{$size({word}){{($bits({word}) / $size({word}))'({value}\n)}}}}; end"
        );
        Some(insert(at, it.shortcut(&covers_it, &body)))
    };
    initial_loops(root).filter_map(whole_word).collect()
}

fn initial_loops(root: Item) -> impl Iterator<Item = Item> {
    let blocks = root.all("initial_construct");
    blocks.flat_map(|block| block.all("loop_statement"))
}

/// The bound of a loop that adds 1 to `counter`, and whether the loop runs for that too.
fn counts_up_to<'a>(statement: Item<'a>, counter: &str) -> Option<(Item<'a>, bool)> {
    let step = statement
        .child("for_step")?
        .squeezed()
        .replace(counter, "_");
    let test = statement.child("expression")?;
    let [left, operator, end] = test.children().collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_regular = ["_=_+1", "_++", "++_", "_+=1"].contains(&step.as_str())
        && left.as_name() == Some(counter)
        && matches!(operator.text(), "<" | "<=")
        && !end.heads().any(|it| it.name() == counter);
    if !is_regular {
        return None;
    }
    Some((end, operator.text() == "<="))
}
