//! Leads each copy of a train back to an original that is no copy, adding up the shifts on the way.

use rail_model::{Original, TrainId};

use crate::code::Code;
use crate::elaborate::{CopyFact, Elaboration, Fact};
use crate::ids::StatementId;
use crate::limits::{Limit, MAX_NUMBER_BITS, Usage, number_too_large};
use crate::message::Message;
use crate::problem::{Problem, Problems};
use crate::quantity::largest_bits;
use crate::scope::Scope;
use crate::words::cycle;

/// Each copy keeps all parameters of its shift, so a long chain would fill the memory before it ran out of steps.
const STEPS_PER_TERM: usize = 8;

/// What a train is, as far as copies go.
#[derive(Clone, Debug)]
pub(crate) enum Lineage {
    /// It has a body of its own, or a statement that is too broken to tell.
    Own,
    Copy(Original),
    /// An error leaves its original unknown.
    Unknown,
}

/// One lineage for each train of the scope. The error is a limit that is passed.
pub(crate) fn lineages(
    elaboration: &Elaboration,
    scope: &Scope,
    problems: &mut Problems,
) -> Result<Vec<Lineage>, Box<Problem>> {
    let mut pending: Vec<Option<(StatementId, &CopyFact)>> = vec![None; scope.trains.len()];
    for (statement, fact) in elaboration.facts() {
        if let Fact::Copy(copy) = fact
            && !scope.is_faulty(copy.id)
        {
            pending[copy.id.index()] = Some((statement, copy));
        }
    }
    let mut lineages = vec![Lineage::Own; pending.len()];
    let mut usage = Usage::default();
    for first in 0..pending.len() {
        // Follow the originals up to a train that is settled, or that is on this very path.
        let (mut path, mut next) = (Vec::new(), TrainId::new(first));
        while let Some(link) = pending[next.index()].take() {
            lineages[next.index()] = Lineage::Unknown;
            next = link.1.original;
            path.push(link);
        }
        if let Some(start) = path.iter().position(|(_, copy)| copy.id == next) {
            report_cycle(&path[start..], scope, problems);
            continue;
        }
        // Then come back down, each copy following from its original.
        for (statement, copy) in path.into_iter().rev() {
            let original = match &lineages[copy.original.index()] {
                Lineage::Unknown => break,
                Lineage::Own => Original { train: copy.original, shift: copy.shift.clone() },
                Lineage::Copy(earlier) => {
                    Original { train: earlier.train, shift: &earlier.shift + &copy.shift }
                }
            };
            let (site, bits) = (statement.at(copy.span), largest_bits(&original.shift));
            let weight = (1 + original.shift.terms().len() * STEPS_PER_TERM) * (1 + bits / 64);
            usage.spend(Limit::Steps, weight as u64).map_err(|limit| Problem::over(limit, site))?;
            if bits > MAX_NUMBER_BITS {
                return Err(Problem::new(Code::NumberTooLarge, site, number_too_large()).into());
            }
            lineages[copy.id.index()] = Lineage::Copy(original);
        }
    }
    Ok(lineages)
}

fn report_cycle(members: &[(StatementId, &CopyFact)], scope: &Scope, problems: &mut Problems) {
    let earliest = (0..members.len()).min_by_key(|&at| members[at].1.id).unwrap_or(0);
    let (statement, first) = members[earliest];
    problems.add(Code::CyclicCopy, statement.at(first.span), &first.indices, || {
        let in_order = members[earliest..].iter().chain(&members[..earliest]);
        let names: Vec<_> = in_order.map(|(_, copy)| scope.name(copy.id)).collect();
        Message::new(
            format!("train `{}` is a copy of itself", names[0]),
            format!("the cycle is {}", cycle(&names)),
        )
        .help("give one of these trains a body of its own, with a `connection`")
    });
}
