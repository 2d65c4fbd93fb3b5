//! From problems and syntax errors to diagnostics: merged by cause, placed in files, sorted and capped.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rail_grammar::{Span, SyntaxError};
use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::constants::Constants;
use crate::declarations::Declarations;
use crate::diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
use crate::ids::StatementId;
use crate::limits::MAX_MESSAGES;
use crate::message::{Anchor, Cause};
use crate::problem::Problem;
use crate::program::Layout;
use crate::source::{Location, SourceFile};
use crate::suggest::Suggester;
use crate::words::{counted, indices};

/// How many further places of one mistake get a label.
const LABELLED_REPEATS: usize = 3;

pub(crate) struct Messages<'a> {
    layout: &'a Layout,
    declarations: &'a Declarations,
    suggester: Suggester<'a>,
    /// Each after its file's position and its offset there.
    found: Vec<((usize, u32), Found<'a>)>,
    files_added: usize,
}

enum Found<'a> {
    Syntax(&'a Arc<SourceFile>, &'a SyntaxError),
    /// The first problem of a cause, and the others.
    Problem(Box<Problem>, Vec<Problem>),
}

impl<'a> Messages<'a> {
    pub fn new(layout: &'a Layout, declarations: &'a Declarations, constants: &'a Constants) -> Self {
        Self {
            layout,
            declarations,
            suggester: Suggester::new(&declarations.scope, constants),
            found: Vec::new(),
            files_added: 0,
        }
    }

    /// To be called for each file of the layout in turn.
    pub fn add_syntax_errors(&mut self, file: &'a Arc<SourceFile>, errors: &'a [SyntaxError]) {
        let position = self.files_added;
        self.found.extend(
            errors.iter().map(|error| ((position, error.primary.span.start), Found::Syntax(file, error))),
        );
        self.files_added += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn finish(mut self, problems: Vec<Problem>) -> Vec<Diagnostic> {
        self.merge(problems);
        let mut found = std::mem::take(&mut self.found);
        found.sort_by_key(|found| found.0);
        let left_out = found.len().saturating_sub(MAX_MESSAGES);
        let shown = found.into_iter().take(MAX_MESSAGES + 1).map(|(_, found)| match found {
            Found::Syntax(file, error) => Diagnostic::of_syntax_error(file, error),
            Found::Problem(first, others) => self.diagnostic(*first, &others),
        });
        let mut diagnostics: Vec<_> = shown.collect();
        if let Some(next) = diagnostics.get_mut(MAX_MESSAGES) {
            *next = too_many_messages(next, left_out);
        }
        diagnostics
    }

    fn merge(&mut self, mut problems: Vec<Problem>) {
        let layout = self.layout;
        let order = |problem: &Problem| {
            let (file, span) = layout.statements[problem.site.statement.0 as usize];
            (file, span.start + problem.site.span.start)
        };
        problems.sort_by_key(order);
        let mut first_of_cause: FxHashMap<_, usize> = FxHashMap::default();
        for problem in problems {
            if let Some(cause) = problem.message.cause.clone() {
                let statement = matches!(cause, Cause::Statement(_)).then_some(problem.site.statement);
                match first_of_cause.entry((problem.code, statement, cause)) {
                    Entry::Vacant(entry) => drop(entry.insert(self.found.len())),
                    Entry::Occupied(entry) => {
                        if let Found::Problem(_, others) = &mut self.found[*entry.get()].1 {
                            others.push(problem);
                        }
                        continue;
                    }
                }
            }
            self.found.push((order(&problem), Found::Problem(Box::new(problem), Vec::new())));
        }
    }

    fn diagnostic(&mut self, problem: Problem, others: &[Problem]) -> Diagnostic {
        let is_misspelt = problem.message.unknown.is_some();
        let message = self.suggester.complete(problem.message);
        let statement = problem.site.statement;
        let primary = Label { location: self.layout.location(problem.site), message: message.label };
        let related = message.related.into_iter();
        let mut secondary: Vec<_> = related
            .filter_map(|(anchor, message)| {
                Some(Label { location: self.locate(anchor, statement)?, message })
            })
            .collect();
        for other in others.iter().take(LABELLED_REPEATS) {
            let message = if is_misspelt { "also used here".to_owned() } else { other.message.label.clone() };
            secondary.push(Label { location: self.layout.location(other.site), message });
        }
        secondary.retain(|label| label.location != primary.location);

        let mut notes = message.notes;
        notes.extend(match (problem.indices.is_empty(), problem.repeats) {
            (true, 0) => None,
            (true, more) => Some(format!("the same goes for {} declared here", counted(more, "more name"))),
            (false, 0) => Some(format!("this happens for {}", indices(&problem.indices))),
            (false, more) => Some(format!(
                "this happens for {}, and in {} of the loop",
                indices(&problem.indices),
                counted(more, "later round")
            )),
        });
        if others.len() > LABELLED_REPEATS {
            notes.push(format!(
                "the same mistake shows in {}",
                counted(others.len() - LABELLED_REPEATS, "more place")
            ));
        }
        let fixes = message.fixes.into_iter().filter_map(|(title, anchor, replacement)| {
            let mut edits = vec![Edit { location: self.locate(anchor, statement)?, replacement }];
            for other in others {
                edits.push(self.same_edit(other, &title, &edits[0].replacement)?);
            }
            Some(Fix { title, edits })
        });
        let fixes = fixes.collect();
        let (severity, code) = (problem.code.severity(), problem.code.text());
        Diagnostic {
            severity,
            code,
            title: message.title,
            primary,
            secondary,
            notes,
            help: message.help,
            fixes,
        }
    }

    /// What the fix called `title`, or else the likeliest fix, does at another place of the same mistake.
    fn same_edit(&self, other: &Problem, title: &str, first_replacement: &str) -> Option<Edit> {
        let (anchor, replacement) = match &other.message.unknown {
            Some(unknown) => (Anchor::Local(unknown.base_span), first_replacement),
            None => {
                let fixes = &other.message.fixes;
                fixes.iter().find(|fix| fix.0 == title).or(fixes.first()).map(|fix| (fix.1, &*fix.2))?
            }
        };
        Some(Edit {
            location: self.locate(anchor, other.site.statement)?,
            replacement: replacement.to_owned(),
        })
    }

    fn locate(&self, anchor: Anchor, statement: StatementId) -> Option<Location> {
        Some(match anchor {
            Anchor::Site(site) => self.layout.location(site),
            Anchor::Local(span) => self.layout.location(statement.at(span)),
            Anchor::Declaration(symbol) => self.layout.location(self.declarations.site(symbol)),
            Anchor::FirstUnit => self.layout.first_unit.clone()?,
            Anchor::AfterStatement => {
                let Location { file, span } = self.layout.statement(statement);
                Location { span: Span::empty(after_trailing_comment(&file.text, span.end)), file }
            }
        })
    }
}

/// A `//` comment on a statement's line stays with it when another statement is added.
fn after_trailing_comment(text: &str, end: u32) -> u32 {
    let line = text[end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    if line.trim_start().starts_with("//") { end + line.len() as u32 } else { end }
}

impl Diagnostic {
    pub fn of_syntax_error(file: &Arc<SourceFile>, error: &SyntaxError) -> Self {
        let at = |span: Span| Location { file: file.clone(), span };
        let label =
            |label: &rail_grammar::Label| Label { location: at(label.span), message: label.message.clone() };
        let edit = |edit: &rail_grammar::Edit| Edit {
            location: at(edit.span),
            replacement: edit.replacement.clone(),
        };
        Self {
            severity: Severity::Error,
            code: error.code,
            title: error.title.clone(),
            primary: label(&error.primary),
            secondary: error.secondary.iter().map(label).collect(),
            notes: Vec::new(),
            help: error.help.clone(),
            fixes: error
                .fix
                .iter()
                .map(|fix| Fix { title: fix.title.clone(), edits: fix.edits.iter().map(edit).collect() })
                .collect(),
        }
    }
}

fn too_many_messages(next: &Diagnostic, left_out: usize) -> Diagnostic {
    Diagnostic {
        severity: next.severity,
        code: Code::TooManyMessages.text(),
        title: format!("the limit of {MAX_MESSAGES} messages is reached"),
        primary: Label {
            location: next.primary.location.clone(),
            message: format!("at least {} from here on", counted(left_out, "more message")),
        },
        secondary: Vec::new(),
        notes: Vec::new(),
        help: Some("deal with those above, and check again".to_owned()),
        fixes: Vec::new(),
    }
}
