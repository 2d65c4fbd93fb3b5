//! A path through a step graph, read as a timetable would list it: calls at nodes and platforms.
//!
//! Nothing here knows times. Calls name their events by position in the path, so the page can use the
//! same reading for any timetable of that path.

use rail_model::{
    EventId, EventKind, Milestone, Number, Run, SegmentId, Site, Step, System, TimedEvent, Timetable, Train,
    TrainId,
};

pub(crate) struct Itinerary<'a> {
    pub train: &'a Train,
    pub events: Vec<EventId>,
    /// In the order of the route, from where the train starts to where it ends.
    pub calls: Vec<Call>,
    /// One less than there are events.
    steps: Vec<&'a Step>,
}

/// A train at one node or platform. A long train may reach the next before it has departed from this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub site: Site,
    /// Missing in the boundary where it starts.
    pub arrival: Option<usize>,
    /// Missing in the boundary where it ends.
    pub departure: Option<usize>,
    /// The segment of its departure.
    pub onto: Option<SegmentId>,
    /// It starts or ends here, or its connection lets it stop here.
    pub is_entry: bool,
    pub reverses: bool,
    /// The event that ends the step in which this signal may hold the train, or the platform's signal may.
    pub held_until: Option<usize>,
}

impl Call {
    /// The position of its first event.
    pub fn first(&self) -> usize {
        self.arrival.or(self.departure).unwrap_or_default()
    }

    /// The position of its last event.
    pub fn last(&self) -> usize {
        self.departure.or(self.arrival).unwrap_or_default()
    }
}

impl<'a> Itinerary<'a> {
    /// `events` is a journey of the train.
    pub fn new(train: &'a Train, events: Vec<EventId>) -> Self {
        let graph = &*train.steps;
        let step = |pair: &[EventId]| {
            &graph.steps[graph.step_between(pair[0], pair[1]).expect("a journey follows its graph's steps")]
        };
        let steps = events.windows(2).map(step).collect();
        let mut itinerary = Self { train, events, calls: Vec::new(), steps };
        itinerary.calls = itinerary.paired_events();
        itinerary
    }

    pub fn milestone(&self, position: usize) -> &'a Milestone {
        self.train.steps.milestone_of(self.events[position])
    }

    pub fn run(&self, position: usize) -> &'a Run {
        &self.train.steps.runs[self.milestone(position).run]
    }

    /// The step that ends with the event. The first event has none.
    pub fn step_to(&self, position: usize) -> Option<&'a Step> {
        self.steps.get(position.checked_sub(1)?).copied()
    }

    pub fn brakes(&self) -> bool {
        self.train.definition.rates.is_some()
    }

    /// Whether the train comes to a stand at its entries even when it does not wait there.
    pub fn always_stands(&self) -> bool {
        self.brakes() || !self.train.definition.dwell.is_zero()
    }

    fn paired_events(&self) -> Vec<Call> {
        let mut calls: Vec<Call> = Vec::new();
        // The calls that still lack their departure. A train holds their sites, so no site comes twice.
        let mut open: Vec<usize> = Vec::new();
        let mut last_signal = None;
        for position in 0..self.events.len() {
            let &Milestone { kind, site, .. } = self.milestone(position);
            let signal = self.step_to(position).and_then(|step| step.signal);
            last_signal = signal.map(|node| (Site::Node(node), position)).or(last_signal);
            let begun =
                open.iter().position(|&call| calls[call].site == site && kind == EventKind::Departure);
            let index = begun.map(|at| open.remove(at)).unwrap_or_else(|| {
                let (arrival, departure, onto, held_until) = Default::default();
                calls.push(Call {
                    site,
                    arrival,
                    departure,
                    onto,
                    is_entry: false,
                    reverses: false,
                    held_until,
                });
                calls.len() - 1
            });
            let call = &mut calls[index];
            match kind {
                EventKind::Arrival => {
                    open.push(index);
                    call.arrival = Some(position);
                    call.is_entry = self.step_to(position + 1).is_some_and(|step| step.is_stop);
                    call.held_until =
                        last_signal.take_if(|(signal, _)| *signal == site).map(|(_, until)| until);
                }
                EventKind::Departure => {
                    call.departure = Some(position);
                    call.onto = Some(self.run(position).segment);
                    if matches!(site, Site::Platform(_)) {
                        call.reverses = self.run(call.first()).to != self.run(position).to;
                        call.held_until = signal.map(|_| position);
                    }
                }
            }
        }
        if let Some(first) = calls.first_mut() {
            (first.is_entry, first.reverses) = (true, false);
        }
        if let Some(last) = calls.last_mut() {
            last.is_entry = true;
        }
        calls
    }
}

/// An itinerary with the times of one timetable.
pub(crate) struct Journey<'a> {
    pub itinerary: Itinerary<'a>,
    times: &'a [TimedEvent],
    point: &'a [Number],
}

impl<'a> Journey<'a> {
    pub fn new(system: &'a System, timetable: &'a Timetable, train: TrainId) -> Self {
        let itinerary = Itinerary::new(&system.trains[train], timetable.path(train).collect());
        Self { itinerary, times: &timetable.journeys[train.index()], point: &timetable.point }
    }

    /// One for each train.
    pub fn all(system: &'a System, timetable: &'a Timetable) -> Vec<Self> {
        (0..timetable.journeys.len()).map(|train| Self::new(system, timetable, TrainId::new(train))).collect()
    }

    pub fn time(&self, position: usize) -> &'a Number {
        &self.times[position].time
    }

    /// How much later the event comes than the step before it allows.
    pub fn wait(&self, position: usize) -> Number {
        match self.itinerary.step_to(position).filter(|step| step.duration.may_wait) {
            Some(step) => self.time(position) - self.time(position - 1) - step.duration.at(self.point),
            None => Number::ZERO,
        }
    }

    /// Whether the train stands at an entry of its connection.
    pub fn stops(&self, call: &Call) -> bool {
        let stands = |arrival: usize| self.itinerary.always_stands() || !self.wait(arrival + 1).is_zero();
        call.is_entry && call.departure.is_some() && call.arrival.is_some_and(stands)
    }

    /// How long the train stands at a signal here, if it comes to rest. At a platform's own signal it
    /// stands on the platform.
    pub fn hold(&self, call: &Call) -> Option<Number> {
        let until = call.held_until.filter(|&until| until >= call.first())?;
        Some(self.wait(until)).filter(|wait| !wait.is_zero() || self.itinerary.brakes())
    }
}
