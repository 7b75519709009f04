use std::collections::BTreeSet;

use super::Definition;
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::related;
use crate::lint::words;
use crate::netlist::map::{Clock, Probe, SignalKind, Undriven};

pub const RULE: Definition = Definition {
    faults: Some(faults),
    ..Definition::new("undriven-signal", DOC)
};

const DOC: &str = "\
Nothing drives a signal, and it is a clock, or its value reaches a register or an output.

A simulator takes it for `x` or `z`, and synthesis for whatever suits it. The usual causes are a misspelt name, which declares a new
wire, a generate branch that forgets one signal, and an instance that leaves an input open.

```verilog
reg cached;                           // never assigned
always @(posedge clk) valid <= hit || stall && cached;
```

```verilog
always @(posedge clk) cached <= hit;
```

It is a warning for a single bit, and `information` for a bus or for eight wires or more, which often belong to a feature that is switched off.
A signal that is masked off whenever it is read, or that has no path to an output, stays silent. So does an output that is left open.

A variable that is only declared with the value of a signal, as in `logic go = a && b;`, is a warning at any width. It gets that value once, at time 0.
So is any undriven signal or output beside an undeclared net that has nearly its name and that nothing reads.
";

/// So many single wires are no slip, but a part of the design that is left out.
const MANY_WIRES: usize = 8;

/// Whether a wire would be a fault if its value mattered.
pub fn may_apply(context: &Context) -> bool {
    let mut wires = own_wires(context).into_iter();
    wires.any(|wire| !is_left_open(context, wire))
}

fn own_wires<'a>(context: &Context<'a>) -> Vec<&'a Undriven> {
    // A front end may make nothing of a register that is only ever reset.
    let is_assigned = |wire: &Undriven| {
        context
            .map
            .names
            .iter()
            .any(|name| name.is_assigned && name.text == wire.name)
    };
    let undriven = context.map.storage.undriven.iter();
    undriven
        .filter(|wire| wire.is_own && !is_assigned(wire) || wire.left_open_by.is_some())
        .collect()
}

fn is_left_open(context: &Context, wire: &Undriven) -> bool {
    let name = &wire.name;
    let is_output = context.map.signals.iter().any(|signal| {
        signal.is_output && (signal.name == *name || signal.memory.as_ref() == Some(name))
    });
    is_output && wire.misspelling.is_none()
}

fn faults(context: &Context) -> Vec<Fault> {
    let own = own_wires(context);
    if own.is_empty() {
        return Vec::new();
    }
    let circuit = &context.circuit.aig;
    let outputs = context.map.signals.iter().filter(|signal| signal.is_output);
    let outputs: Vec<Edge> = outputs
        .flat_map(|port| &port.bits)
        .map(|&bit| edge(circuit, bit))
        .collect();
    let seen_outside = circuit.cone(&outputs).inputs;
    let is_seen = |wire: &&Undriven| {
        let mut inputs = wire.bits.iter().map(|&(_, input)| input);
        inputs.any(|it| seen_outside.contains(&edge(circuit, it)))
            || is_a_needed_clock(context, wire)
    };
    let seen = Vec::from_iter(own.into_iter().filter(is_seen));
    let are_many = seen.iter().filter(|wire| wire.width == 1).count() >= MANY_WIRES;
    seen.into_iter()
        .filter_map(|wire| fault(context, wire, are_many))
        .collect()
}

/// Whether it is the clock of a register that has a path to an output.
fn is_a_needed_clock(context: &Context, wire: &Undriven) -> bool {
    let is_it = |clock: &&Clock| {
        let signal = clock.derived.map(|it| edge(&context.circuit.aig, it));
        matches!(wire.bits[..], [(_, input)] if signal == Some(edge(&context.circuit.aig, input)))
    };
    let mut clocks = context.map.storage.clocks.iter().filter(is_it);
    clocks.any(|clock| context.model.ticks_reach_an_output(clock))
}

/// Where the designer may think that it is driven.
fn left_out_driver(context: &Context, wire: &Undriven) -> Option<String> {
    if wire.is_switched_off {
        return Some("this would drive it, but the parameters leave it out".into());
    }
    let macros = context.elaborator?.macros_around(&wire.name);
    let macros = Vec::from_iter(BTreeSet::from_iter(
        macros.iter().map(|it| words::quoted(it)),
    ));
    let choice = words::list(&macros, "or");
    (!macros.is_empty() && !wire.is_set_once)
        .then(|| format!("code under the macro {choice} names it: is that to be set, with -D?"))
}

fn fault(context: &Context, wire: &Undriven, are_many: bool) -> Option<Fault> {
    let name = &wire.name;
    let signals = || context.map.signals.iter();
    if is_left_open(context, wire) {
        return None;
    }
    let inputs: Vec<Probe> = wire.bits.iter().map(|&(_, input)| input).collect();
    let bits_of = |is_register: bool| -> Vec<Probe> {
        let chosen = signals().filter(|signal| {
            if is_register {
                signal.kind == SignalKind::Register
            } else {
                signal.is_output
            }
        });
        chosen
            .flat_map(|signal| signal.bits.iter().copied())
            .collect()
    };
    let is_a_clock = is_a_needed_clock(context, wire);
    let matters = if is_a_clock {
        Formula::ALWAYS
    } else {
        Formula::Sways {
            causes: inputs,
            now: bits_of(false),
            next: bits_of(true),
        }
    };
    let is_whole = wire.bits.len() == wire.width;
    let subject = if is_whole {
        format!("`{name}`")
    } else {
        format!("a part of `{name}`")
    };
    let (message, label) = if wire.is_set_once {
        (
            format!("`{name}` gets its value only once, at time 0"),
            "a variable does not follow the value in its declaration: use `wire` or `assign`",
        )
    } else if wire.left_open_by.is_some() {
        (
            format!("the input `{name}` is left open, and its value is used"),
            "it is declared here",
        )
    } else if is_a_clock {
        (
            format!("nothing drives the clock {subject}"),
            "the registers on it never change",
        )
    } else {
        (
            format!("nothing drives {subject}, and its value is used"),
            "it decides a register or an output",
        )
    };
    let label = left_out_driver(context, wire).unwrap_or(label.to_owned());
    let mut places = vec![related(&wire.location, label)];
    if let Some(place) = &wire.left_open_by {
        places.insert(0, related(place, "this instance connects nothing to it"));
    }
    if let Some(place) = &wire.idle_connection {
        let label = "it is connected here, but the parameters leave this instance out";
        places.push(related(place, label));
    }
    if let Some((other, place)) = &wire.misspelling {
        let guess = format!("`{other}` is not declared, and nothing reads it: was `{name}` meant?");
        places.insert(0, related(place, guess));
    }
    Some(Fault {
        goal: Formula::All(vec![matters, context.outside_reset()]),
        severity: if wire.width == 1 && !are_many || wire.is_set_once || wire.misspelling.is_some()
        {
            Severity::Warning
        } else {
            Severity::Information
        },
        message,
        property: format!("!$isunknown({name})"),
        places,
        signals: vec![name.clone()],
    })
}
