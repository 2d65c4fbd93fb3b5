//! The routes that run on rails, and which of them were asked for.

use std::collections::BTreeSet;

use super::feed::Feed;
use crate::outcome::{ImportError, Result};
use crate::words::{self, quote};

/// Trains of different modes share no track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Rail,
    Metro,
    Tram,
}

#[derive(Clone)]
pub struct Route {
    pub id: String,
    /// The short name, or else the long one, or else the id.
    pub name: String,
    long_name: String,
    pub mode: Option<Mode>,
}

fn mode(route_type: u32) -> Option<Mode> {
    match route_type {
        2 | 100..=199 | 300..=399 => Some(Mode::Rail),
        1 | 12 | 400..=699 => Some(Mode::Metro),
        0 | 5 | 900..=999 => Some(Mode::Tram),
        _ => None,
    }
}

/// The routes on rails that `wanted` names, or all of them if it is empty.
pub fn read(feed: &mut Feed, wanted: &[String]) -> Result<Vec<Route>> {
    let mut all: Vec<Route> = Vec::new();
    feed.require("routes.txt", &["route_id", "route_type"], |record| {
        let id = record.text("route_id").into_owned();
        let long_name = words::name(&record.text("route_long_name"));
        let names = [words::name(&record.text("route_short_name")), long_name.clone(), words::name(&id)];
        let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_else(|| "route".to_owned());
        all.push(Route { id, name, long_name, mode: mode(record.whole("route_type")?) });
        Ok(())
    })?;
    let (on_rails, others): (Vec<Route>, Vec<Route>) =
        all.into_iter().partition(|route| route.mode.is_some());
    if on_rails.is_empty() {
        let help = "by their `route_type`, all its routes are buses, ferries or the like";
        return Err(ImportError::at(feed.name, "it has no rail, metro or tram route").help(help));
    }
    if let Some(unknown) = wanted.iter().find(|name| !on_rails.iter().any(|route| route.is_called(name))) {
        let message = match others.iter().any(|route| route.is_called(unknown)) {
            true => format!("route {} is no rail, metro or tram route", quote(unknown)),
            false => format!("it has no route {}", quote(unknown)),
        };
        return Err(ImportError::at(feed.name, message).help(offer(&on_rails, unknown)));
    }
    let is_wanted = |route: &Route| wanted.is_empty() || wanted.iter().any(|name| route.is_called(name));
    Ok(on_rails.into_iter().filter(is_wanted).collect())
}

impl Route {
    fn is_called(&self, name: &str) -> bool {
        let lower_case = words::name(name).to_lowercase();
        let is_named = [&self.name, &self.long_name]
            .iter()
            .any(|own| !own.is_empty() && own.to_lowercase() == lower_case);
        self.id == name || is_named
    }
}

fn offer(routes: &[Route], unknown: &str) -> String {
    let names: BTreeSet<&str> = routes.iter().map(|route| route.name.as_str()).collect();
    // Names that several routes share would not help to choose.
    let choices = if names.len() * 2 > routes.len() {
        names
    } else {
        routes.iter().map(|route| route.id.as_str()).collect()
    };
    let spellings =
        routes.iter().flat_map(|route| [&route.name, &route.long_name, &route.id]).map(String::as_str);
    let guess = words::nearest(unknown, spellings).map(|meant| format!("did you mean {}? ", quote(meant)));
    format!("{}its routes on rails are {}", guess.unwrap_or_default(), words::list(choices, 30))
}
