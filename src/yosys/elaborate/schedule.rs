//! The order of the work: each module is handed on as soon as its elaboration is there.
//!
//! Several threads start with the largest, which would otherwise be left running alone at the end.
//! With one thread, or when time is short, the smallest goes first, so that a time budget covers as
//! many modules as it can. A root that is slow in Yosys is given up, and has its full time when
//! nothing else is left. No result depends on this order.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rayon::Yield;

use super::attempt::Failure;
use super::collect::{self, Found};
use super::results::{ElaborateError, Elaborated};
use super::root::Roots;
use super::runner::Runner;
use crate::base::{Problem, timings};
use crate::engine::sat::Stop;
use crate::project::{Module, Node, Project, reach};
use crate::verilog::unit::UnitKind;
use crate::yosys::program::Yosys;

/// A smaller hierarchy is elaborated before a second run could help.
const SLOW_ROOT_BYTES: usize = 50_000;

const SHORT_TIME: Duration = Duration::from_secs(30);

type Elaboration = Result<Elaborated, Problem>;

/// One result for each of `modules`, which does not depend on the others asked for.
pub fn elaborate(
    project: &Project,
    modules: &[&Module],
    yosys: &Yosys,
    stop: &Stop,
) -> Result<Vec<Elaboration>, ElaborateError> {
    let results = Mutex::new(BTreeMap::new());
    elaborate_each(project, modules, yosys, stop, &|index, result| {
        lock(&results).insert(index, result);
    })?;
    let results = std::mem::take(&mut *lock(&results));
    Ok(results.into_values().collect())
}

/// Calls `on_result` with the position and the result of each of `modules`, from any thread, and
/// no more at once than there are threads. After an error, some have had no call.
pub fn elaborate_each(
    project: &Project,
    modules: &[&Module],
    yosys: &Yosys,
    stop: &Stop,
    on_result: &(dyn Fn(usize, Elaboration) + Sync),
) -> Result<(), ElaborateError> {
    let nodes = &project.nodes;
    let asked = modules.iter().map(|module| module.node);

    let mut runner = Runner::new(project, yosys, stop);
    runner.checked.extend(asked.clone());
    let work = Work {
        governing: reach(asked.clone(), |id| nodes[id].governors.iter().copied()),
        needed: reach(asked, |id| nodes[id].children.iter().flatten().copied()),
        roots: Roots::new(runner),
        queue: Mutex::new(Queue::new(&project.nodes, modules)),
        owns_the_threads: !yosys.expects_repeats,
        on_result,
    };
    rayon::scope(|scope| work.serve(scope));
    let error = lock(&work.queue).error.take();
    error.map_or(Ok(()), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Work<'a> {
    roots: Roots<'a>,
    queue: Mutex<Queue<'a>>,
    /// The modules that were asked for, and all that is below them.
    needed: BTreeSet<usize>,
    /// Those that were asked for, and those that set their parameters, at any height.
    governing: BTreeSet<usize>,
    /// An editor's passes share them, and a thread that looks for a subtask could end up in another pass.
    owns_the_threads: bool,
    on_result: &'a (dyn Fn(usize, Elaboration) + Sync),
}

impl Work<'_> {
    /// A worker never waits, as its thread is better used by the others' subtasks. It ends when it
    /// finds no task, and another starts new workers when it finds several.
    fn serve<'s>(&'s self, scope: &rayon::Scope<'s>) {
        loop {
            self.help_slow_roots();
            let mut queue = lock(&self.queue);
            let has_time = !self.roots.runner.stop.fires_within(SHORT_TIME);
            let takes_largest = has_time && rayon::current_num_threads() > 1;
            let Some((node, task)) = queue.next(takes_largest) else {
                queue.workers -= 1;
                return;
            };

            let idle_threads = rayon::current_num_threads().saturating_sub(queue.workers);
            let work = queue.tasks.len() + usize::from(queue.held_only_to_share().is_some());
            for _ in 0..work.min(idle_threads) {
                queue.workers += 1;
                scope.spawn(|scope| self.serve(scope));
            }
            drop(queue);
            match task {
                Task::Deliver(index, result) => (self.on_result)(index, result),
                Task::Elaborate { is_patient } => self.elaborate(node, is_patient),
            }
        }
    }

    /// The largest modules wait for a slow root, so its subtasks go before any task here.
    fn help_slow_roots(&self) {
        while self.owns_the_threads && lock(&self.queue).has_slow_root() {
            if rayon::yield_now() != Some(Yield::Executed) {
                break;
            }
        }
    }

    /// The modules below a root that no result needs.
    fn spare_below(&self, root: usize) -> Vec<usize> {
        let nodes = &self.roots.runner.project.nodes;
        let below = below(nodes, root);
        // A `defparam` can reach into any of them.
        if below.iter().any(|&id| nodes[id].unit.facts.has_defparam) {
            return Vec::new();
        }
        let is_spare = |id: &usize| {
            nodes[*id].unit.kind == UnitKind::Module
                && !self.needed.contains(id)
                && !self.governing.contains(id)
        };
        below.into_iter().filter(is_spare).collect()
    }

    fn elaborate(&self, root: usize, is_patient: bool) {
        let project = self.roots.runner.project;
        let result = timings::measure(&project.nodes[root].unit.name, "yosys", || {
            let built = if is_patient {
                self.roots.patiently(root)?
            } else if self.needed.contains(&root) {
                self.roots.quickly(root)?
            } else {
                self.roots.for_parameters(root, &self.spare_below(root))?
            };
            let is_wanted = |id| lock(&self.queue).waiting.contains(&id);
            Ok(collect::collect(project, &built, is_wanted))
        });
        lock(&self.queue).finish(root, result);
    }
}

enum Task {
    Elaborate {
        is_patient: bool,
    },
    /// With the position of the module among those asked for.
    Deliver(usize, Elaboration),
}

/// The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    is_postponed: bool,
    size: usize,
    node: usize,
    index: usize,
}

struct Queue<'a> {
    nodes: &'a [Node],
    /// For each module that was asked for, its positions among them.
    asked: BTreeMap<usize, Vec<usize>>,
    /// Those and their governors, until it is known whether they are roots.
    waiting: BTreeSet<usize>,
    /// The roots that are queued or running.
    elaborating: BTreeSet<usize>,
    parents: BTreeMap<usize, BTreeSet<usize>>,
    /// For each module, the bytes of its text and of all that is below it.
    sizes: BTreeMap<usize, usize>,
    /// Whether a module waits for its parents even if they set no parameter, to save its own run.
    shares_runs: bool,
    found: BTreeMap<usize, Vec<Found>>,
    tasks: BTreeMap<Turn, Task>,
    workers: usize,
    error: Option<ElaborateError>,
}

impl<'a> Queue<'a> {
    fn new(nodes: &'a [Node], modules: &[&Module]) -> Queue<'a> {
        let mut asked: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, module) in modules.iter().enumerate() {
            asked.entry(module.node).or_default().push(index);
        }
        let waiting = reach(asked.keys().copied(), |id| {
            nodes[id].governors.iter().copied()
        });
        let mut parents: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        let mut sizes = BTreeMap::new();
        for &id in &waiting {
            for &child in nodes[id]
                .children
                .iter()
                .flatten()
                .filter(|&&child| child != id)
            {
                parents.entry(child).or_default().insert(id);
            }
            let texts = below(nodes, id)
                .into_iter()
                .map(|id| nodes[id].unit.listing.text());
            sizes.insert(id, texts.map(str::len).sum());
        }
        let mut queue = Queue {
            nodes,
            asked,
            waiting,
            elaborating: BTreeSet::new(),
            parents,
            sizes,
            shares_runs: true,
            found: BTreeMap::new(),
            tasks: BTreeMap::new(),
            workers: 1,
            error: None,
        };
        queue.release(Vec::from_iter(queue.waiting.clone()));
        queue
    }

    fn next(&mut self, takes_largest: bool) -> Option<(usize, Task)> {
        // If nothing can release the modules that are left, they instantiate each other.
        while self.tasks.is_empty() && self.elaborating.is_empty() && self.error.is_none() {
            let first = *self.waiting.first()?;
            let next = self.start(first);
            self.release(next);
        }
        if self.tasks.is_empty()
            && let Some(id) = self.held_only_to_share()
        {
            let next = self.start(id);
            self.release(next);
        }
        let mut turn = *self.tasks.keys().next()?;
        if takes_largest {
            // Until the roots are elaborated, the largest modules are not even known.
            let urgency = |(turn, task): &(&Turn, &Task)| {
                (
                    !turn.is_postponed,
                    matches!(task, Task::Elaborate { .. }),
                    self.sizes[&turn.node],
                )
            };
            turn = *self.tasks.iter().max_by_key(urgency)?.0;
        }
        Some((turn.node, self.tasks.remove(&turn)?))
    }

    fn has_slow_root(&self) -> bool {
        let is_slow = |root: &usize| self.sizes[root] >= SLOW_ROOT_BYTES;
        self.elaborating.iter().any(is_slow)
    }

    /// The smallest module that waits for a slow parent only to save a run. An idle thread has time for that run.
    fn held_only_to_share(&self) -> Option<usize> {
        if self.error.is_some() || !self.has_slow_root() {
            return None;
        }
        let is_free = |id: &&usize| self.asked.contains_key(id) && !self.awaits_parameters(**id);
        let free = self.waiting.iter().filter(is_free).copied();
        free.min_by_key(|id| self.sizes[id])
    }

    fn is_open(&self, id: usize) -> bool {
        self.waiting.contains(&id) || self.elaborating.contains(&id)
    }

    fn awaits_parameters(&self, id: usize) -> bool {
        let mut governors = self.nodes[id].governors.iter();
        governors.any(|&governor| self.is_open(governor))
    }

    /// Starts those of these modules that no parent can still yield.
    fn release(&mut self, mut candidates: Vec<usize>) {
        while let Some(id) = candidates.pop() {
            let is_open = |&id: &usize| self.is_open(id);
            let parents = self.parents.get(&id);
            let is_held = self.awaits_parameters(id)
                || self.shares_runs && parents.is_some_and(|parents| parents.iter().any(is_open));
            if self.waiting.contains(&id) && !is_held {
                candidates.extend(self.start(id));
            }
        }
    }

    /// Returns the modules that this may release.
    fn start(&mut self, id: usize) -> Vec<usize> {
        self.waiting.remove(&id);
        if let Some(found) = self.found.remove(&id) {
            return self.settle(id, Ok(collect::merge(found)));
        }
        self.elaborating.insert(id);
        // It is as urgent as the smallest module that may be waiting for it.
        let held = below(self.nodes, id).into_iter();
        let size = held.filter_map(|id| self.sizes.get(&id)).min().copied();
        self.push(id, size.unwrap_or(0), Task::Elaborate { is_patient: false });
        Vec::new()
    }

    fn settle(&mut self, id: usize, result: Elaboration) -> Vec<usize> {
        for index in self.asked.remove(&id).unwrap_or_default() {
            self.push(id, self.sizes[&id], Task::Deliver(index, result.clone()));
        }
        self.nodes[id].children.iter().flatten().copied().collect()
    }

    fn push(&mut self, node: usize, size: usize, task: Task) {
        let turn = Turn {
            is_postponed: matches!(task, Task::Elaborate { is_patient: true }),
            size,
            node,
            index: match task {
                Task::Deliver(index, _) => index,
                Task::Elaborate { .. } => 0,
            },
        };
        if self.error.is_none() {
            self.tasks.insert(turn, task);
        }
    }

    fn finish(&mut self, root: usize, result: Result<Vec<Found>, Failure>) {
        let result = match result {
            Ok(found) => {
                for found in found {
                    self.found.entry(found.node).or_default().push(found);
                }
                Ok(collect::merge(self.found.remove(&root).unwrap_or_default()))
            }
            Err(Failure::Fault(problem)) => Err(problem),
            Err(Failure::OverLimit(_)) => {
                self.push(
                    root,
                    self.sizes[&root],
                    Task::Elaborate { is_patient: true },
                );
                self.shares_runs = false;
                return self.release(Vec::from_iter(self.waiting.clone()));
            }
            Err(Failure::Fatal(error)) => {
                self.error.get_or_insert(error);
                return self
                    .tasks
                    .retain(|_, task| matches!(task, Task::Deliver(..)));
            }
        };
        self.elaborating.remove(&root);
        let next = self.settle(root, result);
        self.release(next);
    }
}

/// A module and all that it instantiates, at any depth.
fn below(nodes: &[Node], id: usize) -> BTreeSet<usize> {
    reach([id], |id| nodes[id].children.iter().flatten().copied())
}
