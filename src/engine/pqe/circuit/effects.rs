//! What flipping each input does to the outputs at one point, and a linear inverse of that.

use rustc_hash::FxHashMap;

/// For each input, the outputs that flip with it, in order. `None` if the flip breaks a constraint.
pub type Effects = Vec<Option<Vec<usize>>>;

/// Flipping all of `inputs` is expected to flip just `outputs`, of which no other row has `pivot`.
pub struct Row {
    pub pivot: usize,
    outputs: Vec<usize>,
    pub inputs: Vec<usize>,
}

/// Gauss-Jordan elimination over GF(2), on the inputs that `is_used` picks by position and effect.
/// Those that flip few outputs go first, as they are likeliest to be data.
pub fn eliminate(effects: &Effects, is_used: impl Fn(usize, &[usize]) -> bool) -> Vec<Row> {
    let allowed = effects
        .iter()
        .enumerate()
        .filter_map(|(input, outputs)| Some((input, outputs.as_ref()?)));
    let mut used: Vec<_> = allowed
        .filter(|&(input, outputs)| !outputs.is_empty() && is_used(input, outputs))
        .collect();
    used.sort_by_key(|(_, outputs)| outputs.len());
    let mut rows: Vec<Row> = Vec::new();
    // Each output that a row has or had, with the row whose pivot it is.
    let mut touched: FxHashMap<usize, Option<usize>> = FxHashMap::default();
    for (input, outputs) in used {
        let mut new = Row {
            pivot: 0,
            outputs: outputs.clone(),
            inputs: vec![input],
        };
        for &row in outputs
            .iter()
            .filter_map(|output| touched.get(output))
            .flatten()
        {
            new.clear_pivot_of(&rows[row]);
        }
        if let Some(&pivot) = new.outputs.first() {
            new.pivot = pivot;
            if touched.insert(pivot, Some(rows.len())).is_some() {
                rows.iter_mut().for_each(|row| row.clear_pivot_of(&new));
            }
            for &output in &new.outputs {
                touched.entry(output).or_default();
            }
            rows.push(new);
        }
    }
    rows
}

impl Row {
    fn clear_pivot_of(&mut self, other: &Row) {
        if self.outputs.binary_search(&other.pivot).is_ok() {
            toggle(&mut self.outputs, &other.outputs);
            toggle(&mut self.inputs, &other.inputs);
        }
    }
}

/// The symmetric difference of two sorted sets.
fn toggle(set: &mut Vec<usize>, members: &[usize]) {
    for &member in members {
        match set.binary_search(&member) {
            Ok(place) => drop(set.remove(place)),
            Err(place) => set.insert(place, member),
        }
    }
}
