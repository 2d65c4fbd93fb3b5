//! A train's `connection`: its stops, and the signals that keep it on its way.
//!
//! Between two stops `railc` may choose any route. On a network with circles that would include
//! every detour, so where a train could turn off and still reach its next stop, its connection names
//! the first signal on the right line. Where a detour could also bring it back to try again, it names
//! the signal at which it leaves the station too, since a train passes a listed node only in its turn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::track::Track;
use crate::line::{Direction, Line, StationId, Way};
use crate::route::Route;

pub struct Guide {
    /// For each route, the ways whose first signal it names, and whether it names the station's too.
    marks: Vec<FxHashMap<Way, bool>>,
}

/// Which stations a train can reach without reversing.
struct Reach<'a> {
    line: &'a Line,
    exits: &'a [Vec<Way>],
    known: FxHashMap<Way, Vec<bool>>,
}

impl Reach<'_> {
    fn leads_to(&mut self, first: Way, goal: StationId) -> bool {
        let reached = self.known.entry(first).or_insert_with(|| {
            let mut reached = vec![false; self.exits.len()];
            let mut pending: Vec<Way> = vec![first];
            while let Some(way) = pending.pop() {
                let station = self.line.destination(way);
                if !std::mem::replace(&mut reached[station.0], true) {
                    pending
                        .extend(self.exits[station.0].iter().filter(|next| next.direction == way.direction));
                }
            }
            reached
        });
        reached[goal.0]
    }
}

impl Guide {
    pub fn new(line: &Line, routes: &[Route]) -> Self {
        let exits = line.exits();
        let mut reach = Reach { line, exits: &exits, known: FxHashMap::default() };
        let mut marks_of = |route: &Route| {
            let mut marks: FxHashMap<Way, bool> = FxHashMap::default();
            let mut next_stop = route[0].station;
            for (position, passage) in route.iter().enumerate().rev() {
                if let Some(way) = passage.onward {
                    // A train that starts here could also set off the other way.
                    let is_open = |other: Direction| other == way.direction || position == 0;
                    for &other in exits[passage.station.0].iter().filter(|&&other| other != way) {
                        if is_open(other.direction) && reach.leads_to(other, next_stop) {
                            let returns =
                                other.direction == way.direction && reach.leads_to(other, passage.station);
                            *marks.entry(way).or_default() |= returns;
                        }
                    }
                }
                if passage.stops() {
                    next_stop = passage.station;
                }
            }
            marks
        };
        Self { marks: routes.iter().map(&mut marks_of).collect() }
    }

    /// Gives a signal to each section that needs one to be named.
    pub fn add_signals(&self, line: &mut Line) {
        for way in self.marks.iter().flat_map(FxHashMap::keys) {
            if line[way.section].blocks() == 1 {
                line[way.section].set_blocks(2);
            }
        }
    }

    /// The entries of the route at this position, joined by arrows.
    pub fn connection(&self, position: usize, route: &Route, track: &Track) -> String {
        let mut listed: FxHashSet<String> = FxHashSet::default();
        for (&way, &names_station) in &self.marks[position] {
            listed.insert(track.section(way.section).first_signal(way.direction));
            listed.extend(names_station.then(|| track.signals_around(way).0));
        }
        let mut entries: Vec<String> = Vec::new();
        for passage in route {
            let place = &track.station(passage.station).place;
            if passage.stops() {
                entries.push(if passage.reverses { format!("reverse({place})") } else { place.clone() });
            }
            // A signal that is listed at all must be listed each time that the train passes it.
            if let Some(way) = passage.onward.filter(|_| !listed.is_empty()) {
                entries.extend(signals_on(way, track).into_iter().filter(|signal| listed.contains(signal)));
            }
        }
        entries.join(" -> ")
    }
}

/// The signals on a way that a connection might list, in the order in which a train passes them.
fn signals_on(way: Way, track: &Track) -> Vec<String> {
    let (section, (leaves, enters)) = (track.section(way.section), track.signals_around(way));
    let mut signals: Vec<String> = vec![leaves];
    if section.blocks > 1 {
        signals.push(section.first_signal(way.direction));
    }
    if section.blocks > 2 && !track.line[way.section].is_double {
        signals.push(section.first_signal(way.direction.opposite()));
    }
    signals.push(enters);
    signals
}
