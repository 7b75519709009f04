//! Lets `read_slang` see the end of a loop that starts from data, such as `for (i = first; i < 8; i++)`.
//!
//! It can work out none of such a loop's tests, and would unroll for ever. So the loop also counts
//! its steps, and ends after as many as any data could need.

use super::edits::{insert, replace};
use super::items::{Item, NAME};
use super::loop_ends::{parts, terms};
use super::signals::{Reference, Signals, loop_counters};
use crate::verilog::preprocess::Edit;

/// A wider signal could ask for too many steps, or be negative as an `int`. Its loop gets no cap.
const MOST_BITS: u32 = 12;
const ONES: [&str; 3] = ["1", "1'b1", "1'd1"];

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let mut edits = Vec::new();
    for statement in root.all("loop_statement") {
        let Some(test) = statement.child("expression") else {
            continue;
        };
        let steps = format!("pqe_steps_{}", statement.start());
        let cap = |term: Item| Loop::new(statement, term, signals)?.cap(root, &steps);
        let Some(cap) = terms(test, "&&").into_iter().find_map(cap) else {
            continue;
        };
        if let Some(step) = statement.child("for_step") {
            edits.extend([
                insert(
                    statement.start(),
                    format!("begin automatic int {steps} = 0;"),
                ),
                insert(test.start(), format!("({cap}) && (")),
                insert(test.end(), ")".into()),
                insert(step.end(), format!(", {steps}++")),
                insert(statement.end(), "end".into()),
            ]);
        } else if let Some(keyword) = statement
            .children()
            .next()
            .filter(|it| it.kind() == "while")
        {
            edits.extend([
                replace(keyword, "for"),
                insert(test.start(), format!("int {steps} = 0; ({cap}) && (")),
                insert(test.end(), format!("); {steps}++")),
            ]);
        }
    }
    edits
}

/// A loop that goes on only while `variable relation limit` holds, and changes that variable once in each step.
pub struct Loop<'a> {
    statement: Item<'a>,
    signals: &'a Signals<'a>,
    pub variable: &'a str,
    relation: &'a str,
    /// `None` is 0.
    limit: Option<Item<'a>>,
    /// The assignment, without gaps.
    change: String,
}

/// A sum of numbers and unsigned signals.
#[derive(Default)]
struct Sum {
    numbers: u64,
    signals: Vec<String>,
}

impl<'a> Loop<'a> {
    pub fn new(statement: Item<'a>, test: Item<'a>, signals: &'a Signals<'a>) -> Option<Loop<'a>> {
        let (variable, relation, limit) = match parts(test)[..] {
            [left, relation, right] => (left.as_name()?, relation.text(), Some(right)),
            [reduction, operand] if reduction.text() == "|" => (operand.as_name()?, "!=", None),
            _ => (test.as_name()?, "!=", None),
        };
        let start = statement.child("for_initialization");
        let is_a_change = |target: &Item| {
            target
                .heads()
                .next()
                .is_some_and(|it| it.name() == variable)
                && !start.is_some_and(|start| start.contains(*target))
        };
        let [target] = Vec::from_iter(statement.all("variable_lvalue").filter(is_a_change))[..]
        else {
            return None;
        };
        let choices = ["conditional_statement", "case_statement", "loop_statement"];
        let may_be_skipped =
            target.within(&["for_step"]).is_none() && statement.has(&["continue", "disable"]);
        if target.within(&choices) != Some(statement) || may_be_skipped {
            return None;
        }
        Some(Loop {
            statement,
            signals,
            variable,
            relation,
            limit,
            change: target.parent()?.squeezed(),
        })
    }

    /// A test of the count of `steps` that holds for as long as the loop can go on.
    fn cap(&self, root: Item, steps: &str) -> Option<String> {
        let floor = self.limit.map_or(Some(0), number);
        let ends_at_zero = match self.relation {
            ">" => floor.is_some(),
            "!=" => floor == Some(0),
            _ => false,
        };
        if ends_at_zero && (self.changes_by(">>") || self.changes_by("<<")) {
            let cap = format!("{steps} < $bits(\\{} )", self.variable);
            return may_see_data(root, self.statement, self.signals).then_some(cap);
        }
        let start = self
            .sum(self.start()?)
            .filter(|it| !it.signals.is_empty())?;
        let mut signals = start.signals.clone();
        let most_steps =
            if self.changes_by("-") && (ends_at_zero || self.relation == ">=" && floor.is_some()) {
                start.ceiling()
            } else if self.changes_by("+") && ["<", "<="].contains(&self.relation) {
                let limit = self.limit?;
                if limit.heads().any(|it| self.is_data(it.name())) {
                    let limit = self.sum(limit)?;
                    signals.extend(limit.signals.iter().cloned());
                    limit.ceiling()
                } else {
                    limit.on_one_line()
                }
            } else {
                return None;
            };
        let too_wide = signals
            .iter()
            .map(|it| format!("$bits({it}) > {MOST_BITS} || "));
        Some(format!(
            "{}{steps} <= ({most_steps})",
            String::from_iter(too_wide)
        ))
    }

    /// Whether each step applies this operator with 1.
    fn changes_by(&self, operator: &str) -> bool {
        let name = self.variable;
        let mut spellings = vec![
            format!("{name}{operator}{operator}"),
            format!("{operator}{operator}{name}"),
        ];
        for one in ONES {
            spellings.push(format!("{name}{operator}={one}"));
            spellings.push(format!("{name}={name}{operator}{one}"));
        }
        spellings.contains(&self.change)
    }

    /// The value that the header of a `for` gives the variable, if it sets no other.
    fn start(&self) -> Option<Item<'a>> {
        let header = self.statement.child("for_initialization")?;
        let [equals] = Vec::from_iter(header.all("="))[..] else {
            return None;
        };
        let target = header
            .all(NAME)
            .take_while(|it| it.end() <= equals.start())
            .last()?;
        equals
            .next_sibling()
            .filter(|_| target.name() == self.variable)
    }

    fn is_data(&self, name: &str) -> bool {
        let block = self.statement.within(&["always_construct"]);
        self.signals.has(name) && block.is_some_and(|it| !loop_counters(it).contains(name))
    }

    fn sum(&self, expression: Item) -> Option<Sum> {
        let mut sum = Sum::default();
        for term in terms(expression, "+") {
            if let Some(number) = number(term) {
                sum.numbers += u64::from(number);
                continue;
            }
            let reference = Reference::at(term.heads().next()?);
            let mut namesakes = self.signals.named(reference.name).iter();
            let is_unsigned = namesakes.all(|it| !it.is_signed() && it.type_name().is_none());
            if reference.whole.bytes() != term.bytes()
                || !self.is_data(reference.name)
                || !is_unsigned
            {
                return None;
            }
            sum.signals.push(term.on_one_line() + " ");
        }
        Some(sum)
    }
}

impl Sum {
    /// A constant that it never exceeds.
    fn ceiling(&self) -> String {
        let powers = self.signals.iter().map(|it| format!("2 ** $bits({it}) + "));
        format!("{}{}", String::from_iter(powers), self.numbers)
    }
}

/// A function that is only called with constants, as for a logarithm, sees none.
pub fn may_see_data(root: Item, statement: Item, signals: &Signals) -> bool {
    let Some(function) = statement.within(&["function_body_declaration"]) else {
        return statement.within(&["always_construct"]).is_some();
    };
    let name = function.child(NAME).map(Item::name);
    root.all("tf_call").any(|call| {
        let mut names = call.heads().map(Item::name);
        names.next() == name && names.any(|it| signals.has(it))
    })
}

/// Of a small literal that reads the same in every base, or a plain decimal one.
fn number(literal: Item) -> Option<u16> {
    let text = literal.squeezed();
    match text.split_once('\'') {
        Some((size, digits)) if size.chars().all(|it| it.is_ascii_digit()) => {
            match digits.trim_start_matches(['b', 'd', 'h']) {
                "0" => Some(0),
                "1" if !size.is_empty() => Some(1),
                _ => None,
            }
        }
        Some(_) => None,
        None => text.parse().ok(),
    }
}
