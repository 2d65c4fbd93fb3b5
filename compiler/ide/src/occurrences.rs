//! The one walk over the syntax tree. It evaluates nothing, so it also reaches broken statements and
//! loops that never run.

use std::sync::Arc;

use rail_analysis::semantics::{Loop, base_of, declared_names};
use rail_grammar::ast::{
    AttributeKind, Broken, Condition, ConstValue, Expr, ExprKind, For, Ident, Index, Item, ItemKind, Name,
    Over, Part, PartKind, PropertyKind, Range, TopLevel, Transition, Visit,
};
use rail_grammar::{Span, TokenKind};

use crate::{Kind, View};

/// An identifier in the source.
#[derive(Clone)]
pub(crate) struct Occurrence<'a> {
    /// Quotes included.
    pub span: Span,
    /// Without quotes, and without `suffix`.
    pub text: Arc<str>,
    /// The `[1]` of `"a[1]"`, which is another way to write `a[1]`.
    pub suffix: Option<Arc<str>>,
    /// The name that it is the base of, where that has been parsed.
    pub name: Option<&'a Name>,
    pub declares: Option<Kind>,
    /// For a loop variable, where its loop declares it.
    pub binder: Option<Span>,
}

/// What encloses a step of the walk.
#[derive(Clone)]
pub(crate) struct Surroundings<'a> {
    /// Of the top-level item, from which local spans count.
    pub offset: u32,
    /// The innermost one.
    pub item: &'a Item,
    /// The outermost first.
    pub loops: Vec<Loop<'a>>,
}

pub(crate) enum Step<'a> {
    /// The walk enters [`Surroundings::item`].
    Item,
    /// The expression after `takes`, `dwell` or `buffer`.
    Duration(&'a Expr),
    Identifier(Occurrence<'a>),
}

impl<'db> View<'db> {
    /// Walks the top-level items that touch `span`.
    pub(crate) fn walk(&self, span: Span, mut visit: impl FnMut(Step<'db>, &Surroundings<'db>)) {
        let items = &self.file.parse.items;
        let items = &items[items.partition_point(|top| top.span().end < span.start)..];
        for TopLevel { offset, item } in items.iter().take_while(|top| top.offset <= span.end) {
            self.model.stop_if_cancelled();
            let around = Surroundings { offset: *offset, item, loops: Vec::new() };
            Walker { text: self.text(), around, visit: &mut visit }.item(item);
        }
    }

    pub(crate) fn each_occurrence(
        &self,
        span: Span,
        mut visit: impl FnMut(Occurrence<'db>, &Surroundings<'db>),
    ) {
        self.walk(span, |step, around| {
            if let Step::Identifier(occurrence) = step {
                visit(occurrence, around);
            }
        });
    }

    pub(crate) fn occurrence_at(&self, offset: u32) -> Option<(Occurrence<'db>, Surroundings<'db>)> {
        let mut found = None;
        self.each_occurrence(Span::empty(offset), |occurrence, around| {
            if occurrence.span.touches(offset) {
                found = Some((occurrence, around.clone()));
            }
        });
        found
    }

    pub(crate) fn everything(&self) -> Span {
        Span::new(0, self.text().len() as u32)
    }
}

struct Walker<'a, 'v> {
    text: &'a str,
    around: Surroundings<'a>,
    visit: &'v mut dyn FnMut(Step<'a>, &Surroundings<'a>),
}

impl<'a> Walker<'a, '_> {
    fn item(&mut self, item: &'a Item) {
        self.around.item = item;
        (self.visit)(Step::Item, &self.around);
        let kind = Kind::of_item(&item.kind);
        for name in declared_names(&item.kind) {
            self.name(name, kind, self.binder_of_name(name));
        }
        match &item.kind {
            ItemKind::Import(_) => {}
            ItemKind::Nodes(nodes) => self.uses(&nodes.facing),
            ItemKind::Const(constant) => {
                self.identifier(&constant.name, None, kind, None);
                match &constant.value {
                    ConstValue::Single(value) => self.expression(value),
                    ConstValue::List(values) => values.iter().for_each(|value| self.expression(value)),
                }
            }
            ItemKind::Param(param) => {
                let ends = param.bounds.iter().flat_map(|bounds| [&bounds.low, &bounds.high]);
                ends.for_each(|end| self.expression(end));
            }
            ItemKind::Place(place) => self.uses(&place.nodes),
            ItemKind::Segment(segment) => {
                self.uses(&segment.ends);
                for attribute in &segment.attributes {
                    match attribute.kind {
                        AttributeKind::Takes | AttributeKind::Buffer => self.duration(&attribute.value),
                        _ => self.expression(&attribute.value),
                    }
                }
            }
            ItemKind::Transition(transition) => self.transition(transition),
            ItemKind::Buffer(value) => self.duration(value),
            ItemKind::Closed(closed) => {
                self.uses(&closed.names);
                self.expression(&closed.from);
                self.expression(&closed.to);
            }
            ItemKind::Stock(stock) => stock.parts.iter().for_each(|part| self.part(part)),
            ItemKind::Train(train) => {
                self.uses(&train.stock);
                train.parts.iter().for_each(|part| self.part(part));
            }
            ItemKind::Copy(copy) => {
                self.uses([&copy.original]);
                self.expression(&copy.shift);
            }
            ItemKind::Constraint(condition) => self.condition(condition),
            ItemKind::Prefer(prefer) => {
                self.condition(&prefer.condition);
                self.expression(&prefer.costs);
            }
            ItemKind::Minimize(value) => self.expression(value),
            ItemKind::For(repeat) => self.repeat(repeat, Self::item),
            ItemKind::Broken(broken) => self.broken(broken),
        }
    }

    fn part(&mut self, part: &'a Part) {
        match &part.kind {
            PartKind::Connection(entries) => self.uses(entries.iter().map(|entry| &entry.name)),
            PartKind::Property(property) => match property.kind {
                PropertyKind::Dwell | PropertyKind::Buffer => self.duration(&property.value),
                _ => self.expression(&property.value),
            },
            PartKind::Segment { names, takes } => {
                self.uses(names);
                self.duration(takes);
            }
            PartKind::Transition(transition) => self.transition(transition),
            PartKind::For(repeat) => self.repeat(repeat, Self::part),
            PartKind::Broken(broken) => self.broken(broken),
        }
    }

    fn condition(&mut self, condition: &'a Condition) {
        for chain in condition.alternatives.iter().flat_map(|alternative| &alternative.constraints) {
            self.expression(&chain.first);
            chain.rest.iter().for_each(|operand| self.expression(&operand.value));
        }
    }

    fn repeat<T>(&mut self, For { variable, over, body }: &'a For<T>, visit: fn(&mut Self, &'a T)) {
        match over {
            Over::Range(range) => self.range(range),
            Over::Names(names) => self.uses(names),
        }
        self.around.loops.push(Loop { variable, over });
        self.identifier(variable, None, Some(Kind::LoopVariable), self.binder(&variable.text));
        body.iter().for_each(|statement| visit(self, statement));
        self.around.loops.pop();
    }

    fn transition(&mut self, transition: &'a Transition) {
        self.uses([&transition.node].into_iter().chain(&transition.from).chain(&transition.to));
        transition.takes.iter().for_each(|takes| self.duration(takes));
    }

    fn broken(&mut self, broken: &'a Broken) {
        let declared: rustc_hash::FxHashSet<_> = broken.declares.iter().map(|name| name.span).collect();
        for mention in &broken.mentions {
            let kind = broken.keyword.and_then(Kind::of_keyword).filter(|_| declared.contains(&mention.span));
            self.identifier(mention, None, kind, self.binder(&mention.text).filter(|_| kind.is_none()));
        }
    }

    fn duration(&mut self, value: &'a Expr) {
        (self.visit)(Step::Duration(value), &self.around);
        self.expression(value);
    }

    fn expression(&mut self, expression: &'a Expr) {
        match &expression.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Name(name) => {
                self.name(name, None, self.binder(&name.base.text).filter(|_| name.indices.is_empty()));
            }
            ExprKind::Visit(visit) => self.event(visit),
            ExprKind::Wait(wait) => {
                self.uses([&wait.train, &wait.node]);
                wait.count.iter().for_each(|count| self.expression(count));
            }
            ExprKind::Transfer(visits) => visits.iter().for_each(|visit| self.event(visit)),
            ExprKind::Delay(delay) => {
                self.event(&delay.visit);
                self.expression(&delay.due);
            }
            ExprKind::Negate(inner) | ExprKind::Parenthesized(inner) => self.expression(inner),
            ExprKind::Chain { first, rest } => {
                self.expression(first);
                rest.iter().for_each(|operand| self.expression(&operand.value));
            }
            ExprKind::Error => self.unparsed(expression.span.at(self.around.offset)),
        }
    }

    fn event(&mut self, visit: &'a Visit) {
        self.uses([&visit.train, &visit.node]);
        visit.count.iter().for_each(|count| self.expression(count));
    }

    /// The tree has lost the names in here, but a rename must not.
    fn unparsed(&mut self, span: Span) {
        let text = self.text.get(span.range()).unwrap_or_default();
        for token in
            rail_grammar::tokenize_expression(text).iter().filter(|token| token.kind == TokenKind::Name)
        {
            let text = Arc::from(rail_grammar::normalize(token.span.text(text).trim_matches('"')));
            let span = Span::new(span.start + token.span.start, span.start + token.span.end);
            let occurrence = Occurrence {
                span,
                binder: self.binder(&text),
                text,
                suffix: None,
                name: None,
                declares: None,
            };
            (self.visit)(Step::Identifier(occurrence), &self.around);
        }
    }

    fn uses(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        names.into_iter().for_each(|name| self.name(name, None, self.binder_of_name(name)));
    }

    fn name(&mut self, name: &'a Name, declares: Option<Kind>, binder: Option<Span>) {
        self.identifier(&name.base, Some(name), declares, binder);
        for index in &name.indices {
            match index {
                Index::Single(value) => self.expression(value),
                Index::Range(range) => self.range(range),
            }
        }
    }

    fn range(&mut self, range: &'a Range) {
        self.expression(&range.first);
        self.expression(&range.last);
    }

    fn identifier(
        &mut self,
        ident: &Ident,
        name: Option<&'a Name>,
        declares: Option<Kind>,
        binder: Option<Span>,
    ) {
        let span = ident.span.at(self.around.offset);
        let (base, is_indexed) = (base_of(&ident.text), name.is_some_and(|name| !name.indices.is_empty()));
        let (text, suffix) = match base.len() < ident.text.len() && !is_indexed && binder.is_none() {
            true => (base.into(), Some(ident.text[base.len()..].into())),
            false => (ident.text.clone(), None),
        };
        let occurrence = Occurrence { span, text, suffix, name, declares, binder };
        (self.visit)(Step::Identifier(occurrence), &self.around);
    }

    /// Where the loop variable is declared that a value with this name is.
    fn binder(&self, text: &str) -> Option<Span> {
        Some(self.innermost_loop(text)?.variable.span.at(self.around.offset))
    }

    /// The same where no number can stand, so that only a loop over names counts.
    fn binder_of_name(&self, name: &Name) -> Option<Span> {
        let repeat = self.innermost_loop(&name.base.text).filter(|_| name.indices.is_empty())?;
        matches!(repeat.over, Over::Names(_)).then(|| repeat.variable.span.at(self.around.offset))
    }

    fn innermost_loop(&self, variable: &str) -> Option<&Loop<'a>> {
        self.around.loops.iter().rev().find(|repeat| *repeat.variable.text == *variable)
    }
}
