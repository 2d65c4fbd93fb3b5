//! Walks over syntax that cannot be evaluated, such as the body of a loop that never runs.

use std::sync::Arc;

use rail_grammar::ast::{
    Condition, Const, ConstValue, Expr, ExprKind, Ident, Index, Item, ItemKind, Name, Over, Part, PartKind,
    Range, Transition, Visit,
};

/// Each constant that a `const` declares, by its full name.
pub fn constant_values(constant: &Const) -> Vec<(Arc<str>, &Expr)> {
    let name = &constant.name.text;
    match &constant.value {
        ConstValue::Single(value) => vec![(name.clone(), value)],
        ConstValue::List(values) => {
            (1..).zip(values).map(|(index, value)| (format!("{name}[{index}]").into(), value)).collect()
        }
    }
}

/// The names that the items would declare, without their indices.
pub(crate) fn declared_bases<'a>(items: &'a [Item], found: &mut Vec<&'a Ident>) {
    for item in items {
        match &item.kind {
            ItemKind::Const(constant) => found.push(&constant.name),
            ItemKind::For(repeat) => declared_bases(&repeat.body, found),
            ItemKind::Broken(broken) => found.extend(&broken.declares),
            other => found.extend(declared_names(other).iter().map(|name| &name.base)),
        }
    }
}

/// What one statement declares, other than a `const`.
pub fn declared_names(item: &ItemKind) -> &[Name] {
    match item {
        ItemKind::Param(param) => &param.names,
        ItemKind::Nodes(nodes) => &nodes.names,
        ItemKind::Place(place) => std::slice::from_ref(&place.name),
        ItemKind::Segment(segment) => std::slice::from_ref(&segment.name),
        ItemKind::Stock(stock) => std::slice::from_ref(&stock.name),
        ItemKind::Train(train) => std::slice::from_ref(&train.name),
        ItemKind::Copy(copy) => std::slice::from_ref(&copy.name),
        _ => &[],
    }
}

/// Collects the identifiers that stand as values in expressions, indices included.
#[derive(Default)]
pub(crate) struct Mentions<'a>(pub Vec<&'a Ident>);

impl<'a> Mentions<'a> {
    pub fn items(&mut self, items: &'a [Item]) {
        for item in items {
            self.indices(declared_names(&item.kind));
            match &item.kind {
                ItemKind::Const(constant) => {
                    self.expressions(constant_values(constant).into_iter().map(|(_, value)| value));
                }
                ItemKind::Nodes(nodes) => self.indices(&nodes.facing),
                ItemKind::Param(param) => {
                    self.expressions(param.bounds.iter().flat_map(|bounds| [&bounds.low, &bounds.high]));
                }
                ItemKind::Place(place) => self.indices(&place.nodes),
                ItemKind::Segment(segment) => {
                    self.indices(&segment.ends);
                    self.expressions(segment.attributes.iter().map(|attribute| &attribute.value));
                }
                ItemKind::Transition(transition) => self.transition(transition),
                ItemKind::Buffer(value) | ItemKind::Minimize(value) => self.expression(value),
                ItemKind::Closed(closed) => {
                    self.indices(&closed.names);
                    self.expressions([&closed.from, &closed.to]);
                }
                ItemKind::Stock(stock) => self.parts(&stock.parts),
                ItemKind::Train(train) => {
                    self.indices(&train.stock);
                    self.parts(&train.parts);
                }
                ItemKind::Copy(copy) => {
                    self.indices([&copy.original]);
                    self.expression(&copy.shift);
                }
                ItemKind::Constraint(condition) => self.condition(condition),
                ItemKind::Prefer(prefer) => {
                    self.condition(&prefer.condition);
                    self.expression(&prefer.costs);
                }
                ItemKind::For(repeat) => {
                    self.over(&repeat.over);
                    self.items(&repeat.body);
                }
                ItemKind::Import(_) | ItemKind::Broken(_) => {}
            }
        }
    }

    pub fn parts(&mut self, parts: &'a [Part]) {
        for part in parts {
            match &part.kind {
                PartKind::Connection(entries) => self.indices(entries.iter().map(|entry| &entry.name)),
                PartKind::Property(property) => self.expression(&property.value),
                PartKind::Segment { names, takes } => {
                    self.indices(names);
                    self.expression(takes);
                }
                PartKind::Transition(transition) => self.transition(transition),
                PartKind::For(repeat) => {
                    self.over(&repeat.over);
                    self.parts(&repeat.body);
                }
                PartKind::Broken(_) => {}
            }
        }
    }

    pub fn expression(&mut self, expression: &'a Expr) {
        match &expression.kind {
            ExprKind::Name(name) => {
                self.0.push(&name.base);
                self.indices([name]);
            }
            ExprKind::Visit(visit) => self.visit(visit),
            ExprKind::Wait(wait) => {
                self.indices([&wait.train, &wait.node]);
                self.expressions(wait.count.as_deref());
            }
            ExprKind::Transfer(visits) => visits.iter().for_each(|visit| self.visit(visit)),
            ExprKind::Delay(delay) => {
                self.visit(&delay.visit);
                self.expression(&delay.due);
            }
            ExprKind::Negate(inner) | ExprKind::Parenthesized(inner) => self.expression(inner),
            ExprKind::Chain { first, rest } => {
                self.expression(first);
                self.expressions(rest.iter().map(|operand| &operand.value));
            }
            ExprKind::Literal(_) | ExprKind::Error => {}
        }
    }

    fn visit(&mut self, visit: &'a Visit) {
        self.indices([&visit.train, &visit.node]);
        self.expressions(visit.count.as_deref());
    }

    fn condition(&mut self, condition: &'a Condition) {
        for chain in condition.alternatives.iter().flat_map(|alternative| &alternative.constraints) {
            self.expression(&chain.first);
            self.expressions(chain.rest.iter().map(|operand| &operand.value));
        }
    }

    /// The names of a list count as values, since the loop's body may use them so.
    pub fn over(&mut self, over: &'a Over) {
        match over {
            Over::Range(range) => self.range(range),
            Over::Names(names) => {
                self.0.extend(names.iter().map(|name| &name.base));
                self.indices(names);
            }
        }
    }

    fn transition(&mut self, transition: &'a Transition) {
        self.indices(transition.from.iter().chain(&transition.to).chain([&transition.node]));
        self.expressions(&transition.takes);
    }

    fn indices(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        for index in names.into_iter().flat_map(|name| &name.indices) {
            match index {
                Index::Single(value) => self.expression(value),
                Index::Range(range) => self.range(range),
            }
        }
    }

    fn range(&mut self, range: &'a Range) {
        self.expressions([&range.first, &range.last]);
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }
}
