//! Who has each resource when.

use crate::journey::Journey;
use crate::stamp::Stamp;
use crate::{ResourceId, TrainId};

/// A train keeps all others off a resource from one stamp to just before another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Booking {
    pub from: Stamp,
    pub until: Stamp,
    pub train: TrainId,
}

/// The bookings of each resource are sorted, and never overlap.
#[derive(Clone, Debug)]
pub(crate) struct Occupancy {
    bookings: Vec<Vec<Booking>>,
}

impl Occupancy {
    pub fn new(resources: usize) -> Self {
        Self { bookings: vec![Vec::new(); resources] }
    }

    /// The resource's bookings that are over at `stamp`, and the others.
    pub fn split(&self, resource: ResourceId, stamp: Stamp) -> (&[Booking], &[Booking]) {
        let bookings = &self.bookings[resource.index()];
        bookings.split_at(bookings.partition_point(|booking| booking.until <= stamp))
    }

    /// The first booking that is not over at `stamp`.
    pub fn next(&self, resource: ResourceId, stamp: Stamp) -> Option<&Booking> {
        self.split(resource, stamp).1.first()
    }

    /// Whether the resource is free from one stamp to just before another.
    pub fn is_free(&self, resource: ResourceId, [from, until]: [Stamp; 2]) -> bool {
        self.next(resource, from).is_none_or(|booking| until <= booking.from)
    }

    /// No other train may have the resource then. The train's own bookings are joined where they overlap.
    pub fn book(&mut self, resource: ResourceId, mut booking: Booking) {
        let bookings = &mut self.bookings[resource.index()];
        let start = bookings.partition_point(|other| other.until <= booking.from);
        while let Some(own) = bookings.get(start).filter(|other| other.from < booking.until) {
            debug_assert_eq!(own.train, booking.train);
            (booking.from, booking.until) = (booking.from.min(own.from), booking.until.max(own.until));
            bookings.remove(start);
        }
        bookings.insert(start, booking);
    }

    /// Takes back the train's booking that covers `stamp`, if it is still there.
    pub fn cancel(&mut self, resource: ResourceId, train: TrainId, stamp: Stamp) {
        let bookings = &mut self.bookings[resource.index()];
        let position = bookings.partition_point(|other| other.until <= stamp);
        if bookings.get(position).is_some_and(|booking| booking.train == train) {
            bookings.remove(position);
        }
    }

    pub fn add(&mut self, train: TrainId, journey: &Journey) {
        for stay in &journey.stays {
            let [from, until] = journey.blocked(stay);
            self.book(stay.hold.resource, Booking { from, until, train });
        }
    }

    pub fn remove(&mut self, train: TrainId, journey: &Journey) {
        for stay in &journey.stays {
            self.cancel(stay.hold.resource, train, journey.stamps[stay.taken]);
        }
    }
}
