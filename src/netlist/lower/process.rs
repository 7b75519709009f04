//! Turns a process into drivers: a list of guarded writes for each bit, and storage for its updates.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::flat::{Arm, Driver, Flat, Flop, Instance, Level, Source, Write};
use crate::yosys::rtlil::{Assignment, Bit, Case, Process, Trigger};

type Writes = BTreeMap<u32, Vec<Write>>;

impl<'d> Flat<'d> {
    pub fn add_process(&mut self, index: usize, process: &'d Process) {
        let instance = self.instances[index].clone();
        let mut writes = Writes::new();
        self.add_case(index, &process.body, None, &mut writes);

        let mut edges = Vec::new();
        let mut resets = Vec::new();
        for sync in &process.syncs {
            match sync.trigger {
                Trigger::Edge(bit, rising) => edges.push((instance.global(bit), rising)),
                Trigger::Level(bit, active) => resets.push((instance.global(bit), active)),
                Trigger::AnyTime | Trigger::Always | Trigger::Init => {}
            }
        }
        if edges.len() > 1 {
            let place = instance.text.place(&process.attributes);
            self.notes.insert(format!(
                "the block at {}:{} has no one clock: each bit that it stores may change at any moment",
                place.file, place.line
            ));
        }
        let clock = match edges[..] {
            [only] => Some(only),
            _ => None,
        };
        self.add_updates(&instance, process, clock, &mut writes);
        self.add_memory_writes(index, process, clock, &resets);
        for (target, writes) in writes {
            self.drive(Bit::Wire(target), Driver::Process(writes));
        }
    }

    fn add_updates(
        &mut self,
        instance: &Instance,
        process: &Process,
        clock: Option<Level>,
        writes: &mut Writes,
    ) {
        let mut flops: BTreeMap<u32, Flop> = BTreeMap::new();
        for sync in &process.syncs {
            for (target, value) in bit_pairs(instance, &sync.updates) {
                let holding = || Flop {
                    clock,
                    data: Bit::Wire(target),
                    overrides: Vec::new(),
                    loads: Vec::new(),
                };
                match sync.trigger {
                    Trigger::Init => self.initial_values.entry(target).or_default().push(value),
                    Trigger::Always => self.add_unclocked(target, value, writes),
                    Trigger::Edge(..) | Trigger::AnyTime => {
                        flops.entry(target).or_insert_with(holding).data = value;
                    }
                    Trigger::Level(bit, active) => {
                        let flop = flops.entry(target).or_insert_with(holding);
                        flop.loads.push(((instance.global(bit), active), value));
                    }
                }
            }
        }
        for (target, mut flop) in flops {
            flop.simplify_holds(Bit::Wire(target));
            self.drive(Bit::Wire(target), Driver::Flop(Box::new(flop)));
        }
    }

    fn add_case(
        &mut self,
        instance: usize,
        case: &'d Case,
        arm: Option<usize>,
        writes: &mut Writes,
    ) {
        for assignment in &case.assignments {
            let scope = &self.instances[instance];
            for (&target, source) in assignment
                .target
                .iter()
                .zip(self.sources(&scope.globals(&assignment.value)))
            {
                if let Bit::Wire(target) = scope.global(target) {
                    let list = writes.entry(target).or_default();
                    if arm.is_none() {
                        list.clear();
                    }
                    list.push(Write { arm, source });
                }
            }
        }
        for switch in &case.switches {
            let are_exclusive = switch.exclusive_cases();
            let mut previous = None;
            for (index, inner) in switch.cases.iter().enumerate() {
                let id = self.arms.len();
                self.arms.push(Arm {
                    instance,
                    switch,
                    index,
                    parent: arm,
                    previous: previous.replace(id),
                    is_exclusive: are_exclusive[index],
                });
                self.add_case(instance, inner, Some(id), writes);
            }
        }
    }

    /// Where a path through the process leaves `target` as it was, the process is a latch.
    fn add_unclocked(&mut self, target: u32, value: Bit, writes: &mut Writes) {
        let mut is_latch = false;
        let mut pending = vec![value];
        let mut seen = FxHashSet::default();
        while let Some(bit) = pending.pop() {
            let Bit::Wire(temporary) = bit else { continue };
            if !seen.insert(temporary) {
                continue;
            }
            for write in writes.get_mut(&temporary).into_iter().flatten() {
                match write.source {
                    Source::Bit(from)
                        if from == Bit::Wire(target) && self.is_promised_full(write.arm) =>
                    {
                        write.source = Source::Bit(Bit::Unknown);
                    }
                    Source::Bit(from) if from == Bit::Wire(target) => {
                        write.source = Source::Held(target);
                        is_latch = true;
                    }
                    Source::Bit(from) => pending.push(from),
                    _ => {}
                }
            }
        }
        let driver = if value == Bit::Wire(target) {
            Driver::InferredLatch(Source::Held(target))
        } else if is_latch {
            Driver::InferredLatch(Source::Bit(value))
        } else {
            Driver::Copy(Source::Bit(value))
        };
        self.drive(Bit::Wire(target), driver);
    }

    /// `read_slang` gives a combinational variable its own value as the default, and makes a latch
    /// cell instead if any path can keep it. So no path does, or a `unique` promises that none does.
    pub fn release_own_defaults(&mut self, instance: &Instance<'d>) {
        for (target, value) in bit_pairs(instance, &instance.module.connections) {
            let mut pending = vec![value];
            let mut seen = FxHashSet::default();
            while let Some(bit) = pending.pop() {
                let Bit::Wire(temporary) = bit else { continue };
                let Driver::Process(writes) = &mut self.drivers[temporary as usize] else {
                    continue;
                };
                if !seen.insert(temporary) {
                    continue;
                }
                for write in writes {
                    match write.source {
                        Source::Bit(Bit::Wire(from)) if from == target => {
                            write.source = Source::Bit(Bit::Unknown)
                        }
                        Source::Bit(from) => pending.push(from),
                        _ => {}
                    }
                }
            }
        }
    }

    /// Under `full_case` or `unique`, a simulator holds the value and synthesis picks any.
    fn is_promised_full(&self, arm: Option<usize>) -> bool {
        arm.map(|arm| &self.arms[arm]).is_some_and(|arm| {
            arm.switch.attributes.flag("full_case")
                && arm.switch.cases[arm.index].patterns.is_empty()
        })
    }
}

/// Each assigned bit with its value, in the numbering of the flat design.
fn bit_pairs<'a>(
    instance: &'a Instance,
    assignments: &'a [Assignment],
) -> impl Iterator<Item = (u32, Bit)> + 'a {
    assignments
        .iter()
        .flat_map(|assignment| assignment.target.iter().zip(&assignment.value))
        .filter_map(|(&target, &value)| match instance.global(target) {
            Bit::Wire(target) => Some((target, instance.global(value))),
            _ => None,
        })
}
