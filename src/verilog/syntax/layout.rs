//! Which bits of a signal each of its fields and elements is.

use std::ops::Range;
use std::sync::Arc;

use super::constant::Constants;
use super::expression::{Expr, ExprKind, Selection};
use super::{BaseType, Dimension, Field, SymbolId, SymbolKind, Type};

/// Types are defined by each other at most this deep.
const MAX_TYPE_DEPTH: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub width: usize,
    pub is_signed: bool,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Bits(Bounds),
    Array {
        bounds: Bounds,
        element: Arc<Layout>,
        is_packed: bool,
    },
    /// Highest first.
    Struct(Arc<[(String, Layout)]>),
}

/// A declared `[left:right]`. The element at `right` has the lowest bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub left: i64,
    pub right: i64,
}

impl Bounds {
    pub fn count(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    pub fn is_ascending(self) -> bool {
        self.left < self.right
    }

    /// How far an index is from `right`, if it is in range.
    pub fn position(self, index: i64) -> Option<usize> {
        let range = self.left.min(self.right)..=self.left.max(self.right);
        range
            .contains(&index)
            .then_some(index.abs_diff(self.right) as usize)
    }

    pub fn index(self, position: usize) -> i64 {
        if self.is_ascending() {
            self.right - position as i64
        } else {
            self.right + position as i64
        }
    }
}

impl Layout {
    pub fn vector(width: usize) -> Layout {
        Layout {
            width,
            is_signed: false,
            shape: Shape::Bits(Bounds {
                left: width as i64 - 1,
                right: 0,
            }),
        }
    }

    /// What an index selects from: the bounds, and the layout of one element.
    pub fn indexed(&self) -> (Bounds, Layout) {
        match &self.shape {
            Shape::Bits(bounds) => (*bounds, Layout::vector(1)),
            Shape::Array {
                bounds, element, ..
            } => (*bounds, (**element).clone()),
            Shape::Struct(_) => Layout::vector(self.width).indexed(),
        }
    }

    /// The fields of a struct with their bits, lowest first.
    pub fn fields(&self) -> Vec<(&str, Range<usize>, &Layout)> {
        let Shape::Struct(fields) = &self.shape else {
            return Vec::new();
        };
        let mut placed = Vec::new();
        let mut start = 0;
        for (name, layout) in fields.iter().rev() {
            placed.push((name.as_str(), start..start + layout.width, layout));
            start += layout.width;
        }
        placed
    }
}

impl Constants {
    /// `width` is what elaboration made of it, if that is known. It stands in for a type parameter.
    pub fn layout(&self, data_type: &Type, width: Option<usize>) -> Option<Layout> {
        self.nested(data_type, &[], width, 0)
    }

    pub fn layout_of_symbol(&self, id: SymbolId, width: Option<usize>) -> Option<Layout> {
        let symbol = &self.syntax.symbols[id];
        let is_untyped = matches!(symbol.data_type.base, BaseType::Implicit)
            && symbol.data_type.packed.is_empty();
        match symbol.kind {
            SymbolKind::Parameter { .. } if is_untyped => {
                Some(Layout::vector(self.of_symbol(id)?.width as usize))
            }
            SymbolKind::Type { is_settable: true } | SymbolKind::Genvar | SymbolKind::Routine => {
                None
            }
            _ => self.nested(&symbol.data_type, &symbol.unpacked, width, 0),
        }
    }

    /// The layout of a name with its selections.
    pub fn layout_of(&self, expression: &Expr) -> Option<Layout> {
        match &expression.kind {
            ExprKind::Name(name) => self.declared_layout(self.syntax.resolve(name)?),
            ExprKind::Select(base, selection) => {
                let outer = self.layout_of(base)?;
                match &**selection {
                    Selection::Index(_) => Some(outer.indexed().1),
                    Selection::Part { width, .. } => {
                        let count = usize::try_from(self.value(width)?).ok()?;
                        Some(Layout::vector(count.checked_mul(outer.indexed().1.width)?))
                    }
                    _ => Some(self.selected(&outer, selection)?.1),
                }
            }
            _ => None,
        }
    }

    /// The symbol and the bits that a name with constant selections stands for.
    pub fn reference(&self, expression: &Expr) -> Option<(SymbolId, Range<usize>)> {
        match &expression.kind {
            ExprKind::Name(name) => Some((
                self.syntax.resolve(name)?,
                0..self.layout_of(expression)?.width,
            )),
            ExprKind::Select(base, selection) => {
                let (symbol, outer) = self.reference(base)?;
                let (bits, _) = self.selected(&self.layout_of(base)?, selection)?;
                Some((symbol, outer.start + bits.start..outer.start + bits.end))
            }
            _ => None,
        }
    }

    pub(super) fn selected(
        &self,
        outer: &Layout,
        selection: &Selection,
    ) -> Option<(Range<usize>, Layout)> {
        let number = |expression: &Expr| i32::try_from(self.value(expression)?).ok().map(i64::from);
        let ends = match selection {
            Selection::Field(name) => {
                let (_, bits, layout) = outer.fields().into_iter().find(|field| field.0 == name)?;
                return Some((bits, layout.clone()));
            }
            Selection::Index(index) => [number(index)?; 2],
            Selection::Range { left, right } => [number(left)?, number(right)?],
            Selection::Part {
                base,
                width,
                is_upward,
            } => {
                let reach = number(width)? - 1;
                [
                    number(base)?,
                    number(base)? + if *is_upward { reach } else { -reach },
                ]
            }
        };
        let (bounds, element) = outer.indexed();
        let first = bounds.position(ends[0])?;
        let second = bounds.position(ends[1])?;
        let bits = first.min(second) * element.width..(first.max(second) + 1) * element.width;
        let layout = if matches!(selection, Selection::Index(_)) {
            element
        } else {
            Layout::vector(bits.len())
        };
        Some((bits, layout))
    }

    fn nested(
        &self,
        data_type: &Type,
        unpacked: &[Dimension],
        width: Option<usize>,
        depth: usize,
    ) -> Option<Layout> {
        let packed = data_type.packed.iter().map(|dimension| (dimension, true));
        let dimensions = unpacked
            .iter()
            .map(|dimension| (dimension, false))
            .chain(packed);
        let mut all_bounds = Vec::new();
        let mut inner_width = width;
        for (dimension, is_packed) in dimensions {
            let bounds = self.bounds(dimension)?;
            inner_width = inner_width.map(|width| width / bounds.count());
            all_bounds.push((bounds, is_packed));
        }
        let mut layout = self.base_layout(&data_type.base, inner_width, depth)?;
        if data_type.packed.is_empty() {
            layout.is_signed |= data_type.is_signed;
        }
        for (at, (bounds, is_packed)) in all_bounds.into_iter().enumerate().rev() {
            let width = layout.width.checked_mul(bounds.count())?;
            let shape = if is_packed && layout.width == 1 {
                Shape::Bits(bounds)
            } else {
                Shape::Array {
                    bounds,
                    element: Arc::new(layout),
                    is_packed,
                }
            };
            layout = Layout {
                width,
                is_signed: data_type.is_signed && at == unpacked.len(),
                shape,
            };
        }
        width
            .is_none_or(|width| width == layout.width)
            .then_some(layout)
    }

    fn bounds(&self, dimension: &Dimension) -> Option<Bounds> {
        let number = |expression: &Expr| i32::try_from(self.value(expression)?).ok().map(i64::from);
        let left = number(&dimension.left)?;
        match &dimension.right {
            Some(right) => Some(Bounds {
                left,
                right: number(right)?,
            }),
            None => (left > 0).then_some(Bounds {
                left: 0,
                right: left - 1,
            }),
        }
    }

    fn base_layout(&self, base: &BaseType, width: Option<usize>, depth: usize) -> Option<Layout> {
        if depth > MAX_TYPE_DEPTH {
            return None;
        }
        let written = match base {
            BaseType::Implicit | BaseType::Bit => return Some(Layout::vector(1)),
            BaseType::Integer(width) => return Some(Layout::vector(*width as usize)),
            BaseType::Named(name) => self.syntax.resolve(name).and_then(|id| {
                let named = &self.syntax.symbols[id];
                match named.kind {
                    // An instance may have set another type, so the default must at least be as wide.
                    SymbolKind::Type { is_settable: true } if width.is_none() => None,
                    _ => self.nested(&named.data_type, &named.unpacked, width, depth + 1),
                }
            }),
            BaseType::Struct(fields) => self.struct_layout(fields, depth),
            BaseType::Unknown => None,
        };
        written.or(width.map(Layout::vector))
    }

    fn struct_layout(&self, fields: &[Field], depth: usize) -> Option<Layout> {
        let mut placed = Vec::new();
        let mut width = 0usize;
        for field in fields {
            let layout = self.nested(&field.data_type, &field.unpacked, None, depth + 1)?;
            width = width.checked_add(layout.width)?;
            placed.push((field.name.clone(), layout));
        }
        Some(Layout {
            width,
            is_signed: false,
            shape: Shape::Struct(placed.into()),
        })
    }
}
