//! A value is not lost if an arm is there to act on it, as a terminal moves its cursor for a line's end.

use crate::lint::Rule;
use crate::lint::blame::{Change, Group};
use crate::lint::context::Context;
use crate::lint::suspicion::Suspicion;
use crate::netlist::map::{Branch, BranchForm, SiteKind, Work};

/// Whether the group is a gap in data, and each test that causes it picks such an arm.
/// Among several commands, one may only clear something.
pub fn is_due_to_commands(context: &Context, group: &Group, suspicions: &[Suspicion]) -> bool {
    if suspicions[group.members[0]].rule != Rule::UnreachableValue {
        return false;
    }
    let map = context.map;
    let members = group.members.iter().map(|&member| &suspicions[member]);
    let words = Vec::from_iter(members.flat_map(|it| &it.signals));
    let mut has_a_command = false;
    for cause in &group.causes {
        let mut branches = map.branches.iter();
        let item = branches.find(|it| it.site == Some(cause.site) && is_for_a_value(it));
        let is_a_value = matches!(
            map.sites[cause.site].kind,
            SiteKind::Operator | SiteKind::Term | SiteKind::Boundary
        );
        // Another value, or an item that is taken for every value, would let anything in.
        match item {
            None if is_a_value => {}
            Some(_) if cause.change == Change::Force => {}
            Some(item) if acts(context, item, &words) => has_a_command = true,
            Some(item) if item.work.iter().any(|work| context.restores(work)) => {}
            _ => return false,
        }
    }
    has_a_command
}

fn is_for_a_value(arm: &Branch) -> bool {
    arm.form == BranchForm::CaseItem || arm.form == BranchForm::If && arm.reads.len() == 1
}

/// Whether it changes some other word, and not just as the arms do that store into `words`.
/// A flag does not count, as it may only say that nothing has come. Nor does going back to rest.
fn acts(context: &Context, item: &Branch, words: &[&String]) -> bool {
    let map = context.map;
    let register = |work: &Work| work.register.map(|it| &map.signals[it]);
    let stores = |work: &Work| {
        words.contains(&&work.target) || register(work).is_some_and(|it| words.contains(&&it.name))
    };
    let others = map.branches.iter().filter(|arm| arm.site != item.site);
    let storing = others.filter(|arm| arm.parent == item.parent && arm.work.iter().any(stores));
    let ordinary = Vec::from_iter(storing.flat_map(|arm| &arm.work).map(|it| &it.operation));
    item.work.iter().any(|work| {
        register(work).is_some_and(|it| it.bits.len() > 1)
            && !work.is_default
            && !stores(work)
            && !context.restores(work)
            && !ordinary.contains(&&work.operation)
    })
}
