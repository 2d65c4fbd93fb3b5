//! What passengers call a site: `Millbrae`, platform `2`, where the model has `p[2,5]`.

use std::collections::{HashMap, HashSet};

use rail_model::{NodeKind, PlaceId, Site, System};

use crate::words::stem_and_indices;

pub(crate) struct Stations<'a> {
    system: &'a System,
    /// The first place that holds the site, and what tells the site from the others there.
    placed: HashMap<Site, (PlaceId, String)>,
}

impl<'a> Stations<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut placed = HashMap::new();
        for (id, place) in PlaceId::enumerate(&system.places) {
            let names: Vec<&str> = place.sites.iter().map(|&site| system.site_name(site)).collect();
            for (&site, label) in place.sites.iter().zip(labels(&place.name, &names)) {
                placed.entry(site).or_insert((id, label));
            }
        }
        Self { system, placed }
    }

    pub fn place(&self, site: Site) -> Option<PlaceId> {
        self.placed.get(&site).map(|(place, _)| *place)
    }

    /// The name of the site's place, or else its own.
    pub fn name(&self, site: Site) -> &'a str {
        self.place(site).map_or(self.system.site_name(site), |place| &self.system.places[place].name)
    }

    /// The site's number within its place. Empty where there is no choice.
    pub fn platform(&self, site: Site) -> &str {
        self.placed.get(&site).map_or("", |(_, label)| label)
    }

    /// `Millbrae (platform 2)`
    pub fn full_name(&self, site: Site) -> String {
        match self.platform(site) {
            "" => self.name(site).to_owned(),
            platform if self.has_platforms(site) => format!("{} (platform {platform})", self.name(site)),
            _ => self.system.site_name(site).to_owned(),
        }
    }

    /// Whether trains can stop there.
    pub fn has_platforms(&self, site: Site) -> bool {
        match site {
            Site::Platform(_) => true,
            Site::Node(node) => self.system.nodes[node].kind == NodeKind::Station,
        }
    }

    /// Whether a timetable gives the times of all trains there.
    pub fn is_timing_point(&self, site: Site) -> bool {
        self.has_platforms(site)
            || matches!(site, Site::Node(node) if self.system.nodes[node].kind == NodeKind::Boundary)
    }
}

/// Of each name, the parts in which it differs from the others.
fn labels(place: &str, names: &[&str]) -> Vec<String> {
    if names.len() < 2 {
        return vec![String::new(); names.len()];
    }
    let split: Vec<(&str, Vec<i64>)> = names.iter().map(|name| stem_and_indices(name)).collect();
    let has_one_stem = split.iter().all(|(stem, _)| *stem == split[0].0);
    let label = |(stem, indices): &(&str, Vec<i64>)| {
        let differs =
            |at: usize| split.iter().any(|other| other.0 == *stem && other.1.get(at) != indices.get(at));
        let numbers: Vec<String> =
            (0..indices.len()).filter(|&at| differs(at)).map(|at| indices[at].to_string()).collect();
        let word = if has_one_stem { "" } else { without_place(stem, place) };
        format!("{word} {}", numbers.join(",")).trim().to_owned()
    };
    let labels: Vec<String> = split.iter().map(label).collect();
    let distinct: HashSet<&String> = labels.iter().filter(|label| !label.is_empty()).collect();
    if distinct.len() == names.len() { labels } else { names.iter().map(|&name| name.to_owned()).collect() }
}

/// `Aston 2` and `Aston2` in the place `Aston` are `2`.
fn without_place<'a>(name: &'a str, place: &str) -> &'a str {
    let rest = name.strip_prefix(place).filter(|rest| rest.starts_with(|next: char| !next.is_lowercase()));
    rest.map_or(name, |rest| rest.trim_start_matches([' ', '_', '-']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_platform_is_called_by_what_tells_it_from_its_neighbours() {
        assert_eq!(labels("Millbrae", &["p[1,5]", "p[2,5]"]), ["1", "2"]);
        assert_eq!(labels("B", &["p[1,6]", "p[2,6]", "loop[1,0]"]), ["p 1", "p 2", "loop"]);
        assert_eq!(labels("Aston", &["Aston 1", "Aston_bay", "Astoner"]), ["1", "bay", "Astoner"]);
        assert_eq!(labels("A", &["main[1,2]"]), [""]);
        assert_eq!(labels("A", &["A 1", "A_1"]), ["A 1", "A_1"]);
    }
}
