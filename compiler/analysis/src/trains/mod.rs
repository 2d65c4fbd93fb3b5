//! Trains on the network: their connections, their stock, their own times, and their routes.

mod candidate;
mod connection;
mod no_route;
mod own_times;
mod refusal;

use std::sync::Arc;

use rail_model::{Definition, Linear, Original};
use rail_motion::{Motion, Refusal, Routes};
use rustc_hash::{FxHashMap, FxHashSet};

use candidate::Candidate;
use no_route::NoRoute;

use crate::copies::{Lineage, lineages};
use crate::db::{Db, Model};
use crate::declarations::scope;
use crate::elaborate::{Fact, StockFact, elaboration};
use crate::ids::{Site, StatementId, Stop};
use crate::limits::{Limit, Usage};
use crate::network::network;
use crate::problem::{Problem, Problems};
use crate::quantity::bits;
use crate::routes::{LazyGraph, RouteKey, TrainKey, route_key, route_shape, step_graph};
use crate::scope::Scope;
use crate::topology::Network;

#[derive(Debug, Default)]
pub(crate) struct Trains {
    /// One for each train of the scope. A copy shares its original's.
    pub list: Vec<Arc<RoutedTrain>>,
    /// For each train, that of which it is a copy.
    pub originals: Vec<Option<Original>>,
    pub problems: Vec<Problem>,
    pub exceeded: Option<Problem>,
}

/// Each part is empty or missing when an error leaves it unknown.
#[derive(Debug, Default)]
pub(crate) struct RoutedTrain {
    pub connection: Vec<Stop>,
    /// Of the connection's entries.
    pub site: Site,
    /// Sorted: what stands more than once in the connection.
    pub repeated: Vec<Stop>,
    pub routes: Option<Arc<Routes>>,
    /// Trains that are defined alike share one.
    pub definition: Option<Arc<Definition>>,
}

/// Each train's step graph, where no error or limit leaves it unknown.
#[derive(Default)]
pub(crate) struct StepGraphs {
    pub list: Vec<Option<Arc<LazyGraph>>>,
    pub exceeded: Option<Problem>,
}

impl RoutedTrain {
    fn new(train: Candidate<'_>) -> Self {
        let connection: Vec<_> = train.connection.iter().map(|entry| entry.stop).collect();
        let mut sorted = connection.clone();
        sorted.sort_unstable();
        let repeated = sorted.chunk_by(Stop::eq).filter_map(|equal| equal.get(1).copied()).collect();
        Self { connection, site: train.connection_site(), repeated, routes: None, definition: None }
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn trains(db: &dyn Db, model: Model) -> Arc<Trains> {
    let (scope, network) = (scope(db, model), network(db, model));
    let mut router = Router {
        db,
        model,
        scope,
        network,
        searched: FxHashSet::default(),
        refusals: FxHashMap::default(),
        heaviest: network.times().map(weight).fold(1, u64::max),
        usage: Usage::default(),
        problems: Problems::default(),
    };
    let unknown = Arc::new(RoutedTrain::default());
    let mut trains = Trains { list: vec![unknown.clone(); scope.trains.len()], ..Trains::default() };
    trains.exceeded = router.route_all(&mut trains).err().map(|problem| *problem);
    if trains.exceeded.is_some() {
        trains.list.fill(unknown);
    }
    Arc::new(Trains { problems: router.problems.finish(), ..trains })
}

/// Step graphs take most of the time and the memory, and only a limit depends on them. So they are a query
/// of their own, for which a model with errors need not wait.
#[salsa::tracked(no_eq)]
pub(crate) fn step_graphs(db: &dyn Db, model: Model) -> StepGraphs {
    let trains = &trains(db, model).list;
    let mut built: FxHashMap<*const Definition, Arc<LazyGraph>> = FxHashMap::default();
    let (mut estimate, mut events, mut uncounted) = (0, 0, Vec::new());
    // Graphs are built for the count only once the estimate has passed the limit.
    let mut fits = |graph: &Arc<LazyGraph>| {
        estimate += graph.most_events();
        uncounted.push(graph.clone());
        if estimate > Limit::Events.most() {
            events += uncounted.drain(..).map(|graph| graph.get().events.len() as u64).sum::<u64>();
        }
        events <= Limit::Events.most()
    };
    for train in trains {
        let Some(definition) = train.definition.as_ref().filter(|own| !built.contains_key(&Arc::as_ptr(own)))
        else {
            continue;
        };
        let key = TrainKey::new(db, route_key(db, model, definition), definition.clone());
        match step_graph(db, key) {
            Ok(graph) if fits(graph) => {
                built.insert(Arc::as_ptr(definition), graph.clone());
            }
            // Every other refusal has kept the train from having a definition.
            refused => {
                let limit = if refused.is_ok() { Limit::Events } else { Limit::Variants };
                let exceeded = Some(Problem::over(limit, train.site));
                return StepGraphs { list: vec![None; trains.len()], exceeded };
            }
        }
    }
    let graph = |train: &Arc<RoutedTrain>| built.get(&Arc::as_ptr(train.definition.as_ref()?)).cloned();
    StepGraphs { list: trains.iter().map(graph).collect(), exceeded: None }
}

struct Router<'db> {
    db: &'db dyn Db,
    model: Model,
    scope: &'db Scope,
    network: &'db Network,
    searched: FxHashSet<RouteKey<'db>>,
    /// For each definition met so far, why no such train can run, if none can.
    refusals: FxHashMap<TrainKey<'db>, Option<Refusal>>,
    /// The greatest weight of a time in the network.
    heaviest: u64,
    usage: Usage,
    problems: Problems,
}

impl<'db> Router<'db> {
    /// The error is the first limit that is passed.
    fn route_all(&mut self, trains: &mut Trains) -> Result<(), Box<Problem>> {
        let (scope, elaboration) = (self.scope, elaboration(self.db, self.model));
        let mut stocks: Vec<Option<(StatementId, &StockFact)>> = vec![None; scope.stocks.len()];
        for (statement, fact) in elaboration.facts() {
            if let Fact::Stock(stock) = fact
                && !scope.is_faulty(stock.id)
            {
                stocks[stock.id.0 as usize] = Some((statement, stock));
            }
        }
        for (statement, fact) in elaboration.facts() {
            let Fact::Train(fact) = fact else { continue };
            for time in &fact.times {
                own_times::check(time, statement, scope, &self.network.topology.track, &mut self.problems);
            }
            let id = fact.id.filter(|&id| !scope.is_faulty(id));
            let (Some(id), Some(connection)) = (id, fact.connection.as_deref()) else { continue };
            let stock = fact.stock.and_then(|stock| stocks[stock.0 as usize]);
            let train = Candidate { id, fact, connection, statement, stock };
            let routed = self.route(train).map_err(|limit| Problem::over(limit, train.connection_site()))?;
            trains.list[id.index()] = Arc::new(routed);
        }
        for (copy, lineage) in lineages(elaboration, scope, &mut self.problems)?.into_iter().enumerate() {
            let Lineage::Copy(original) = lineage else {
                trains.originals.push(None);
                continue;
            };
            let routed = trains.list[original.train.index()].clone();
            let size = routed.routes.as_ref().map_or(0, |routes| routes.size());
            self.usage.spend(Limit::AllRoutes, size).map_err(|limit| Problem::over(limit, routed.site))?;
            trains.list[copy] = routed;
            trains.originals.push(Some(original));
        }
        Ok(())
    }

    fn route(&mut self, train: Candidate<'_>) -> Result<RoutedTrain, Limit> {
        let (scope, topology) = (self.scope, &self.network.topology);
        let mut routed = RoutedTrain::new(train);
        let has_sound_rates = train.check_rates(scope, &mut self.problems);
        let sites = routed.connection.iter().map(|stop| topology.sites_of(stop).map(<[_]>::len));
        let Some(site_count) = sites.sum::<Option<usize>>() else { return Ok(routed) };
        self.usage.spend(Limit::Steps, site_count as u64)?;
        if !connection::check(train, scope, topology, &mut self.problems) {
            return Ok(routed);
        }
        let definition = train.definition(scope, topology, has_sound_rates);
        let route_key = route_key(self.db, self.model, &definition);
        let routes = route_shape(self.db, route_key);
        if self.searched.insert(route_key) {
            self.usage.spend(Limit::RouteSearch, routes.work)?;
        }
        if routes.has_too_many_variants {
            return Err(Limit::Variants);
        }
        if let Some(dead_end) = &routes.dead_end {
            if !routes.is_doubtful {
                let train_length = &definition.length;
                NoRoute { scope, topology, train, train_length, dead_end }.report(&mut self.problems);
            }
            return Ok(routed);
        }
        self.usage.spend(Limit::AllRoutes, routes.size())?;
        let key = TrainKey::new(self.db, route_key, Arc::new(definition));
        routed.routes = Some(routes.clone());
        match self.refusal(key, routes)? {
            Some(refusal) => refusal::report(train, refusal, scope, self.network, &mut self.problems)?,
            None => routed.definition = Some(key.definition(self.db).clone()),
        }
        Ok(routed)
    }

    /// Why no train of this definition can run on its routes, if none can.
    fn refusal(&mut self, key: TrainKey<'db>, routes: &Routes) -> Result<Option<Refusal>, Limit> {
        if let Some(known) = self.refusals.get(&key) {
            return Ok(*known);
        }
        let train: &Definition = key.definition(self.db);
        let takes =
            train.segment_times.iter().map(|time| &time.1).chain(train.move_times.iter().map(|time| &time.1));
        let own = takes.chain(&train.pace).chain([&train.supplement, &train.dwell, &train.buffer]);
        self.usage
            .spend(Limit::DistinctRoutes, routes.size() * own.map(weight).fold(self.heaviest, u64::max))?;
        let (layout, timing) = (&*self.network.topology.track, &self.network.timing);
        let refusal =
            Motion { layout, timing, parameters: &self.scope.parameters, train, routes }.check().err();
        Ok(*self.refusals.entry(key).or_insert(refusal))
    }
}

/// How many ordinary durations would fill the memory that this one does, which each step copies.
fn weight(time: &Linear) -> u64 {
    let numbers = time.terms().iter().map(|term| &term.1).chain([time.constant()]);
    1 + numbers.map(|number| 1 + bits(number) as u64 / 128).sum::<u64>() / 8
}
