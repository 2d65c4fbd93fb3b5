//! The names that one statement declares, with its loops and ranges unrolled.
//!
//! This needs the constants alone, and reports nothing but a limit: `elaborate` meets the same
//! mistakes later, when it knows all names and can say more.

use std::sync::Arc;

use rail_grammar::ast::{self, Const, Item, ItemKind, Name, Part, PartKind};
use rail_grammar::{Keyword, LocalSpan};
use rail_model::NodeKind;

use crate::db::Db;
use crate::define::constants;
use crate::eval::{Domain, Evaluates, Evaluator};
use crate::limits::{Limit, Usage};
use crate::program::Statement;
use crate::walk::{constant_values, declared_bases, declared_names};
use crate::words::base_of;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Declared {
    pub names: Vec<Declaration>,
    /// The bases of the indexed names among them.
    pub families: Vec<Arc<str>>,
    /// Bases of names that have a syntax error around them.
    pub unparsed: Vec<Arc<str>>,
    /// Bases of names whose indices or loops could not be worked out.
    pub unresolved: Vec<Arc<str>>,
    pub usage: Usage,
    pub exceeded: Option<(Limit, LocalSpan)>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub name: Arc<str>,
    pub span: LocalSpan,
    /// The innermost statement around it.
    pub statement: LocalSpan,
    pub kind: DeclaredKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DeclaredKind {
    Constant,
    Parameter { domain: Arc<Domain>, is_fixed: bool },
    Node(NodeKind),
    Place,
    Segment { is_platform: bool },
    Stock,
    Train,
}

/// Nothing for a statement that cannot declare a name, which then needs no memo.
pub(crate) fn declare<'db>(db: &'db dyn Db, statement: Statement<'db>) -> Option<&'db Declared> {
    may_declare(statement.item(db)).then(|| declared(db, statement))
}

#[salsa::tracked]
fn declared<'db>(db: &'db dyn Db, statement: Statement<'db>) -> Declared {
    let evaluator = Evaluator::quiet(constants(db, statement.model(db)));
    let mut declarer = Declarer { evaluator, found: Declared::default() };
    declarer.item(statement.item(db));
    let Declarer { evaluator, mut found } = declarer;
    found.names.shrink_to_fit();
    for bases in [&mut found.families, &mut found.unparsed, &mut found.unresolved] {
        bases.sort_unstable();
        bases.dedup();
        bases.shrink_to_fit();
    }
    Declared { usage: evaluator.usage, exceeded: evaluator.exceeded, ..found }
}

fn may_declare(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Const(_) | ItemKind::Broken(_) => true,
        ItemKind::For(repeat) => repeat.body.iter().any(may_declare),
        other => !declared_names(other).is_empty(),
    }
}

struct Declarer<'a> {
    evaluator: Evaluator<'a>,
    found: Declared,
}

impl<'a> Evaluates<'a> for Declarer<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.evaluator
    }
}

impl Declarer<'_> {
    fn item(&mut self, item: &Item) {
        if self.evaluator.spend(Limit::Steps, 1, item.span).is_none() {
            return;
        }
        let kind = match &item.kind {
            ItemKind::Const(constant) => return self.constant(constant, item.span),
            ItemKind::For(repeat) => {
                if may_declare(item) && self.unroll(repeat, Self::item).is_none() {
                    self.give_up(item);
                }
                return;
            }
            // In `connection s: A -- B`, a segment was meant.
            ItemKind::Broken(broken) if broken.keyword == Some(Keyword::Connection) => {
                return self.found.unparsed.extend(broken.mentions.first().map(|name| name.text.clone()));
            }
            ItemKind::Broken(_) => return self.give_up(item),
            ItemKind::Import(_)
            | ItemKind::Transition(_)
            | ItemKind::Buffer(_)
            | ItemKind::Closed(_)
            | ItemKind::Constraint(_)
            | ItemKind::Prefer(_)
            | ItemKind::Minimize(_) => return,
            ItemKind::Param(param) => {
                DeclaredKind::Parameter { domain: Arc::new(self.evaluator.domain(param)), is_fixed: false }
            }
            ItemKind::Nodes(nodes) => DeclaredKind::Node(node_kind(nodes.kind)),
            ItemKind::Place(_) => DeclaredKind::Place,
            ItemKind::Segment(segment) => DeclaredKind::Segment { is_platform: segment.is_platform },
            ItemKind::Stock(stock) => {
                self.misplaced_declarations(&stock.parts);
                DeclaredKind::Stock
            }
            ItemKind::Copy(_) => DeclaredKind::Train,
            ItemKind::Train(train) => {
                self.misplaced_declarations(&train.parts);
                DeclaredKind::Train
            }
        };
        for name in declared_names(&item.kind) {
            if self.name(name, &kind, item.span).is_none() {
                self.found.unresolved.push(name.base.text.clone());
            }
        }
    }

    fn name(&mut self, name: &Name, kind: &DeclaredKind, statement: LocalSpan) -> Option<()> {
        let expansion = match kind {
            DeclaredKind::Parameter { .. } | DeclaredKind::Node(_) => self.evaluator.expand(name)?,
            _ => self.evaluator.expand_one(name)?,
        };
        self.evaluator.spend(Limit::Declarations, expansion.count_names(), name.span)?;
        for (position, full) in expansion.enumerate() {
            if position == 0 {
                self.note_family(&full);
            }
            self.evaluator.spend_on_name(&full, name.span)?;
            let mut kind = kind.clone();
            if let DeclaredKind::Parameter { is_fixed, .. } = &mut kind {
                *is_fixed = self.evaluator.constants.is_set(&full);
            }
            self.found.names.push(Declaration { name: full, span: name.span, statement, kind });
        }
        Some(())
    }

    fn constant(&mut self, constant: &Const, statement: LocalSpan) {
        let (values, span) = (constant_values(constant), constant.name.span);
        self.evaluator.spend(Limit::Declarations, values.len() as u64, span);
        self.note_family(&values[0].0);
        let declaration = |(name, _)| Declaration { name, span, statement, kind: DeclaredKind::Constant };
        self.found.names.extend(values.into_iter().map(declaration));
    }

    fn note_family(&mut self, member: &str) {
        let base = base_of(member);
        if base != member && self.found.families.last().is_none_or(|last| **last != *base) {
            self.found.families.push(base.into());
        }
    }

    fn give_up(&mut self, item: &Item) {
        let mut bases = Vec::new();
        declared_bases(std::slice::from_ref(item), &mut bases);
        self.evaluator.spend(Limit::Steps, bases.len() as u64, item.span);
        let is_broken = matches!(item.kind, ItemKind::Broken(_));
        let found = if is_broken { &mut self.found.unparsed } else { &mut self.found.unresolved };
        found.extend(bases.into_iter().map(|base| base.text.clone()));
    }

    fn misplaced_declarations(&mut self, parts: &[Part]) {
        for part in parts {
            self.evaluator.spend(Limit::Steps, 1, part.span);
            match &part.kind {
                PartKind::Broken(broken) => {
                    self.evaluator.spend(Limit::Steps, broken.declares.len() as u64, part.span);
                    self.found.unparsed.extend(broken.declares.iter().map(|base| base.text.clone()));
                }
                PartKind::For(repeat) => self.misplaced_declarations(&repeat.body),
                _ => {}
            }
        }
    }
}

fn node_kind(kind: ast::NodeKind) -> NodeKind {
    match kind {
        ast::NodeKind::Boundary => NodeKind::Boundary,
        ast::NodeKind::Station => NodeKind::Station,
        ast::NodeKind::Node => NodeKind::Plain,
        ast::NodeKind::Signal => NodeKind::Signal,
    }
}
