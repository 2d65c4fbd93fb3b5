//! Conditions and charges as constraints.

use super::{MemberId, Model, Task};
use crate::learn::{Lit, Var};
use crate::stamp::{Rule, end_of, start_of};
use crate::{Alternative, Charge, Condition, ConditionId, Gap, Ticks, TrainId, Visit};

/// A condition of which the search has to choose an alternative, or find that none can hold.
pub(super) struct Choice {
    pub member: MemberId,
    /// By alternative.
    pub options: Vec<Var>,
}

#[derive(Clone, Copy)]
enum Time {
    Stamp(Var),
    Fixed(Ticks),
}

impl Model<'_> {
    /// Adds the conditions of the trains that were just added, but for those that also name a train that is
    /// neither in the model nor placed. Only on level 0.
    pub fn add_conditions(&mut self, trains: &[TrainId]) {
        let instance = self.instance;
        let mut ids: Vec<ConditionId> =
            trains.iter().flat_map(|&train| &instance.of(train).conditions).copied().collect();
        ids.sort_unstable();
        ids.dedup();
        for condition in ids.into_iter().map(|id| &instance.conditions[id]) {
            let is_placed =
                |train: TrainId| self.surroundings.is_some_and(|draft| draft.placed(train).is_some());
            if condition.trains().all(|train| self.has(train) || is_placed(train)) {
                self.add_condition(condition);
            }
        }
    }

    fn add_condition(&mut self, condition: &Condition) {
        if let Some(alternative) = condition.certain() {
            return self.add_alternative(Var::TRUE, alternative);
        }
        let member = condition.trains().find_map(|train| self.member_of.get(&train).copied());
        let member = member.expect("the condition is a member's");
        let options: Vec<Var> =
            condition.alternatives.iter().map(|_| self.new_boolean([member; 2])).collect();
        for (&option, alternative) in options.iter().zip(&condition.alternatives) {
            self.add_alternative(option, alternative);
            let task = Task::Choice(self.choices.len());
            self.note(option).tasks.push(task);
        }
        let mut clause: Vec<Lit> = options.iter().map(|option| option.yes()).collect();
        if let Some(price) = condition.price {
            let paid = self.solver.integer(0, price);
            self.members[member].wishes.push(paid);
            clause.push(paid.at_least(price));
        }
        self.solver.require(&clause);
        self.choices.push(Choice { member, options });
    }

    fn add_alternative(&mut self, guard: Var, alternative: &Alternative) {
        for &visit in &alternative.excluded {
            if let Some((happens, _)) = self.visit(visit) {
                let clause = [guard.no(), happens.no()];
                self.solver.require(&clause[usize::from(guard == happens)..]);
            }
        }
        alternative.required.iter().for_each(|&visit| _ = self.require_visit(guard, Some(visit)));
        for &Gap { earlier, later, least } in &alternative.gaps {
            let ends = self.require_visit(guard, earlier).zip(self.require_visit(guard, later));
            let needed = match ends {
                Some((Time::Stamp(from), Time::Stamp(to))) if from != to => {
                    self.link(guard, from, to, Rule::Later(least));
                    continue;
                }
                Some((Time::Stamp(earlier), Time::Fixed(later))) => earlier.at_most(end_of(later - least)),
                Some((Time::Fixed(earlier), Time::Stamp(later))) => later.at_least(start_of(earlier + least)),
                Some((Time::Fixed(earlier), Time::Fixed(later))) if later - earlier >= least => continue,
                Some((Time::Stamp(_), Time::Stamp(_))) if least <= 0 => continue,
                _ => {
                    self.solver.require(&[guard.no()]);
                    continue;
                }
            };
            self.solver.require(&[guard.no(), needed]);
        }
    }

    /// Lets the visit happen where the guard holds. `None` if it cannot.
    fn require_visit(&mut self, guard: Var, visit: Option<Visit>) -> Option<Time> {
        let found = visit.map_or(Some((Var::TRUE, Time::Fixed(0))), |visit| self.visit(visit));
        self.require_any(guard, found.map(|(happens, _)| happens).as_slice());
        found.map(|(_, time)| time)
    }

    /// Whether and when a visit happens. `None` if it never does.
    fn visit(&mut self, visit: Visit) -> Option<(Var, Time)> {
        if self.has(visit.train) {
            let (happens, stamp) = self.member(visit.train).visits[visit.mark.index()]?;
            return Some((happens, Time::Stamp(stamp)));
        }
        self.obstacles.push(visit.train);
        Some((Var::TRUE, Time::Fixed(self.surroundings?.time_of(visit)?)))
    }

    /// Where lateness can pay, the rates are left to the [flow](super::flow).
    pub(super) fn add_charges(&mut self, id: MemberId) {
        let instance = self.instance;
        let (mut parts, mut most) = (Vec::new(), 0);
        for charge @ &Charge { visit, due, rate, jump } in &instance.of(self.members[id].train).charges {
            let Some((happens, stamp)) = self.members[id].visits[visit.mark.index()] else { continue };
            most += charge.at(instance.horizon).max(jump);
            if rate > 0 && instance.is_regular {
                let paid = self.solver.integer(0, rate * (instance.horizon - due).max(0));
                self.link(happens, stamp, paid, Rule::Charge { due, rate });
                parts.push(paid);
            }
            if jump > 0 {
                let paid = self.solver.integer(0, jump);
                self.solver.require(&[happens.no(), !stamp.at_least(start_of(due)), paid.at_least(jump)]);
                parts.push(paid);
            }
        }
        self.members[id].costs = if parts.len() > 1 { vec![self.solver.sum(&parts, most)] } else { parts };
    }
}
