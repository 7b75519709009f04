//! Results that the process remembers, because several steps or several edits need the same one.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::cache::Key;

/// When the weights of its entries pass a limit, it forgets them all.
pub struct Memo<T> {
    limit: usize,
    contents: LazyLock<Mutex<Contents<T>>>,
}

struct Contents<T> {
    weight: usize,
    /// One thread fills a slot, while those that need other slots go on.
    slots: FxHashMap<Key, Arc<OnceLock<T>>>,
}

impl<T: Clone> Memo<T> {
    pub const fn new(limit: usize) -> Memo<T> {
        Memo {
            limit,
            contents: LazyLock::new(|| {
                Mutex::new(Contents {
                    weight: 0,
                    slots: FxHashMap::default(),
                })
            }),
        }
    }

    /// `make` must not wait for other tasks of the thread pool, as those may be waiting for it.
    pub fn get_or_make(&self, key: Key, weight: usize, make: impl FnOnce() -> T) -> T {
        let mut contents = self.contents.lock().unwrap_or_else(PoisonError::into_inner);
        if !contents.slots.contains_key(&key) {
            contents.weight += weight;
            if contents.weight > self.limit {
                contents.slots.clear();
                contents.weight = weight;
            }
        }
        let slot = Arc::clone(contents.slots.entry(key).or_default());
        drop(contents);
        slot.get_or_init(make).clone()
    }

    pub fn forget(&self, key: Key) {
        let mut contents = self.contents.lock().unwrap_or_else(PoisonError::into_inner);
        contents.slots.remove(&key);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_is_kept_until_the_limit_is_passed() {
        let memo = Memo::new(10);
        assert_eq!(memo.get_or_make(Key::of("a"), 6, || 1), 1);
        assert_eq!(memo.get_or_make(Key::of("b"), 4, || 2), 2);
        assert_eq!(memo.get_or_make(Key::of("a"), 6, || 3), 1);
        assert_eq!(memo.get_or_make(Key::of("c"), 1, || 4), 4);
        assert_eq!(memo.get_or_make(Key::of("a"), 6, || 5), 5);
    }
}
