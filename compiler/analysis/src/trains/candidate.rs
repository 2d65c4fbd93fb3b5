//! One train together with its stock, on the way to a definition.

use rail_grammar::ast::PropertyKind;
use rail_model::{Definition, Entry, Linear, Rates, TrainId};

use crate::code::Code;
use crate::elaborate::{EntryFact, StockFact, TrainFact, TrainStep};
use crate::ids::{Site, StatementId, Symbol};
use crate::message::Message;
use crate::problem::{Indices, Problems};
use crate::scope::Scope;
use crate::topology::Topology;

/// A train whose name and connection are known.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub id: TrainId,
    pub fact: &'a TrainFact,
    /// Never empty.
    pub connection: &'a [EntryFact],
    pub statement: StatementId,
    /// Missing when it names none, or after an error.
    pub stock: Option<(StatementId, &'a StockFact)>,
}

/// A property as it holds for a train: its own, or else its stock's.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    /// For a speed, its reciprocal. Missing after an error.
    pub value: Option<&'a Linear>,
    /// Of the whole statement.
    pub site: Site,
    /// The loop variables around that statement.
    pub indices: &'a Indices,
}

impl<'a> Candidate<'a> {
    pub fn property(self, kind: PropertyKind) -> Option<Given<'a>> {
        let of_stock = self.stock.map(|(statement, stock)| (statement, &stock.properties, &stock.indices));
        let mut owners =
            [(self.statement, &self.fact.properties, &self.fact.indices)].into_iter().chain(of_stock);
        owners.find_map(|(statement, properties, indices)| {
            let property = properties.get(kind)?;
            Some(Given { value: property.value.as_ref(), site: statement.at(property.span), indices })
        })
    }

    /// From the connection's first entry to its last.
    pub fn connection_site(self) -> Site {
        self.statement.at(self.connection[0].span.to(self.connection[self.connection.len() - 1].span))
    }

    /// Reports a train with only one of its two rates, and returns whether it has both without an error.
    pub(super) fn check_rates(self, scope: &Scope, problems: &mut Problems) -> bool {
        let (given, has, lacks) =
            match [PropertyKind::Acceleration, PropertyKind::Braking].map(|kind| self.property(kind)) {
                [Some(acceleration), Some(braking)] => {
                    return acceleration.value.is_some() && braking.value.is_some();
                }
                [None, None] => return false,
                [Some(given), None] => (given, "acceleration", "braking"),
                [None, Some(given)] => (given, "braking", "acceleration"),
            };
        let stock_may_lack_some = match self.stock {
            Some((_, stock)) => stock.properties.may_lack_some,
            None => self.fact.stock.is_some(),
        };
        if !self.fact.properties.may_lack_some && !stock_may_lack_some {
            problems.add(Code::OneRate, given.site, given.indices, || {
                let name = scope.name(self.id);
                let message = Message::new(
                    format!("train `{name}` has `{has}` but no `{lacks}`"),
                    "this needs the other rate too",
                )
                .help(format!(
                    "add one, such as `{lacks} 0.6 m/s²;`, or leave out both for speeds that change at once"
                ));
                match self.fact.stock.filter(|_| given.site.statement != self.statement) {
                    Some(_) => message.related(Symbol::Train(self.id), "it has this stock"),
                    None => message,
                }
            });
        }
        false
    }

    /// What has an error counts as not given.
    pub(super) fn definition(self, scope: &Scope, topology: &Topology, has_rates: bool) -> Definition {
        let value = |kind| self.property(kind).and_then(|given| given.value).cloned();
        let constant = |kind| value(kind).unwrap_or_default().constant().clone();
        let entry =
            |entry: &EntryFact| Entry { place: topology.place(entry.stop, scope), reverses: entry.reverses };
        let rates = || Rates {
            acceleration: constant(PropertyKind::Acceleration),
            braking: constant(PropertyKind::Braking),
        };
        let mut definition = Definition {
            connection: self.connection.iter().map(entry).collect(),
            length: constant(PropertyKind::Length),
            pace: value(PropertyKind::Speed),
            rates: has_rates.then(rates),
            supplement: value(PropertyKind::Supplement).unwrap_or_default(),
            dwell: value(PropertyKind::Dwell).unwrap_or_default(),
            buffer: value(PropertyKind::Buffer).unwrap_or_default(),
            segment_times: Vec::new(),
            move_times: Vec::new(),
        };
        for time in &self.fact.times {
            let Some(takes) = time.takes.as_deref().cloned() else { continue };
            match time.step {
                TrainStep::Segment(segment) => definition.segment_times.push((segment, takes)),
                TrainStep::Move { node, from, to } => definition.move_times.push(((node, from, to), takes)),
            }
        }
        definition
    }
}
