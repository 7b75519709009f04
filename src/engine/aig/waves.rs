//! The values of a bit over a very long time, stored so that what repeats takes no room.
//!
//! A wave is cut into an early and a late half, and each half likewise. Equal parts are one object, and a part
//! whose halves are equal is just that half. That is a binary decision diagram over the bits of the cycle's
//! number, so a bit of a counter takes a few dozen parts however slowly it moves.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::engine::sat::Budget;

const LEVELS: u8 = 40;
/// The length of every wave.
pub const CYCLES_OF_A_WAVE: u64 = 1 << LEVELS;

const TICKS_PER_NEW_RESULT: u64 = 4;

/// Twice the number of a part, plus 1 for its negation. Equal waves have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wave(u32);

impl Wave {
    pub const LOW: Wave = Wave(0);
    pub const HIGH: Wave = Wave(1);

    pub fn constant(value: bool) -> Wave {
        Wave(u32::from(value))
    }

    pub fn negate_if(self, negate: bool) -> Wave {
        Wave(self.0 ^ u32::from(negate))
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Wave {
    type Output = Wave;

    fn not(self) -> Wave {
        self.negate_if(true)
    }
}

/// It lasts for 2 to the power of `level` cycles, and then repeats. Its first value is 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    level: u8,
    halves: [Wave; 2],
}

/// The operations that make waves give `None` if the budget runs out.
pub struct Waves {
    parts: Vec<Part>,
    numbers: FxHashMap<Part, Wave>,
    conjunctions: FxHashMap<[Wave; 2], Wave>,
    latches: FxHashMap<(u8, [Wave; 2], bool), (Wave, bool)>,
}

impl Default for Waves {
    fn default() -> Waves {
        let constant = Part {
            level: 0,
            halves: [Wave::LOW; 2],
        };
        Waves {
            parts: vec![constant],
            numbers: FxHashMap::default(),
            conjunctions: FxHashMap::default(),
            latches: FxHashMap::default(),
        }
    }
}

impl Waves {
    pub fn value(&self, mut wave: Wave, cycle: u64) -> bool {
        while let level @ 1.. = self.level(wave) {
            wave = self.halves(wave, level)[(cycle >> (level - 1) & 1) as usize];
        }
        wave == Wave::HIGH
    }

    pub fn first_difference(&self, mut a: Wave, mut b: Wave) -> Option<u64> {
        if a == b {
            return None;
        }
        let mut cycle = 0;
        while let level @ 1.. = self.level(a).max(self.level(b)) {
            let [of_a, of_b] = [a, b].map(|wave| self.halves(wave, level));
            let half = usize::from(of_a[0] == of_b[0]);
            cycle += (half as u64) << (level - 1);
            (a, b) = (of_a[half], of_b[half]);
        }
        Some(cycle)
    }

    pub fn and(&mut self, a: Wave, b: Wave, budget: &Budget) -> Option<Wave> {
        let [a, b] = [a.min(b), a.max(b)];
        if a == Wave::LOW || a == !b {
            return Some(Wave::LOW);
        }
        if a == Wave::HIGH || a == b {
            return Some(b);
        }
        if let Some(&known) = self.conjunctions.get(&[a, b]) {
            return Some(known);
        }
        budget.pay(TICKS_PER_NEW_RESULT)?;
        let level = self.level(a).max(self.level(b));
        let [of_a, of_b] = [a, b].map(|wave| self.halves(wave, level));
        let early = self.and(of_a[0], of_b[0], budget)?;
        let late = self.and(of_a[1], of_b[1], budget)?;
        let result = self.join(level, early, late);
        self.conjunctions.insert([a, b], result);
        Some(result)
    }

    /// The wave of a latch. `next` has its next value for the cycles in which it is 0, and for those in which it is 1.
    pub fn latch(&mut self, next: [Wave; 2], start: bool, budget: &Budget) -> Option<Wave> {
        Some(self.latch_within(LEVELS, next, start, budget)?.0)
    }

    /// The same for a part of some level, and the value of the latch after it.
    fn latch_within(
        &mut self,
        level: u8,
        next: [Wave; 2],
        start: bool,
        budget: &Budget,
    ) -> Option<(Wave, bool)> {
        let stays = next[usize::from(start)] == Wave::constant(start);
        if stays || level == 0 {
            return Some((Wave::constant(start), start == stays));
        }
        // Mostly, the latch is back at its start after one or two periods of its next value, and so repeats too.
        let period = self.level(next[0]).max(self.level(next[1]));
        for lower in period..level.min(period + 2) {
            let result = self.latch_within(lower, next, start, budget)?;
            if result.1 == start {
                return Some(result);
            }
        }
        if let Some(&known) = self.latches.get(&(level, next, start)) {
            return Some(known);
        }
        budget.pay(TICKS_PER_NEW_RESULT)?;
        let halves = next.map(|wave| self.halves(wave, level));
        let (early, middle) =
            self.latch_within(level - 1, halves.map(|it| it[0]), start, budget)?;
        let (late, end) = self.latch_within(level - 1, halves.map(|it| it[1]), middle, budget)?;
        let result = (self.join(level, early, late), end);
        self.latches.insert((level, next, start), result);
        Some(result)
    }

    fn part(&self, wave: Wave) -> Part {
        self.parts[wave.0 as usize / 2]
    }

    fn level(&self, wave: Wave) -> u8 {
        self.part(wave).level
    }

    /// `level` is at least that of the wave.
    fn halves(&self, wave: Wave, level: u8) -> [Wave; 2] {
        let part = self.part(wave);
        if part.level == level {
            part.halves.map(|half| half.negate_if(wave.is_negated()))
        } else {
            [wave; 2]
        }
    }

    fn join(&mut self, level: u8, early: Wave, late: Wave) -> Wave {
        if early == late {
            return early;
        }
        let is_negated = early.is_negated();
        let halves = [early, late].map(|half| half.negate_if(is_negated));
        let part = Part { level, halves };
        let wave = self.numbers.entry(part).or_insert_with(|| {
            self.parts.push(part);
            Wave(2 * (self.parts.len() as u32 - 1))
        });
        wave.negate_if(is_negated)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::sat::Stop;

    const CYCLES: usize = 300;

    #[test]
    fn waves_agree_with_lists_of_their_values() {
        let budget = Budget::new(u64::MAX, &Stop::default());
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            let mut waves = Waves::default();
            let toggling = waves.latch([Wave::HIGH, Wave::LOW], false, &budget);
            let mut known = vec![
                (Wave::LOW, vec![false; CYCLES]),
                (
                    toggling.unwrap(),
                    (0..CYCLES).map(|it| it % 2 == 1).collect(),
                ),
            ];
            for _ in 0..30 {
                let [(a, of_a), (b, of_b)] = [(); 2].map(|()| {
                    let (wave, values) = rng.choice(&known).unwrap();
                    let negate = rng.bool();
                    let values = Vec::from_iter(values.iter().map(|&it| it != negate));
                    (wave.negate_if(negate), values)
                });
                let difference = waves.first_difference(a, b).map(|it| it as usize);
                assert_eq!(
                    difference.filter(|&cycle| cycle < CYCLES),
                    (0..CYCLES).find(|&cycle| of_a[cycle] != of_b[cycle]),
                );
                let mut values = Vec::new();
                let wave = if rng.bool() {
                    values.extend((0..CYCLES).map(|cycle| of_a[cycle] && of_b[cycle]));
                    waves.and(a, b, &budget).unwrap()
                } else {
                    values.push(rng.bool());
                    for cycle in 0..CYCLES - 1 {
                        values.push(if values[cycle] {
                            of_b[cycle]
                        } else {
                            of_a[cycle]
                        });
                    }
                    waves.latch([a, b], values[0], &budget).unwrap()
                };
                let found = (0..CYCLES).map(|cycle| waves.value(wave, cycle as u64));
                assert_eq!(Vec::from_iter(found), values, "seed {seed}");
                known.push((wave, values));
            }
        }
    }
}
