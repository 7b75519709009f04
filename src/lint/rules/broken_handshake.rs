use super::Definition;
use crate::base::source::Location;
use crate::lint::context::Context;
use crate::lint::environment::Environment;
use crate::lint::finding::{Related, Severity};
use crate::lint::formula::Formula;
use crate::lint::streams::{self, Stream};
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::related;
use crate::netlist::map::{Probe, Signal, SignalKind, WriteKind};

pub const RULE: Definition = Definition {
    faults: Some(faults),
    environment: Some(environment),
    ..Definition::new("broken-handshake", DOC)
};

const DOC: &str = "\
An output of a valid/ready interface drops or changes a beat that was not taken.

The run keeps the protocol on every input interface, sends no response, and leaves all other inputs at rest, so a flush or a
change of mode is never the cause. Ports belong together by their names: `out_valid`, `out_ready` and `out_*`, or AXI's `m_tvalid`, `m_tready` and `m_t*`.

```verilog
if (!out_valid || out_ready) out_valid <= more;
out_last <= beat == 3;                     // moves while the beat waits
```

```verilog
if (!out_valid || out_ready) out_last <= beat == 3;
```

It is `information`, as not every pair of such ports promises to wait.
";

const BITS_PER_GOAL: usize = 16;

fn faults(context: &Context) -> Vec<Fault> {
    let streams = streams::of(context);
    let mut faults = Vec::new();
    for stream in streams.iter().filter(|stream| stream.valid.is_output) {
        let moving = std::iter::once(stream.valid).chain(stream.payload.iter().copied());
        let mut parts: Vec<&Signal> = moving
            .filter(|port| {
                port.bits
                    .iter()
                    .any(|&bit| context.simulation.constant(bit).is_none())
            })
            .collect();
        // Of a payload, only the first part that moves is shown, and a flag says more than data.
        parts.sort_by_key(|port| port.bits.len());
        let Stream { valid, ready, .. } = stream;
        for (port, bits) in parts.into_iter().flat_map(slices) {
            let verb = if std::ptr::eq(port, *valid) {
                "falls"
            } else {
                "changes"
            };
            faults.push(Fault {
                goal: Formula::All(vec![
                    Formula::Before(Box::new(stalls(stream))),
                    Formula::changed(bits),
                ]),
                severity: Severity::Information,
                message: format!(
                    "`{}` {verb} while `{}` waits for `{}`",
                    port.name, valid.name, ready.name
                ),
                property: format!(
                    "!$past({} && !{}) || $stable({})",
                    valid.name, ready.name, port.name
                ),
                places: places(context, port, &streams),
                signals: if std::ptr::eq(port, *valid) {
                    vec![valid.name.clone()]
                } else {
                    vec![port.name.clone(), valid.name.clone()]
                },
            });
        }
    }
    faults
}

/// The effort to show that a word stands still grows with the square of its width.
fn slices(port: &Signal) -> impl Iterator<Item = (&Signal, &[Probe])> {
    port.bits
        .chunks(BITS_PER_GOAL)
        .map(move |bits| (port, bits))
}

/// That a beat is offered and not taken.
fn stalls(stream: &Stream) -> Formula {
    Formula::All(vec![
        Formula::Bit(stream.valid.bits[0], true),
        Formula::Bit(stream.ready.bits[0], false),
    ])
}

fn environment(context: &Context) -> Environment {
    let streams = streams::of(context);
    let mut environment = Environment::default();
    let inputs = context
        .own_signals()
        .filter(|(_, port)| port.kind == SignalKind::Input);
    for (id, port) in inputs {
        let is_it = |other: &Signal| std::ptr::eq(other, port);
        let offers_it = |stream: &&Stream| {
            is_it(stream.valid) || stream.payload.iter().any(|other| is_it(other))
        };
        let mut resets = context.model.resets.iter();
        let mut clocks = context.map.storage.clocks.iter();
        let is_free = clocks.any(|clock| clock.name == port.name)
            || streams.iter().any(|stream| is_it(stream.ready));
        let mut rests_at = |value| environment.at_rest.push((port.bits[0], value));
        if let Some(reset) = resets.find(|reset| reset.signal == id.0) {
            rests_at(!reset.is_active_high);
        } else if let Some(stream) = streams.iter().find(offers_it) {
            if stream.is_response && is_it(stream.valid) {
                rests_at(false);
            } else {
                environment.held.push((port.bits.clone(), stalls(stream)));
            }
        } else if !is_free && port.bits.len() == 1 {
            rests_at(streams::is_active_low(port));
        } else if !is_free {
            environment.held.push((port.bits.clone(), Formula::ALWAYS));
        }
    }
    environment
}

/// An assignment in a branch is the register's own, and any other belongs to a wire that feeds it.
fn last_update(register: &Signal) -> &Location {
    let mut writes = register.writes.iter().rev();
    let update = writes
        .find(|write| write.branch.is_some() && !matches!(write.kind, WriteKind::Constant(_)));
    update.map_or(register.main_assignment(), |write| &write.location)
}

/// Where the port's register is written, and what lets new beats in.
fn places(context: &Context, port: &Signal, streams: &[Stream]) -> Vec<Related> {
    let shows_it = |signal: &&Signal| {
        signal.is_own
            && signal.kind == SignalKind::Register
            && signal.declared_as.is_some_and(|name| {
                port.declared_as
                    .is_some_and(|port| context.map.names[port].sources.contains(&name))
            })
    };
    let is_only_a_copy = port.kind != SignalKind::Register || port.writes.len() <= 1;
    let behind = context.map.signals.iter().find(shows_it);
    let register = if is_only_a_copy {
        behind.unwrap_or(port)
    } else {
        port
    };
    let mut places = vec![related(
        last_update(register),
        "this does not wait for the beat to be taken",
    )];
    let inlets = streams.iter().filter(|stream| stream.ready.is_output);
    places.extend(inlets.take(1).map(|stream| {
        related(
            stream.ready.main_assignment(),
            format!("`{}` lets the next beat in", stream.ready.name),
        )
    }));
    places.push(related(&port.declaration, "declared here"));
    places
}
