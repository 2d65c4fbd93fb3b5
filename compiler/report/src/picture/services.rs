//! Which trains belong to one service, and so share a colour.

use std::collections::{BTreeSet, HashMap};

use rail_model::{System, Train, TrainId};

use super::svg::{Colour, TRAINS};
use crate::stations::Stations;
use crate::words::stem_and_indices;

/// So few trains of one service are easier to follow in a colour each.
const FEW_TRAINS: usize = 8;

pub(crate) struct Services {
    pub list: Vec<Service>,
    of_train: Vec<usize>,
}

pub(crate) struct Service {
    pub name: String,
    pub colour: Colour,
}

/// What trains of one service have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Trait<'a> {
    Own(TrainId),
    /// They are declared under one name with indices, of which these come first.
    Family(&'a str, Vec<i64>),
    /// They call at these stations, in either direction.
    Calls(BTreeSet<&'a str>),
}

impl Services {
    /// Trains are told apart as finely as the colours allow: by their names, else by their stops, else by
    /// their ends. A copy belongs with its original.
    pub fn new<'a>(system: &'a System) -> Self {
        let stations = Stations::new(system);
        let calls = |train: &Train| -> Vec<&str> {
            let sites = train.definition.connection.iter().filter_map(|entry| entry.place.sites.first());
            sites.map(|&site| stations.name(site)).collect()
        };
        let ends = |train: &Train| -> Vec<&str> {
            let calls = calls(train);
            let turn = train.definition.connection.iter().position(|entry| entry.reverses);
            let far = turn.filter(|_| calls.first() == calls.last()).unwrap_or(calls.len().saturating_sub(1));
            calls.first().into_iter().chain(calls.get(far)).copied().collect()
        };
        let count = |services: &Vec<usize>| services.iter().max().map_or(0, |last| last + 1);
        let families: BTreeSet<&str> =
            system.trains.iter().map(|train| stem_and_indices(&train.name).0).collect();
        // With one name for all trains, the first of several indices says which line a train belongs to.
        let family = |train: &'a Train| {
            let (stem, mut indices) = stem_and_indices(&train.name);
            indices.pop()?;
            indices.truncate(usize::from(families.len() == 1));
            Some((stem, indices))
        };
        let by_name = numbered(system, |id| match family(&system.trains[id]) {
            Some((stem, indices)) => Trait::Family(stem, indices),
            None => Trait::Own(id),
        });
        let by_ends = numbered(system, |id| Trait::Calls(ends(&system.trains[id]).into_iter().collect()));
        let is_one_name = count(&by_name) == 1;
        let is_named = count(&by_name) <= TRAINS.len() && (!is_one_name || count(&by_ends) == 1);
        let of_train = if is_one_name && system.trains.len() <= FEW_TRAINS {
            (0..system.trains.len()).collect()
        } else if is_named {
            by_name
        } else {
            let by_calls =
                numbered(system, |id| Trait::Calls(calls(&system.trains[id]).into_iter().collect()));
            if count(&by_calls) <= TRAINS.len() && !is_one_name { by_calls } else { by_ends }
        };
        let mut members = vec![Vec::new(); count(&of_train)];
        system.trains.iter().zip(&of_train).for_each(|(train, &service)| members[service].push(train));
        let name = |trains: &Vec<&'a Train>| match trains[..] {
            [train] => train.name.clone(),
            _ if is_named => match family(trains[0]) {
                Some((stem, indices)) if !indices.is_empty() => format!("{stem}[{}, …]", indices[0]),
                family => family.map_or(&*trains[0].name, |(stem, _)| stem).to_owned(),
            },
            _ => ends(trains[0]).join(" – "),
        };
        let mut names: Vec<String> = members.iter().map(name).collect();
        for index in (0..names.len()).rev() {
            if names[..index].contains(&names[index]) {
                names[index] += &format!(", {} stops", calls(members[index][0]).len());
            }
        }
        let list =
            colours(&names).into_iter().zip(names).map(|(colour, name)| Service { name, colour }).collect();
        Self { list, of_train }
    }

    pub fn of(&self, train: TrainId) -> usize {
        self.of_train[train.index()]
    }

    pub fn colour(&self, train: TrainId) -> Colour {
        self.list[self.of(train)].colour
    }
}

/// For each train, the number of its original's trait, counting them as they first occur.
fn numbered<'a>(system: &System, rule: impl Fn(TrainId) -> Trait<'a>) -> Vec<usize> {
    let mut known = HashMap::new();
    let number = |(id, train): (TrainId, &Train)| {
        let next = known.len();
        *known.entry(rule(train.copy_of.as_ref().map_or(id, |original| original.train))).or_insert(next)
    };
    TrainId::enumerate(&system.trains).map(number).collect()
}

/// A service that is named after a colour gets it.
fn colours(names: &[String]) -> Vec<Colour> {
    const COLOURS: [&str; 8] = ["blue", "orange", "green", "pink", "purple", "cyan", "yellow", "red"];
    let named = |name: &String| COLOURS.iter().position(|colour| name.eq_ignore_ascii_case(colour));
    let taken: Vec<_> = names.iter().filter_map(named).collect();
    let mut others = (0..TRAINS.len()).filter(|index| !taken.contains(index)).cycle();
    names.iter().map(|name| TRAINS[named(name).or_else(|| others.next()).unwrap_or(0)]).collect()
}
