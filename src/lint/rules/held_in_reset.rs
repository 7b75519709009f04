use super::{Definition, Rule};
use crate::base::source::Location;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::{Clarity, Stake, Suspicion, declared, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{BranchForm, Probe, Signal, WriteKind};
use crate::netlist::model::{Forced, ResetPort, sounds_active_low};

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

The module must have other registers that the same port resets at its other level. A register that only follows the reset, that
takes a value during it and then keeps that, or that counts its cycles stays silent. So does a child of which any part is reset with the rest.
";

/// A reset port, with what each of its levels forces.
struct Reset<'a> {
    context: &'a Context<'a>,
    port: &'a Signal,
    /// The level at which the module runs.
    is_high: bool,
    while_running: &'a [Forced],
    in_reset: &'a [Forced],
}

fn held(context: &Context) -> Vec<Suspicion> {
    let ports = context.model.resets.iter().zip(&context.model.forced);
    let resets = ports.map(|(&port, forced)| Reset::new(context, port, forced));
    resets.flat_map(|reset| reset.suspicions()).collect()
}

impl<'a> Reset<'a> {
    fn new(context: &'a Context, reset: ResetPort, forced: &'a [Vec<Forced>; 2]) -> Reset<'a> {
        let port = &context.map.signals[reset.signal];
        let is_own = |it: &Forced| it.cycles == 1 && context.map.signals[it.register].is_own;
        // A name that tells the level counts most, then the module's own blocks, then the number of registers.
        let is_high = match forced.each_ref().map(|it| it.iter().any(is_own)) {
            _ if sounds_active_low(&port.name) => true,
            [by_low, by_high] if by_low != by_high => by_low,
            _ => !reset.is_active_high,
        };
        Reset {
            context,
            port,
            is_high,
            while_running: &forced[usize::from(is_high)],
            in_reset: &forced[usize::from(!is_high)],
        }
    }

    fn signal(&self, forced: &Forced) -> &'a Signal {
        &self.context.map.signals[forced.register]
    }

    fn suspicions(&self) -> Vec<Suspicion> {
        let Some(example) = self.in_reset.first().map(|it| self.signal(it)) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for forced in self.while_running {
            let register = self.signal(forced);
            if let Some(test) = self.reset_test(register) {
                found.extend(self.suspicion(forced, &register.name, test, example));
            }
        }
        for child in &self.context.map.hazards.child_resets {
            let path = format!("{}.", child.instance);
            let is_inside = |it: &&Forced| self.signal(it).name.starts_with(&path);
            if let Some(forced) = self.while_running.iter().find(is_inside)
                && !self.in_reset.iter().any(|it| is_inside(&it))
                && self.reaches(&child.ports)
            {
                found.extend(self.suspicion(forced, &child.instance, &child.location, example));
            }
        }
        found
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
        (register.is_own && !register.only_counts_up()).then_some(&test.location)
    }

    /// `None` unless it is proved.
    fn suspicion(
        &self,
        forced: &Forced,
        subject: &str,
        place: &Location,
        example: &Signal,
    ) -> Option<Suspicion> {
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
        let cause = related(place, format!("this resets it while `{port}` is {running}"));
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
                format!("`{subject}` is held in reset while the rest of the module runs"),
                terms.join(" || "),
                cause,
            )
        })
    }

    fn is_proved(&self, has_its_value: Formula, cycles: usize) -> bool {
        let context = self.context;
        let clocks = context.map.storage.clocks.iter();
        let mut runs = Vec::from_iter(clocks.map(|clock| Formula::Bit(clock.step, true)));
        runs.push(Formula::Bit(self.port.bits[0], self.is_high));
        let mut goal = Formula::ALWAYS;
        for _ in 0..cycles {
            goal = Formula::Before(Box::new(Formula::All(vec![
                goal,
                Formula::All(runs.clone()),
            ])));
        }
        let goal = Formula::All(vec![goal, has_its_value.negated()]);
        let verdicts = context.decide(&mut context.circuit.aig.clone(), [&goal]);
        context.count_undecided(usize::from(verdicts[0] == Verdict::Undecided));
        matches!(verdicts[0], Verdict::Proved(_))
    }
}
