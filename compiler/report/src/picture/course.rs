//! Where an itinerary runs on one distance axis. It names events and knows no times, so the page can draw
//! the same course for any timetable.

use rail_model::{NodeId, NodeKind, SegmentId, Site};

use super::distance_axis::DistanceAxis;
use super::trackwork::Trackwork;
use crate::itinerary::{Call, Itinerary};

/// The line follows the head of the train, and a platform counts as a point.
#[derive(Default)]
pub(crate) struct Course {
    pub strokes: Vec<Stroke>,
    pub figures: Vec<Figure>,
}

/// A part of the line that is drawn without lifting the pen.
pub(crate) struct Stroke {
    /// It goes on from the stroke before, in another band.
    pub is_jump: bool,
    pub corners: Vec<Corner>,
}

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub event: usize,
    pub instant: Instant,
    pub y: f64,
}

/// When a corner is, given its event and the wait in the step that ends with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Instant {
    Event = 0,
    /// The event's time less the wait: the train reaches a signal.
    BeforeWait = 1,
    /// The time of the event before, plus the wait and the dwell: a long train sets off from a station.
    AfterWait = 2,
}

/// The minutes of an arrival, a departure or a pass, in the acute angle between the line and its station.
pub(crate) struct Figure {
    pub event: usize,
    pub y: f64,
    /// It stands to the left of the line, and else to the right.
    pub is_arrival: bool,
    pub is_above: bool,
    /// The train starts, ends or may stop there.
    pub is_entry: bool,
    /// Figures with the same number lie on one stroke, with no reversal between them.
    pub stretch: usize,
}

impl Course {
    pub fn new(itinerary: &Itinerary, trackwork: &Trackwork, axis: &DistanceAxis) -> Self {
        let mut course = Self::default();
        let mut stretch = 0;
        for (index, call) in itinerary.calls.iter().enumerate() {
            let node = trackwork.node_of(call.site);
            let [before, after] = neighbours(itinerary, index, trackwork);
            let [came, goes] = [before, after].map(|part| axis.heights(trackwork, part?, node));
            let [y_in, y_out] = [came, goes].map(|heights| heights.map(|[own, _]| own));
            let instants = instants(itinerary, call, trackwork.nodes[node].kind);
            let corners = |y: f64| instants.iter().map(move |&(event, instant)| Corner { event, instant, y });

            // The head is at a platform's far end while the train stands there, so that node adds nothing.
            let follows_platform = index > 0 && matches!(itinerary.calls[index - 1].site, Site::Platform(_));
            let has_set_off = index > 0 && (index == 1 || itinerary.calls[index - 1].reverses);
            let is_needless = follows_platform && !has_set_off && y_in == y_out;
            if let Some((y, stroke)) = y_in.zip(course.strokes.last_mut()).filter(|_| !is_needless) {
                stroke.corners.extend(corners(y));
            }
            if let Some(y) = y_out.filter(|_| y_out != y_in) {
                let skipped = if y_in.is_some() { instants.len() - 1 } else { 0 };
                course
                    .strokes
                    .push(Stroke { is_jump: y_in.is_some(), corners: corners(y).skip(skipped).collect() });
            }

            let has_figures = matches!(trackwork.nodes[node].kind, NodeKind::Station | NodeKind::Boundary);
            let figure = |event: usize, [y, other]: [f64; 2], is_arrival: bool, stretch: usize| Figure {
                event,
                y,
                is_arrival,
                is_above: other < y,
                is_entry: call.is_entry,
                stretch,
            };
            if has_figures && (call.is_entry || goes.is_none()) {
                course.figures.extend(came.map(|heights| figure(call.first(), heights, true, stretch)));
            }
            let turns = came.zip(goes).is_some_and(|(came, goes)| (came[1] < came[0]) == (goes[1] < goes[0]));
            stretch += usize::from((turns && has_figures) || y_in != y_out);
            if has_figures {
                let event = if call.is_entry { call.last() } else { call.first() };
                course.figures.extend(goes.map(|heights| figure(event, heights, false, stretch)));
            }
        }
        course
    }
}

/// The segments over which the train comes to a call and leaves it.
fn neighbours(itinerary: &Itinerary, index: usize, trackwork: &Trackwork) -> [Option<SegmentId>; 2] {
    let call = &itinerary.calls[index];
    let part = |position: usize, platform_end: fn(&rail_model::Run) -> NodeId| {
        let run = itinerary.run(position);
        let end = match call.site {
            Site::Node(node) => node,
            Site::Platform(_) => platform_end(run),
        };
        trackwork.part_at(run.segment, end)
    };
    [
        call.arrival.filter(|_| index > 0).map(|position| part(position, |run| run.from)),
        call.departure
            .filter(|_| index + 1 < itinerary.calls.len())
            .map(|position| part(position, |run| run.to)),
    ]
}

/// When the head gets to a call, and when it moves on. Never empty.
fn instants(itinerary: &Itinerary, call: &Call, kind: NodeKind) -> Vec<(usize, Instant)> {
    let mut instants = Vec::new();
    if let Some(arrival) = call.arrival {
        if kind == NodeKind::Signal && itinerary.step_to(arrival).is_some_and(|step| !step.is_stop) {
            instants.push((arrival, Instant::BeforeWait));
        }
        instants.push((arrival, Instant::Event));
    }
    let is_head = matches!(call.site, Site::Platform(_)) || itinerary.train.definition.length.is_zero();
    match (call.arrival, call.departure) {
        (Some(arrival), Some(_)) if !is_head && call.is_entry => {
            instants.push((arrival + 1, Instant::AfterWait))
        }
        (arrival, Some(departure)) if is_head || arrival.is_none() => {
            instants.push((departure, Instant::Event))
        }
        _ => {}
    }
    instants
}
