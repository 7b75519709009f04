//! Conditions over probes. Unlike an edge, a formula means the same in every variant of a model.

use rustc_hash::FxHashMap;

use crate::engine::aig::{Aig, Copier, Edge};
use crate::netlist::map::{Mention, Probe, Relation, SourceMap};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Bit(Probe, bool),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// The unsigned word, lowest bit first, is at least this.
    AtLeast(Vec<Probe>, u64),
    /// More than one of the bits is set.
    Several(Vec<Probe>),
    Differ(Probe, Probe),
    /// A condition on registers, as it will be in the next cycle.
    Next(Box<Formula>),
    /// As it was in the last cycle; false in the first. It adds a latch, so blame cannot take it.
    Before(Box<Formula>),
    /// As it was at the last tick of the clock with this step, like `$past`. It adds a latch too.
    Sampled(Probe, Box<Formula>),
    /// In this cycle or any before. It adds a latch too.
    Ever(Box<Formula>),
    /// Inverting `causes`, which are inputs or latches, would change one of `now`, or the next value of one of `next`.
    Sways {
        causes: Vec<Probe>,
        now: Vec<Probe>,
        next: Vec<Probe>,
    },
}

/// For each edge, what has been built to remember it.
#[derive(Default)]
struct Past {
    sampled: FxHashMap<(Edge, Edge), Edge>,
    ever: FxHashMap<Edge, Edge>,
}

impl Past {
    /// A latch that takes `now` whenever `tick` holds.
    fn sample(&mut self, aig: &mut Aig, tick: Edge, now: Edge) -> Edge {
        *self.sampled.entry((tick, now)).or_insert_with(|| {
            let before = aig.add_latch(Some(false));
            let next = aig.mux(tick, now, before);
            aig.set_next(aig.latches().len() - 1, next);
            before
        })
    }
}

pub fn bit_of(value: u64, bit: usize) -> bool {
    bit < 64 && value >> bit & 1 == 1
}

pub fn fits(value: u64, width: usize) -> bool {
    width >= 64 || value >> width == 0
}

pub fn edge(aig: &Aig, probe: Probe) -> Edge {
    aig.outputs[probe.0 as usize]
}

/// What a register's bit will be. Any other probe stays as it is.
pub fn next_edge(aig: &Aig, probe: Probe) -> Edge {
    let now = edge(aig, probe);
    aig.latch_index(now).map_or(now, |latch| {
        aig.latches()[latch].next.negate_if(now.is_negated())
    })
}

fn sways(aig: &mut Aig, causes: &[Edge], watched: &[Edge]) -> Edge {
    let original = aig.clone();
    let mut copier = Copier::default();
    for &cause in causes.iter().filter(|cause| cause.as_constant().is_none()) {
        copier.substitute(cause, !cause);
    }
    let mut differences = Vec::new();
    for &root in watched {
        let inverted = copier.copy(&original, aig, root, |_, leaf| leaf);
        differences.push(aig.xor(root, inverted));
    }
    aig.any(differences)
}

impl Formula {
    pub const NEVER: Formula = Formula::Any(Vec::new());
    pub const ALWAYS: Formula = Formula::All(Vec::new());

    pub fn equals(bits: &[Probe], value: u64) -> Formula {
        if !fits(value, bits.len()) {
            return Formula::NEVER;
        }
        Formula::All(
            bits.iter()
                .enumerate()
                .map(|(at, &bit)| Formula::Bit(bit, bit_of(value, at)))
                .collect(),
        )
    }

    /// That a signal has the value which the source mentions. One that it is too narrow for, it never has.
    pub fn of_mention(map: &SourceMap, mention: &Mention) -> Formula {
        let bits = &map.signals[mention.signal].bits[mention.bits.clone()];
        match mention.relation {
            Relation::AtLeast if fits(mention.value, bits.len()) => {
                Formula::AtLeast(bits.to_vec(), mention.value)
            }
            _ => Formula::equals(bits, mention.value),
        }
    }

    pub fn any_of(probes: &[Probe]) -> Formula {
        Formula::Any(
            probes
                .iter()
                .map(|&probe| Formula::Bit(probe, true))
                .collect(),
        )
    }

    /// That some bit is not what it was in the last cycle, or in the first is set.
    pub fn changed(bits: &[Probe]) -> Formula {
        let moves = |&bit: &Probe| {
            let was_set = Formula::Before(Box::new(Formula::Bit(bit, true)));
            let rises = Formula::All(vec![Formula::Bit(bit, true), was_set.clone().negated()]);
            [rises, Formula::All(vec![Formula::Bit(bit, false), was_set])]
        };
        Formula::Any(bits.iter().flat_map(moves).collect())
    }

    pub fn negated(self) -> Formula {
        Formula::Not(Box::new(self))
    }

    pub fn build(&self, aig: &mut Aig) -> Edge {
        self.build_with(aig, edge, &mut Past::default())
    }

    /// They share the latches that they add, so what is proved of one serves all.
    pub fn build_all<'f>(
        formulas: impl IntoIterator<Item = &'f Formula>,
        aig: &mut Aig,
    ) -> Vec<Edge> {
        let mut past = Past::default();
        let build = |formula: &Formula| formula.build_with(aig, edge, &mut past);
        formulas.into_iter().map(build).collect()
    }

    /// `read` gives a probe's edge.
    fn build_with(&self, aig: &mut Aig, read: fn(&Aig, Probe) -> Edge, past: &mut Past) -> Edge {
        let edges = |aig: &Aig, probes: &[Probe]| {
            probes
                .iter()
                .map(|&probe| read(aig, probe))
                .collect::<Vec<Edge>>()
        };
        match self {
            &Formula::Bit(probe, value) => read(aig, probe).equals(value),
            Formula::Not(inner) => !inner.build_with(aig, read, past),
            Formula::All(parts) | Formula::Any(parts) => {
                let parts: Vec<Edge> = parts
                    .iter()
                    .map(|part| part.build_with(aig, read, past))
                    .collect();
                if matches!(self, Formula::All(_)) {
                    aig.all(parts)
                } else {
                    aig.any(parts)
                }
            }
            Formula::AtLeast(bits, bound) if !fits(*bound, bits.len()) => Edge::FALSE,
            Formula::AtLeast(bits, bound) => {
                let bound: Vec<Edge> = (0..bits.len())
                    .map(|at| Edge::constant(bit_of(*bound, at)))
                    .collect();
                !aig.less(&edges(aig, bits), &bound)
            }
            Formula::Several(bits) => {
                let mut one = Edge::FALSE;
                let mut two = Edge::FALSE;
                for bit in edges(aig, bits) {
                    let second = aig.and(one, bit);
                    two = aig.or(two, second);
                    one = aig.or(one, bit);
                }
                two
            }
            &Formula::Differ(a, b) => aig.xor(read(aig, a), read(aig, b)),
            Formula::Next(inner) => inner.build_with(aig, next_edge, past),
            Formula::Before(inner) => {
                let now = inner.build_with(aig, read, past);
                past.sample(aig, Edge::TRUE, now)
            }
            Formula::Sampled(step, inner) => {
                let now = inner.build_with(aig, read, past);
                past.sample(aig, read(aig, *step), now)
            }
            Formula::Ever(inner) => {
                let now = inner.build_with(aig, read, past);
                *past.ever.entry(now).or_insert_with(|| {
                    let before = aig.add_latch(Some(false));
                    let ever = aig.or(before, now);
                    aig.set_next(aig.latches().len() - 1, ever);
                    ever
                })
            }
            Formula::Sways { causes, now, next } => {
                let mut watched = edges(aig, now);
                watched.extend(next.iter().map(|&bit| next_edge(aig, bit)));
                sways(aig, &edges(aig, causes), &watched)
            }
        }
    }

    /// The same condition over other probes; `None` if one has no counterpart.
    pub fn translated(&self, counterpart: &impl Fn(Probe) -> Option<Probe>) -> Option<Formula> {
        let probes = |bits: &[Probe]| {
            bits.iter()
                .map(|&bit| counterpart(bit))
                .collect::<Option<Vec<Probe>>>()
        };
        let parts = |parts: &[Formula]| {
            parts
                .iter()
                .map(|part| part.translated(counterpart))
                .collect::<Option<Vec<Formula>>>()
        };
        Some(match self {
            &Formula::Bit(probe, value) => Formula::Bit(counterpart(probe)?, value),
            Formula::Not(inner) => inner.translated(counterpart)?.negated(),
            Formula::All(all) => Formula::All(parts(all)?),
            Formula::Any(any) => Formula::Any(parts(any)?),
            Formula::AtLeast(bits, bound) => Formula::AtLeast(probes(bits)?, *bound),
            Formula::Several(bits) => Formula::Several(probes(bits)?),
            &Formula::Differ(a, b) => Formula::Differ(counterpart(a)?, counterpart(b)?),
            Formula::Next(_)
            | Formula::Before(_)
            | Formula::Sampled(..)
            | Formula::Ever(_)
            | Formula::Sways { .. } => {
                return None;
            }
        })
    }
}
