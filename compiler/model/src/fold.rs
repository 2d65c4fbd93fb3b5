//! A plan for a few trains of a clock-face service, which stands for a plan of all.

use std::sync::Arc;

use crate::{ClosureId, Moment, Number, Plan, System, Timetable, TrainId};

/// How the trains of a system go back to those that are *present* in a smaller one, which has the same
/// constraints and closures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    /// Sorted. In the smaller system, a train's id is its position here.
    pub present: Vec<TrainId>,
    /// By train.
    pub trains: Vec<FoldedTrain>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FoldedTrain {
    /// It makes the journey of this train of the smaller system, so much later.
    pub model: (TrainId, Number),
    /// Its place in the order in which the trains can begin.
    pub rank: usize,
    /// Sorted, and empty unless it repeats an earlier train. For itself and each train of a lower rank that it
    /// can meet, the train that has the same part in that earlier meeting.
    pub images: Vec<(TrainId, TrainId)>,
}

/// A fold, and one timetable of a plan for its smaller system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folded {
    pub fold: Arc<Fold>,
    pub timetable: Timetable,
}

impl Folded {
    /// The plan for the whole system that works wherever `plan` works for the smaller one.
    pub fn unfold(&self, system: &System, plan: &Plan) -> Plan {
        let Fold { present, trains } = &*self.fold;
        let paths = trains.iter().map(|train| plan.paths[train.model.0.index()].clone()).collect();
        let mut whole = Plan { paths, order: self.order(), ..plan.clone() };
        whole.before_closures.iter_mut().for_each(|(_, moment)| moment.train = present[moment.train.index()]);
        // A train that is not present keeps to one side of each closure at every point.
        for (id, closure) in ClosureId::enumerate(&system.closures) {
            let from = closure.from.at(&self.timetable.point);
            for (train, own) in TrainId::enumerate(&system.trains).filter(|own| !self.is_present(own.0)) {
                let stays = own.steps.stays(whole.paths[train.index()].iter().copied());
                let closed = stays.iter().filter(|stay| closure.closes(own.steps.holds[stay.hold].resource));
                let ends = closed.map(|stay| Moment::new(train, stay.released));
                whole.before_closures.extend(ends.filter(|&end| self.time(end) <= from).map(|end| (id, end)));
            }
        }
        whole.before_closures.sort_unstable();
        whole.before_closures.dedup();
        whole
    }

    fn is_present(&self, train: TrainId) -> bool {
        self.fold.present.binary_search(&train).is_ok()
    }

    fn time(&self, Moment { train, position }: Moment) -> Number {
        let (model, later) = &self.fold.trains[train.index()].model;
        self.timetable.time(Moment { train: *model, position }) + later
    }

    /// By time, and within an instant as in the instant of the smaller system that it repeats.
    fn order(&self) -> Vec<TrainId> {
        let mut ranks = vec![Vec::new(); self.fold.present.len()];
        self.timetable.order.iter().enumerate().for_each(|(rank, train)| ranks[train.index()].push(rank));
        let mut events: Vec<(Number, Moment)> = Vec::new();
        for (train, own) in self.fold.trains.iter().enumerate() {
            let moments =
                (0..ranks[own.model.0.index()].len()).map(|at| Moment::new(TrainId::new(train), at));
            events.extend(moments.map(|moment| (self.time(moment), moment)));
        }
        events.sort();
        let mut order = Vec::with_capacity(events.len());
        for instant in events.chunk_by(|a, b| a.0 == b.0) {
            let images = self.present_images(instant.iter().map(|event| event.1.train).collect());
            let ranked = |(&(_, moment), image): (&(Number, Moment), TrainId)| {
                let model = self.fold.trains[image.index()].model.0;
                (ranks[model.index()][moment.position as usize], moment.train)
            };
            let mut ranked: Vec<(usize, TrainId)> = instant.iter().zip(images).map(ranked).collect();
            ranked.sort_unstable();
            order.extend(ranked.into_iter().map(|event| event.1));
        }
        order
    }

    /// For trains that meet: the present trains that meet in the same way.
    fn present_images(&self, mut trains: Vec<TrainId>) -> Vec<TrainId> {
        while !trains.iter().all(|&train| self.is_present(train)) {
            let all = trains.iter().map(|train| &self.fold.trains[train.index()]);
            let images = &all.max_by_key(|own| own.rank).expect("some train is not present").images;
            for train in &mut trains {
                let position = images.binary_search_by_key(train, |image| image.0);
                *train = images[position.expect("the last of trains that meet has an image for each")].1;
            }
        }
        trains
    }
}
