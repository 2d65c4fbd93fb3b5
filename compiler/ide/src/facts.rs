//! Words what analysis has worked out about declared things, as paragraphs of Markdown.

use rail_analysis::semantics::{Scope, Semantics, Symbol, counted, grouped, list, spelled};
use rail_model::{NodeId, Number, ParameterId, ParameterKind, RunId, SegmentId, Site, StepGraph, TrainId};
use rustc_hash::FxHashMap;

use crate::Style;
use crate::hints::quantity;
use crate::markdown::{code, codes, table_row};
use crate::running::{Journey, Running, SegmentTime, largest};

const MAX_ROWS: usize = 8;
const MAX_ROUTES: u64 = 4;

pub(crate) struct Facts<'a> {
    pub model: Semantics<'a>,
    pub scope: &'a Scope,
    pub style: &'a dyn Style,
}

/// The rest of the sentence that begins with a name, and further paragraphs.
type Description = (String, Vec<String>);

impl<'a> Facts<'a> {
    pub fn about(&self, symbol: Symbol) -> Vec<String> {
        let (name, noun) = (self.scope.name(symbol), self.scope.noun(symbol));
        let (rest, more) = match symbol {
            Symbol::Constant(_) | Symbol::Fixed(_) => {
                let value = self.model.constant(name);
                let value = value.map(|value| {
                    format!(" is {}, a {}", code(&quantity(value, self.style)), value.dimension.noun())
                });
                (value.unwrap_or_default(), Vec::new())
            }
            Symbol::Parameter(id) => {
                let kind = match self.scope.parameters[id].kind {
                    ParameterKind::Duration => ", an unknown duration,",
                    ParameterKind::Number => ", an unknown number,",
                    ParameterKind::Speed => ",",
                };
                (format!("{kind} with {}", code(&self.style.domain(id))), Vec::from_iter(self.answer(id)))
            }
            Symbol::Node(id) => self.node(id),
            Symbol::Place(id) => {
                let sites = self.model.topology().places[id.index()].as_ref();
                (
                    sites.map(|sites| format!(" is any one of {}", self.names(sites))).unwrap_or_default(),
                    Vec::new(),
                )
            }
            Symbol::Segment(id) => self.segment(id),
            Symbol::Stock(id) => match &self.model.trains_of(id)[..] {
                [] => (" has no train".to_owned(), Vec::new()),
                trains => (format!(" is that of {}", self.names(trains)), Vec::new()),
            },
            Symbol::Train(id) => self.train(id).unwrap_or_default(),
        };
        let heading = format!("{}{} {}{rest}.", noun[..1].to_uppercase(), &noun[1..], code(name));
        [vec![heading], more].concat()
    }

    /// For a name whose indices vary.
    pub fn about_several(&self, symbols: &[Symbol]) -> Vec<String> {
        let mut paragraphs = vec![format!("Stands for {}.", self.names(symbols))];
        match symbols[0] {
            Symbol::Parameter(_) => {
                let answers = symbols.iter().take(MAX_ROWS).filter_map(|symbol| match symbol {
                    Symbol::Parameter(id) => self.answer(*id),
                    _ => None,
                });
                paragraphs.extend(answers);
                paragraphs.dedup();
            }
            Symbol::Constant(_) => {
                let values = symbols.iter().map(|&symbol| self.model.constant(self.scope.name(symbol)));
                let values: Option<Vec<_>> =
                    values.map(|value| Some(code(&quantity(value?, self.style)))).collect();
                paragraphs.extend(values.map(|values| format!("Their values are {}.", list(values))));
            }
            first => paragraphs.extend(self.about(first)),
        }
        paragraphs
    }

    fn answer(&self, parameter: ParameterId) -> Option<String> {
        self.style.answer(parameter).map(|answer| format!("**{answer}**"))
    }

    fn node(&self, id: NodeId) -> Description {
        let junction = self.model.topology().track.node(id);
        let rest = match &junction.segments[..] {
            [] => " has no segment".to_owned(),
            segments => format!(", an end of {}", self.names(segments)),
        };
        let facing = junction.facing.as_ref().filter(|facing| !facing.is_empty());
        let facing =
            facing.map(|facing| format!("It acts only on trains that come over {}.", self.names(facing)));
        (rest, facing.into_iter().chain(self.stopping_trains(Site::Node(id))).collect())
    }

    fn segment(&self, id: SegmentId) -> Description {
        let link = self.model.topology().track.link(id);
        let rest = link.ends.map(|ends| match link.is_one_way {
            true => format!(" leads one way, from {} to {}", self.names(&ends[..1]), self.names(&ends[1..])),
            false => format!(" joins {}", self.names(&ends)),
        });
        let stopping = link.is_platform.then(|| self.stopping_trains(Site::Platform(id))).flatten();
        (rest.unwrap_or_default(), stopping.into_iter().chain(self.segment_times(id)).collect())
    }

    fn stopping_trains(&self, site: Site) -> Option<String> {
        let stopping = self.ask_each_train(|running| running.stops_at(site).then_some(()));
        let stopping: Vec<TrainId> = stopping.into_iter().map(|(id, ())| id).collect();
        (!stopping.is_empty()).then(|| format!("May stop here: {}.", self.names(&stopping)))
    }

    /// A table with one row for each time that some train takes.
    fn segment_times(&self, segment: SegmentId) -> Option<String> {
        let mut rows: Vec<(SegmentTime<'_>, Vec<TrainId>)> = Vec::new();
        let mut other_trains = 0;
        for (train, time) in self.ask_each_train(|running| running.time_on(segment)) {
            match rows.iter().position(|row| row.0 == time) {
                Some(row) => rows[row].1.push(train),
                None if rows.len() < MAX_ROWS => rows.push((time, vec![train])),
                None => other_trains += 1,
            }
        }
        let mut lines = vec![table_row(["Train", "Takes"]), table_row([":--", ":--"])];
        for (time, trains) in &rows {
            let text = |time| code(&self.style.duration(time));
            let time = match *time {
                SegmentTime::Always(candidates) => code(&largest(candidates, self.style)),
                SegmentTime::Between(least, greatest) => format!("{} to {}", text(least), text(greatest)),
                SegmentTime::TrainIsLonger => "is longer than the segment".to_owned(),
            };
            lines.push(table_row([&self.names(trains), &time]));
        }
        lines.extend((other_trains > 0).then(|| table_row([&counted(other_trains, "other train"), "…"])));
        (!rows.is_empty()).then(|| lines.join("\n"))
    }

    fn train(&self, id: TrainId) -> Option<Description> {
        let (routes, running) = (self.model.routes(id)?, Running(self.model.steps(id)?));
        let parameters = &self.scope.parameters;
        let fastest = running.fastest(parameters, None)?;
        let count = match routes.count() {
            Some(1) => " has 1 route".to_owned(),
            Some(u64::MAX) => " has more than 10^19 routes".to_owned(),
            Some(count) => format!(" has {} routes", grouped(count)),
            None => " has routes that may run in a circle".to_owned(),
        };
        let describe = |journey: &Journey| {
            let formula = running.formula(journey, self.style).map(|formula| format!(": {}", code(&formula)));
            format!("{}{}", self.route(running.0, &journey.route), formula.unwrap_or_default())
        };
        let listed = match routes.list(MAX_ROUTES) {
            Some(routes) => {
                let journeys = routes.iter().filter_map(|route| running.fastest(parameters, Some(route)));
                journeys.map(|journey| format!("- {}", describe(&journey))).collect::<Vec<_>>().join("\n")
            }
            None => format!("The fastest: {}", describe(&fastest)),
        };
        let copy = self.model.original(id).map(|original| {
            let (name, shift) = (self.names(&[original.train]), code(&self.style.duration(&original.shift)));
            format!("It is a copy of {name}, with every event {shift} later.")
        });
        Some((count, copy.into_iter().chain([listed, self.least_time(running, fastest.time)]).collect()))
    }

    fn least_time(&self, running: Running<'_>, time: Number) -> String {
        let conditions = running.parameters().into_iter().map(|id| {
            let parameter = &self.scope.parameters[id];
            match parameter.low_is_open() {
                true => format!("no limit on {}", code(&parameter.name)),
                false => {
                    code(&format!("{} = {}", spelled(&parameter.name), self.style.value(id, &parameter.low)))
                }
            }
        });
        let conditions = list(conditions);
        let with = if conditions.is_empty() { "" } else { ", with " };
        format!("Least running time: **{}**{with}{conditions}.", self.style.duration(&time.into()))
    }

    /// The segments, without the middle of a long route.
    fn route(&self, graph: &StepGraph, route: &[RunId]) -> String {
        let mut segments: Vec<String> = Vec::new();
        for (position, run) in route.iter().map(|&run| graph.runs[run]).enumerate() {
            let name = self.scope.name(run.segment);
            match segments.last_mut().filter(|_| run.opens && position > 0) {
                Some(platform) => *platform = format!("reverse({name})"),
                None => segments.push(name.to_owned()),
            }
        }
        if segments.len() > 3 * MAX_ROWS {
            segments.splice(MAX_ROWS..segments.len() - MAX_ROWS, ["…".to_owned()]);
        }
        code(&segments.join(" → "))
    }

    /// The trains that have an answer, with it. Those that share a graph are asked once.
    fn ask_each_train<T: Clone>(&self, question: impl Fn(Running<'a>) -> Option<T>) -> Vec<(TrainId, T)> {
        let mut known: FxHashMap<*const StepGraph, Option<T>> = FxHashMap::default();
        let answers = (0..self.scope.trains.len()).map(TrainId::new).filter_map(|id| {
            let graph = self.model.steps(id)?;
            Some((id, known.entry(graph).or_insert_with(|| question(Running(graph))).clone()?))
        });
        answers.collect()
    }

    pub fn names(&self, symbols: &[impl Into<Symbol> + Copy]) -> String {
        codes(symbols.iter().map(|&symbol| self.scope.name(symbol)))
    }
}
