//! What Ctrl-C and SIGTERM do to a study. It is safe to end at any point, since each run is stored as it ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use mombo_proto::{Client, SubmissionId};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

const BETWEEN_LOOKS: Duration = Duration::from_millis(100);

pub(super) struct Signals {
    /// Whether a signal also cancels the study's submission.
    cancel: bool,
    /// Whether a signal ends the process at once. One that does not sets this, so the second always does.
    are_fatal: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn listen(cancel: bool) -> Self {
        let are_fatal = Arc::new(AtomicBool::new(true));
        // The first process of a container ignores every signal that it does not handle.
        if cancel || std::process::id() == 1 {
            for signal in [SIGINT, SIGTERM] {
                let _ = flag::register_conditional_shutdown(signal, 128 + signal, Arc::clone(&are_fatal));
                let _ = flag::register(signal, Arc::clone(&are_fatal));
            }
        }
        Self { cancel, are_fatal }
    }

    /// What becomes of submission `id` if the command is stopped.
    pub(super) fn fate(&self, id: SubmissionId) -> String {
        if self.cancel {
            format!("Submission {id} is cancelled if this command is stopped; the same command goes on from there.")
        } else {
            format!("Submission {id} goes on if this command is stopped; the same command collects it.")
        }
    }

    /// Awaits the `results` of submission `id`, unless a signal cancels it first.
    pub(super) async fn unless_cancelled(
        &self,
        client: &Client,
        id: SubmissionId,
        results: impl Future<Output = Result<(), Failure>>,
    ) -> Result<(), Failure> {
        if !self.cancel {
            return results.await;
        }
        self.are_fatal.store(false, Ordering::SeqCst);
        let signal = async {
            while !self.are_fatal.load(Ordering::SeqCst) {
                tokio::time::sleep(BETWEEN_LOOKS).await;
            }
        };
        let outcome = tokio::select! {
            outcome = results => outcome,
            () = signal => Ok(()),
        };
        let was_signalled = self.are_fatal.swap(true, Ordering::SeqCst);
        if !was_signalled {
            return outcome;
        }
        client.cancel(id).await?;
        let help = "the runs that ended are kept; the same command sends the rest again";
        Err(Failure::other(format!("this command was stopped, and has cancelled submission {id}"), help))
    }
}
