//! Each train's routes, from the track alone, and then its step graph. `rail_motion` works out both.

use std::sync::Arc;

use rail_model::{Definition, Number, Parameter, StepGraph};
use rail_motion::{Itinerary, Motion, Refusal, Routes};

use crate::db::{Db, Model};
use crate::declarations::scope;
use crate::limits::Limit;
use crate::network::{network, track};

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

#[salsa::tracked(no_eq)]
pub(crate) fn step_graph<'db>(db: &'db dyn Db, key: TrainKey<'db>) -> Result<Arc<StepGraph>, Refusal> {
    let model = key.routes(db).model(db);
    let network = network(db, model);
    let motion = Motion {
        layout: &network.topology.track,
        timing: &network.timing,
        parameters: parameters(db, model),
        train: key.definition(db),
        routes: route_shape(db, key.routes(db)),
    };
    motion.step_graph(Limit::Variants.most()).map(Arc::new)
}

/// The part of the scope that durations depend on, so that other declarations leave them alone.
#[salsa::tracked]
fn parameters(db: &dyn Db, model: Model) -> Vec<Parameter> {
    scope(db, model).parameters.clone()
}
