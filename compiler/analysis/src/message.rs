//! The words of one mistake, with places in the source that do not depend on where a statement stands.

use std::sync::Arc;

use rail_grammar::LocalSpan;

use crate::ids::{Site, Symbol};
use crate::wanted::UnknownName;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub title: String,
    pub label: String,
    pub related: Vec<(Anchor, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// Each is a title, and what to write where.
    pub fixes: Vec<(String, Anchor, String)>,
    pub cause: Option<Cause>,
    /// Finding similar names is slow, so it waits until the message is sure to be shown.
    pub unknown: Option<Box<UnknownName>>,
}

/// A place in the source that can be named without depending on where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Site(Site),
    /// A span of the problem's own top-level statement.
    Local(LocalSpan),
    /// The end of the problem's own top-level statement.
    AfterStatement,
    Declaration(Symbol),
    /// The first unit or clock time of the model.
    FirstUnit,
}

/// Problems with one code and one cause are one mistake, and merge into one message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Name(String),
    /// The innermost statement around the problem.
    Statement(LocalSpan),
}

impl Message {
    pub fn new(title: impl Into<String>, label: impl Into<String>) -> Self {
        Self { title: title.into(), label: label.into(), ..Self::default() }
    }

    /// A message that the suggester has yet to give its help.
    pub fn of_unknown(unknown: UnknownName) -> Self {
        let title = format!("there is no {} named `{}`", unknown.wanted.noun(), unknown.name);
        let cause = Cause::Name(unknown.name.clone());
        Self { unknown: Some(Box::new(unknown)), ..Self::new(title, "not declared").caused_by(cause) }
    }

    pub fn related(mut self, anchor: impl Into<Anchor>, label: impl Into<String>) -> Self {
        self.related.push((anchor.into(), label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, title: impl Into<String>, at: impl Into<Anchor>, text: impl Into<String>) -> Self {
        self.fixes.push((title.into(), at.into(), text.into()));
        self
    }

    /// Points at the constant behind the mistake, if there is one.
    pub fn blaming(self, constant: Option<(Symbol, Arc<str>)>) -> Self {
        let Some((symbol, name)) = constant else { return self };
        self.related(symbol, format!("the value comes from `{name}`"))
            .caused_by(Cause::Name(name.to_string()))
    }

    pub fn caused_by(mut self, cause: Cause) -> Self {
        self.cause = Some(cause);
        self
    }
}

impl From<Site> for Anchor {
    fn from(site: Site) -> Self {
        Self::Site(site)
    }
}

impl From<LocalSpan> for Anchor {
    fn from(span: LocalSpan) -> Self {
        Self::Local(span)
    }
}

impl From<Symbol> for Anchor {
    fn from(symbol: Symbol) -> Self {
        Self::Declaration(symbol)
    }
}

pub(crate) fn given_twice<A: Into<Anchor> + PartialEq>(what: &str, first: A, again: A) -> Message {
    let title = format!("{what} is given twice");
    if first == again {
        return Message::new(title, "this gives it more than once")
            .help("check the loops and ranges around it");
    }
    Message::new(title, "given again here").related(first, "first given here").help("keep one of the two")
}
