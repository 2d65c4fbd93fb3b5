//! Puts the system together, once a model is known to have no error.

use std::sync::Arc;

use rail_model::{
    Alternative, Comparison, Constraint, Cost, Delay, Linear, Node, NodeId, Number, ParameterId, PlaceId,
    Segment, System, Train, Visit, Wish,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::closures::{closure, closure_facts};
use crate::code::Code;
use crate::elaborate::{AlternativeFact, ConstraintFact, CostFact, Elaboration, Fact};
use crate::eval::VisitKey;
use crate::ids::Stop;
use crate::limits::{MAX_NUMBER_BITS, number_too_large};
use crate::problem::Problem;
use crate::quantity::bits;
use crate::routes::LazyGraph;
use crate::scope::Scope;
use crate::topology::Network;
use crate::trains::Trains;

pub(crate) struct Assembler<'a> {
    pub scope: &'a Scope,
    pub network: &'a Network,
}

const WHOLE: &str = "only an error leaves a part of the model unknown";

impl Assembler<'_> {
    /// A graph that is not yet built is left empty. Fails only where the sum of the objective's statements is too large a number.
    pub fn system(
        &self,
        has_units: bool,
        elaboration: &Elaboration,
        trains: &Trains,
        graphs: &[Arc<LazyGraph>],
    ) -> Result<System, Box<Problem>> {
        let (scope, topology) = (self.scope, &self.network.topology);
        let train = |index: usize| Train {
            name: scope.trains[index].to_string(),
            definition: trains.list[index].definition.clone().expect(WHOLE),
            steps: graphs[index].if_built().cloned().unwrap_or_default(),
            copy_of: trains.originals[index].clone(),
        };
        let place = |index| topology.place(Stop::Place(PlaceId::new(index)), scope);
        Ok(System {
            objective: self.objective(elaboration)?,
            has_units,
            has_clock_times: elaboration.clock_notes().any(|(_, notes)| notes.has_any),
            parameters: scope.parameters.clone(),
            nodes: (0..scope.nodes.len()).map(|index| self.node(NodeId::new(index))).collect(),
            places: (0..scope.places.len()).map(place).collect(),
            segments: (0..scope.segments.len()).map(|index| self.segment(index)).collect(),
            buffer: self.network.timing.buffer.clone(),
            closures: closure_facts(elaboration).map(|(_, fact)| closure(fact, topology)).collect(),
            trains: (0..scope.trains.len()).map(train).collect(),
            constraints: elaboration.constraints().map(|(_, fact)| self.constraint(fact)).collect(),
        })
    }

    fn node(&self, id: NodeId) -> Node {
        let junction = self.network.topology.track.node(id);
        let time = |&(from, to): &_| {
            let takes = self.network.timing.move_times.get(&(id, from, to))?;
            Some(((from, to), Linear::clone(takes)))
        };
        Node {
            name: self.scope.name(id).to_owned(),
            kind: junction.kind,
            moves: junction.moves.clone(),
            move_times: junction.moves.iter().filter_map(time).collect(),
            facing: junction.facing.clone(),
        }
    }

    fn segment(&self, index: usize) -> Segment {
        let (link, timing) =
            (&self.network.topology.track.segments[index], &self.network.timing.segments[index]);
        Segment {
            name: self.scope.segments[index].0.to_string(),
            ends: link.ends.expect(WHOLE),
            is_one_way: link.is_one_way,
            is_platform: link.is_platform,
            length: link.length.clone(),
            pace: timing.pace.clone(),
            takes: timing.takes.clone(),
            buffer: timing.buffer.clone(),
        }
    }

    fn visit(&self, key: VisitKey) -> Visit {
        let place = self.network.topology.place(key.stop, self.scope);
        Visit { kind: key.kind, train: key.train, place, count: key.count }
    }

    fn constraint(&self, fact: &ConstraintFact) -> Constraint {
        Constraint {
            indices: fact.indices.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect(),
            alternatives: fact.alternatives.iter().map(|alternative| self.alternative(alternative)).collect(),
        }
    }

    fn alternative(&self, fact: &AlternativeFact) -> Alternative {
        let mut visits: Vec<_> = fact.visits.iter().map(|visit| visit.key).zip(0..).collect();
        visits.sort_unstable();
        visits.dedup_by_key(|visit| visit.0);
        visits.sort_unstable_by_key(|visit| visit.1);
        let comparisons = fact.bounds.iter().map(|bound| Comparison {
            earlier: bound.earlier.map(|key| self.visit(key)),
            later: bound.later.map(|key| self.visit(key)),
            least: bound.least.clone(),
            strict: bound.strict,
        });
        Alternative {
            visits: visits.into_iter().map(|(key, _)| self.visit(key)).collect(),
            comparisons: comparisons.collect(),
        }
    }

    fn objective(&self, elaboration: &Elaboration) -> Result<Option<Cost>, Box<Problem>> {
        let mut sum: Option<CostSum<'_>> = None;
        for (statement, fact) in elaboration.facts() {
            match fact {
                Fact::Cost(cost) => {
                    let too_large =
                        || Problem::new(Code::NumberTooLarge, statement.at(cost.span), number_too_large());
                    sum.get_or_insert_with(|| CostSum::new(self)).add(cost).ok_or_else(too_large)?;
                }
                Fact::Wish(wish) => {
                    let wish =
                        Wish { condition: self.constraint(&wish.condition), price: wish.price.clone() };
                    sum.get_or_insert_with(|| CostSum::new(self)).cost.wishes.push(wish);
                }
                _ => {}
            }
        }
        Ok(sum.map(CostSum::finish))
    }
}

/// Adds up costs, so that each visit and each parameter has one factor.
pub(crate) struct CostSum<'a> {
    assembler: &'a Assembler<'a>,
    /// All but its fixed part.
    cost: Cost,
    constant: Number,
    /// By parameter.
    factors: Vec<Number>,
    /// Where each visit stands in the cost.
    positions: FxHashMap<VisitKey, usize>,
}

impl<'a> CostSum<'a> {
    pub fn new(assembler: &'a Assembler<'a>) -> Self {
        let factors = vec![Number::ZERO; assembler.scope.parameters.len()];
        Self {
            assembler,
            cost: Cost::default(),
            constant: Number::ZERO,
            factors,
            positions: FxHashMap::default(),
        }
    }

    /// Fails when a sum becomes too large a number.
    pub fn add(&mut self, fact: &CostFact) -> Option<()> {
        let add = |sum: &mut Number, more: &Number| {
            *sum += more;
            (bits(sum) <= MAX_NUMBER_BITS).then_some(())
        };
        add(&mut self.constant, fact.fixed.constant())?;
        for (id, factor) in fact.fixed.terms() {
            add(&mut self.factors[id.index()], factor)?;
        }
        for (key, factor) in &fact.visits {
            add(self.factor_of(*key), factor)?;
        }
        self.cost.delays.extend(fact.delays.iter().map(|(delay, factor)| Delay {
            visit: self.assembler.visit(delay.visit),
            due: delay.due.clone(),
            factor: factor.clone(),
        }));
        // A visit that has cancelled out must still happen, so it stays with the factor 0.
        let delayed: FxHashSet<_> = fact.delays.iter().map(|(delay, _)| delay.visit).collect();
        for visit in fact.named.iter().filter(|visit| !delayed.contains(&visit.key)) {
            self.factor_of(visit.key);
        }
        Some(())
    }

    pub fn finish(self) -> Cost {
        let terms =
            self.factors.into_iter().enumerate().map(|(index, factor)| (ParameterId::new(index), factor));
        Cost { fixed: Linear::new(self.constant, terms), ..self.cost }
    }

    fn factor_of(&mut self, key: VisitKey) -> &mut Number {
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.cost.visits.push((self.assembler.visit(key), Number::ZERO));
            self.cost.visits.len() - 1
        });
        &mut self.cost.visits[position].1
    }
}
