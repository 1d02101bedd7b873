//! Wakes those who wait on a job when it changes.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::watch;

#[derive(Clone, Default)]
pub struct Changes {
    watched: Arc<Mutex<HashMap<String, watch::Sender<()>>>>,
}

impl Changes {
    /// Watch before reading the job, so that no change falls between the two.
    pub fn watch(&self, id: &str) -> Watch {
        let receiver = self
            .lock()
            .entry(id.to_owned())
            .or_insert_with(|| watch::Sender::new(()))
            .subscribe();
        Watch {
            receiver: Some(receiver),
            id: id.to_owned(),
            changes: self.clone(),
        }
    }

    pub fn announce(&self, id: &str) {
        if let Some(sender) = self.lock().get(id) {
            sender.send_replace(());
        }
    }

    pub fn announce_all(&self) {
        self.lock()
            .values()
            .for_each(|sender| sender.send_replace(()));
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<()>>> {
        self.watched.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Watch {
    receiver: Option<watch::Receiver<()>>,
    id: String,
    changes: Changes,
}

impl Watch {
    pub async fn changed(&mut self) {
        if let Some(receiver) = &mut self.receiver {
            // The sender outlives its receivers.
            let _ = receiver.changed().await;
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut watched = self.changes.lock();
        self.receiver = None;
        if watched.get(&self.id).is_some_and(watch::Sender::is_closed) {
            watched.remove(&self.id);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_change_before_the_wait_is_kept_and_the_last_watcher_cleans_up() {
        let changes = Changes::default();
        let (mut first, second) = (changes.watch("a"), changes.watch("a"));
        drop(second);
        changes.announce("a");
        first.changed().await;
        drop(first);
        assert!(changes.lock().is_empty());
    }
}
