//! The region of a model.

use std::fmt;

use rail_model::ParameterId;
use rail_report::json;
use rail_report::region_text::{self, Detail};

use super::values::{Number, Status};
use crate::{Diagnostic, Error, Model, Search};

/// For which parameter values a timetable exists. It displays as `railc synth` prints it.
#[derive(Clone, Debug)]
pub struct Synthesis {
    pub(crate) model: Model,
    pub(crate) found: rail_model::Synthesis,
    /// The parameters that remain after a projection.
    pub(crate) only: Option<Vec<ParameterId>>,
}

/// `sum(coefficient * parameter) operator bound`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Parameters, named as in [`Model::parameters`], and their coefficients.
    pub terms: Vec<(String, Number)>,
    /// `<`, `<=`, `=`, `>=` or `>`.
    pub operator: &'static str,
    /// The right side.
    pub bound: Number,
}

impl Synthesis {
    /// How the search ended.
    pub fn status(&self) -> Status {
        Status::of(self.found.status)
    }

    /// The values in the [`domain`](Self::domain) that meet all rows of some one piece.
    pub fn region(&self) -> Vec<Vec<Row>> {
        self.found.region.pieces.iter().map(|piece| self.rows(piece)).collect()
    }

    /// The declared bounds of the parameters.
    pub fn domain(&self) -> Vec<Row> {
        let is_shown = |id: &ParameterId| self.only.as_ref().is_none_or(|only| only.contains(id));
        let mut domain = self.model.system().domain();
        domain.retain(|row| row.expression.terms().iter().all(|(id, _)| is_shown(id)));
        self.rows(&domain)
    }

    /// False when a stop left the region in a longer form than it needs. It is still the same set.
    pub fn is_shortest(&self) -> bool {
        self.found.is_shortest
    }

    /// The values of the named parameters for which some values of the others give a timetable.
    ///
    /// ```
    /// let text = "param a, b in [0, 5]; constraint a >= b + 2;";
    /// let search = railc::Search::new();
    /// let synthesis = railc::Source::text("m.rail", text).load()?.synthesize(&search)?;
    /// assert!(synthesis.only(&["a"], &search)?.to_string().contains("a >= 2"));
    /// # Ok::<(), railc::Error>(())
    /// ```
    pub fn only(&self, names: &[impl AsRef<str>], search: &Search) -> Result<Self, Error> {
        let mut kept = self.model.parameters_named(names)?;
        kept.retain(|id| self.only.as_ref().is_none_or(|before| before.contains(id)));
        let system = self.model.system();
        let shadow =
            search.run(|control| rail_synth::project_region(system, &self.found.region, &kept, control.stop));
        let (status, region, is_shortest) = match shadow {
            Ok((region, is_shortest)) => (self.found.status, region, is_shortest),
            Err(part) => (rail_model::Status::Incomplete, part, false),
        };
        let (conflicts, statistics) = (self.found.conflicts.clone(), self.found.statistics.clone());
        let found = rail_model::Synthesis {
            status,
            region,
            is_shortest,
            witnesses: Vec::new(),
            conflicts,
            statistics,
        };
        Ok(Self { model: self.model.clone(), found, only: Some(kept) })
    }

    /// The constraints that clash, when the model is infeasible. Of several conflicts it is the first.
    pub fn conflict(&self) -> Option<Diagnostic> {
        self.found.conflicts.first().map(|conflict| self.model.explain(conflict))
    }

    /// All conflicts that were found. They are independent: mending one leaves the others.
    pub fn conflicts(&self) -> Vec<Diagnostic> {
        self.found.conflicts.iter().map(|conflict| self.model.explain(conflict)).collect()
    }

    /// Counters of the search. Their names may change.
    pub fn statistics(&self) -> &[(&'static str, u64)] {
        &self.found.statistics.counters
    }

    /// What `railc synth --format json` prints.
    pub fn to_json(&self) -> String {
        json::layout(&json::synthesis(
            self.model.system(),
            self.model.sources(),
            &self.found,
            self.only.as_deref(),
        ))
    }

    /// What `railc synth --format rail` prints: the exact region as a `constraint`.
    pub fn to_rail(&self) -> String {
        region_text::source(&self.model.notation(), &self.found)
    }

    /// What `railc synth --inequalities` prints: the text with all conditions, however many.
    pub fn to_full_text(&self) -> String {
        self.text(true)
    }

    fn text(&self, has_inequalities: bool) -> String {
        let usual = Detail::usual(rail_synth::parameter_range);
        let detail = Detail { only: self.only.as_deref(), has_inequalities, ..usual };
        region_text::answer(&self.model.notation(), &self.found, &detail)
    }

    fn rows(&self, rows: &[rail_model::Row]) -> Vec<Row> {
        let convert = |row| {
            let json::StatedRow { terms, operator, bound } = json::StatedRow::new(self.model.system(), row);
            let terms = terms.into_iter().map(|(name, factor)| (name, Number(factor))).collect();
            Row { terms, operator, bound: Number(bound) }
        };
        rows.iter().map(convert).collect()
    }
}

impl fmt::Display for Synthesis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text(false))
    }
}
