//! Reading of source text that is done early, in time that would otherwise be spent waiting.
//! Its results are remembered, and none depends on whether it has happened.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use super::stage::Stage;
use crate::project::Project;
use crate::verilog::syntax::Syntax;
use crate::yosys::program::Yosys;
use crate::yosys::reading::Reading;

/// Does side by side what a run would do one after the other: to read its units, and to load Yosys.
pub fn prepare(project: &Project, units: &[usize], yosys: &Yosys) {
    let read = |&id: &usize| drop(Reading::of(&project.nodes[id].unit));
    rayon::join(
        || units.par_iter().with_max_len(1).for_each(read),
        || yosys.load(),
    );
}

/// Does `run`. If a thread is idle meanwhile, it reads the syntax that the lowering of `checked` will want.
pub fn with_syntax_read<T: Send>(
    stage: &Stage,
    checked: &BTreeSet<usize>,
    run: impl FnOnce() -> T + Send,
) -> T {
    let has_ended = AtomicBool::new(false);
    let run = || {
        let result = run();
        has_ended.store(true, Ordering::Relaxed);
        result
    };
    let read = || {
        let mut units = Vec::from_iter(stage.units().filter(|(id, _)| checked.contains(id)));
        units.sort_by_key(|(_, extent)| Reverse(extent.len()));
        for (_, extent) in units {
            if has_ended.load(Ordering::Relaxed) {
                break;
            }
            Syntax::of_unit(&stage.sources, extent);
        }
    };
    rayon::join(run, read).0
}
