//! Each train's routes, from the track alone, and then its step graph. `rail_motion` works out both.

use std::sync::{Arc, OnceLock};

use rail_model::{Definition, Number, Parameter, StepGraph};
use rail_motion::{Itinerary, Motion, Refusal, Routes};

use crate::db::{Db, Model};
use crate::declarations::scope;
use crate::limits::Limit;
use crate::network::{network, track};
use crate::topology::Network;

/// A smaller step graph is built in less time than it takes to put it into a system later.
const LARGE_ROUTES: u64 = 4000;

/// All that a train's routes depend on, apart from the track. Its connection has passed its checks.
#[salsa::interned]
pub(crate) struct RouteKey<'db> {
    #[returns(copy)]
    pub model: Model,
    pub itinerary: Itinerary,
}

/// All that a train's step graph depends on, apart from the network.
#[salsa::interned]
pub(crate) struct TrainKey<'db> {
    #[returns(copy)]
    pub routes: RouteKey<'db>,
    pub definition: Arc<Definition>,
}

/// Trains that have room everywhere share one search, whatever their lengths.
pub(crate) fn route_key<'db>(db: &'db dyn Db, model: Model, train: &Definition) -> RouteKey<'db> {
    let without_length = RouteKey::new(db, model, Itinerary { length: Number::ZERO, ..Itinerary::of(train) });
    match train.length.is_zero() || route_shape(db, without_length).have_room_for(&train.length) {
        true => without_length,
        false => RouteKey::new(db, model, Itinerary::of(train)),
    }
}

#[salsa::tracked]
pub(crate) fn route_shape<'db>(db: &'db dyn Db, key: RouteKey<'db>) -> Arc<Routes> {
    Arc::new(Routes::search(
        track(db, key.model(db)),
        key.itinerary(db),
        Limit::RouteSearch.most(),
        Limit::Variants.most(),
    ))
}

/// A step graph. A large one that cannot be refused is built only when it is read, which checking seldom does.
#[derive(Debug)]
pub(crate) struct LazyGraph {
    built: OnceLock<Arc<StepGraph>>,
    network: Arc<Network>,
    parameters: Vec<Parameter>,
    train: Arc<Definition>,
    routes: Arc<Routes>,
}

impl LazyGraph {
    pub fn get(&self) -> &Arc<StepGraph> {
        self.built.get_or_init(|| self.build().expect("a train that does not brake has passed its checks"))
    }

    pub fn if_built(&self) -> Option<&Arc<StepGraph>> {
        self.built.get()
    }

    /// At least the number of its events, without building it.
    pub fn most_events(&self) -> u64 {
        self.if_built().map_or(2 * self.routes.size(), |graph| graph.events.len() as u64)
    }

    fn motion(&self) -> Motion<'_> {
        let Self { network, parameters, train, routes, .. } = self;
        Motion { layout: &network.topology.track, timing: &network.timing, parameters, train, routes }
    }

    fn build(&self) -> Result<Arc<StepGraph>, Refusal> {
        self.motion().step_graph(Limit::Variants.most()).map(Arc::new)
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn step_graph<'db>(db: &'db dyn Db, key: TrainKey<'db>) -> Result<Arc<LazyGraph>, Refusal> {
    let model = key.routes(db).model(db);
    let mut graph = LazyGraph {
        built: OnceLock::new(),
        network: network(db, model).clone(),
        parameters: parameters(db, model).clone(),
        train: key.definition(db).clone(),
        routes: route_shape(db, key.routes(db)).clone(),
    };
    if graph.train.rates.is_some() || graph.routes.size() < LARGE_ROUTES {
        graph.built = graph.build()?.into();
    } else {
        graph.motion().check()?;
    }
    Ok(Arc::new(graph))
}

/// The part of the scope that durations depend on, so that other declarations leave them alone.
#[salsa::tracked]
fn parameters(db: &dyn Db, model: Model) -> Vec<Parameter> {
    scope(db, model).parameters.clone()
}
