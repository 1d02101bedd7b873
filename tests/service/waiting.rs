//! Waiting for what the service has no signal for.

use std::time::{Duration, Instant};

/// The patience only keeps a broken test from hanging.
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(300);
    while !holds() {
        assert!(Instant::now() < deadline, "it never came about");
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[cfg(unix)]
impl super::Server {
    /// Sends SIGTERM, and waits for a clean exit.
    pub fn terminate(&mut self) {
        let command = format!("kill -TERM {}", self.process.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &command])
                .status()
                .unwrap()
                .success()
        );
        eventually(|| self.process.try_wait().unwrap().is_some());
        assert!(self.process.wait().unwrap().success());
    }
}
