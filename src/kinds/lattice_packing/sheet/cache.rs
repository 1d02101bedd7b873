//! What has been worked out for an angle, shared among the threads.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// A cache is emptied when its entries weigh more than this many points.
const MAX_WEIGHT: usize = 1_000_000;
const WEIGHT_OF_AN_ENTRY: usize = 10;

pub struct Cache<T> {
    entries_and_weight: Mutex<(HashMap<u64, Arc<T>>, usize)>,
    weigh: fn(&T) -> usize,
}

impl<T> Cache<T> {
    pub fn new(weigh: fn(&T) -> usize) -> Self {
        Self {
            entries_and_weight: Mutex::default(),
            weigh,
        }
    }

    pub fn get(&self, angle_deg: f64, make: impl FnOnce() -> T) -> Arc<T> {
        let lock = || {
            self.entries_and_weight
                .lock()
                .expect("a panic ends the whole run")
        };
        if let Some(known) = lock().0.get(&angle_deg.to_bits()) {
            return known.clone();
        }
        let made = Arc::new(make());
        let (entries, weight) = &mut *lock();
        if *weight > MAX_WEIGHT {
            (*entries, *weight) = Default::default();
        }
        *weight += WEIGHT_OF_AN_ENTRY + (self.weigh)(&made);
        entries.insert(angle_deg.to_bits(), made.clone());
        made
    }
}
