//! The graph of the runs that the head of a train can make, whatever its tail does.

use indexmap::IndexSet;
use rail_model::{Run, RunId};
use rustc_hash::FxBuildHasher;

use crate::course::{Course, Role, Sequel};
use crate::order::TravelOrder;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RunGraph {
    pub runs: Vec<Run>,
    roles: Vec<Role>,
    /// Grouped by the run that they leave. A reversal counts as a move.
    moves: Vec<(u32, u32)>,
    /// Where the moves of each run begin, and where those of the last one end.
    move_starts: Vec<u32>,
    first: Vec<u32>,
}

impl RunGraph {
    /// Every run that the train can get to, dead ends included. `None` past `most_work` runs and moves.
    pub fn reachable(course: &Course<'_>, most_work: u64) -> Option<Self> {
        let starts = course.starts().into_iter();
        let mut runs: IndexSet<Run, FxBuildHasher> = starts.filter(|&run| course.admits(run)).collect();
        let mut graph =
            Self { first: (0..runs.len() as u32).collect(), move_starts: vec![0], ..Self::default() };
        while let Some(&run) = runs.get_index(graph.roles.len()) {
            let (number, role) = (graph.roles.len() as u32, course.role(run));
            let mut go_on = |next: Run| {
                if course.admits(next) {
                    graph.moves.push((number, runs.insert_full(next).0 as u32));
                }
            };
            match role.sequel {
                Sequel::GoesOn => {
                    for segment in course.layout.node(run.to).onward(run.segment) {
                        go_on(course.leave(run.to, segment, role.leg_after));
                    }
                }
                Sequel::Reverses => go_on(course.turn(run)),
                Sequel::EndsOnPlatform | Sequel::LeavesNetwork | Sequel::IsStuck => {}
            }
            graph.roles.push(role);
            graph.move_starts.push(graph.moves.len() as u32);
            if (runs.len() + graph.moves.len()) as u64 > most_work {
                return None;
            }
        }
        graph.runs = runs.into_iter().collect();
        Some(graph)
    }

    /// The runs that lie on a way from a start to an end, in the order of travel.
    pub fn without_dead_ends(&self) -> Self {
        let last: Vec<u32> = self.ids().filter(|&run| self.role(run).is_last()).map(|run| run.0).collect();
        self.select(&TravelOrder::new(self.runs.len(), &self.moves, &self.first, &last))
    }

    pub fn select(&self, order: &TravelOrder) -> Self {
        let mut graph = Self {
            runs: order.kept.iter().map(|&run| self.runs[run as usize]).collect(),
            roles: order.kept.iter().map(|&run| self.roles[run as usize]).collect(),
            moves: Vec::new(),
            move_starts: vec![0],
            first: self.first.iter().filter_map(|&run| order.rank(run)).collect(),
        };
        for (rank, &run) in (0..).zip(&order.kept) {
            let onward = self.onward(RunId(run)).filter_map(|next| order.rank(next.0));
            graph.moves.extend(onward.map(|next| (rank, next)));
            graph.move_starts.push(graph.moves.len() as u32);
        }
        graph
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = RunId> + use<> {
        (0..self.runs.len()).map(RunId::new)
    }

    pub fn first(&self) -> impl Iterator<Item = RunId> {
        self.first.iter().copied().map(RunId)
    }

    pub fn role(&self, run: RunId) -> Role {
        self.roles[run.index()]
    }

    /// In the order in which their segments are declared.
    pub fn onward(&self, run: RunId) -> impl Iterator<Item = RunId> {
        let [start, end] = [run.index(), run.index() + 1].map(|index| self.move_starts[index] as usize);
        self.moves[start..end].iter().map(|step| RunId(step.1))
    }

    pub fn moves(&self) -> impl Iterator<Item = (RunId, RunId)> {
        self.moves.iter().map(|&(from, to)| (RunId(from), RunId(to)))
    }

    pub fn size(&self) -> u64 {
        (self.runs.len() + self.moves.len()) as u64
    }
}
