//! Tasks that idle threads may start early, and whose results are taken in the order of the tasks.
//!
//! So what the caller sees does not depend on the threads, and yet no thread waits at the end of a batch.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ScopeFifo;

pub struct Pipeline<'p, 's, T> {
    scope: &'p ScopeFifo<'s>,
    /// A thread holds a task's lock while it runs the task.
    tasks: VecDeque<Arc<Mutex<Task<'s, T>>>>,
}

struct Task<'s, T> {
    work: Option<Box<dyn FnOnce() -> T + Send + 's>>,
    result: Option<T>,
}

impl<T> Task<'_, T> {
    fn run(&mut self) {
        if let Some(work) = self.work.take() {
            self.result = Some(work());
        }
    }
}

impl<'p, 's, T: Send + 's> Pipeline<'p, 's, T> {
    pub fn new(scope: &'p ScopeFifo<'s>) -> Pipeline<'p, 's, T> {
        Pipeline {
            scope,
            tasks: VecDeque::new(),
        }
    }

    /// `work` must not wait for other tasks of the thread pool.
    pub fn push(&mut self, work: impl FnOnce() -> T + Send + 's) {
        let task = Arc::new(Mutex::new(Task {
            work: Some(Box::new(work)),
            result: None,
        }));
        self.tasks.push_back(Arc::clone(&task));
        self.scope.spawn_fifo(move |_| run_unless_running(&task));
    }

    /// The results of all but the `kept` latest tasks.
    pub fn take_all_but(&mut self, kept: usize) -> Vec<T> {
        let due = self.tasks.len().saturating_sub(kept);
        // While another thread is at one that is due, a later one fills the time.
        for (at, task) in self.tasks.iter().enumerate() {
            let mut due_tasks = self.tasks.iter().take(due);
            if at >= due && due_tasks.all(|task| task.try_lock().is_ok()) {
                break;
            }
            run_unless_running(task);
        }
        let result = |task: Arc<Mutex<Task<T>>>| {
            // The scope passes on a task's panic.
            let mut task = task.lock().unwrap_or_else(PoisonError::into_inner);
            task.run();
            task.result.take()
        };
        self.tasks.drain(..due).filter_map(result).collect()
    }
}

fn run_unless_running<T>(task: &Mutex<Task<T>>) {
    if let Ok(mut task) = task.try_lock() {
        task.run();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_on_any_number_of_threads() {
        for threads in [1, 4] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            pool.build().unwrap().in_place_scope_fifo(|scope| {
                let mut pipeline = Pipeline::new(scope);
                for number in 0..100u64 {
                    pipeline.push(move || number * number);
                    let due = number.checked_sub(3).map(|early| early * early);
                    assert_eq!(pipeline.take_all_but(3), Vec::from_iter(due));
                }
                assert_eq!(pipeline.take_all_but(0), [97 * 97, 98 * 98, 99 * 99]);
            });
        }
    }
}
