//! A problem together with the tables that every part of the search looks things up in.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::layout::Layout;
use crate::stamp::{LAST_RANK, MOST_TICKS};
use crate::{Alternative, Charge, Closure, Condition, ConditionId, EventId, Graph, Price, Problem, Ticks};
use crate::{Event, Train, TrainId, Visit};

/// No cost is larger, so a few can be added up.
pub(crate) const MOST_PRICE: Price = 1 << 60;

/// Some time or cost of a problem does not fit a machine integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

pub struct Instance {
    pub(crate) trains: Vec<Train>,
    /// One that must hold, and has no alternative, is split into its parts.
    pub(crate) conditions: Vec<Condition>,
    /// By resource, sorted.
    pub(crate) closures: Vec<Vec<Closure>>,
    details: Vec<Details>,
    /// No event is later.
    pub(crate) horizon: Ticks,
    is_exhaustive: bool,
    /// No charge falls with time, so the earliest times are the best for given routes and orders.
    pub(crate) is_regular: bool,
    /// Routes and orders that cost less than this can be made to cost as little as one likes.
    pub(crate) least_bounded_cost: Price,
    /// The mean time from one event to the next: the scale of what counts as soon.
    pub(crate) pace: Ticks,
    /// What a delay of that size costs at the lowest rate.
    pub(crate) price_pace: Price,
}

/// What concerns one train.
pub(crate) struct Details {
    pub conditions: Vec<ConditionId>,
    pub charges: Vec<Charge>,
    /// The train and the others that are copies of the same original. The original comes first.
    pub family: Arc<[TrainId]>,
    pub tables: Arc<GraphTables>,
}

/// What trains with one graph share.
pub(crate) struct GraphTables {
    /// By event: the least time to the end of a journey.
    pub remaining: Vec<Ticks>,
    /// By mark: the first event that has it.
    pub marked: Vec<Option<EventId>>,
    /// The most events on a journey.
    length: usize,
    /// No journey's durations and buffers add up to more.
    span: i128,
    layout: OnceLock<Arc<Layout>>,
}

impl Instance {
    pub fn new(problem: Problem) -> Result<Self, TooLarge> {
        let Problem { resources, trains, closures: all_closures, conditions, charges } = problem;
        let mut details = details_of(&trains)?;
        let conditions: Vec<Condition> = conditions.into_iter().flat_map(split).collect();
        for (id, condition) in ConditionId::enumerate(&conditions) {
            for train in condition.trains() {
                let own = &mut details[train.index()].conditions;
                if own.last() != Some(&id) {
                    own.push(id);
                }
            }
        }
        charges.iter().for_each(|charge| details[charge.visit.train.index()].charges.push(*charge));
        let mut closures = vec![Vec::new(); resources];
        all_closures.iter().for_each(|closure| closures[closure.resource.index()].push(*closure));
        closures.iter_mut().for_each(|own| own.sort_unstable());

        // With routes and orders fixed, the best times are sums of gaps along paths from time 0 that pass no
        // event twice. Only where lateness pays can a timetable gain from going on beyond these.
        let is_regular = charges.iter().all(|charge| charge.rate >= 0);
        let reach = longest_path(&trains, &details, &conditions, &all_closures, &charges)?;
        let rates: i128 = charges.iter().map(|charge| i128::from(charge.rate).abs()).sum();
        let jumps = charges.iter().map(|charge| charge.jump);
        let prices: i128 = jumps.chain(conditions.iter().filter_map(|own| own.price)).map(i128::from).sum();
        let most_bounded_cost = rates.saturating_mul(2 * reach).saturating_add(prices);
        let is_bounded = is_regular
            || TrainId::enumerate(&trains)
                .all(|(id, own)| is_bounded(&own.graph, &details[id.index()], &conditions));
        let wanted =
            if is_bounded { reach } else { most_bounded_cost.saturating_mul(2).saturating_add(reach) };
        let horizon = wanted.saturating_add(1).min(MOST_TICKS.into());
        if rates.saturating_mul(2 * horizon).saturating_add(prices) > MOST_PRICE.into() {
            return Err(TooLarge);
        }
        let events: usize = details.iter().map(|own| own.tables.length).sum();
        let least_time = |(train, own): (&Train, &Details)| {
            train.graph.first.first().map_or(0, |first| i128::from(own.tables.remaining[first.index()]))
        };
        let running: i128 = trains.iter().zip(&details).map(least_time).sum();
        let pace = (running / events.max(1) as i128).max(1) as Ticks;
        let lowest_rate = charges.iter().map(|charge| charge.rate.abs()).filter(|&rate| rate > 0).min();
        Ok(Self {
            is_exhaustive: wanted < horizon && events < LAST_RANK as usize,
            least_bounded_cost: -most_bounded_cost.min(MOST_PRICE.into()) as Price,
            pace,
            price_pace: pace.saturating_mul(lowest_rate.unwrap_or(1)).min(MOST_PRICE),
            horizon: horizon as Ticks,
            trains,
            conditions,
            closures,
            details,
            is_regular,
        })
    }

    /// The horizon and the ranks leave out no timetable that matters, so the search can prove its answer.
    pub fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }

    pub(crate) fn train_ids(&self) -> impl DoubleEndedIterator<Item = TrainId> + Clone + use<> {
        (0..self.trains.len()).map(TrainId::new)
    }

    pub(crate) fn graph(&self, train: TrainId) -> &Graph {
        &self.trains[train].graph
    }

    pub(crate) fn of(&self, train: TrainId) -> &Details {
        &self.details[train.index()]
    }

    pub(crate) fn layout(&self, train: TrainId) -> Arc<Layout> {
        self.of(train).tables.layout.get_or_init(|| Arc::new(Layout::new(self.graph(train)))).clone()
    }

    /// A train of one event that holds nothing stands for an unknown time.
    pub(crate) fn is_clock(&self, train: TrainId) -> bool {
        matches!(&self.graph(train).events[..], [only] if only.holds.is_empty())
    }

    /// The trains that some condition names together with this one, with repeats.
    pub(crate) fn partners(&self, train: TrainId) -> impl Iterator<Item = TrainId> + '_ {
        let named = self.of(train).conditions.iter().flat_map(|&id| self.conditions[id].trains());
        named.filter(move |&other| other != train)
    }
}

fn details_of(trains: &[Train]) -> Result<Vec<Details>, TooLarge> {
    let mut families: Vec<Vec<TrainId>> = TrainId::enumerate(trains).map(|(id, _)| vec![id]).collect();
    for (id, train) in TrainId::enumerate(trains) {
        if let Some((original, _)) = train.copy_of {
            families[original.index()].push(id);
        }
    }
    let families: Vec<Arc<[TrainId]>> = families.into_iter().map(Arc::from).collect();
    let mut shared: FxHashMap<*const Graph, Arc<GraphTables>> = FxHashMap::default();
    let mut details = Vec::new();
    for (id, train) in TrainId::enumerate(trains) {
        let tables = match shared.get(&Arc::as_ptr(&train.graph)) {
            Some(tables) => tables.clone(),
            None => Arc::new(GraphTables::new(&train.graph)?),
        };
        shared.insert(Arc::as_ptr(&train.graph), tables.clone());
        let family = families[train.copy_of.map_or(id, |(original, _)| original).index()].clone();
        details.push(Details { conditions: Vec::new(), charges: Vec::new(), family, tables });
    }
    Ok(details)
}

impl GraphTables {
    fn new(graph: &Graph) -> Result<Self, TooLarge> {
        let mut marked = vec![None; graph.marks];
        let (mut lengths, mut spans) = (vec![1; graph.events.len()], vec![0; graph.events.len()]);
        for (id, event) in EventId::enumerate(&graph.events).rev() {
            event.marks.iter().for_each(|mark| marked[mark.index()] = Some(id));
            let buffer = event.holds.iter().map(|hold| i128::from(hold.buffer)).max().unwrap_or(0);
            spans[id.index()] = buffer;
            for step in &event.steps {
                lengths[id.index()] = lengths[id.index()].max(lengths[step.to.index()] + 1);
                let span = spans[step.to.index()] + buffer + i128::from(step.duration);
                spans[id.index()] = spans[id.index()].max(span);
            }
        }
        let span = spans.into_iter().max().unwrap_or(0);
        if span > MOST_TICKS.into() {
            return Err(TooLarge);
        }
        let length = lengths.into_iter().max().unwrap_or(0);
        Ok(Self { remaining: graph.remaining(), marked, length, span, layout: OnceLock::new() })
    }
}

fn split(condition: Condition) -> Vec<Condition> {
    let Some(Alternative { required, excluded, gaps }) = condition.certain() else { return vec![condition] };
    let empty = Alternative::default;
    let required = required.iter().map(|&visit| Alternative { required: vec![visit], ..empty() });
    let excluded = excluded.iter().map(|&visit| Alternative { excluded: vec![visit], ..empty() });
    let gaps = gaps.iter().map(|&gap| Alternative { gaps: vec![gap], ..empty() });
    let parts = required.chain(excluded).chain(gaps);
    parts.map(|part| Condition { alternatives: vec![part], price: None }).collect()
}

/// Whether all that a train can gain from lateness has a deadline, or is lost again at a later visit.
fn is_bounded(graph: &Graph, details: &Details, conditions: &[Condition]) -> bool {
    let gaps =
        details.conditions.iter().filter_map(|id| conditions[id.index()].certain()).flat_map(|own| &own.gaps);
    let deadlines: Vec<Visit> =
        gaps.filter(|gap| gap.later.is_none()).filter_map(|gap| gap.earlier).collect();
    // A gain counts at the last event that it can be, and a loss at the first.
    let mut rates: Vec<(usize, i128)> = Vec::new();
    for charge in &details.charges {
        let is_marked = |event: &Event| event.marks.contains(&charge.visit.mark);
        let has_deadline = deadlines.contains(&charge.visit)
            || graph.events.iter().filter(|event| is_marked(event)).all(|event| event.latest.is_some());
        let position = match charge.rate < 0 {
            true => graph.events.iter().rposition(is_marked).filter(|_| !has_deadline),
            false => graph.events.iter().position(is_marked),
        };
        rates.extend(position.map(|position| (position, charge.rate.into())));
    }
    rates.sort_unstable();
    let mut lost = 0;
    rates.iter().rev().all(|(_, rate)| {
        lost += rate;
        lost >= 0
    })
}

/// A bound on the sum of the gaps along a path from time 0 that passes no event twice.
fn longest_path(
    trains: &[Train],
    details: &[Details],
    conditions: &[Condition],
    closures: &[Closure],
    charges: &[Charge],
) -> Result<i128, TooLarge> {
    let size = |ticks: Ticks| Some(i128::from(ticks).abs()).filter(|&size| size <= MOST_TICKS.into());
    let size = |ticks: Ticks| size(ticks).ok_or(TooLarge);
    // A path has one gap from time 0, and may have all the others.
    let (mut from_zero, mut between) = (0, 0);
    let windows = trains.iter().flat_map(|train| &train.graph.events);
    let times = windows
        .flat_map(|event| [event.earliest, event.latest.unwrap_or(0)])
        .chain(closures.iter().flat_map(|closure| [closure.from, closure.to]))
        .chain(charges.iter().map(|charge| charge.due));
    for time in times {
        from_zero = from_zero.max(size(time)?);
    }
    for gap in conditions.iter().flat_map(|own| &own.alternatives).flat_map(|own| &own.gaps) {
        match gap.earlier.and(gap.later) {
            Some(_) => between += size(gap.least)?,
            None => from_zero = from_zero.max(size(gap.least)?),
        }
    }
    for (id, own) in details.iter().enumerate() {
        between += own.tables.span;
        if own.family[0].index() == id {
            let shifts = own.family.iter().filter_map(|train| trains[train.index()].copy_of);
            let widest =
                shifts.map(|(_, shift)| size(shift)).try_fold(0, |most, size| Ok(size?.max(most)))?;
            between += 2 * widest * own.tables.length as i128;
        }
    }
    Ok(from_zero + between)
}
