//! A train's own `transition` statements, checked against the moves that the network allows.

use crate::code::Code;
use crate::elaborate::{TimedStep, TrainStep};
use crate::ids::StatementId;
use crate::message::{Cause, Message};
use crate::problem::Problems;
use crate::scope::Scope;
use crate::topology::segment_not_at_node;

pub(super) fn check(
    time: &TimedStep,
    statement: StatementId,
    scope: &Scope,
    track: &rail_motion::Layout,
    problems: &mut Problems,
) {
    let TrainStep::Move { node, from, to } = time.step else { return };
    let junction = track.node(node);
    if junction.allows(from, to) || junction.is_doubtful || track.is_doubtful {
        return;
    }
    let site = statement.at(time.span);
    if let Some(segment) = [from, to].into_iter().find(|&segment| !track.ends_at(segment, node)) {
        let message =
            || segment_not_at_node(scope, track, segment, node).caused_by(Cause::Statement(time.span));
        return problems.add(Code::SegmentNotAtNode, site, &time.indices, message);
    }
    problems.add(Code::MoveNotAllowed, site, &time.indices, || {
        let help = match junction.allows(to, from) {
            true => format!(
                "the network allows only `{} -> {}`, so write that",
                scope.spelled(to),
                scope.spelled(from)
            ),
            false => "allow the move with a `transition` outside the train".to_owned(),
        };
        let title = format!("the network does not allow {}", time.step.text(scope));
        Message::new(title, "a train's transition can only slow a move down").help(help)
    });
}
