mod addressing;
mod guarded;
mod twins;

use rayon::prelude::*;

use self::guarded::{guarded_pairs, lost_pairs};
use self::twins::twins;
use super::{Definition, Rule};
use crate::lint::context::Context;
use crate::lint::data;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Inquiry, Suspicion, related};
use crate::netlist::map::Signal;

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("coupled-registers", DOC)
};

const DOC: &str = "\
Two words that are loaded separately with free data can never hold some pair of values.

The usual cause is an address that is decoded twice, or a write that disturbs its neighbour.

```verilog
if (addr == 1) limit <= wdata;
if (addr == 1) match <= wdata;   // meant to be 2: `match` always equals `limit`
```

```verilog
if (addr == 1) limit <= wdata;
if (addr == 2) match <= wdata;
```

Copies that one branch or one enable loads together or that no address selects, copies that are loaded beside data from elsewhere, a word and a field of it that one state loads, and pairs kept in order such as `low <= high`, count as intended.

The search is bounded: a register is compared with at most 8 earlier ones that take the same data, and at most 16 pairs in a module are searched for gaps.
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let signals = &context.map.signals;
    let words = data::words(context);
    let words = &words[..words.partition_point(|word| signals[word.signal].is_own)];
    let equal = twins(context, words).into_iter();
    let mut gaps = Vec::from_iter(equal.map(|suspicion| Gap {
        suspicion,
        halves: Vec::new(),
    }));
    gaps.par_extend(
        guarded_pairs(context, words)
            .into_par_iter()
            .with_max_len(1)
            .filter(|_| !context.stop.is_requested())
            .flat_map_iter(|(a, b)| lost_pairs(context, &signals[a.signal], &signals[b.signal])),
    );
    // One finding for each memory or pair of registers.
    let key = |gap: &Gap| {
        let places = gap.suspicion.context.iter();
        Vec::from_iter(places.map(|place| place.location.clone()))
    };
    gaps.sort_by_key(key);
    let groups = gaps.chunk_by(|a, b| key(a) == key(b));
    groups.map(|group| first_proved(group.to_vec())).collect()
}

#[derive(Clone)]
struct Gap {
    suspicion: Suspicion,
    /// The value of each word by itself. If a word never has that, the gap is its own, and not the pair's.
    halves: Vec<Formula>,
}

fn first_proved<'a>(gaps: Vec<Gap>) -> Inquiry<'a> {
    let mut goals = Vec::new();
    for gap in &gaps {
        goals.push(gap.suspicion.goal.clone());
        goals.extend(gap.halves.iter().cloned());
    }
    Inquiry::new(goals, move |mut proved| {
        for gap in &gaps {
            let (own, later) = proved.split_at(1 + gap.halves.len());
            if own[0] && !own[1..].contains(&true) {
                return vec![gap.suspicion.clone()];
            }
            proved = later;
        }
        Vec::new()
    })
}

fn about_pair(
    a: &Signal,
    b: &Signal,
    goal: Formula,
    message: String,
    invariant: String,
) -> Suspicion {
    let evidence = related(
        b.assignments.last().unwrap_or(&b.declaration),
        "each is loaded with data of its own",
    );
    let suspicion = Suspicion::new(Rule::CoupledRegisters, goal, message, invariant, evidence)
        .about(a)
        .about(b);
    Suspicion {
        otherwise: "the two could part".into(),
        clarity: Clarity::NamedValue,
        ..suspicion
    }
}
