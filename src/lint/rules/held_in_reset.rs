use std::collections::BTreeSet;

use super::{Definition, Rule};
use crate::base::source::Location;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::{Clarity, Stake, Suspicion, declared, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{BranchForm, Clock, Probe, Signal, WriteKind};
use crate::netlist::model::{Forced, sounds_active_low};

pub const RULE: Definition = Definition {
    own_proofs: Some(held),
    ..Definition::new("held-in-reset", DOC)
};

const DOC: &str = "\
A block or a child takes a reset the wrong way round, so it is held in reset while the rest of the module runs.

```verilog
always @(posedge clk) if (rst) count <= 0; else count <= count + 1;
sender link (.clk(clk), .rst_n(rst), .data(count));
```

```verilog
sender link (.clk(clk), .rst_n(!rst), .data(count));
```

The module must have other registers that the same port resets at its other level. A name such as `rst_n` tells which level is right;
else most blocks and children do. A register that only follows the reset, that
takes a value during it and then keeps that, or that counts its cycles stays silent. So does a child of which any part is reset with the rest.
A module that is wrong as a whole shows in its parent. A reset that no port drives, or that first passes through another clock's registers, is not looked at.
";

/// One level of a reset port, with what it forces and what the other level does.
struct Level<'a> {
    context: &'a Context<'a>,
    port: &'a Signal,
    is_high: bool,
    forces: &'a [Forced],
    other_forces: &'a [Forced],
}

/// A register of the module or a child, which one level resets.
struct Part<'a> {
    name: &'a str,
    /// The test or the connection that does it.
    place: &'a Location,
    register: &'a Forced,
}

fn held(context: &Context) -> Vec<Suspicion> {
    let mut found = Vec::new();
    for (reset, [by_low, by_high]) in context.model.resets.iter().zip(&context.model.forced) {
        let port = &context.map.signals[reset.signal];
        let level = |is_high, forces, other_forces| Level {
            context,
            port,
            is_high,
            forces,
            other_forces,
        };
        let (low, high) = (level(false, by_low, by_high), level(true, by_high, by_low));
        if by_low.is_empty() || by_high.is_empty() {
            continue;
        }
        // A name that tells the level decides. Else most places do, and a plain name is taken for active high.
        let is_active_low = sounds_active_low(&port.name) || low.places() > high.places();
        let running = if is_active_low { high } else { low };
        let parts = running.parts();
        found.extend(parts.iter().filter_map(|part| running.suspicion(part)));
    }
    found
}

impl<'a> Level<'a> {
    fn signal(&self, forced: &Forced) -> &'a Signal {
        &self.context.map.signals[forced.register]
    }

    /// How many blocks and children it resets.
    fn places(&self) -> usize {
        let own = self
            .forces
            .iter()
            .filter_map(|it| self.reset_test(self.signal(it)));
        BTreeSet::from_iter(own.chain(self.children().map(|it| it.place))).len()
    }

    /// Without the counters of the module, which may be meant to run only while the rest is reset.
    fn parts(&self) -> Vec<Part<'a>> {
        let own = self.forces.iter().filter_map(|register| {
            let signal = self.signal(register);
            let place = self
                .reset_test(signal)
                .filter(|_| !signal.only_counts_up())?;
            Some(Part {
                name: &signal.name,
                place,
                register,
            })
        });
        own.chain(self.children()).collect()
    }

    fn children(&self) -> impl Iterator<Item = Part<'a>> {
        let children = self.context.map.hazards.child_resets.iter();
        children.filter_map(|child| {
            let path = format!("{}.", child.instance);
            let is_inside = |it: &Forced| self.signal(it).name.starts_with(&path);
            let register = self.forces.iter().find(|it| is_inside(it))?;
            (!self.other_forces.iter().any(is_inside) && self.reaches(&child.ports)).then_some(
                Part {
                    name: &child.instance,
                    place: &child.location,
                    register,
                },
            )
        })
    }

    /// A child may also take the port for data.
    fn reaches(&self, resets: &[Probe]) -> bool {
        let circuit = &self.context.circuit.aig;
        let resets = Vec::from_iter(resets.iter().map(|&it| edge(circuit, it)));
        let sources = circuit.cone(&resets).inputs;
        sources.contains(&edge(circuit, self.port.bits[0]))
    }

    /// The outermost `if` that gives one of the module's registers a constant, if it tests just the port.
    fn reset_test(&self, register: &Signal) -> Option<&'a Location> {
        let clears = register
            .writes
            .iter()
            .filter(|it| matches!(it.kind, WriteKind::Constant(_)));
        let mut branches = clears.filter_map(|it| Some(&self.context.map.branches[it.branch?]));
        let test = branches.find(|it| {
            it.form == BranchForm::If && it.parent.is_none() && it.reads == [self.port.name.clone()]
        })?;
        register.is_own.then_some(&test.location)
    }

    /// `None` unless it is proved.
    fn suspicion(&self, part: &Part) -> Option<Suspicion> {
        let (forced, example) = (part.register, self.signal(self.other_forces.first()?));
        let (register, port) = (self.signal(forced), &self.port.name);
        let value = Pattern(forced.bits.clone());
        if !self.is_proved(value.formula(register), forced.cycles) {
            return None;
        }
        let (running, resetting, not) = if self.is_high {
            ("high", "low", "!")
        } else {
            ("low", "high", "")
        };
        let mut terms =
            Vec::from_iter((1..=forced.cycles).map(|ago| format!("{not}$past({port}, {ago})")));
        terms.push(value.test(register, true));
        let cause = related(
            part.place,
            format!("this resets it while `{port}` is {running}"),
        );
        let other = format!("`{}` is reset while `{port}` is {resetting}", example.name);
        Some(Suspicion {
            stake: Stake::LossHere,
            clarity: Clarity::Output,
            signals: vec![register.name.clone()],
            known_cause: Some(cause.clone()),
            context: vec![related(&example.declaration, other), declared(register)],
            ..Suspicion::new(
                Rule::HeldInReset,
                Formula::NEVER,
                format!(
                    "`{}` is held in reset while the rest of the module runs",
                    part.name
                ),
                terms.join(" || "),
                cause,
            )
        })
    }

    /// Whether it holds at the ticks of one clock, as `$past` knows no other.
    fn is_proved(&self, has_its_value: Formula, cycles: usize) -> bool {
        let context = self.context;
        let runs = Formula::Bit(self.port.bits[0], self.is_high);
        let fails_on = |clock: &Clock| {
            let mut has_run = Formula::ALWAYS;
            for _ in 0..cycles {
                let goes_on = Formula::All(vec![has_run, runs.clone()]);
                has_run = Formula::Sampled(clock.step, Box::new(goes_on));
            }
            let ticks = Formula::Bit(clock.step, true);
            Formula::All(vec![ticks, has_run, has_its_value.clone().negated()])
        };
        let goals = Vec::from_iter(context.map.storage.clocks.iter().map(fails_on));
        let verdicts = context.decide(&mut context.circuit.aig.clone(), &goals);
        let is_proved = verdicts.iter().any(|it| matches!(it, Verdict::Proved(_)));
        let is_open = !is_proved && verdicts.contains(&Verdict::Undecided);
        context.count_undecided(usize::from(is_open));
        is_proved
    }
}
