//! Checks how long each step of one train takes.

use std::collections::BTreeSet;

use rail_model::{Definition, Linear, Number, Resource, System};

use super::driving::{self, Ground};
use super::ensure;
use super::events::Event;

pub fn check(system: &System, train: &Definition, events: &[Event], point: &[Number]) -> Result<(), String> {
    ensure!(events[0].time >= Number::ZERO, "it starts before time 0");
    let grounds = grounds(system, train, events, point)?;
    let factor = Number::ONE + train.supplement.at(point);
    for event in events.iter().filter(|event| event.is_held) {
        let may_be_held = train.rates.is_some() && event.is_signalled && !event.before.is_stop;
        ensure!(may_be_held, "it cannot be held at {}", system.site_name(event.site));
    }
    let driven: Vec<[Number; 2]> = match &train.rates {
        Some(rates) => {
            let rests =
                events.iter().map(|event| event.before.is_stop || event.after.is_stop || event.is_held);
            driving::times(&grounds, &rests.collect::<Vec<_>>(), rates)
        }
        None => grounds.iter().map(|step| [(); 2].map(|_| &step.distance * &step.pace)).collect(),
    };
    for (position, (pair, driven)) in events.windows(2).zip(driven).enumerate() {
        let (from, to) = (&pair[0], &pair[1]);
        let given = from.after.times.iter().chain(&to.before.times).map(|time| time.at(point)).max();
        // The first and the last step can only be stops on a platform where the train starts or ends.
        let dwells = from.after.is_stop || to.before.is_stop && position > 0 && position + 2 < events.len();
        let dwell = if dwells { train.dwell.at(point) } else { Number::ZERO };
        let [least, most] = driven.map(|time| time.max(given.clone().unwrap_or_default()) * &factor + &dwell);
        let waits_for_signal = if train.rates.is_some() { to.is_held } else { to.is_signalled };
        let may_wait = from.after.is_stop || to.before.is_stop || waits_for_signal;
        let elapsed = &to.time - &from.time;
        ensure!(
            elapsed >= least && (may_wait || elapsed <= most),
            "the step to its {} at {} takes {elapsed}, not {least}",
            to.kind.keyword(),
            system.site_name(to.site)
        );
    }
    Ok(())
}

/// The distance and the slowest pace of each step.
fn grounds(
    system: &System,
    train: &Definition,
    events: &[Event],
    point: &[Number],
) -> Result<Vec<Ground>, String> {
    let pace = |pace: &Option<Linear>| pace.as_ref().map(|pace| pace.at(point)).unwrap_or_default();
    let (mut held, mut grounds) = (BTreeSet::new(), Vec::new());
    for pair in events.windows(2) {
        for &resource in &pair[0].takes {
            ensure!(held.insert(resource), "it runs into its own tail on {}", system.resource_name(resource));
        }
        held.retain(|resource| !pair[0].releases.contains(resource));
        let limits = held.iter().filter_map(|resource| match *resource {
            Resource::Segment(segment) => Some(pace(&system.segments[segment].pace)),
            Resource::Node(_) => None,
        });
        // Positions start anew after a reversal, which is a stop.
        let distance =
            if pair[1].before.is_stop { Number::ZERO } else { &pair[1].position - &pair[0].position };
        grounds.push(Ground { distance, pace: limits.fold(pace(&train.pace), Number::max) });
    }
    Ok(grounds)
}
