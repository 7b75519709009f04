//! The valid/ready interfaces among a module's ports. Only their names can tell.

use super::context::Context;
use crate::netlist::map::{Signal, SignalId, SignalKind};

pub struct Stream<'m> {
    pub valid: &'m Signal,
    pub ready: &'m Signal,
    pub payload: Vec<&'m Signal>,
    /// It may speak only after a request on another stream.
    pub is_response: bool,
}

/// A port's name in lower case, without a mark of its direction.
fn stem(port: &Signal) -> String {
    let name = port.name.to_lowercase();
    let unmarked = ["i_", "o_"].iter().find_map(|mark| name.strip_prefix(mark));
    let unmarked =
        unmarked.or_else(|| ["_i", "_o"].iter().find_map(|mark| name.strip_suffix(mark)));
    unmarked.unwrap_or(&name).to_owned()
}

pub fn is_active_low(port: &Signal) -> bool {
    ["_n", "_ni"].iter().any(|mark| stem(port).ends_with(mark))
}

fn is_response(prefix: &str) -> bool {
    let last_word = prefix.trim_end_matches('_').rsplit('_').next();
    matches!(last_word, Some("b" | "r")) || ["resp", "rsp"].iter().any(|word| prefix.contains(word))
}

/// Beside `bus_addr`, a port `bus_next_addr` belongs to another interface.
fn has_a_prefix_of_its_own(name: &str, prefix: &str, ports: &[(&Signal, String)]) -> bool {
    let rest = name.strip_prefix(prefix).unwrap_or_default();
    let Some((_, field)) = rest.split_once('_') else {
        return false;
    };
    let mut names = ports.iter().map(|(_, other)| other);
    names.any(|other| other.strip_prefix(prefix) == Some(field))
}

pub fn of<'m>(context: &Context<'m>) -> Vec<Stream<'m>> {
    // By its name, `s_axi_aresetn` would belong to the channel `s_axi_ar`.
    let is_reset = |id: SignalId| context.model.resets.iter().any(|it| it.signal == id.0);
    let ports: Vec<(&Signal, String)> = context
        .map
        .signals()
        .filter(|&(id, it)| (it.is_output || it.kind == SignalKind::Input) && !is_reset(id))
        .map(|(_, port)| (port, stem(port)))
        .collect();
    let mut prefixed = Vec::new();
    for (valid, name) in ports.iter().filter(|(port, _)| port.bits.len() == 1) {
        let Some(prefix) = name.strip_suffix("valid") else {
            continue;
        };
        let is_partner = |(port, name): &&(&Signal, String)| {
            port.is_output != valid.is_output
                && port.bits.len() == 1
                && name.strip_suffix("ready") == Some(prefix)
        };
        if let Some((ready, _)) = ports.iter().find(is_partner) {
            prefixed.push((
                prefix,
                Stream {
                    valid,
                    ready,
                    payload: Vec::new(),
                    is_response: is_response(prefix),
                },
            ));
        }
    }
    for (port, name) in &ports {
        let belongs = |(prefix, stream): &&mut (&str, Stream)| {
            let is_named_so = if prefix.is_empty() {
                name == "data"
            } else {
                name.starts_with(*prefix) || name == prefix.trim_end_matches('_')
            };
            is_named_so
                && !has_a_prefix_of_its_own(name, prefix, &ports)
                && port.is_output == stream.valid.is_output
                && !["clear", "clr", "flush"]
                    .iter()
                    .any(|word| name.ends_with(word))
                && !name.ends_with("valid")
                && !name.ends_with("ready")
        };
        if let Some((_, stream)) = prefixed
            .iter_mut()
            .filter(belongs)
            .max_by_key(|(prefix, _)| prefix.len())
        {
            stream.payload.push(port);
        }
    }
    prefixed.into_iter().map(|(_, stream)| stream).collect()
}
