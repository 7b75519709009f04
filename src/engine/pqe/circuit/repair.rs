//! From one repaired input to a rule that repairs many.
//!
//! Any rule is sound, since its plug removes only the inputs on which it works. So several are
//! guessed, from the least change to the most, and simulation picks the one that works most often.

use super::effects::{Effects, eliminate};
use super::nearby::Neighbourhood;
use crate::engine::aig::{Aig, Edge, Node};

/// An input that flips more outputs than this is taken for control, and is fixed rather than computed.
const MOST_EFFECTS_OF_DATA: usize = 4;

/// Inputs without a setting keep their values.
pub type Repair = Vec<Setting>;

/// What a repair puts in place of an input: `value`, inverted once for each of `unless` that holds.
#[derive(Clone)]
pub struct Setting {
    pub input: usize,
    pub value: bool,
    /// Outputs, each with a value that the wanted vector may have.
    pub unless: Vec<(usize, bool)>,
    /// An input whose old value inverts it too.
    pub source: Option<usize>,
}

impl Setting {
    pub fn fixed(input: usize, value: bool) -> Setting {
        Setting {
            input,
            value,
            unless: Vec::new(),
            source: None,
        }
    }

    pub fn copied(input: usize, source: usize) -> Setting {
        Setting {
            source: Some(source),
            ..Setting::fixed(input, false)
        }
    }
}

/// Builds in `relaxed` what `repair` puts in place of each input.
pub fn images(repair: &Repair, relaxed: &mut Aig) -> Vec<Edge> {
    let mut images = relaxed.inputs().to_vec();
    for setting in repair {
        let source = setting
            .source
            .map_or(Edge::FALSE, |at| relaxed.inputs()[at]);
        images[setting.input] = source.negate_if(setting.value);
        for &(at, value) in &setting.unless {
            let holds = relaxed.outputs[at].equals(value);
            images[setting.input] = relaxed.xor(images[setting.input], holds);
        }
    }
    images
}

/// `repaired` gives `target`, which is one bit away from what `start` gives.
pub struct Example<'a> {
    pub start: &'a [bool],
    pub repaired: &'a [bool],
    pub target: &'a [bool],
}

impl Example<'_> {
    /// Fixes the inputs that changed, and no others.
    pub fn least(&self) -> Repair {
        self.setting(&self.changed(), &Effects::new())
    }

    /// Also sets the inputs whose part has changed; then those that reach no further than the change
    /// does; then all. Of these, the ones that carry data follow the wanted outputs. `before` are the effects at the start.
    pub fn wider(&self, aig: &Aig, before: &Effects, nearby: &mut Neighbourhood) -> [Repair; 3] {
        let after = nearby.effects(self.repaired);
        let has_new_part = |input: usize| {
            after[input] != before[input]
                && after[input]
                    .as_ref()
                    .is_none_or(|outputs| !outputs.is_empty())
        };
        let changed = self.changed();
        let private = private_inputs(aig, &changed);
        [changed, private, vec![true; after.len()]].map(|mut is_set| {
            is_set
                .iter_mut()
                .enumerate()
                .for_each(|(input, is_set)| *is_set |= has_new_part(input));
            self.setting(&is_set, &after)
        })
    }

    fn changed(&self) -> Vec<bool> {
        self.start
            .iter()
            .zip(self.repaired)
            .map(|(old, new)| old != new)
            .collect()
    }

    fn setting(&self, is_set: &[bool], effects: &Effects) -> Repair {
        let fixed = |(input, &value)| Setting::fixed(input, value);
        let mut repair: Repair = self.repaired.iter().enumerate().map(fixed).collect();
        for row in eliminate(effects, |input, outputs| {
            is_set[input] && outputs.len() <= MOST_EFFECTS_OF_DATA
        }) {
            row.inputs.iter().for_each(|&input| {
                repair[input]
                    .unless
                    .push((row.pivot, !self.target[row.pivot]))
            });
        }
        repair.retain(|setting| is_set[setting.input]);
        repair
    }
}

/// For each input, whether all the outputs and constraints that it reaches are reached by `changed` too.
fn private_inputs(aig: &Aig, changed: &[bool]) -> Vec<bool> {
    let mut is_reached = vec![false; aig.nodes().len()];
    for (at, &node) in aig.nodes().iter().enumerate() {
        is_reached[at] = match node {
            Node::Input(position) => changed[position as usize],
            Node::And(a, b) => is_reached[a.node()] || is_reached[b.node()],
            _ => false,
        };
    }
    let roots = aig.outputs.iter().chain(&aig.constraints).copied();
    let shared = aig.support(
        &roots
            .filter(|root| !is_reached[root.node()])
            .collect::<Vec<Edge>>(),
    );
    aig.inputs()
        .iter()
        .map(|input| shared.binary_search(input).is_err())
        .collect()
}
