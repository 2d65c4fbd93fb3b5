//! Where a name is declared and used. All names with one base, such as `t[1]` and `t[i]`, are one
//! [`Target`], since they can only be renamed together.

use std::sync::Arc;

use rail_analysis::Location;
use rail_analysis::semantics::{Symbol, base_of};
use rail_grammar::ast::{Item, ItemKind};
use rail_grammar::{Span, spell};
use rail_model::ParameterId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::occurrences::{Occurrence, Step, Surroundings};
use crate::{Kind, View};

/// The identifier under the cursor.
pub struct Target {
    pub span: Span,
    pub name: Arc<str>,
    /// For a loop variable, where its loop declares it.
    binder: Option<Span>,
}

pub struct Use {
    pub location: Location,
    pub is_declaration: bool,
    /// The indices that stand inside its quotes.
    suffix: Option<Arc<str>>,
}

pub struct Definition {
    pub name: Location,
    pub statement: Span,
}

/// An identifier to colour.
pub struct Highlight {
    pub span: Span,
    pub kind: Kind,
    pub is_declaration: bool,
}

/// A name in the statement that declares it.
pub(crate) struct Declaration<'db> {
    pub file: View<'db>,
    pub occurrence: Occurrence<'db>,
    pub around: Surroundings<'db>,
}

impl Use {
    /// What stands here once the target has this name, in quotes if it needs them.
    pub fn renamed(&self, name: &str) -> String {
        spell(&format!("{name}{}", self.suffix.as_deref().unwrap_or_default())).into_owned()
    }
}

impl Target {
    /// The name that a user means by `typed`, with or without its quotes, or why there can be none such.
    pub fn new_name(typed: &str) -> Result<&str, &'static str> {
        let typed = typed.trim();
        let name = typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed);
        if !rail_grammar::is_quotable(name) {
            Err("A name has at least one character, and neither `\"` nor a control character.")
        } else if base_of(name) != name {
            Err("Leave out the indices: all names with one base are renamed together.")
        } else {
            Ok(name)
        }
    }

    pub fn is_loop_variable(&self) -> bool {
        self.binder.is_some()
    }

    fn is(&self, occurrence: &Occurrence) -> bool {
        occurrence.text == self.name && occurrence.binder == self.binder
    }
}

impl<'db> View<'db> {
    pub fn target(&self, offset: u32) -> Option<Target> {
        let (Occurrence { span, text, binder, .. }, _) = self.occurrence_at(offset)?;
        Some(Target { span, name: text, binder })
    }

    /// What the name or the import under the cursor leads to, and its own span.
    pub fn definitions(&self, offset: u32) -> Option<(Span, Vec<Definition>)> {
        let Some((occurrence, around)) = self.occurrence_at(offset) else { return self.import_at(offset) };
        if let Some(binder) = occurrence.binder {
            return Some((
                occurrence.span,
                vec![Definition { name: self.locate(binder), statement: binder }],
            ));
        }
        let symbols = self.symbols(&occurrence, &around.loops);
        let definition = |Declaration { file, occurrence, around }| Definition {
            name: file.locate(occurrence.span),
            statement: around.item.span.at(around.offset),
        };
        Some((
            occurrence.span,
            self.declarations_of(&occurrence.text, &symbols).into_iter().map(definition).collect(),
        ))
    }

    pub fn uses_in_file(&self, target: &Target) -> Vec<Use> {
        let mut uses = Vec::new();
        self.each_occurrence(target.binder.unwrap_or(self.everything()), |occurrence, _| {
            if target.is(&occurrence) {
                let is_declaration = occurrence.declares.is_some();
                uses.push(Use {
                    location: self.locate(occurrence.span),
                    is_declaration,
                    suffix: occurrence.suffix,
                });
            }
        });
        uses
    }

    /// The uses of a name that is no loop variable, in all files of the model.
    pub fn uses_in_model(&self, target: &Target) -> Vec<Use> {
        self.files().flat_map(|file| file.uses_in_file(target)).collect()
    }

    /// A use of `name` in the model whose meaning would change, or change the target's, after a rename.
    pub fn rename_clash(&self, target: &Target, name: &str) -> Option<Location> {
        let mut clash = None;
        let files = if target.is_loop_variable() { vec![*self] } else { self.files().collect() };
        for file in files {
            file.each_occurrence(target.binder.unwrap_or(file.everything()), |occurrence, around| {
                let mut binders = around.loops.iter().map(|repeat| repeat.variable);
                let clashes = if target.is(&occurrence) {
                    binders.any(|variable| *variable.text == *name)
                } else if *occurrence.text == *name {
                    target.binder.map_or(occurrence.binder.is_none(), |binder| {
                        binders.any(|variable| variable.span.at(around.offset) == binder)
                    })
                } else {
                    false
                };
                if clashes && (clash.is_none() || occurrence.declares.is_some()) {
                    clash = Some(file.locate(occurrence.span));
                }
            });
        }
        clash
    }

    /// The identifiers of known kind in the statements that touch `span`, in order.
    pub fn highlights(&self, span: Span) -> Vec<Highlight> {
        let mut kinds = FxHashMap::default();
        for file in self.files() {
            file.each_occurrence(file.everything(), |occurrence, _| {
                if let Some(kind) = occurrence.declares.filter(|_| occurrence.binder.is_none()) {
                    kinds.entry(occurrence.text).or_insert(kind);
                }
            });
        }
        let (scope, mut highlights) = (self.scope(), Vec::new());
        self.each_occurrence(span, |Occurrence { span, text, declares, binder, .. }, _| {
            // A loop over names can declare one without writing it in a declaration.
            let resolved = || Some(Kind::of_symbol(*scope.symbols.get(&text)?, scope));
            let kind = binder
                .map(|_| Kind::LoopVariable)
                .or(declares)
                .or_else(|| kinds.get(&text).copied())
                .or_else(resolved);
            highlights.extend(kind.map(|kind| Highlight { span, kind, is_declaration: declares.is_some() }));
        });
        highlights.sort_by_key(|highlight| highlight.span);
        highlights.dedup_by_key(|highlight| highlight.span);
        highlights
    }

    /// Each name in a `param` statement of this file, with the parameters that it declares.
    pub fn declared_parameters(&self) -> Vec<(Span, Vec<ParameterId>)> {
        let mut found = Vec::new();
        self.each_occurrence(self.everything(), |occurrence, around| {
            if occurrence.declares == Some(Kind::Parameter) {
                let symbols = occurrence.name.and_then(|name| self.resolve(name, &around.loops));
                let parameters = symbols.into_iter().flatten().filter_map(|symbol| match symbol {
                    Symbol::Parameter(id) => Some(id),
                    _ => None,
                });
                found.push((occurrence.span, parameters.collect()));
            }
        });
        found
    }

    /// The statements that declare `symbols`, which share `base`. Without symbols, any that might.
    pub(crate) fn declarations_of(&self, base: &str, symbols: &[Symbol]) -> Vec<Declaration<'db>> {
        let places = symbols.iter().map(|&symbol| self.model.declaration(symbol));
        let places: FxHashSet<_> = places.map(|place| (Arc::as_ptr(&place.file), place.span.start)).collect();
        let (mut exact, mut possible) = (Vec::new(), Vec::new());
        for file in self.files() {
            file.each_occurrence(file.everything(), |occurrence, around| {
                if occurrence.declares.is_none() {
                    return;
                }
                if places.contains(&(Arc::as_ptr(file.source()), occurrence.span.start)) {
                    exact.push(Declaration { file, occurrence, around: around.clone() });
                } else if *occurrence.text == *base && occurrence.binder.is_none() {
                    possible.push(Declaration { file, occurrence, around: around.clone() });
                }
            });
        }
        if exact.is_empty() { possible } else { exact }
    }

    /// The `minimize` and `prefer` statements of this file.
    pub fn objectives(&self) -> Vec<Span> {
        let mut found = Vec::new();
        self.walk(self.everything(), |step, around| {
            if let (Step::Item, ItemKind::Minimize(_) | ItemKind::Prefer(_)) = (step, &around.item.kind) {
                found.push(around.item.span.at(around.offset));
            }
        });
        found
    }

    /// The doc comment of each base that has one.
    pub(crate) fn documentation(&self) -> FxHashMap<Arc<str>, &'db str> {
        let mut docs = FxHashMap::default();
        for file in self.files() {
            file.each_occurrence(file.everything(), |occurrence, around| {
                let declares = occurrence.declares.is_some() && occurrence.binder.is_none();
                if let Some(doc) = around.item.doc.as_deref().filter(|_| declares) {
                    docs.entry(occurrence.text).or_insert(doc);
                }
            });
        }
        docs
    }

    fn import_at(&self, offset: u32) -> Option<(Span, Vec<Definition>)> {
        let mut found = None;
        self.walk(Span::empty(offset), |step, around| {
            if let (Step::Item, Item { kind: ItemKind::Import(import), .. }) = (step, around.item) {
                found = Some((import.path_span.at(around.offset), &import.path));
            }
        });
        let (span, path) = found.filter(|(span, _)| span.touches(offset))?;
        let name = Location { file: self.model.imported(self.file, path)?, span: Span::default() };
        Some((span, vec![Definition { name, statement: Span::default() }]))
    }

    fn locate(&self, span: Span) -> Location {
        Location { file: self.source().clone(), span }
    }
}
