//! What has been worked out for each angle, shared among the threads.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

/// A cache is emptied when its entries weigh more than this many points. Random angles never come
/// again, so it would otherwise grow without end.
const MAX_WEIGHT: usize = 1_000_000;
/// What an entry weighs besides its points, so that empty ones count too.
const WEIGHT_OF_AN_ENTRY: usize = 10;

pub struct AngleCache<T> {
    contents: Mutex<Contents<T>>,
    /// About a value's memory, in points.
    weigh: fn(&T) -> usize,
}

struct Contents<T> {
    /// By the bits of the angle.
    entries: HashMap<u64, Arc<T>>,
    weight: usize,
}

impl<T> Contents<T> {
    fn empty() -> Self {
        Self {
            entries: HashMap::new(),
            weight: 0,
        }
    }
}

impl<T> AngleCache<T> {
    pub fn new(weigh: fn(&T) -> usize) -> Self {
        Self {
            contents: Mutex::new(Contents::empty()),
            weigh,
        }
    }

    /// `make` runs outside the lock, so two threads may both make the same value.
    pub fn get(&self, angle_deg: f64, make: impl FnOnce() -> T) -> Arc<T> {
        let key = angle_deg.to_bits();
        if let Some(known) = self.lock().entries.get(&key) {
            return known.clone();
        }
        let made = Arc::new(make());

        let mut contents = self.lock();
        if contents.weight > MAX_WEIGHT {
            *contents = Contents::empty();
        }
        contents.weight += WEIGHT_OF_AN_ENTRY + (self.weigh)(&made);
        contents.entries.insert(key, made.clone());
        made
    }

    fn lock(&self) -> MutexGuard<'_, Contents<T>> {
        self.contents.lock().expect("a panic ends the whole run")
    }
}
