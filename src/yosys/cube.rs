//! The values that a case label may match. Only the lowest 128 bits are told apart.

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Cube {
    pub fixed: u128,
    /// Those of the fixed bits that are 1.
    pub ones: u128,
}

impl Cube {
    pub fn meets(self, other: Cube) -> bool {
        (self.ones ^ other.ones) & self.fixed & other.fixed == 0
    }
}
