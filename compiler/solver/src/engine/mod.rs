//! Clauses over guarded differences, solved at one point of the parameters after another.
//!
//! Invariant: clauses and differences are only ever added, so all that was learnt stays true.

mod divide;

use std::sync::atomic::AtomicBool;

use rail_model::Integer;

use crate::difference::{Blame, Bounds, Graph, Search};
use crate::sat::{Outcome, Sat};
use crate::scalar::{ByWidth, Scalar, Width};
use crate::{Coordinates, Counters, Difference, Form, Inequality, Job, Lit, Point, Stopped, TimeVar};

/// For a difference or a premise, with its places in all tables.
const BYTES_PER_ENTRY: usize = 200;

#[derive(Clone, Debug)]
pub struct Engine {
    pub coordinates: Coordinates,
    sat: Sat,
    graph: Graph,
    blame: Blame,
    /// The theory's state. It is dropped when the graph grows.
    bounds: ByWidth<Bounds<i64>, Bounds<i128>, Bounds<Integer>>,
}

/// How much has been stated. Learnt clauses do not count.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub literals: usize,
    pub clauses: usize,
    pub times: usize,
    pub differences: usize,
}

pub enum Verdict {
    /// [`Engine::is_true`] reads the literals until the next search.
    Satisfied(Solution),
    /// There is no solution wherever these rows hold, and they hold at the point.
    Refuted(Vec<Inequality>),
    OutOfBudget,
}

/// How a search under assumptions has ended.
enum Step {
    /// Whatever was assumed.
    Decided(Verdict),
    Excluded,
    /// With the decision that would come next.
    Open(Lit),
}

/// The earliest times of a solution, in some unit that all share.
pub struct Solution {
    times: Vec<Integer>,
    point: Point,
}

impl Solution {
    pub fn time(&self, variable: TimeVar) -> &Integer {
        &self.times[variable.index()]
    }

    /// A form's value in the same unit.
    pub fn value(&self, form: &Form) -> Integer {
        form.at(&self.point)
    }
}

impl Engine {
    pub fn new(coordinates: Coordinates) -> Self {
        Self {
            coordinates,
            sat: Sat::new(),
            graph: Graph::default(),
            blame: Blame::default(),
            bounds: Default::default(),
        }
    }

    /// A literal that every solution makes true or false. Until conflicts say otherwise, the search decides
    /// choices in the order of their turns.
    pub fn new_choice(&mut self, turn: u32) -> Lit {
        self.sat.add_variable(Some(turn))
    }

    pub fn set_turn(&mut self, choice: Lit, turn: u32) {
        self.sat.set_turn(choice, turn);
    }

    /// A literal that clauses only ever ask to be true. A solution may leave it open, which means false.
    pub fn new_consequence(&mut self) -> Lit {
        self.sat.add_variable(None)
    }

    /// A time that is at least 0.
    pub fn new_time(&mut self) -> TimeVar {
        self.bounds = Default::default();
        self.graph.added_variables += 1;
        TimeVar(self.graph.added_variables as u32)
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.sat.add_clause(literals);
    }

    /// Requires `difference` whenever `guard` is true.
    pub fn require(&mut self, guard: Lit, difference: Difference) {
        let is_trivial = (difference.earlier == difference.later || difference.earlier == TimeVar::ORIGIN)
            && self.coordinates.always_holds(&-&difference.least, difference.strict);
        if guard == Lit::FALSE || is_trivial {
            return;
        }
        // The bounds see that two differences contradict each other only once both are active.
        let contradicts = |other: &Form| self.coordinates.always_holds(&(other + &difference.least), true);
        if self.graph.certain_weights(difference.later, difference.earlier).any(contradicts) {
            return self.sat.add_clause(&[!guard]);
        }
        self.bounds = Default::default();
        self.graph.add(guard, difference);
    }

    /// Says that the jobs never overlap, which lets the search reason about sets of them. This must follow from
    /// the clauses and differences: `is_before` gives the literal that ends one job by the start of another, and
    /// its negation does the reverse. No two jobs share a variable.
    pub fn add_bottleneck(&mut self, jobs: &[Job], is_before: impl Fn(usize, usize) -> Lit) {
        self.bounds = Default::default();
        self.graph.add_bottleneck(jobs, is_before);
    }

    /// True only if one difference without a guard makes `difference` hold.
    pub fn is_certain(&self, difference: &Difference) -> bool {
        let suffices =
            |weight: &Form| self.coordinates.always_holds(&(weight - &difference.least), difference.strict);
        self.graph.certain_weights(difference.earlier, difference.later).any(suffices)
    }

    /// The differences that `guard` brings.
    pub fn required_by(&self, guard: Lit) -> impl Iterator<Item = Difference> + '_ {
        self.graph.guarded_by(guard).iter().map(|&index| {
            let edge = &self.graph.edges[index as usize];
            let least = self.graph.weights[edge.weight as usize].clone();
            Difference { earlier: edge.from, later: edge.to, least, strict: edge.strict }
        })
    }

    /// Makes the search try `literal` before its negation.
    pub fn suggest(&mut self, literal: Lit) {
        self.sat.suggest(literal);
    }

    /// Makes the search try the last solution's literals first.
    pub fn stay_near_solution(&mut self) {
        self.sat.keep_as_target();
    }

    pub fn is_true(&self, literal: Lit) -> bool {
        self.sat.trail.value(literal) == Some(true)
    }

    /// How late in the search a variable last took part in an explanation. 0 for never.
    pub fn last_blamed(&self, variable: TimeVar) -> u64 {
        self.blame.latest.get(variable.index()).copied().unwrap_or(0)
    }

    pub fn counters(&self) -> Counters {
        self.sat.counters
    }

    pub fn size(&self) -> Size {
        Size {
            literals: self.sat.variable_count(),
            clauses: self.sat.clause_count(),
            times: self.graph.variable_count(),
            differences: self.graph.edges.len(),
        }
    }

    /// About how much memory a copy takes. It is the same on every machine.
    pub fn bytes(&self) -> usize {
        BYTES_PER_ENTRY * (self.graph.edges.len() + self.sat.premises.count()) + self.sat.clause_bytes()
    }

    /// Searches at a point of the parameters, and gives up after `conflict_budget` conflicts.
    pub fn solve(
        &mut self,
        point: &Point,
        conflict_budget: u64,
        stop: &AtomicBool,
    ) -> Result<Verdict, Stopped> {
        Ok(match self.solve_within(&[], point, Some(conflict_budget), stop)? {
            Step::Decided(verdict) => verdict,
            Step::Excluded | Step::Open(_) => Verdict::OutOfBudget,
        })
    }

    fn solve_within(
        &mut self,
        cube: &[Lit],
        point: &Point,
        conflict_budget: Option<u64>,
        stop: &AtomicBool,
    ) -> Result<Step, Stopped> {
        let mut fine = self.coordinates.extend(point);
        let refinement = Integer::from(self.graph.refinement());
        for entry in fine.numerators.iter_mut().chain([&mut fine.denominator]) {
            *entry *= &refinement;
        }
        let columns: Vec<Integer> =
            std::iter::once(&fine.denominator).chain(&fine.numerators).cloned().collect();
        let beyond = (self.graph.magnitudes.bound_at(&columns) + 1) * self.graph.longest_walk();
        let Self { coordinates, sat, graph, blame, bounds } = self;
        blame.latest.resize(graph.variable_count(), 0);
        let attempt = Attempt {
            sat,
            graph,
            blame,
            coordinates,
            point: &fine,
            columns,
            beyond,
            cube,
            conflict_budget,
            stop,
        };
        // The theory adds up to three values, each at most `beyond` in size.
        let (outcome, times) = match Width::for_magnitude(&(&attempt.beyond * 3)) {
            Width::Word => attempt.run(&mut bounds.0),
            Width::DoubleWord => attempt.run(&mut bounds.1),
            Width::Unlimited => attempt.run(&mut bounds.2),
        }?;
        Ok(match outcome {
            Outcome::Satisfied => Step::Decided(Verdict::Satisfied(Solution { times, point: fine })),
            Outcome::Refuted(premises) => {
                let rows = premises.iter().map(|&premise| self.sat.premises.inequality(premise));
                Step::Decided(Verdict::Refuted(self.coordinates.to_parameters(rows, point)))
            }
            Outcome::Excluded => Step::Excluded,
            Outcome::Open(next) => Step::Open(next),
        })
    }
}

/// One search, before its width is known.
struct Attempt<'a> {
    sat: &'a mut Sat,
    graph: &'a Graph,
    blame: &'a mut Blame,
    coordinates: &'a Coordinates,
    point: &'a Point,
    columns: Vec<Integer>,
    beyond: Integer,
    cube: &'a [Lit],
    conflict_budget: Option<u64>,
    stop: &'a AtomicBool,
}

impl Attempt<'_> {
    fn run<N: Scalar>(self, bounds: &mut Option<Bounds<N>>) -> Result<(Outcome, Vec<Integer>), Stopped> {
        let bounds = bounds.get_or_insert_with(|| Bounds::new(self.graph, self.coordinates));
        bounds.move_to(self.graph, &self.columns, &self.beyond);
        let mut theory =
            Search { graph: self.graph, blame: self.blame, coordinates: self.coordinates, bounds };
        let outcome = self.sat.search(&mut theory, self.point, self.cube, self.conflict_budget, self.stop)?;
        Ok((outcome, bounds.earliest_times()))
    }
}
