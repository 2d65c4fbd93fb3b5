//! All that changes while the server runs, and the way from there to a snapshot on another thread.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rail_analysis::Host;
use rail_analysis::semantics::unless_cancelled;
use rail_driver::Disk;
use tokio::sync::{Notify, watch};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::Uri;

use crate::abilities::Abilities;
use crate::answer::Answer;
use crate::documents::{Document, Documents};
use crate::files::{Workspace, path_of};
use crate::live::Live;
use crate::settings::Settings;
use crate::snapshot::{Cache, Snapshot};
use crate::threads::{Thread, fault_message};

/// The protocol's code for a request that is well formed but cannot be met.
const REQUEST_FAILED: i64 = -32803;

pub(crate) struct Session {
    pub client: Client,
    state: Mutex<State>,
    /// Wakes the checker.
    pub changed: Notify,
    /// Whether the client is done with us.
    pub closing: watch::Sender<bool>,
}

/// Only the thread that reads messages locks this, so a change can wait for snapshots while it holds it.
pub(crate) struct State {
    pub host: Host,
    pub documents: Documents,
    pub workspace: Arc<Workspace>,
    pub settings: Settings,
    pub abilities: Abilities,
    pub live: Live,
    /// Counts changes.
    pub revision: u64,
    /// The `processId` of `initialize`.
    pub client_process: Option<u32>,
    pub is_initialized: bool,
    pub is_shut_down: bool,
}

impl Session {
    pub fn new(client: Client) -> Self {
        let state = State {
            host: Host::new(Disk::ForEditor),
            documents: Documents::new(),
            workspace: Arc::default(),
            settings: Settings::default(),
            abilities: Abilities::default(),
            live: Live::default(),
            revision: 0,
            client_process: None,
            is_initialized: false,
            is_shut_down: false,
        };
        Self { client, state: Mutex::new(state), changed: Notify::new(), closing: watch::Sender::new(false) }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change(&self, apply: impl FnOnce(&mut State)) {
        let mut state = self.state();
        state.host.cancel_snapshots();
        state.revision += 1;
        apply(&mut state);
        self.changed.notify_one();
    }

    pub fn keep(&self, answer: Arc<Answer>) {
        self.state().live.answers.insert(answer);
        self.changed.notify_one();
    }

    /// Runs `work` on `thread`. Gives `None` if a change cancelled it, and an error if it panicked.
    pub async fn analyse<T: Send + 'static>(
        &self,
        thread: Thread,
        work: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let snapshot = self.state().snapshot();
        let outcome = thread.run(move || unless_cancelled(|| work(&snapshot))).await;
        outcome.map_err(|error| Error {
            code: ErrorCode::InternalError,
            message: fault_message(error.try_into_panic().ok()).into(),
            data: None,
        })
    }

    /// Answers a request about one file. It starts over after a change to another file, but positions
    /// mean nothing after a change to this one.
    pub async fn request<T: Send + 'static>(
        &self,
        file: Option<&Uri>,
        work: impl Fn(&Snapshot, &Path) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let touched = || self.state().document(file?).map(|(_, document)| document.touched);
        let (asked_about, work) = (touched(), Arc::new(work));
        while touched() == asked_about {
            let path_of =
                |uri| self.state().document(uri).map_or_else(|| path_of(uri), |(path, _)| path.clone());
            let (work, path) = (work.clone(), file.map(path_of).unwrap_or_default());
            if let Some(response) = self.analyse(Thread::Any, move |snapshot| work(snapshot, &path)).await? {
                return Ok(response);
            }
        }
        Err(Error::content_modified())
    }
}

impl State {
    fn snapshot(&self) -> Snapshot {
        Snapshot {
            host: self.host.clone(),
            documents: self.documents.clone(),
            workspace: self.workspace.clone(),
            settings: self.settings,
            abilities: self.abilities,
            answers: self.live.answers.clone(),
            cache: Cache::default(),
        }
    }

    /// The open document with this URI, and its path.
    pub fn document(&self, uri: &Uri) -> Option<(&PathBuf, &Document)> {
        self.documents.iter().find(|(_, document)| document.uri == *uri)
    }

    /// Not every client watches files, and none watches an import outside its folders.
    pub fn look_at_disk(&mut self, near: &Path) {
        Arc::make_mut(&mut self.workspace).add_neighbours(near);
        self.host.reload_all();
    }
}

/// An error whose message the editor shows to the user.
pub(crate) fn refusal(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}
