use super::{Definition, Rule};
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words;
use crate::netlist::map::ChildBranch;

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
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
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let Some(elaborator) = context.elaborator else {
        return Vec::new();
    };
    let children = context
        .map
        .child_branches
        .iter()
        .filter(|child| context.asks_about_branch(&child.branch))
        .filter(|child| elaborator.is_only_parent_of(&child.module));
    children
        .map(|child| Inquiry::of(suspicion(child)))
        .collect()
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
