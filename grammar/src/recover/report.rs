//! Collects errors so that one mistake gives one message.
//!
//! A name that is not allowed is reported where it is declared, and its uses join that error's fix. Errors of
//! one code in one statement are one error.

use std::collections::HashMap;

use crate::limits::{self, MAX_ERRORS};
use crate::{Edit, Span, SyntaxError};

#[derive(Default)]
pub struct Report {
    entries: Vec<Entry>,
    /// The entry for each name that is not allowed, and the occurrence that it points at.
    names: HashMap<String, (usize, BadName)>,
    statements: usize,
    given_up: bool,
}

/// One occurrence of a name that is not allowed.
pub struct BadName {
    /// Equal for all occurrences of the name.
    pub key: String,
    pub span: Span,
    pub declared: bool,
}

struct Entry {
    /// Where the statement starts.
    statement: u32,
    error: SyntaxError,
}

impl Report {
    pub fn push(&mut self, statement: u32, error: SyntaxError) {
        if self.entries.last().is_none_or(|last| last.statement != statement) {
            self.statements += 1;
        }
        self.entries.push(Entry { statement, error });
    }

    /// Reports one occurrence of a name that is not allowed.
    pub fn push_name(&mut self, statement: u32, mut error: SyntaxError, name: BadName) {
        let Some((index, reported)) = self.names.get_mut(&name.key) else {
            self.names.insert(name.key.clone(), (self.entries.len(), name));
            return self.push(statement, error);
        };
        let entry = &mut self.entries[*index];
        if entry.error.code != error.code {
            // `station Bad Homburg;` seemed to lack a comma, but this use shows that it is one name.
            entry.error = error.clone();
            entry.error.primary.span = reported.span;
            entry.error.fix.iter_mut().for_each(|fix| fix.edits[0].span = reported.span);
        } else if name.declared && !reported.declared {
            std::mem::swap(&mut entry.error, &mut error);
            (entry.statement, *reported) = (statement, name);
        }
        absorb_fix(&mut entry.error, error);
    }

    pub fn knows_name(&self, key: &str) -> bool {
        self.names.contains_key(key)
    }

    /// Adds an edit to the fix of the statement's last error.
    pub fn extend_fix(&mut self, statement: u32, span: Span, replacement: String) {
        let entry = self.entries.iter_mut().rfind(|entry| entry.statement == statement);
        if let Some(fix) = entry.and_then(|entry| entry.error.fix.as_mut()) {
            fix.edits.push(Edit { span, replacement });
        }
    }

    pub fn give_up(&mut self) {
        self.given_up = true;
    }

    pub fn is_full(&self) -> bool {
        self.given_up || self.statements > MAX_ERRORS
    }

    pub fn finish(mut self, lexical: &[SyntaxError]) -> Vec<SyntaxError> {
        const MOST_LABELS: usize = 3;
        self.entries.sort_by_key(|entry| (entry.statement, entry.error.code, entry.error.primary.span));
        let mut errors = lexical.to_vec();
        let mut last_group = None;
        for Entry { statement, error } in self.entries {
            let group = Some((statement, error.code));
            match errors.last_mut() {
                Some(first) if group == last_group => {
                    if first.secondary.len() < MOST_LABELS {
                        first.secondary.push(error.primary.clone());
                    }
                    absorb_fix(first, error);
                }
                _ => errors.push(error),
            }
            last_group = group;
        }
        for fix in errors.iter_mut().filter_map(|error| error.fix.as_mut()) {
            fix.edits.sort_by_key(|edit| edit.span);
            fix.edits.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        }
        errors.sort_by_key(|error| error.primary.span);
        if let Some(next) = errors.get(MAX_ERRORS) {
            let error = limits::exceeded(
                "this file has too many syntax errors",
                next.primary.span,
                MAX_ERRORS,
                "syntax errors in a file",
            );
            errors.truncate(MAX_ERRORS);
            errors.push(error.help("mend the errors above, and check again"));
        }
        errors
    }
}

fn absorb_fix(error: &mut SyntaxError, other: SyntaxError) {
    if let (Some(fix), Some(more)) = (&mut error.fix, other.fix) {
        if fix.title != more.title {
            fix.title = "Correct all of them".to_owned();
        }
        fix.edits.extend(more.edits);
    }
}
