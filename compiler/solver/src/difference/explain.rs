//! Explains a clash by the guards along its walk, and by the premise that the walk is positive.

use super::bounds::{Clash, NONE, Rise, Search};
use crate::premises::Premises;
use crate::sat::Explanation;
use crate::scalar::Scalar;
use crate::{Form, Inequality, Lit};

impl<N: Scalar> Search<'_, N> {
    pub(super) fn explain_clash(&mut self, clash: Clash, premises: &mut Premises, into: &mut Explanation) {
        self.blame.explanations += 1;
        match clash {
            Clash::Loop(edge) => self.add_weight(edge),
            Clash::Cycle { first, mut rise, last } => {
                self.add_edge(last, into);
                while rise != NONE {
                    let Rise { edge, source, .. } = self.bounds.rises[rise as usize];
                    self.add_edge(edge, into);
                    rise = if edge == first { NONE } else { source };
                }
            }
            Clash::Window { early, edge, late, active } => {
                if active {
                    self.add_edge(edge, into);
                } else {
                    self.add_weight(edge);
                }
                if [early, late].iter().any(|&rise| self.bounds.rises[rise as usize].depth > 0) {
                    return self.explain_rises([early, late], premises, into);
                }
                self.add_window(early, late, into);
            }
        }
        self.state_sum(premises, into);
    }

    /// Adds the paths behind two rises. Where they meet before the origin, the walk closes there.
    fn add_window(&mut self, early: u32, mut late: u32, into: &mut Explanation) {
        let mut rise = early;
        while rise != NONE {
            let Rise { node, source, .. } = self.bounds.rises[rise as usize];
            self.bounds.passed[node as usize / 2] = rise;
            rise = source;
        }
        let mut meeting = NONE;
        while late != NONE {
            let Rise { node, edge, source, ref value, .. } = self.bounds.rises[late as usize];
            let passed = self.bounds.passed[node as usize / 2];
            if passed != NONE && self.bounds.rises[passed as usize].value.plus(value) <= N::ZERO {
                meeting = passed;
                break;
            }
            self.add_edge(edge, into);
            late = source;
        }
        let mut in_walk = true;
        rise = early;
        while rise != NONE {
            let Rise { node, edge, source, .. } = self.bounds.rises[rise as usize];
            self.bounds.passed[node as usize / 2] = NONE;
            in_walk &= rise != meeting;
            if in_walk {
                self.add_edge(edge, into);
            }
            rise = source;
        }
    }

    #[inline]
    pub(super) fn add_edge(&mut self, edge: u32, into: &mut Explanation) {
        if edge != NONE {
            let guard = self.graph.edges[edge as usize].guard;
            if guard != Lit::TRUE {
                into.literals.push(guard);
            }
            self.add_weight(edge);
        }
    }

    /// The sum's last entry is 1 once a strict edge has been added.
    #[inline]
    fn add_weight(&mut self, edge: u32) {
        let edge = &self.graph.edges[edge as usize];
        self.blame.latest[edge.to.index()] = self.blame.explanations;
        self.bounds.table.add_to(edge.weight as usize, &mut self.bounds.sum);
        if let (true, Some(flag)) = (edge.strict, self.bounds.sum.last_mut()) {
            *flag = N::ONE;
        }
    }

    /// Adds the premise that the sum is positive, unless that is so everywhere, and clears the sum.
    pub(super) fn state_sum(&mut self, premises: &mut Premises, into: &mut Explanation) {
        let sum = &mut self.bounds.sum;
        if let [constant, slopes @ .., has_strict_edge] = sum.as_slice()
            && slopes.iter().any(|slope| *slope != N::ZERO)
        {
            let premise = self.bounds.premise_of_sum.get(sum).copied().unwrap_or_else(|| {
                let form = Form::dense(constant.clone().into(), slopes.iter().cloned().map(Into::into));
                let strict = *has_strict_edge == N::ZERO;
                let is_needed = !self.coordinates.always_holds(&form, strict);
                let premise = is_needed.then(|| premises.intern(Inequality { form, strict }));
                self.bounds.premise_of_sum.insert(sum.clone(), premise);
                premise
            });
            into.premises.extend(premise);
        }
        sum.fill(N::ZERO);
    }
}
