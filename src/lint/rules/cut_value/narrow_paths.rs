//! A signal or a child that is narrower than the buses at its two ends.

use crate::lint::Rule;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Stake, Suspicion, related};
use crate::netlist::map::{Bottleneck, NarrowChild};

pub fn of_bottleneck(net: &Bottleneck) -> Suspicion {
    let Bottleneck {
        name,
        driver,
        reader,
        ..
    } = net;
    let cause = match (&net.declaration, net.width) {
        (Some(declaration), Some(_)) => related(
            declaration,
            format!("`{name}` is too narrow for the buses at its ends"),
        ),
        (Some(declaration), None) => related(declaration, "it is declared with no range"),
        (None, _) => related(&driver.1, "it is not declared, so it has one bit"),
    };
    let (kept, width) = (net.width.unwrap_or(1), driver.0.min(reader.0));
    let message = only_some_get_through(kept, width, name);
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Output,
        signals: vec![name.clone()],
        known_cause: Some(cause.clone()),
        context: vec![
            related(&driver.1, format!("this gives it {} bits", driver.0)),
            related(&reader.1, format!("this takes {} from it", reader.0)),
        ],
        ..Suspicion::new(
            Rule::CutValue,
            Formula::NEVER,
            message,
            format!("$bits({name}) == {kept}"),
            cause,
        )
    }
}

pub fn of_narrow_child(child: &NarrowChild) -> Suspicion {
    let NarrowChild {
        instance,
        parameter,
        width,
        bus_width,
        ends: [input, output],
        ..
    } = child;
    let cause = related(
        &child.location,
        format!("`{parameter}` has its default value here"),
    );
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Output,
        signals: vec![child.port.clone()],
        known_cause: Some(cause.clone()),
        context: vec![
            related(input, format!("this gives it {bus_width} bits")),
            related(output, format!("this takes {bus_width} from it")),
        ],
        ..Suspicion::new(
            Rule::CutValue,
            Formula::NEVER,
            only_some_get_through(*width, *bus_width, instance),
            format!("$bits({}) == {width}", child.port),
            cause,
        )
    }
}

fn only_some_get_through(kept: usize, width: usize, name: &str) -> String {
    let get = if kept == 1 { "gets" } else { "get" };
    format!("only {kept} of {width} bits {get} through `{name}`")
}
