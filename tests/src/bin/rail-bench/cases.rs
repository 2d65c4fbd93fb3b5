//! The models to measure: those with a known answer, and further sizes of them.

use std::ffi::OsString;
use std::path::PathBuf;

use rail_tests::cases::{Expectation, expectations};
use serde_json::Value;

use crate::Result;

/// Sizes and values that no `expected.jsonl` has, so that tuning to its cases would show.
pub const SIZES: &[&str] = &[
    "paper/nop.rail NS=5 NT=12",
    "paper/nop.rail NS=7 NT=8",
    "paper/last.rail NS=5 NT=9",
    "scale/single-track.rail L=2 NT=4",
    "scale/single-track.rail L=4 NT=2",
    "scale/single-track.rail L=3 NT=3 works=17",
    "scale/single-track.rail L=3 NT=4 works=25 headway=6",
    "scale/single-track.rail L=5 NT=3 works=12 headway=20",
    "scale/mixed.rail NS=4 NT=4",
    "scale/mixed.rail NS=2 NT=6 dwell=5",
    "scale/mixed.rail NS=3 NT=5 dwell=55",
    "real/munich-16.rail v=100km/h dwell=30s",
];

/// Cases that no peer has finished, so their answer is not known.
const UNANSWERED: &[&str] = &[
    "real/munich-16.rail",
    "real/munich-50.rail v=80km/h dwell=45s",
    "real/munich-50.rail",
    "scale/mixed.rail NS=3 NT=8",
    "scale/single-track.rail L=5 NT=6",
];

/// Cases that outlast a short timeout, and the last a long one.
pub const ENDLESS: &[&str] =
    &["real/munich-50.rail", "scale/single-track.rail L=8 NT=10", "real/munich-true-50.rail"];

/// Cases whose work is divided in each of the ways that there are.
pub const THREADED: &[&str] = &[
    "day/commuter-plain.rail",
    "day/commuter-freight.rail",
    "real/munich-50.rail",
    "scale/mixed.rail NS=3 NT=8",
    "scale/mixed.rail NS=2 NT=10 dwell=24",
    "scale/single-track.rail L=8 NT=10",
];

pub const LARGE: &[&str] = &[
    "real/munich-16.rail",
    "real/munich-50.rail",
    "paper/nop.rail NS=10 NT=100",
    "scale/mixed.rail NS=4 NT=10",
    "scale/single-track.rail L=8 NT=10",
];

#[derive(Clone)]
pub struct Case {
    /// The model's path in its folder, then its settings, between spaces.
    pub name: String,
    pub model: PathBuf,
    pub settings: Vec<String>,
    pub tier: String,
    /// The right answer, or null.
    pub expected: Value,
}

pub struct Catalogue {
    folders: Vec<PathBuf>,
    answered: Vec<Case>,
}

impl Catalogue {
    /// A case that several folders have is taken from the first.
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let mut catalogue = Self { folders: Vec::new(), answered: Vec::new() };
        for folder in folders {
            let folder = folder.canonicalize().map_err(|error| format!("{}: {error}", folder.display()))?;
            for Expectation { name, model, settings, tier, answer } in expectations(&folder)? {
                if catalogue.answered.iter().all(|known| known.name != name) {
                    catalogue.answered.push(Case { name, model, settings, tier, expected: answer });
                }
            }
            catalogue.folders.push(folder);
        }
        Ok(catalogue)
    }

    pub fn tier(&self, tier: &str) -> Vec<Case> {
        self.answered.iter().filter(|case| case.tier == tier).cloned().collect()
    }

    /// The running example and the two scalability scenarios, with the rows on which the paper timed out.
    pub fn paper_rows(&self) -> Vec<Case> {
        let models = ["paper/running-example.rail", "paper/nop.rail", "paper/last.rail"];
        self.tier("core")
            .into_iter()
            .filter(|case| models.iter().any(|model| case.name.starts_with(model)))
            .collect()
    }

    pub fn reach(&self) -> Vec<Case> {
        [self.tier("reach"), self.named(UNANSWERED)].concat()
    }

    /// Those of the cases whose model some folder has.
    pub fn named(&self, names: &[&str]) -> Vec<Case> {
        names.iter().filter_map(|name| self.find(name)).collect()
    }

    pub fn find(&self, name: &str) -> Option<Case> {
        if let Some(known) = self.answered.iter().find(|case| case.name == name) {
            return Some(known.clone());
        }
        let mut words = name.split(' ').map(str::to_owned);
        let path = words.next()?;
        let model = self.folders.iter().map(|folder| folder.join(&path)).find(|model| model.exists())?;
        Some(Case {
            name: name.to_owned(),
            model,
            settings: words.collect(),
            tier: String::new(),
            expected: Value::Null,
        })
    }
}

impl Case {
    /// `MODEL --set ...`
    pub fn arguments(&self) -> impl Iterator<Item = OsString> {
        let settings = self.settings.iter().flat_map(|setting| ["--set".into(), setting.into()]);
        [self.model.clone().into()].into_iter().chain(settings)
    }
}
