//! Mistakes as the queries record them, before positions in files are known.

use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::ids::{Site, StatementId};
use crate::limits::{Limit, MAX_PROBLEMS};
use crate::message::Message;

/// The enclosing loop variables and their values, outermost first.
pub(crate) type Indices = Vec<(Arc<str>, LoopValue)>;

/// What a loop's variable stands for in one round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopValue {
    Number(i64),
    /// A full name.
    Name(Arc<str>),
}

impl fmt::Display for LoopValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}

/// One mistake in the text, however often loops repeat it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub code: Code,
    pub site: Site,
    pub message: Message,
    /// Where it first happened.
    pub indices: Indices,
    /// For how many later indices, or further names of a range, it happened again.
    pub repeats: usize,
}

impl Problem {
    pub fn new(code: Code, site: Site, message: Message) -> Self {
        Self { code, site, message, indices: Vec::new(), repeats: 0 }
    }

    pub fn over(limit: Limit, site: Site) -> Self {
        Self::new(limit.code(), site, limit.message())
    }

    /// A problem of a query on one statement, which does not know its own number.
    pub fn placed_in(&self, statement: StatementId) -> Self {
        Self { site: statement.at(self.site.span), ..self.clone() }
    }
}

/// Keeps the first problem of each code at each site, and counts the others without wording them.
#[derive(Default)]
pub(crate) struct Problems {
    list: Vec<Problem>,
    /// The position in `list`, and the indices of the latest repeat.
    seen: FxHashMap<(Code, Site), (usize, Indices)>,
}

impl Problems {
    pub fn add(&mut self, code: Code, site: Site, indices: &Indices, message: impl FnOnce() -> Message) {
        match self.seen.entry((code, site)) {
            Entry::Occupied(mut entry) => {
                let (position, latest) = entry.get_mut();
                if latest != indices {
                    latest.clone_from(indices);
                    self.list[*position].repeats += 1;
                }
            }
            Entry::Vacant(entry) if self.list.len() < MAX_PROBLEMS => {
                entry.insert((self.list.len(), indices.clone()));
                self.list.push(Problem { indices: indices.clone(), ..Problem::new(code, site, message()) });
            }
            Entry::Vacant(_) => {}
        }
    }

    /// For a problem with a declared name, where one site may declare many.
    pub fn add_for_name(&mut self, code: Code, site: Site, message: impl FnOnce() -> Message) {
        match self.seen.get(&(code, site)) {
            Some(&(position, _)) => self.list[position].repeats += 1,
            None => self.add(code, site, &Vec::new(), message),
        }
    }

    pub fn finish(mut self) -> Vec<Problem> {
        self.list.shrink_to_fit();
        self.list
    }
}
