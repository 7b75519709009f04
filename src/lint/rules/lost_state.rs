use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Definition, Rule};
use crate::engine::aig::Trace;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::contrast::{self, Fact};
use crate::lint::formula::{Formula, fits};
use crate::lint::subject;
use crate::lint::suspicion::{Clarity, Stake, Suspicion, declared, related};
use crate::lint::words::{self, Pattern};
use crate::netlist::map::{Relation, Signal, SignalId, SignalKind};

pub const RULE: Definition = Definition::new("lost-state", DOC);

const DOC: &str = "\
An edit has made a state unreachable that the base revision could reach. It needs `--base REV`.

```verilog
- else if (state == IDLE) tries <= 0;
+ else if (state == SEND) tries <= 0;   // `tries` can no longer reach 2
```

Registers and outputs are matched by name. The rule tries single bits, values, combinations of control values, and the gaps that
the other rules find; `pqe explain` shows the base revision's run. A register whose named states were renumbered is left out.
";

/// A register with more values than this is compared by its bits and its largest value.
const MAX_VALUES: usize = 256;
const MAX_LOST_VALUES: usize = 8;
const MAX_CONTROL_VALUES: usize = 16;
const MAX_CONTROL_FACTS: usize = 500;
const MAX_CONTROL_WIDTH: usize = 16;

/// An invariant of the edited module, and a run of the base revision that breaks it.
pub struct Loss {
    pub suspicion: Suspicion,
    pub in_base: Formula,
    pub trace: Trace,
}

/// A signal in the edited module and in the base revision.
#[derive(Clone, Copy)]
struct Match<'a> {
    now: &'a Signal,
    before: &'a Signal,
    indices: (SignalId, SignalId),
}

/// `proved` holds what the other rules proved.
pub fn find(context: &Context, base: &Context, proved: &[Suspicion]) -> Vec<Loss> {
    let matches = matches(context, base);
    let singles = matches.iter().flat_map(|&pair| {
        values(context, base, pair)
            .into_iter()
            .map(move |pattern| vec![(pair, pattern)])
    });
    let mut candidates = translated(context, base, proved);
    candidates.extend(
        singles
            .chain(combinations(context, base, &matches))
            .map(|parts| candidate(context, base, &parts)),
    );

    let now = context.decide(
        &mut context.circuit.aig.clone(),
        candidates.iter().map(|(suspicion, _)| &suspicion.goal),
    );
    let undecided = now.iter().filter(|it| **it == Verdict::Undecided);
    context.count_undecided(undecided.count());
    let invariants: Vec<_> = candidates
        .into_iter()
        .zip(now)
        .filter(|(_, verdict)| matches!(verdict, Verdict::Proved(_)))
        .map(|(candidate, _)| candidate)
        .collect();
    broken_in(base, context, invariants)
}

/// The losses that `whole` shows too. It is `base` with nothing left out.
pub fn confirm(context: &Context, base: &Context, whole: &Context, losses: Vec<Loss>) -> Vec<Loss> {
    let counterparts = subject::counterparts_by_name(base.map, whole.map);
    let mut invariants = Vec::new();
    for loss in losses {
        match loss
            .in_base
            .translated(&|it| counterparts.get(&it).copied())
        {
            Some(in_whole) => invariants.push((loss.suspicion, in_whole)),
            None => context.count_undecided(1),
        }
    }
    broken_in(whole, context, invariants)
}

/// `invariants` are those of `context`, each with its goal in `base`.
fn broken_in(
    base: &Context,
    context: &Context,
    invariants: Vec<(Suspicion, Formula)>,
) -> Vec<Loss> {
    let before = base.decide_with_runs(
        &mut base.circuit.aig.clone(),
        invariants.iter().map(|(_, in_base)| in_base),
    );
    let mut losses = Vec::new();
    for ((suspicion, in_base), verdict) in invariants.into_iter().zip(before) {
        match verdict {
            Verdict::Refuted(trace) => losses.push(Loss {
                suspicion,
                in_base,
                trace,
            }),
            Verdict::Undecided => context.count_undecided(1),
            Verdict::Proved(_) => {}
        }
    }
    losses
}

fn matches<'a>(context: &Context<'a>, base: &Context<'a>) -> Vec<Match<'a>> {
    let is_state = |(_, signal): &(SignalId, &Signal)| {
        (signal.kind == SignalKind::Register || signal.is_output) && signal.address.is_none()
    };
    let by_name: FxHashMap<&str, (SignalId, &Signal)> = base
        .own_signals()
        .filter(is_state)
        .map(|found| (found.1.name.as_str(), found))
        .collect();
    let is_renumbered = |pair: &Match| {
        let named = |context: &Context<'a>, index: SignalId| {
            context
                .map
                .mentions
                .iter()
                .filter(move |mention| mention.signal == index && mention.name.is_some())
        };
        let is_moved = |now: &crate::netlist::map::Mention| {
            named(base, pair.indices.1)
                .any(|before| before.name == now.name && before.value != now.value)
        };
        !pair.now.is_arithmetic
            && named(context, pair.indices.0)
                .filter(|mention| mention.relation == Relation::Equal)
                .any(is_moved)
    };
    let matched = context
        .own_signals()
        .filter(is_state)
        .filter_map(|(index, now)| {
            by_name
                .get(now.name.as_str())
                .map(|&(other, before)| Match {
                    now,
                    before,
                    indices: (index, other),
                })
        });
    matched.filter(|pair| !is_renumbered(pair)).collect()
}

/// Bits and values that simulation of the edited module did not see.
fn values(context: &Context, base: &Context, pair: Match) -> Vec<Pattern> {
    let Match {
        now,
        before,
        indices,
    } = pair;
    let width = before.bits.len();
    let unseen = |bit: usize| {
        now.bits.get(bit).map_or(Some(true), |&probe| {
            context.simulation.constant(probe).map(|value| !value)
        })
    };
    // Only a bit that the base's simulation moved, unless the whole register is still: deep ones are costly.
    let is_worth_asking = |bit: usize, value: bool| {
        width <= 8
            || bit >= now.bits.len()
            || bit == 0
            || base.simulation.constant(before.bits[bit]) != Some(!value)
    };
    let mut patterns: Vec<Pattern> = (0..width)
        .filter_map(|bit| Some((bit, unseen(bit)?)))
        .filter(|&(bit, value)| is_worth_asking(bit, value))
        .map(|fixed| Pattern(vec![fixed]))
        .collect();
    if (2..=64).contains(&width) && now.memory.is_none() {
        let mentioned = |context: &Context, index: SignalId| -> Vec<u64> {
            context
                .map
                .mentions
                .iter()
                .filter(|mention| mention.signal == index && mention.bits.start == 0)
                .map(|mention| mention.value)
                .collect()
        };
        let is_unseen = |&value: &u64| {
            fits(value, width)
                && (!fits(value, now.bits.len())
                    || context
                        .simulation
                        .when(&now.bits, value)
                        .iter()
                        .all(|&lanes| lanes == 0))
        };
        let seen_before = base.simulation.values(&before.bits, MAX_VALUES);
        let has_few = context.simulation.values(&now.bits, MAX_VALUES).is_some();
        let seen_before = seen_before
            .unwrap_or_else(|| BTreeSet::from([base.simulation.maximum(&before.bits)]))
            .into_iter()
            .filter(|_| has_few);
        let named = mentioned(base, indices.1)
            .into_iter()
            .chain(mentioned(context, indices.0));
        let values: BTreeSet<u64> = named
            .filter(is_unseen)
            .chain(seen_before.filter(is_unseen).take(MAX_LOST_VALUES))
            .collect();
        patterns.extend(
            values
                .into_iter()
                .map(|value| Pattern::of_value(value, 0..width.max(now.bits.len()))),
        );
    }
    patterns
}

/// Values of control signals that the base's simulation saw together, and the edit's never did.
fn combinations<'a>(
    context: &Context,
    base: &Context,
    matches: &[Match<'a>],
) -> Vec<Vec<(Match<'a>, Pattern)>> {
    let is_control = |pair: &&Match| {
        pair.now.bits.len() == pair.before.bits.len()
            && pair.now.bits.len() <= MAX_CONTROL_WIDTH
            && pair.now.memory.is_none()
    };
    let mut parts: Vec<(Match, Range<usize>, u64)> = Vec::new();
    for &pair in matches.iter().filter(is_control) {
        let width = pair.now.bits.len();
        match context
            .simulation
            .values(&pair.now.bits, MAX_CONTROL_VALUES)
        {
            Some(values) => parts.extend(
                values
                    .iter()
                    .filter(|_| values.len() > 1)
                    .map(|&value| (pair, 0..width, value)),
            ),
            None => parts
                .extend((0..width).flat_map(|bit| [0, 1].map(|value| (pair, bit..bit + 1, value)))),
        }
    }
    parts.sort_by_key(|(pair, ..)| pair.now.kind != SignalKind::Register);
    parts.truncate(MAX_CONTROL_FACTS);
    let fact = |(pair, bits, value): &(Match, Range<usize>, u64)| Fact {
        seen: base
            .simulation
            .when(&pair.before.bits[bits.clone()], *value),
        missed: context
            .simulation
            .when(&pair.now.bits[bits.clone()], *value),
    };
    let part = |index: usize| {
        (
            parts[index].0,
            Pattern::of_value(parts[index].2, parts[index].1.clone()),
        )
    };
    let found = contrast::combinations(&parts.iter().map(fact).collect::<Vec<Fact>>());
    found
        .into_iter()
        .map(|members| members.into_iter().map(part).collect())
        .collect()
}

/// The gaps in data that the other rules proved, with the same goal in the base revision.
fn translated(
    context: &Context,
    base: &Context,
    proved: &[Suspicion],
) -> Vec<(Suspicion, Formula)> {
    let counterparts = subject::counterparts_by_name(context.map, base.map);
    let gaps = proved.iter().filter(|suspicion| {
        matches!(
            suspicion.rule,
            Rule::UnreachableValue | Rule::CoupledRegisters
        )
    });
    let translate = |gap: &Suspicion| {
        let in_base = gap
            .goal
            .translated(&|probe| counterparts.get(&probe).copied())?;
        let message = gap.message.replacen("can never", "can no longer", 1);
        Some((
            Suspicion {
                rule: Rule::LostState,
                message,
                stake: Stake::Loss,
                ..gap.clone()
            },
            in_base,
        ))
    };
    gaps.filter_map(translate).collect()
}

fn candidate(
    context: &Context,
    base: &Context,
    parts: &[(Match, Pattern)],
) -> (Suspicion, Formula) {
    let mut clarity = if parts.len() > 1 {
        Clarity::Branch
    } else {
        Clarity::Number
    };
    let (mut phrases, mut tests) = (Vec::new(), Vec::new());
    for (pair, pattern) in parts {
        let (width, bit) = (pair.now.bits.len(), pattern.0[0].0);
        let value = pattern
            .0
            .iter()
            .rev()
            .fold(0, |high: u64, fixed| high << 1 | u64::from(fixed.1));
        if pattern.0.len() == 1 && bit >= width {
            phrases.push((pair.now.name.clone(), format!("wider than {width} bits")));
            tests.push(format!("({} >> {bit}) == 0", pair.now.name));
        } else if pattern.0.len() == 1 {
            phrases.push((pair.now.slice(bit..bit + 1), value.to_string()));
            tests.push(pattern.test(pair.now, false));
        } else {
            let names = [(context, pair.indices.0), (base, pair.indices.1)]
                .into_iter()
                .flat_map(|(context, index)| {
                    context.map.mentions.iter().filter(move |mention| {
                        mention.signal == index && mention.value == value && mention.bits.start == 0
                    })
                });
            let name = names.filter_map(|mention| mention.name.as_ref()).next();
            clarity = if name.is_some() && parts.len() == 1 {
                Clarity::NamedValue
            } else {
                clarity
            };
            phrases.push((
                pair.now.name.clone(),
                name.map_or(words::number_as(value, width, pair.now.is_signed), |name| {
                    words::quoted(name)
                }),
            ));
            tests.push(format!(
                "{} != {}",
                pair.now.name,
                words::number_as(value, width, pair.now.is_signed)
            ));
        }
    }
    let mut message = format!("`{}` can no longer be {}", phrases[0].0, phrases[0].1);
    let others: Vec<String> = phrases[1..]
        .iter()
        .map(|(name, value)| format!("`{name}` is {value}"))
        .collect();
    message.extend((!others.is_empty()).then(|| format!(" while {}", words::list(&others, "and"))));
    let (first, pattern) = &parts[0];
    let goal = Formula::All(
        parts
            .iter()
            .map(|(pair, pattern)| pattern.formula(pair.now))
            .collect(),
    );
    let is_cut_off = pattern
        .0
        .iter()
        .any(|&(bit, value)| value && bit >= first.now.bits.len());
    let suspicion = Suspicion {
        signals: parts
            .iter()
            .map(|(pair, _)| pair.now.name.clone())
            .collect(),
        clarity: if first.now.kind == SignalKind::Register {
            clarity
        } else {
            clarity.max(Clarity::Output)
        },
        known_cause: is_cut_off.then(|| {
            related(
                &first.now.declaration,
                format!("it had {} bits", first.before.bits.len()),
            )
        }),
        ..Suspicion::new(
            Rule::LostState,
            goal,
            message,
            tests.join(" || "),
            declared(first.now),
        )
    };
    (
        suspicion,
        Formula::All(
            parts
                .iter()
                .map(|(pair, pattern)| pattern.formula(pair.before))
                .collect(),
        ),
    )
}
