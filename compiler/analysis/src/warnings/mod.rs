//! What is valid but probably not meant. Only a model without errors is looked at.

mod alone;
mod conditions;
mod earliest;
mod ineffective;
mod long_trains;
mod midnight;
mod minutes;
mod spans;
mod unused;

use rail_grammar::ast::PropertyKind;
use rail_model::Number;
use rustc_hash::FxHashMap;

use crate::checked::Parts;
use crate::code::Code;
use crate::elaborate::{Elaboration, Fact};
use crate::eval::ClockSource;
use crate::ids::{Site, StatementId, Symbol};
use crate::message::Message;
use crate::problem::{Problem, Problems};
use crate::scope::Scope;
use crate::words::number;

pub(crate) fn warnings(parts: &Parts, elaboration: &Elaboration) -> Vec<Problem> {
    let literals = elaboration.clock_notes().flat_map(|(statement, notes)| {
        notes.constants.iter().map(move |&(symbol, span)| (symbol, statement.at(span)))
    });
    let mut warner = Warner {
        parts,
        scope: &parts.declarations.scope,
        elaboration,
        clock_constants: literals.collect(),
        problems: Problems::default(),
    };
    warner.unused_values();
    warner.unconnected_nodes();
    warner.idle_signals();
    warner.large_supplements();
    warner.ineffective_durations();
    warner.long_trains();
    warner.clock_times_as_durations();
    let explained = warner.times_past_midnight();
    warner.conditions(&explained);
    warner.problems.finish()
}

struct Warner<'a> {
    parts: &'a Parts,
    scope: &'a Scope,
    elaboration: &'a Elaboration,
    /// The constants that are written as one clock time, each with that literal.
    clock_constants: FxHashMap<Symbol, Site>,
    problems: Problems,
}

/// Where a clock time is to be mended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum ClockSite {
    Literal(Site),
    /// It comes from `--set`, so only the declaration of its name can be shown.
    Setting(Site),
}

impl ClockSite {
    fn site(self) -> Site {
        let (Self::Literal(site) | Self::Setting(site)) = self;
        site
    }

    /// Offers to write the clock time another way, where it stands in a file.
    fn fix(self, message: Message, title: &str, text: String) -> Message {
        match self {
            Self::Literal(site) => message.fix(title, site, text),
            Self::Setting(_) => message,
        }
    }
}

impl Warner<'_> {
    fn clock_site(&self, source: ClockSource, statement: StatementId) -> ClockSite {
        match source {
            ClockSource::Literal(span) => ClockSite::Literal(statement.at(span)),
            ClockSource::Named(symbol) => match self.clock_constants.get(&symbol) {
                Some(&site) => ClockSite::Literal(site),
                None => ClockSite::Setting(self.parts.declarations.site(symbol)),
            },
        }
    }

    /// `supplement 5;` is 500 %.
    fn large_supplements(&mut self) {
        for (statement, fact) in self.elaboration.facts() {
            let (properties, indices) = match fact {
                Fact::Stock(stock) => (&stock.properties, &stock.indices),
                Fact::Train(train) => (&train.properties, &train.indices),
                _ => continue,
            };
            let Some(supplement) = properties.get(PropertyKind::Supplement) else { continue };
            let share = supplement.value.as_ref().and_then(|value| value.as_constant());
            let Some(share) = share.filter(|&share| *share > Number::ONE) else { continue };
            let site = statement.at(supplement.value_span);
            let location = self.parts.layout.location(site);
            if location.text().chars().all(|character| character.is_ascii_digit() || character == '.') {
                self.problems.add(Code::LargeSupplement, site, indices, || {
                    let (meant, read) = (
                        format!("{} %", number(share)),
                        format!("{} %", number(&(share * Number::from(100)))),
                    );
                    Message::new(
                        "this supplement more than doubles every running time",
                        format!("this is {read}"),
                    )
                    .help(format!("write `{meant}`, or `{read}` if so much is meant"))
                    .fix("Count in per cent", site, meant)
                });
            }
        }
    }
}
