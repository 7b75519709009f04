//! Which other sets of parameters are worth elaborating, for a list of suspicions.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::netlist::map::{NameId, Parameter, ParameterRole, SourceMap};

/// A register is this far from the variable that holds its next value, by way of one more.
const SWITCH_DISTANCE: usize = 2;
/// More than a guess for one of several parameters gets, and less than all options together.
const SWITCH_VOTE: f64 = 0.6;

/// Parameters with their new values.
pub type Changes = Vec<(NameId, String)>;

/// For each name that has a say in a suspicion, how many signals lie between the two.
pub type Distances = BTreeMap<NameId, usize>;

pub fn distances(map: &SourceMap, start: &[NameId]) -> Distances {
    let mut distances = Distances::new();
    let mut pending: VecDeque<(NameId, usize)> = start.iter().map(|&name| (name, 0)).collect();
    while let Some((id, distance)) = pending.pop_front() {
        if distances.contains_key(&id) {
            continue;
        }
        distances.insert(id, distance);
        let name = &map.names[id];
        for &source in &name.sources {
            if name.is_signal {
                pending.push_back((source, distance + 1));
            } else {
                pending.push_front((source, distance));
            }
        }
    }
    distances
}

/// The parameters that can be varied, nearest first.
pub fn parameters<'m>(
    map: &'m SourceMap,
    distances: &Distances,
) -> Vec<(NameId, &'m Parameter, usize)> {
    let mut found = Vec::new();
    for (&id, &distance) in distances {
        if let Some(parameter) = &map.names[id].parameter
            && !parameter.alternatives.is_empty()
        {
            found.push((id, parameter, distance));
        }
    }
    found.sort_by_key(|&(id, _, distance)| (distance, id));
    found
}

pub fn is_opaque(map: &SourceMap, name: NameId) -> bool {
    map.names[name]
        .parameter
        .as_ref()
        .is_some_and(|it| it.is_opaque)
}

/// The nearest parameter that cannot be varied, unless one that can is nearer.
pub fn opaque_parameter(map: &SourceMap, distances: &Distances) -> Option<NameId> {
    let opaque = distances.iter().filter(|&(&id, _)| is_opaque(map, id));
    let (&id, &distance) = opaque.min_by_key(|&(_, distance)| distance)?;
    let is_nearest = parameters(map, distances)
        .first()
        .is_none_or(|other| distance <= other.2);
    is_nearest.then_some(id)
}

/// The likeliest first. One elaboration with every option on answers most suspicions at once.
pub fn ranked(map: &SourceMap, suspicions: &[&Distances]) -> Vec<Changes> {
    let mut votes: BTreeMap<Changes, f64> = BTreeMap::new();
    let mut everything: BTreeMap<NameId, &Parameter> = BTreeMap::new();
    for distances in suspicions {
        let near = parameters(map, distances);
        let Some(&(_, _, nearest)) = near.first() else {
            continue;
        };
        for &(id, parameter, distance) in &near {
            if !is_derived_size(map, id, parameter) {
                everything.insert(id, parameter);
            }
            let likelihood = if parameter.role == ParameterRole::Size {
                0.5
            } else {
                1.0
            };
            for (rank, value) in parameter.alternatives.iter().enumerate() {
                let weight = likelihood / ((1 + distance - nearest).pow(2) * (1 + rank)) as f64;
                *votes.entry(vec![(id, value.clone())]).or_default() += weight / near.len() as f64;
            }
        }
        for setting in near_switches(map, distances) {
            *votes.entry(vec![setting.clone()]).or_default() += SWITCH_VOTE;
        }
        let flags = near
            .iter()
            .filter(|(_, parameter, distance)| *distance == nearest && is_flag(parameter));
        *votes
            .entry(first_alternatives(
                flags.map(|&(id, parameter, _)| (id, parameter)),
            ))
            .or_default() += 0.5 / near.len() as f64;
    }
    let total = suspicions.len() as f64;
    let together = |roles: &[ParameterRole]| {
        let chosen = everything
            .iter()
            .filter(|(_, parameter)| roles.contains(&parameter.role));
        first_alternatives(chosen.map(|(&id, &parameter)| (id, parameter)))
    };
    for (roles, share) in [
        (&[ParameterRole::Off][..], 1.0),
        (&[ParameterRole::On], 0.2),
        (&[ParameterRole::Off, ParameterRole::Size], 0.15),
        (&[ParameterRole::Size], 0.1),
        (&[ParameterRole::Off, ParameterRole::On], 0.05),
    ] {
        *votes.entry(together(roles)).or_default() += share * total;
    }
    let mut ranked: Vec<(Changes, f64)> = votes
        .into_iter()
        .filter(|(changes, _)| !changes.is_empty())
        .collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked.into_iter().map(|(changes, _)| changes).collect()
}

/// A suspicion's nearest options, switched on together.
pub fn nearest_options(map: &SourceMap, distances: &Distances) -> Changes {
    let near = parameters(map, distances);
    let nearest = near
        .iter()
        .filter(|it| it.2 == near[0].2 && it.1.role == ParameterRole::Off);
    first_alternatives(nearest.map(|&(id, parameter, _)| (id, parameter)))
}

/// Such a size follows the others by itself, and with a value of its own it would no longer fit them.
fn is_derived_size(map: &SourceMap, id: NameId, parameter: &Parameter) -> bool {
    let is_settable = |source: &NameId| map.names[*source].parameter.is_some();
    parameter.role == ParameterRole::Size
        && !parameter.is_overridden
        && map.names[id].sources.iter().any(is_settable)
}

/// The settings that add a statement to the nearest signals that any setting adds one to.
fn near_switches<'m>(map: &'m SourceMap, distances: &Distances) -> BTreeSet<&'m (NameId, String)> {
    let at = |distance: usize| {
        let names = distances.iter().filter(|&(_, &it)| it == distance);
        BTreeSet::from_iter(names.flat_map(|(&id, _)| &map.names[id].switches))
    };
    let mut rings = (0..=SWITCH_DISTANCE).map(at);
    rings.find(|ring| !ring.is_empty()).unwrap_or_default()
}

pub fn is_flag(parameter: &Parameter) -> bool {
    matches!(parameter.role, ParameterRole::Off | ParameterRole::On)
}

fn first_alternatives<'p>(parameters: impl Iterator<Item = (NameId, &'p Parameter)>) -> Changes {
    let mut changes: Changes = parameters
        .map(|(id, parameter)| (id, parameter.alternatives[0].clone()))
        .collect();
    changes.sort();
    changes
}
