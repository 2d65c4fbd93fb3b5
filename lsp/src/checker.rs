//! The loop that checks the open files after each change, tells the client, and steers the solver.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use rail_model::System;
use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Diagnostic, MessageType, Uri};

use crate::live::Stage;
use crate::session::Session;
use crate::snapshot::Snapshot;
use crate::threads::Thread;

#[derive(Serialize, Deserialize)]
struct Status {
    uri: Uri,
    state: Stage,
    message: String,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "rail/status";
}

/// What the client shows for one file.
#[derive(Clone, Default, PartialEq)]
struct Shown {
    /// For an open file, its version and the revision that made it: each edit gets a reply.
    edit: Option<(i32, u64)>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct Findings {
    files: BTreeMap<Uri, Shown>,
    statuses: Vec<Status>,
    /// The systems of the open files, the latest edited first.
    systems: Vec<Arc<System>>,
    spans_files: bool,
}

pub(crate) async fn keep_checking(session: Arc<Session>) {
    let mut shown = BTreeMap::new();
    let mut shown_revision = 0;
    loop {
        session.changed.notified().await;
        let revision = session.state().revision;
        let findings = match session.analyse(Thread::Checker, check).await {
            Ok(Some(findings)) => findings,
            Ok(None) => {
                session.changed.notify_one();
                continue;
            }
            Err(fault) => {
                session.client.log_message(MessageType::ERROR, fault.message).await;
                Findings::default()
            }
        };
        let abilities = {
            let mut state = session.state();
            if state.is_shut_down {
                return;
            }
            if state.revision != revision {
                continue;
            }
            let settings = state.settings;
            let keeper = session.clone();
            state.live.steer(settings, &findings.systems, move |answer| keeper.keep(answer));
            state.abilities
        };
        publish(&session, &mut shown, findings.files).await;
        for status in findings.statuses.into_iter().filter(|_| abilities.status) {
            session.client.send_notification::<Status>(status).await;
        }
        // The client renews what it shows for the file that it edits, but knows nothing of imports.
        let others_changed = findings.spans_files && revision != shown_revision;
        shown_revision = revision;
        let client = session.client.clone();
        tokio::spawn(async move {
            if abilities.refreshes_lenses {
                let _ = client.code_lens_refresh().await;
            }
            if abilities.refreshes_hints && others_changed {
                let _ = client.inlay_hint_refresh().await;
            }
            if abilities.refreshes_tokens && others_changed {
                let _ = client.semantic_tokens_refresh().await;
            }
        });
    }
}

fn check(snapshot: &Snapshot) -> Findings {
    let mut findings = Findings::default();
    let mut documents: Vec<_> = snapshot.documents.iter().collect();
    documents.sort_by_key(|(_, document)| Reverse(document.touched));
    for (path, document) in documents {
        let edit = Some((document.version, document.touched));
        findings.files.insert(document.uri.clone(), Shown { edit, diagnostics: Vec::new() });
        if let Some(model) = snapshot.model(path) {
            let (state, message) = snapshot.stage(&model);
            findings.statuses.push(Status { uri: document.uri.clone(), state, message });
            findings.systems.extend(model.system().cloned());
            findings.spans_files |= model.files().len() > 1;
        }
    }
    let mut uris = HashMap::new();
    for diagnostic in &snapshot.diagnostics() {
        let path = &diagnostic.primary.location.file.path;
        if let Some(uri) = uris.entry(path.clone()).or_insert_with(|| snapshot.uri(path)) {
            findings.files.entry(uri.clone()).or_default().diagnostics.push(snapshot.convert(diagnostic));
        }
    }
    findings
}

async fn publish(session: &Session, shown: &mut BTreeMap<Uri, Shown>, current: BTreeMap<Uri, Shown>) {
    let gone = shown.keys().filter(|uri| !current.contains_key(uri)).map(|uri| (uri, Shown::default()));
    let changed = current.iter().filter(|&(uri, file)| shown.get(uri) != Some(file));
    let news: Vec<_> = gone.chain(changed.map(|(uri, file)| (uri, file.clone()))).collect();
    for (uri, Shown { edit, diagnostics }) in news {
        session.client.publish_diagnostics(uri.clone(), diagnostics, edit.map(|edit| edit.0)).await;
    }
    *shown = current;
}
