//! The process's standard output and its signals.

use std::io::Write;

/// Ends the text with a line break.
pub fn print(text: &[u8]) -> anyhow::Result<()> {
    write(text)?;
    write(if text.ends_with(b"\n") { b"" } else { b"\n" })
}

/// A reader that stops early, as `head` does, is no error.
pub fn write(bytes: &[u8]) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}

/// Listens from now on, and resolves at Ctrl-C or SIGTERM.
pub fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let (mut interrupt, mut terminate) = (
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        );
        Ok(async move {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
        })
    }
    #[cfg(not(unix))]
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

/// A line on standard error. A reader that has gone must not end a search.
pub fn tell(line: &str) {
    _ = writeln!(std::io::stderr(), "{line}");
}
