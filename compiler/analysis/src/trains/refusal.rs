//! The message for a train that has a route, but whose times on it cannot be worked out.

use rail_grammar::ast::PropertyKind;
use rail_motion::Refusal;

use super::candidate::Candidate;
use crate::code::Code;
use crate::ids::Symbol;
use crate::limits::Limit;
use crate::message::Message;
use crate::problem::Problems;
use crate::scope::Scope;
use crate::topology::Network;

const UNKNOWN_SUPPLEMENT: &str =
    "to ask how much slower a train may run, give it an unknown `supplement` instead";

/// The message stands at the property that is at fault, so all trains of one stock share it.
pub(super) fn report(
    train: Candidate<'_>,
    refusal: Refusal,
    scope: &Scope,
    network: &Network,
    problems: &mut Problems,
) -> Result<(), Limit> {
    let name = scope.name(train.id);
    let (code, property, message) = match refusal {
        Refusal::TooLarge => return Err(Limit::Variants),
        Refusal::NoLength(segment) | Refusal::NoSpeed(segment) if network.incomplete.contains(&segment) => {
            return Ok(());
        }
        Refusal::NoLength(segment) | Refusal::NoSpeed(segment) => {
            let title =
                format!("train `{name}` brakes, so `{}` needs a length and a speed", scope.name(segment));
            let message = Message::new(title, "its times then follow from distances")
                .related(Symbol::Segment(segment), "the train may run over this, which only has a time")
                .help("give the segment a `length` and a `speed`, or leave out both of the train's rates");
            (Code::BrakingUnknown, PropertyKind::Braking, message)
        }
        Refusal::UnknownSegmentSpeed(segment) => {
            let title = format!(
                "train `{name}` brakes, so the speed of `{}` must be a constant",
                scope.name(segment)
            );
            let message = Message::new(title, "a braking curve is not linear in the speed")
                .related(Symbol::Segment(segment), "the train may run over this, whose speed is unknown")
                .help(UNKNOWN_SUPPLEMENT);
            (Code::BrakingUnknown, PropertyKind::Braking, message)
        }
        Refusal::UnknownTrainSpeed => {
            let title = format!("train `{name}` brakes, so its speed must be a constant");
            let message =
                Message::new(title, "a braking curve is not linear in this unknown").help(UNKNOWN_SUPPLEMENT);
            (Code::BrakingUnknown, PropertyKind::Speed, message)
        }
        Refusal::SupplementTimesUnknown(parameter) if scope.is_faulty(parameter) => return Ok(()),
        Refusal::SupplementTimesUnknown(parameter) => {
            let other = scope.name(parameter);
            let title =
                format!("the unknown supplement of train `{name}` would multiply the unknown `{other}`");
            let message = Message::new(title, "this multiplies each of the train's running times")
                .related(Symbol::Parameter(parameter), "one of them depends on this")
                .help("make one of the two a constant, which `--set` can still change");
            (Code::Nonlinear, PropertyKind::Supplement, message)
        }
    };
    let given = train.property(property);
    let (site, indices) =
        given.map_or((train.connection_site(), &train.fact.indices), |own| (own.site, own.indices));
    problems.add(code, site, indices, || match site.statement == train.statement {
        true => message,
        false => message.related(Symbol::Train(train.id), "it has this stock"),
    });
    Ok(())
}
