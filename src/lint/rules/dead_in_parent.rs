use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Clarity, Stake, Suspicion, related};
use crate::lint::words;
use crate::netlist::map::ChildBranch;

pub const RULE: Definition = Definition {
    own_proofs: Some(dead_branches),
    ..Definition::new("dead-in-parent", DOC)
};

const DOC: &str = "\
A child can enter a state or move a flag, but the logic of its only parent never lets it.

A module is checked with free inputs, so its own check cannot see this.

```verilog
wire moves = grant || other_work;   // the child stalls on `grant && !moves`
port unit (.grant(grant), .moves(moves));
```

```verilog
wire moves = other_work;
port unit (.grant(grant), .moves(moves));
```

It is `information`, as a parent may well keep a child out of a corner on purpose. What a tied-off port or a parameter switches
off counts as intended. The rule needs the project's sources, so it does not run on a pushed netlist or in the Yosys pass.
It gives a full answer on the parent's own logic, whatever the children put out. A branch that is dead only because of what they
put out is found if that is easy to prove, and is otherwise not counted as undecided.
";

const TICKS_AS_WRITTEN: u64 = 400_000;
/// A larger design gets only simulation and induction.
const MOST_GATES_FOR_A_SEARCH: usize = 50_000;

fn dead_branches(context: &Context) -> Vec<Suspicion> {
    let Some(elaborator) = context.elaborator else {
        return Vec::new();
    };
    let children = context
        .map
        .child_branches
        .iter()
        .filter(|child| elaborator.is_only_parent_of(&child.module));
    proved_dead(context, children.map(suspicion).collect())
}

/// A run through a whole processor to some corner of a child takes long to find. So the design as written gets
/// little effort, and then it is enough that the parent's own logic lets the child get there.
fn proved_dead(context: &Context, suspicions: Vec<Suspicion>) -> Vec<Suspicion> {
    let mut dead = Vec::new();
    if suspicions.is_empty() {
        return dead;
    }
    let goals = suspicions.iter().map(|suspicion| &suspicion.goal);
    let circuit = &mut context.circuit.aig.clone();
    let verdicts = if circuit.nodes().len() <= MOST_GATES_FOR_A_SEARCH {
        context.decide_within(circuit, goals, TICKS_AS_WRITTEN)
    } else {
        context.decide_hastily(circuit, goals)
    };
    let open = take_proved(suspicions, verdicts, &mut dead);
    if open.is_empty() {
        return dead;
    }
    let goals = open.iter().map(|suspicion| &suspicion.goal);
    let verdicts = context.decide(&mut context.model.with_children_cut().aig, goals);
    context.count_undecided(take_proved(open, verdicts, &mut dead).len());
    dead
}

/// Returns those that are undecided.
fn take_proved(
    suspicions: Vec<Suspicion>,
    verdicts: Vec<Verdict>,
    proved: &mut Vec<Suspicion>,
) -> Vec<Suspicion> {
    let mut undecided = Vec::new();
    for (suspicion, verdict) in suspicions.into_iter().zip(verdicts) {
        match verdict {
            Verdict::Proved(_) => proved.push(suspicion),
            Verdict::Refuted(_) => {}
            Verdict::Undecided => undecided.push(suspicion),
        }
    }
    undecided
}

fn suspicion(child: &ChildBranch) -> Suspicion {
    let ChildBranch {
        module,
        branch,
        names,
    } = child;
    let message = format!("in `{module}`, {}", words::never_taken(branch));
    let invariant = format!("/* in {module} */ !({})", branch.condition);
    let evidence = related(&branch.location, "never taken in this parent");
    Suspicion {
        otherwise: "the child would take it".into(),
        stake: Stake::Harmless,
        subject: Subject::ChildBranch(branch.location.clone()),
        names: names.clone(),
        is_in_child: true,
        clarity: Clarity::Branch,
        ..Suspicion::new(
            Rule::DeadInParent,
            Formula::any_of(&branch.taken),
            message,
            invariant,
            evidence,
        )
    }
}
