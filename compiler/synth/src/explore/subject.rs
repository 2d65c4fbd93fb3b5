//! What an explorer asks about each point.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rail_check::Checker;
use rail_model::{Plan, System};
use rail_solver::{Inequality, Point};

use super::Finding;
use crate::encode::{Effort, Encoding, Probe};
use crate::piece::{Events, Stated};
use crate::{Fault, Halt};

pub(crate) trait Subject: Clone + Send {
    /// What a finding keeps to show that its piece is feasible.
    type Evidence: Clone + Send;

    fn encoding(&self) -> &Encoding;
    /// Rows that every feasible point meets.
    fn necessary(&self) -> Vec<Inequality>;
    fn probe(&mut self, point: &Point, effort: Effort) -> Result<Probe, Halt>;
    /// Grows a plan that works at the point into its piece.
    fn examine(&self, plan: Plan, point: Point, stop: &AtomicBool) -> Result<Finding<Self::Evidence>, Halt>;
    /// Has the checker replay a timetable of the finding.
    fn verify(&self, finding: &mut Finding<Self::Evidence>) -> Result<(), Fault>;
}

/// A system with all its trains free.
#[derive(Clone)]
pub(crate) struct Whole<'a> {
    system: &'a System,
    checker: Arc<Checker<'a>>,
    encoding: Encoding,
}

impl<'a> Whole<'a> {
    pub fn new(system: &'a System, encoding: Encoding) -> Self {
        Self { system, checker: Arc::new(Checker::new(system)), encoding }
    }
}

impl Subject for Whole<'_> {
    type Evidence = Plan;

    fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    fn necessary(&self) -> Vec<Inequality> {
        self.encoding.necessary.clone()
    }

    fn probe(&mut self, point: &Point, effort: Effort) -> Result<Probe, Halt> {
        self.encoding.probe(point, effort)
    }

    fn examine(&self, plan: Plan, point: Point, stop: &AtomicBool) -> Result<Finding, Halt> {
        let stated = Stated::new(self.system, &plan, &point, Events::Merged)?;
        Ok(Finding { piece: stated.piece(self.system, &point, stop)?, plan, point, is_verified: false })
    }

    fn verify(&self, Finding { plan, point, .. }: &mut Finding) -> Result<(), Fault> {
        let stated = Stated::new(self.system, plan, point, Events::Merged)?;
        Ok(self.checker.check(&stated.timetable(plan, point)?)?)
    }
}
