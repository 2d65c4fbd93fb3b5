//! The stops of a feed, as `stops.txt` lists them.

use rustc_hash::FxHashMap;

use super::feed::Feed;
use super::point::Point;
use crate::outcome::{ImportError, Result};
use crate::words::{self, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StopId(usize);

pub struct Stops {
    file: String,
    stops: Vec<Stop>,
    ids: FxHashMap<String, StopId>,
}

struct Stop {
    name: String,
    parent: String,
    point: Option<Point>,
    row: usize,
}

pub fn read(feed: &mut Feed) -> Result<Stops> {
    let mut stops = Stops { file: feed.place("stops.txt"), stops: Vec::new(), ids: FxHashMap::default() };
    feed.require("stops.txt", &["stop_id"], |record| {
        let id = record.text("stop_id").into_owned();
        let names = [words::name(&record.text("stop_name")), words::name(&id)];
        let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_else(|| "stop".to_owned());
        // A bad position matters only if a train stops there.
        let point = Point::parse(&record.text("stop_lat"), &record.text("stop_lon"));
        stops.ids.entry(id).or_insert(StopId(stops.stops.len()));
        stops.stops.push(Stop {
            name,
            parent: record.text("parent_station").into_owned(),
            point,
            row: record.row,
        });
        Ok(())
    })?;
    Ok(stops)
}

impl Stops {
    pub fn find(&self, id: &str) -> Option<StopId> {
        self.ids.get(id).copied()
    }

    pub fn name(&self, stop: StopId) -> &str {
        &self.stops[stop.0].name
    }

    /// The station of a platform, or of a boarding area on one.
    pub fn top(&self, stop: StopId) -> StopId {
        let parent = |stop: StopId| {
            Some(&self.stops[stop.0].parent).filter(|id| !id.is_empty()).and_then(|id| self.find(id))
        };
        parent(stop).map_or(stop, |above| parent(above).unwrap_or(above))
    }

    pub fn point(&self, stop: StopId) -> Result<Point> {
        let own = &self.stops[stop.0];
        own.point.or(self.stops[self.top(stop).0].point).ok_or_else(|| {
            let place = format!("{}, row {}, columns stop_lat and stop_lon", self.file, own.row);
            ImportError::at(place, format!("{} has no valid position", quote(&own.name)))
        })
    }
}
