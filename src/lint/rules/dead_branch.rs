use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words;
use crate::netlist::map::{Branch, BranchForm, BranchId, FixedTest, Misreading, Probe, Work};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("dead-branch", DOC)
};

const DOC: &str = "\
A branch that does work is never taken.

It is a warning if an earlier arm hides the only arm that does some operation, or if a state or a flag is lost with it.

```verilog
if (req)               rdata = single;
else if (req && burst) rdata = burst_data;   // the first condition hides this one
```

```verilog
if (req && burst) rdata = burst_data;
else if (req)     rdata = single;
```

A branch that only repeats what happens anyway, a spare row of a table and a redundant guard or clamp lose nothing. They are
`information`. A `default`, the `else` that ends a chain, a branch that only prints or assigns `x`, and a recovery such as
`if (n > 9) n <= 0` count as intended. So does whatever only those would set, such as an error state. A branch in a loop is
reported only if every copy of it is dead, and one in a function is not reported.

Some tests have one value by the rules of the language, and are always a warning:

- `2 < x < 9`: the second comparison sees 0 or 1.
- `a - b < 0`, or `x < 0` as a whole condition: an operand is unsigned.
- `x < 8'd0`: the unsigned 0 makes a signed `x` unsigned.
- `a + b > 8'hff`: the sum has 8 bits.
- `x != 1 || x != 2`, `x == 1 && x == 2`: the wrong operator.
- `x == 1 || 2`, `x == (1 || 2)`, or `1 || 2` as a label: a comparison is missing.
- `x & 12 == 4`: `==` comes before `&`.
- `for (i = 7; i < 0; i--)`: the test goes against the step, so the loop never runs.
- `2'b1?` as a label of a plain `case`: only `casez` has wildcards.
- `2'b1x` after `==`, or as a label of `case` or `casez`: only `casex` takes `x` for a wildcard.
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let missed = Arc::new(OnceLock::new());
    let inquiry = |(id, branch): (BranchId, &'a Branch)| {
        let mut goals = vec![Formula::any_of(&branch.taken)];
        if !branch.wanted.is_empty() && branch.wanted != branch.taken && !branch.is_catch_all {
            goals.push(Formula::any_of(&branch.wanted));
        }
        let missed = Arc::clone(&missed);
        Inquiry::new(goals, move |proved| {
            let is_outermost = !context.is_in_dead_code(branch);
            if !proved[0] || !is_outermost || branch.work.is_empty() || branch.is_catch_all {
                return Vec::new();
            }
            let missed = missed.get_or_init(|| missed_branches(context));
            vec![suspicion(context, id, missed.contains(&id))]
        })
    };
    let branches = context.map.branches();
    let asked = branches.filter(|(_, branch)| context.asks_about_branch(branch));
    let fixed = context.map.hazards.fixed_tests.iter();
    let fixed = fixed.map(|test| Inquiry::of(of_fixed_test(context, test)));
    asked.map(inquiry).chain(fixed).collect()
}

fn of_fixed_test(context: &Context, test: &FixedTest) -> Suspicion {
    let why = match (test.cause, test.value) {
        (Misreading::Chain, _) => {
            "this compares the 0 or 1 of the first comparison: write two, with `&&`"
        }
        (Misreading::Unsigned, _) => "this is unsigned, so it wraps where it would go below 0",
        (Misreading::UnsignedZero, _) => {
            "an unsigned 0 makes the comparison unsigned: write a plain `0`"
        }
        (Misreading::Carry, _) => "the sum is no wider than its operands, and loses its carry",
        (Misreading::BareConstant, _) => {
            "the last constant is true by itself: repeat the comparison for it"
        }
        (Misreading::Wildcard, _) => "a plain `case` takes `?` for `z`: write `casez`",
        (Misreading::Unknown, _) => {
            "an `x` matches no bit here: write `?`, in a `casez` or after `==?`"
        }
        (Misreading::JoinedConstants, _) => "`||` makes the two constants a 1: test each by itself",
        (Misreading::Direction, _) => "the loop never runs, as its test goes against its step",
        (Misreading::TwoValues, true) => "any value differs from one of the two: was `&&` meant?",
        (Misreading::TwoValues, false) => "no value equals both: was `||` meant?",
        (Misreading::Precedence, _) => {
            "the comparison is made before the `&`: put the `&` in parentheses"
        }
    };
    let cause = related(&test.location, why);
    let text = &test.text;
    let (message, invariant) = if test.value {
        (format!("`{text}` is always true"), text.clone())
    } else {
        (format!("`{text}` is never true"), format!("!({text})"))
    };
    let branch = test.branch.map(|id| &context.map.branches[id]);
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Branch,
        known_cause: Some(cause.clone()),
        dependants: Vec::from_iter(branch.and_then(|it| it.site)),
        ..Suspicion::new(Rule::DeadBranch, Formula::NEVER, message, invariant, cause)
    }
}

/// When an arm that is not dead does the same.
fn done_elsewhere(context: &Context, work: &Work) -> Vec<Probe> {
    let is_the_same = |other: &Work| !other.is_nested && other.operation == work.operation;
    let branches = context.map.branches.iter();
    let others = branches.filter(|it| it.work.iter().any(is_the_same) && !context.is_dead(it));
    others.flat_map(|it| it.taken.iter().copied()).collect()
}

/// The hidden branches that have work which no other arm does. A row of a `case` is missed too if the row that hides it
/// does something else. A table can have hundreds of those, so they are asked about together.
fn missed_branches(context: &Context) -> BTreeSet<BranchId> {
    let mut missed = BTreeSet::new();
    let mut questions = Vec::new();
    for (id, branch) in context.map.branches() {
        if !is_hidden(context, branch) {
            continue;
        }
        let works = branch.work.iter();
        for work in works.filter(|work| !work.is_default && !work.is_substitute) {
            let done = done_elsewhere(context, work);
            if work.operation.is_empty() || done.is_empty() {
                missed.insert(id);
            } else if branch.form == BranchForm::CaseItem {
                let wanted = Formula::any_of(&branch.wanted);
                let is_left_undone = Formula::All(vec![wanted, Formula::any_of(&done).negated()]);
                questions.push((id, is_left_undone));
            }
        }
    }
    questions.retain(|(id, _)| !missed.contains(id));
    if !questions.is_empty() {
        let goals = questions.iter().map(|(_, goal)| goal);
        let verdicts = context.decide(&mut context.circuit.aig.clone(), goals);
        for ((id, _), verdict) in questions.iter().zip(verdicts) {
            if matches!(verdict, Verdict::Refuted(_)) {
                missed.insert(*id);
            }
        }
    }
    missed
}

/// Whether it is dead only because an earlier arm goes first.
fn is_hidden(context: &Context, branch: &Branch) -> bool {
    // A map without `wanted` can only say whether there is an earlier arm.
    let is_wanted = || {
        if branch.wanted.is_empty() {
            !branch.earlier.is_empty()
        } else {
            !context.is_proved(&Formula::any_of(&branch.wanted))
        }
    };
    branch.site.is_some() && !branch.is_catch_all && context.is_dead(branch) && is_wanted()
}

fn suspicion(context: &Context, id: BranchId, is_missed: bool) -> Suspicion {
    let branch = &context.map.branches[id];
    let stake = if branch.is_optional || context.only_recovers(branch) {
        Stake::Intended
    } else if is_missed {
        Stake::Loss
    } else {
        Stake::Harmless
    };
    let evidence = related(&branch.location, "never taken");
    let goal = Formula::any_of(&branch.taken);
    Suspicion {
        signals: branch
            .work
            .iter()
            .map(|work| &work.target)
            .chain(&branch.reads)
            .cloned()
            .collect(),
        otherwise: "the branch would be taken".into(),
        stake,
        subject: Subject::Branches,
        names: branch.names.clone(),
        branches: vec![id],
        clarity: Clarity::Branch,
        dependants: Vec::from_iter(branch.site),
        ..Suspicion::new(
            Rule::DeadBranch,
            goal,
            words::never_taken(branch),
            words::is_not_taken(context.map, id),
            evidence,
        )
    }
}
