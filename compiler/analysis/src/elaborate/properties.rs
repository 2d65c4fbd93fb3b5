//! The properties of a train or a stock: length, speed, rates, supplement, dwell and buffer.

use rail_grammar::LocalSpan;
use rail_grammar::ast::{self, PartKind, PropertyKind};
use rail_model::Linear;

use super::{Elaborator, Fact};
use crate::eval::Amount;
use crate::ids::{StockId, Symbol};
use crate::problem::Indices;

#[derive(Debug)]
pub(crate) struct StockFact {
    pub id: StockId,
    pub indices: Indices,
    pub properties: Properties,
}

#[derive(Debug, Default)]
pub(crate) struct Properties {
    /// At most one of each kind.
    list: Vec<Property>,
    /// A statement with a syntax error may have been meant to give another.
    pub may_lack_some: bool,
}

#[derive(Debug)]
pub(crate) struct Property {
    kind: PropertyKind,
    /// For a speed, its reciprocal. Missing after an error.
    pub value: Option<Linear>,
    /// Of the whole statement.
    pub span: LocalSpan,
    pub value_span: LocalSpan,
}

impl Properties {
    pub fn get(&self, kind: PropertyKind) -> Option<&Property> {
        self.list.iter().find(|property| property.kind == kind)
    }
}

impl Elaborator<'_> {
    pub(super) fn stock(&mut self, stock: &ast::Stock) {
        let symbol = self.declared(&stock.name);
        let (indices, mut properties) = (self.evaluator.keep_indices(), Properties::default());
        for part in &stock.parts {
            match &part.kind {
                _ if self.evaluator.enter(part.span).is_none() => return,
                PartKind::Property(property) => self.property(property, part.span, "stock", &mut properties),
                _ => properties.may_lack_some = true,
            }
        }
        if let Some(Symbol::Stock(id)) = symbol {
            self.facts.push(Fact::Stock(StockFact { id, indices, properties }));
        }
    }

    /// Adds one statement of a train or a stock, as `owner` calls it.
    pub(super) fn property(
        &mut self,
        property: &ast::Property,
        span: LocalSpan,
        owner: &str,
        to: &mut Properties,
    ) {
        let (kind, written) = (property.kind, &property.value);
        let value = match kind {
            PropertyKind::Length => self.evaluator.length(written).map(Linear::from),
            PropertyKind::Speed => self.evaluator.pace(written),
            PropertyKind::Acceleration | PropertyKind::Braking => {
                self.evaluator.rate(written).map(Linear::from)
            }
            PropertyKind::Supplement => self.evaluator.amount(written, Amount::Supplement),
            PropertyKind::Dwell => self.evaluator.amount(written, Amount::Dwell),
            PropertyKind::Buffer => self.evaluator.amount(written, Amount::Buffer),
        };
        match to.list.iter_mut().find(|known| known.kind == kind) {
            None => to.list.push(Property { kind, value, span, value_span: written.span }),
            Some(first) => {
                first.value = None;
                self.give_once(
                    &mut Some(first.span),
                    span,
                    &format!("the {owner}'s {}", kind.keyword().text()),
                );
            }
        }
    }
}
