//! A proptest strategy for valid models.
//!
//! A layout draws a network and the ways to run over it; the fleet puts trains on those; and the
//! timetable rules tie them together. Models are valid by construction, so one that analysis refuses
//! is a finding. A model shrinks by losing items, and parts of them.

mod attributes;
mod costs;
mod crossovers;
mod day;
mod dialect;
mod draft;
mod fleet;
mod line;
mod model;
mod names;
mod rules;
mod section;
mod separation;
mod shrinker;
mod shuttle;
mod strays;
mod tangle;
mod tour;
mod walk;

use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use draft::Draft;
pub use model::{Model, system_of};
pub use shrinker::Shrinker;

/// The strategy, by the kind of its models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Models {
    /// Up to four trains, for an oracle that explores every interleaving.
    Small,
    /// Up to seven trains on longer lines.
    Large,
    /// Small or large, and in format 1 alone, for comparing with a `railc` that knows no more.
    Format1,
    /// Small, and each with an objective.
    Costed,
    /// Up to two dozen trains spread over a long time, and one or two whose times are unknown.
    Days,
}

impl Models {
    /// The same model for the same seed.
    pub fn tree(self, seed: u64) -> Shrinker {
        let bytes = [seed, self as u64].map(u64::to_le_bytes).concat().repeat(2);
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &bytes);
        let mut runner = TestRunner::new_with_rng(Config::default(), random);
        self.new_tree(&mut runner).expect("the generator rejects nothing")
    }
}

/// Besides plain variety, the shapes that invite a solver to take a short cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// Random walks laid over each other: cycles, diamonds and one-way moves.
    Tangle,
    /// Like trains, one way, over parallel tracks.
    Parallel,
    /// Like trains on a line with sidings, of which the first is held up.
    Overtaking,
    /// The same, but the line ends in a turning loop, so that each train runs over it twice.
    Shuttle,
    /// A single track with passing loops, and trains both ways.
    PassingLoops,
    /// Unlike trains on one line.
    FlowShop,
    /// Branches that share one stretch.
    Bottleneck,
    /// A double track with crossovers.
    Crossovers,
    /// A line that ends in platforms.
    Terminus,
}

impl Strategy for Models {
    type Tree = Shrinker;
    type Value = Model;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        use Shape::*;
        let extended_share = match self {
            Self::Format1 => 0,
            Self::Days => 70,
            Self::Small | Self::Large => 80,
            Self::Costed => 100,
        };
        let mut draft = Draft::new(runner, *self == Self::Large, extended_share);
        if *self == Self::Days {
            day::fill(&mut draft);
            let has_quoted_names = draft.extension(15);
            return Ok(Shrinker::new(draft.finish(has_quoted_names)));
        }
        draft.is_large |= *self == Self::Format1 && draft.chance(30);
        let shape = draft.pick(&[
            Tangle,
            Tangle,
            Tangle,
            Parallel,
            Parallel,
            Overtaking,
            Overtaking,
            Overtaking,
            Shuttle,
            PassingLoops,
            FlowShop,
            FlowShop,
            Bottleneck,
            Crossovers,
        ]);
        let shape = if draft.extension(12) { Terminus } else { shape };
        if !matches!(shape, Tangle | Crossovers) {
            draft.oddities = draft.pick(&[0, 0, 1, 1, usize::MAX]);
        }
        let services = match shape {
            Tangle => tangle::lay(&mut draft),
            Crossovers => crossovers::lay(&mut draft),
            Shuttle => shuttle::lay(&mut draft),
            _ => line::lay(&mut draft, shape),
        };
        let classes = fleet::declare(&mut draft, shape, &services);
        separation::impose(&mut draft, &classes, rules::span(&classes));
        rules::impose(&mut draft, shape, &classes);
        if *self == Self::Costed || draft.extension(8) {
            costs::charge(&mut draft, &classes);
        }
        let has_quoted_names = draft.extension(15);
        separation::close_one_of_like_tracks(&mut draft, &classes[0], rules::span(&classes));
        Ok(Shrinker::new(draft.finish(has_quoted_names)))
    }
}

/// One way to run over a network. Names are as the source writes them.
#[derive(Clone, Debug, Default)]
struct Service {
    connection: Vec<String>,
    /// Where every route starts and ends. Like the stops and passes, each is what follows the train in a
    /// visit, so it may have a count: `town, 2`.
    origin: String,
    destination: String,
    /// Where the train may wait, and a constraint may name it.
    stops: Vec<String>,
    /// Other nodes and places that a constraint may name. Not every route has to pass them once.
    passes: Vec<String>,
    /// Segments and moves, such as `n: a -> b`, that the train may slow down. None is listed twice.
    segments: Vec<String>,
    moves: Vec<String>,
    /// About how many segments a route has.
    runs: usize,
    /// Its route is long enough for any train, and never leads one into its own tail.
    takes_long_trains: bool,
}

/// How a visit names one of the sites that a route passes in this order: with a count if it must.
fn counted(sites: &[String], position: usize) -> String {
    let site = &sites[position];
    let times_in = |part: &[String]| part.iter().filter(|other| *other == site).count();
    if times_in(sites) == 1 { site.clone() } else { format!("{site}, {}", times_in(&sites[..=position])) }
}
