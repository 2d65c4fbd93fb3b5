//! Finds comparisons that their one train could not meet even on an empty network.
//!
//! What a train can do is overestimated, so an objection is always true, though some are missed.

use rail_model::{Number, least_over_domain};

use super::spans::{Elapsed, Extreme, Spans};
use crate::checked::Parts;
use crate::elaborate::Bound;
use crate::eval::VisitKey;
use crate::message::Message;

pub(super) struct Alone<'a> {
    parts: &'a Parts,
    spans: Spans<'a>,
}

impl<'a> Alone<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        Self { parts, spans: Spans::new(parts) }
    }

    pub fn objection(&mut self, bound: &Bound) -> Option<Message> {
        let (parts, scope) = (self.parts, &*self.parts.declarations.scope);
        // A train can start as late as it likes, and two trains are not alone.
        if bound.later.is_some_and(|later| {
            bound.earlier.is_none_or(|earlier| earlier.train != later.train || earlier == later)
        }) {
            return None;
        }
        let needed = least_over_domain(&bound.least, &scope.parameters)?;
        let suffices = |most: &Number| if bound.strict { *most > needed } else { *most >= needed };
        let Some(earlier) = bound.earlier else {
            return (!suffices(&Number::ZERO)).then(|| {
                Message::new(
                    "this constraint can never be met",
                    "it is false for all values of the parameters",
                )
                .help("check the direction of the comparison, and the parameters' bounds")
            });
        };
        let text = |visit: VisitKey| visit.text(scope);
        let message = |label: String, help: &str| {
            let title =
                format!("train `{}` could not meet this constraint even alone", scope.name(earlier.train));
            let order = "`transfer` requires its first visit to come no later than its second";
            Some(Message::new(title, label).help(if bound.is_order { order } else { help }))
        };

        // Where the visits can come in the order of the comparison, it asks for the train to be slow.
        if let Some(later) = bound.later
            && self.spans.between(Some(earlier), later, Extreme::Least)? != Elapsed::Never
        {
            if suffices(&Number::ZERO) {
                return None;
            }
            let most = match self.spans.between(Some(earlier), later, Extreme::Greatest)? {
                Elapsed::Time(most) if !suffices(&most) => parts.time_text(&most),
                _ => return None,
            };
            return message(
                format!("it cannot take longer than {most} from `{}` to `{}`", text(earlier), text(later)),
                "a train runs as fast as it may, unless a station or platform of its connection or a signal stops it",
            );
        }

        let label = match (self.spans.between(bound.later, earlier, Extreme::Least)?, bound.later) {
            (Elapsed::Time(least), _) if suffices(&-&least) => return None,
            (Elapsed::Time(_), Some(later)) if bound.is_order => {
                format!("`{}` comes before `{}`", text(later), text(earlier))
            }
            (Elapsed::Time(least), Some(later)) => {
                format!(
                    "it needs at least {} from `{}` to `{}`",
                    parts.time_text(&least),
                    text(later),
                    text(earlier)
                )
            }
            (Elapsed::Time(least), None) => {
                format!("`{}` is {} at the earliest", text(earlier), parts.time_text(&least))
            }
            (_, Some(later)) => format!("no route has both `{}` and `{}`", text(earlier), text(later)),
            (_, None) => return None,
        };
        message(label, "loosen the bound, or replace it by a `param` to learn what is possible")
    }
}
