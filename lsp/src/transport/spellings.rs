//! Clients spell URIs in many ways, some of them invalid. The server sees one valid spelling for each, and the
//! client gets a document's URI back as it opened it.

use std::collections::HashMap;

use serde_json::Value;

use crate::uris::canonical;

#[derive(Default)]
pub struct Spellings {
    /// The server's spelling for each of the client's, of all documents that were ever open.
    inside: HashMap<String, String>,
    /// The other way round.
    outside: HashMap<String, Opened>,
}

struct Opened {
    spelling: String,
    is_open: bool,
}

impl Spellings {
    /// Two spellings of one URI that are open at once are two documents, told apart by a fragment.
    pub fn open(&mut self, spelling: &str) {
        let plain = canonical(spelling);
        let mut ours = plain.clone();
        for count in 2.. {
            if self.outside.get(&ours).is_none_or(|other| !other.is_open || other.spelling == spelling) {
                break;
            }
            ours = format!("{plain}#{count}");
        }
        self.inside.insert(spelling.to_owned(), ours.clone());
        let before = self.outside.insert(ours, Opened { spelling: spelling.to_owned(), is_open: true });
        if let Some(before) = before.filter(|before| before.spelling != spelling) {
            self.inside.remove(&before.spelling);
        }
    }

    /// The spelling is kept, since the document's diagnostics have yet to be cleared.
    pub fn close(&mut self, spelling: &str) {
        if let Some(opened) = self.outside.get_mut(&self.ours(spelling)) {
            opened.is_open = false;
        }
    }

    pub fn normalize(&self, params: &mut Value) {
        respell(params, &|spelling| Some(self.ours(spelling)));
    }

    pub fn restore(&self, message: &mut Value) {
        respell(message, &|ours| self.outside.get(ours).map(|opened| opened.spelling.clone()));
    }

    fn ours(&self, spelling: &str) -> String {
        self.inside.get(spelling).cloned().unwrap_or_else(|| canonical(spelling))
    }
}

/// Replaces each URI in `value` for which `other` has another spelling.
fn respell(value: &mut Value, other: &dyn Fn(&str) -> Option<String>) {
    let replace = |value: &mut Value| {
        if let Some(spelling) = value.as_str().and_then(other) {
            *value = Value::String(spelling);
        }
    };
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, other)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), &mut *field) {
                    ("uri" | "rootUri" | "targetUri", _) => replace(field),
                    // A code lens passes its document to its command.
                    ("arguments", Value::Array(arguments)) => arguments.iter_mut().for_each(replace),
                    ("changes", Value::Object(edits)) => {
                        let respelt = |(uri, edits): (String, Value)| (other(&uri).unwrap_or(uri), edits);
                        *edits = std::mem::take(edits).into_iter().map(respelt).collect();
                    }
                    _ => {}
                }
                respell(field, other);
            }
        }
        _ => {}
    }
}
