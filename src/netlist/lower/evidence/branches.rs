//! The arms of the module's own `if`, `case` and `?:`, for the source map.

use rustc_hash::FxHashMap;

use super::describe::describe;
use crate::engine::aig::Edge;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{Branch, BranchId, Probe, SiteId, SourceMap};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    ArmId, AssignmentKind, Binary, ChoiceId, Expr, ExprKind, Surroundings, SymbolId, SymbolKind,
};

#[derive(Default)]
pub struct BranchTable {
    pub of_arm: FxHashMap<ArmId, BranchId>,
    /// For each case of a switch that has a branch: its position in the flat design, and its arm.
    pub cases: Vec<(usize, ArmId)>,
}

impl BranchTable {
    /// The branch, if any, that is taken just when a statement runs. `None` if no one branch says that.
    pub fn exactly(
        &self,
        source: &ModuleSource,
        map: &SourceMap,
        around: Surroundings,
    ) -> Option<Option<BranchId>> {
        if around.routine.is_some() || !source.is_live(around.arm) {
            return None;
        }
        let Some(arm) = source
            .syntax()
            .arms_around(around.arm)
            .find(|&arm| source.is_decided_at_run_time(arm))
        else {
            return Some(None);
        };
        let branch = *self.of_arm.get(&arm)?;
        (map.branches[branch].taken.len() == 1).then_some(Some(branch))
    }

    /// The innermost branch among this arm and those around it.
    pub fn around(&self, source: &ModuleSource, arm: Option<ArmId>) -> Option<BranchId> {
        source
            .syntax()
            .arms_around(arm)
            .find_map(|arm| self.of_arm.get(&arm).copied())
    }
}

/// One copy of an arm in the circuit.
struct Copy {
    taken: Edge,
    wanted: Edge,
    site: Option<SiteId>,
    earlier: Vec<SiteId>,
    is_exclusive: bool,
}

impl Lowering<'_> {
    pub(super) fn add_branches(&mut self) -> Result<BranchTable> {
        let mut table = BranchTable::default();
        self.add_statement_arms(&mut table)?;
        self.add_ternary_arms(&mut table)?;
        let mut ordinals = FxHashMap::default();
        for branch in &mut self.map.branches {
            let count = ordinals.entry(branch.location.clone()).or_insert(0);
            branch.ordinal = *count;
            *count += 1;
        }
        Ok(table)
    }

    fn add_statement_arms(&mut self, table: &mut BranchTable) -> Result<()> {
        let source = self.module_source();
        let mut wanted_of_case: FxHashMap<usize, Edge> = FxHashMap::default();
        for (id, case) in self
            .flat
            .arms
            .iter()
            .enumerate()
            .filter(|(_, case)| case.instance == 0)
        {
            let around = case
                .parent
                .and_then(|parent| wanted_of_case.get(&parent).copied())
                .unwrap_or(Edge::TRUE);
            wanted_of_case.insert(id, around);
            let Some(arm) = source
                .arm(case.switch, case.index)
                .filter(|&arm| is_branch(source, arm))
            else {
                continue;
            };
            let value = self.arm(id)?;
            let wanted = self.aig.and(around, value.matches);
            wanted_of_case.insert(id, wanted);
            let earlier = if source.syntax().arms[arm].is_fallback {
                self.sites_before(id)?
            } else {
                Vec::new()
            };
            self.add_copy(
                table,
                arm,
                Copy {
                    taken: value.taken,
                    wanted,
                    site: value.site,
                    earlier,
                    is_exclusive: case.is_exclusive,
                },
            );
            table.cases.push((id, arm));
        }
        Ok(())
    }

    fn sites_before(&mut self, mut case: usize) -> Result<Vec<SiteId>> {
        let mut sites = Vec::new();
        while let Some(previous) = self.flat.arms[case].previous {
            sites.extend(self.arm(previous)?.site);
            case = previous;
        }
        Ok(sites)
    }

    /// A multiplexer does not say which copy of its statement it is from, so it counts as reached
    /// whenever any copy is.
    fn add_ternary_arms(&mut self, table: &mut BranchTable) -> Result<()> {
        let source = self.module_source();
        let own = self
            .flat
            .cells
            .iter()
            .enumerate()
            .filter(|(_, (instance, cell))| *instance == 0 && cell.kind == "$mux");
        let mut muxes: Vec<(ChoiceId, usize)> = own
            .filter_map(|(id, (_, cell))| Some((source.ternary(&cell.attributes)?, id)))
            .collect();
        muxes.sort_unstable();
        for (choice, cell) in muxes {
            let choice = &source.syntax().choices[choice];
            if !choice.arms.iter().all(|&arm| is_branch(source, arm)) {
                continue;
            }
            let (reached, reach_wanted) = match table.around(source, choice.surroundings.arm) {
                Some(parent) => {
                    let Branch { taken, wanted, .. } = self.map.branches[parent].clone();
                    (self.any_probe(&taken), self.any_probe(&wanted))
                }
                None => (Edge::TRUE, Edge::TRUE),
            };
            let select = self
                .cell_word(cell)?
                .first()
                .copied()
                .unwrap_or(Edge::FALSE);
            let site = self.select_site(cell);
            let first = Copy {
                taken: self.aig.and(reached, select),
                wanted: self.aig.and(reach_wanted, select),
                site,
                earlier: Vec::new(),
                is_exclusive: true,
            };
            let second = Copy {
                taken: self.aig.and(reached, !select),
                wanted: reach_wanted,
                site: None,
                earlier: Vec::from_iter(site),
                is_exclusive: false,
            };
            for (&arm, copy) in choice.arms.iter().zip([first, second]) {
                self.add_copy(table, arm, copy);
            }
        }
        Ok(())
    }

    fn any_probe(&mut self, probes: &[Probe]) -> Edge {
        let edges: Vec<Edge> = probes
            .iter()
            .map(|probe| self.aig.outputs[probe.0 as usize])
            .collect();
        self.aig.any(edges)
    }

    fn add_copy(&mut self, table: &mut BranchTable, arm: ArmId, copy: Copy) {
        let source = self.module_source();
        if !table.of_arm.contains_key(&arm) {
            let choice = source.syntax().choice_of(arm);
            let parent = table.around(source, choice.surroundings.arm);
            let mut earlier = match parent {
                Some(parent) if choice.continues_chain => self.map.branches[parent].earlier.clone(),
                _ => Vec::new(),
            };
            earlier.extend(copy.earlier);
            table.of_arm.insert(arm, BranchId(self.map.branches.len()));
            self.map.branches.push(Branch {
                parent,
                site: copy.site,
                earlier,
                ..describe(source, arm, copy.is_exclusive)
            });
        }
        let taken = self.probe(copy.taken);
        let wanted = self.probe(copy.wanted);
        let branch = &mut self.map.branches[table.of_arm[&arm]];
        branch.taken.push(taken);
        branch.wanted.push(wanted);
    }
}

/// Whether the circuit shows every time that this arm is taken.
pub fn is_branch(source: &ModuleSource, arm: ArmId) -> bool {
    let syntax = source.syntax();
    let choice = syntax.choice_of(arm);
    let labels = choice.arms.iter().flat_map(|&arm| &syntax.arms[arm].labels);
    let is_foldable = |expression: &Expr| constness(source, expression, choice.surroundings);
    // A front end leaves no trace of a copy whose condition it could work out.
    let may_lack_copies = syntax.is_repeated(choice.surroundings)
        && match is_foldable(&choice.subject) {
            Constness::InSomeCopies => true,
            Constness::Always => labels
                .map(is_foldable)
                .any(|label| label == Constness::InSomeCopies),
            Constness::Never => false,
        };
    let runs = !choice.surroundings.is_initial && source.is_live(Some(arm));
    runs && source.is_decided_at_run_time(arm) && !may_lack_copies
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Constness {
    Always,
    InSomeCopies,
    Never,
}

fn constness(source: &ModuleSource, expression: &Expr, around: Surroundings) -> Constness {
    let operands: Vec<Constness> = expression
        .operands()
        .into_iter()
        .map(|operand| constness(source, operand, around))
        .collect();
    let is_decided_by_one = match &expression.kind {
        ExprKind::Name(name) => {
            return source
                .syntax()
                .resolve(name)
                .map_or(Constness::InSomeCopies, |symbol| {
                    symbol_constness(source, symbol, around)
                });
        }
        ExprKind::Binary(operator, _) => !matches!(
            operator,
            Binary::Equal | Binary::Unequal | Binary::Add | Binary::Subtract
        ),
        ExprKind::Ternary(_) | ExprKind::Call(..) => true,
        _ => false,
    };
    if operands.contains(&Constness::InSomeCopies)
        && (is_decided_by_one || !operands.contains(&Constness::Never))
    {
        Constness::InSomeCopies
    } else if operands.contains(&Constness::Never) {
        Constness::Never
    } else {
        Constness::Always
    }
}

fn symbol_constness(source: &ModuleSource, id: SymbolId, around: Surroundings) -> Constness {
    let syntax = source.syntax();
    let symbol = &syntax.symbols[id];
    let mut assignments = source
        .influences
        .assignments_to(id)
        .iter()
        .map(|&id| &syntax.assignments[id]);
    let is_temporary = assignments.any(|assignment| {
        let is_blocking =
            assignment.kind == AssignmentKind::Blocking || assignment.kind.is_loop_control();
        is_blocking && assignment.surroundings.process == around.process
    });
    match symbol.kind {
        SymbolKind::Genvar => Constness::InSomeCopies,
        SymbolKind::Signal(_) if is_temporary || symbol.surroundings.routine.is_some() => {
            Constness::InSomeCopies
        }
        SymbolKind::Signal(_) => Constness::Never,
        _ if syntax.is_repeated(symbol.surroundings) => Constness::InSomeCopies,
        _ => Constness::Always,
    }
}
