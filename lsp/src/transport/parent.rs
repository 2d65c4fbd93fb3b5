//! Notices that the client's process has ended, which need not close the server's input.

use std::time::Duration;

const PAUSE: Duration = Duration::from_secs(if cfg!(unix) { 1 } else { 10 });

/// Waits until one of the processes that `watched` names has ended, and gives its id.
pub async fn ending(watched: impl Fn() -> [Option<u32>; 2]) -> u32 {
    loop {
        tokio::time::sleep(PAUSE).await;
        if let Some(ended) =
            watched().into_iter().flatten().find(|&process| process > 0 && has_ended(process))
        {
            return ended;
        }
    }
}

/// No signal is sent: this only asks whether one could be.
#[cfg(unix)]
fn has_ended(process: u32) -> bool {
    use nix::errno::Errno;
    use nix::sys::signal::kill;
    use nix::unistd::Pid;

    i32::try_from(process).is_ok_and(|process| kill(Pid::from_raw(process), None) == Err(Errno::ESRCH))
}

/// When in doubt, the process counts as running.
#[cfg(not(unix))]
fn has_ended(process: u32) -> bool {
    let filter = format!("PID eq {process}");
    let listing = std::process::Command::new("tasklist").args(["/FI", &filter, "/FO", "CSV", "/NH"]).output();
    listing.is_ok_and(|listing| {
        listing.status.success()
            && !String::from_utf8_lossy(&listing.stdout).contains(&format!("\"{process}\""))
    })
}
