//! Sums and products that may wrap before a shift brings their top bits down, as in `(a + b) >> 1`.

use super::branches::BranchTable;
use super::sized::SizedAssignment;
use crate::engine::aig::{Aig, Edge};
use crate::netlist::lower::{Lowering, Result, words};
use crate::netlist::map::EarlyWrap;
use crate::verilog::syntax::{Binary, Expr, ExprKind, INTEGER_WIDTH, Surroundings};
use crate::yosys::rtlil::Cell;

impl Lowering<'_> {
    pub(super) fn add_early_wraps(&mut self, branches: &BranchTable) -> Result<()> {
        for sized in SizedAssignment::all(self.module_source()) {
            // Numbers are often kept in whole integers, far from their limits.
            if sized.width < INTEGER_WIDTH
                && let Some(shifted) = sized.parts().find_map(|it| shifted_down(&sized, it))
            {
                self.add_early_wrap(&sized, shifted, branches)?;
            }
        }
        Ok(())
    }

    fn add_early_wrap(
        &mut self,
        sized: &SizedAssignment,
        shifted: &Expr,
        branches: &BranchTable,
    ) -> Result<()> {
        let source = self.module_source();
        let assignment = sized.assignment;
        let mut alternatives = assignment.alternatives.iter();
        let holder = alternatives.find(|(value, _)| value.extent.contains(&shifted.extent.start));
        let surroundings = Surroundings {
            arm: holder.and_then(|it| it.1),
            ..assignment.surroundings
        };
        let own_cells = self.flat.cells.iter().filter(|it| it.0 == 0).map(|it| it.1);
        let cell = own_cells
            .filter(|cell| matches!(cell.kind.as_str(), "$add" | "$mul"))
            .find(|cell| source.is_made_of(&cell.attributes, shifted));
        let (Some(cell), Some(branch)) = (cell, branches.exactly(source, &self.map, surroundings))
        else {
            return Ok(());
        };
        let overflows = self.overflow_of(cell, sized.width)?;
        let overflows = self.probe_all(&[overflows])[0];
        self.map.hazards.early_wraps.push(EarlyWrap {
            location: source.locate(&shifted.extent),
            text: source.quote(&shifted.extent),
            width: sized.width,
            signals: sized.signals(),
            overflows,
            branch,
        });
        Ok(())
    }

    fn overflow_of(&mut self, cell: &Cell, width: usize) -> Result<Edge> {
        let is_signed = cell.parameters.flag("A_SIGNED") && cell.parameters.flag("B_SIGNED");
        let a = words::resized(&self.bits(cell.port("A"))?, width, is_signed);
        let b = words::resized(&self.bits(cell.port("B"))?, width, is_signed);
        Ok(if cell.kind == "$add" {
            sum_overflows(&mut self.aig, &a, &b, is_signed)
        } else {
            product_surely_overflows(&mut self.aig, &a, &b, is_signed)
        })
    }
}

/// The sum or the product in `part`, if that shifts it so that the target would get bits which it lacks.
fn shifted_down<'e>(sized: &SizedAssignment, part: &'e Expr) -> Option<&'e Expr> {
    let ExprKind::Binary(Binary::ShiftRight, operands) = &part.kind else {
        return None;
    };
    let [value, amount] = &**operands;
    let can_overflow = match &value.kind {
        // With a constant, as in rounding, only the last few values would.
        ExprKind::Binary(Binary::Add, terms) => {
            !terms.iter().any(|it| sized.source.is_constant(it))
        }
        ExprKind::Binary(Binary::Multiply, _) => true,
        _ => false,
    };
    let amount = usize::try_from(sized.source.constants.value(amount)?).ok()?;
    let wants_more = amount < sized.width && amount + sized.target_width > sized.width;
    (can_overflow && wants_more).then_some(value)
}

fn sum_overflows(aig: &mut Aig, a: &[Edge], b: &[Edge], is_signed: bool) -> Edge {
    let width = a.len();
    let [a, b] = [a, b].map(|it| words::resized(it, width + 1, is_signed));
    let sum = words::add(aig, &a, &b, Edge::FALSE);
    aig.xor(sum[width], words::sign(&sum[..width], is_signed))
}

/// It goes by the highest bit of each factor, which spares a multiplier and misses only narrow escapes.
fn product_surely_overflows(aig: &mut Aig, a: &[Edge], b: &[Edge], is_signed: bool) -> Edge {
    let width = a.len() - usize::from(is_signed);
    let [a, b] = [a, b].map(|word| {
        let sign = words::sign(word, is_signed);
        Vec::from_iter(word[..width].iter().map(|&bit| aig.xor(bit, sign)))
    });
    let mut b_is_large = Edge::FALSE;
    let mut overflows = Edge::FALSE;
    for place in 1..width {
        b_is_large = aig.or(b_is_large, b[width - place]);
        let both = aig.and(a[place], b_is_large);
        overflows = aig.or(overflows, both);
    }
    overflows
}

#[cfg(test)]
mod tests {
    use super::*;

    const WIDTH: usize = 5;

    #[test]
    fn overflows_agree_with_arithmetic() {
        for (is_signed, range) in [(false, 0..32), (true, -16..16)] {
            for (a, b) in range
                .clone()
                .flat_map(|a| range.clone().map(move |b| (a, b)))
            {
                let aig = &mut Aig::default();
                let [x, y] = [a, b].map(|it| words::constant(it, WIDTH));
                let of_sum = sum_overflows(aig, &x, &y, is_signed);
                assert_eq!(
                    of_sum,
                    Edge::constant(!range.contains(&(a + b))),
                    "{a} + {b}"
                );
                if product_surely_overflows(aig, &x, &y, is_signed) == Edge::TRUE {
                    assert!(!range.contains(&(a * b)), "{a} * {b}");
                } else {
                    assert!((a * b).abs() <= 2 * range.end, "{a} * {b}");
                }
            }
        }
    }
}
