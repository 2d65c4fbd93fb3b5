//! The coordinates that weights are linear in: the parameters, then one for each distinct `max`.
//!
//! Giving a `max` a coordinate keeps every weight linear without splitting the domain by winners.
//! Maxima that differ by a factor share one, so a line with four speed limits needs four.

use rail_model::{Integer, Number, Parameter, domain_of};
use rustc_hash::FxHashMap;

use crate::form::content;
use crate::{Form, Inequality, Point};

#[derive(Clone, Debug)]
pub struct Coordinates {
    parameter_count: usize,
    domain: Vec<Inequality>,
    /// Each coordinate's least and greatest value over the domain.
    ranges: Vec<(Number, Option<Number>)>,
    /// The candidates of each further coordinate, over the parameters alone.
    maxima: Vec<Vec<Form>>,
    known: FxHashMap<Vec<Form>, usize>,
}

impl Coordinates {
    pub fn new(parameters: &[Parameter]) -> Self {
        let ranges =
            parameters.iter().map(|parameter| (parameter.low.clone(), parameter.high.clone())).collect();
        let domain = domain_of(parameters).iter().flat_map(Inequality::from_row).collect();
        Self {
            parameter_count: parameters.len(),
            domain,
            ranges,
            maxima: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    /// The same coordinates, for parameters with narrower bounds.
    pub fn narrowed(&self, parameters: &[Parameter]) -> Self {
        let mut narrowed = Self::new(parameters);
        self.maxima.iter().for_each(|candidates| _ = narrowed.add_maximum(candidates.clone()));
        narrowed
    }

    pub fn parameter_count(&self) -> usize {
        self.parameter_count
    }

    /// The bounds of the parameters.
    pub fn domain(&self) -> &[Inequality] {
        &self.domain
    }

    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    /// The largest of `candidates`, which is never negative in the domain.
    pub fn maximum(&mut self, candidates: &[Form]) -> Form {
        if let [only] = candidates {
            return only.clone();
        }
        let divisor = content(
            candidates.iter().flat_map(|form| form.terms.iter().map(|term| &term.1).chain([&form.constant])),
        );
        let reduced: Vec<_> =
            candidates.iter().map(|form| form.combine(&Form::ZERO, |a, _| a / &divisor)).collect();
        let index = match self.known.get(&reduced) {
            Some(&index) => index,
            None => self.add_maximum(reduced),
        };
        Form::coordinate(index).times(&divisor)
    }

    fn add_maximum(&mut self, candidates: Vec<Form>) -> usize {
        let low = candidates.iter().filter_map(|form| self.least(form)).fold(Number::ZERO, Number::max);
        let high =
            candidates.iter().try_fold(Number::ZERO, |high, form| Some(high.max(-self.least(&-form)?)));
        self.known.insert(candidates.clone(), self.count());
        self.ranges.push((low, high));
        self.maxima.push(candidates);
        self.count() - 1
    }

    /// A point of the parameters, with the values of the maxima appended.
    pub fn extend(&self, point: &Point) -> Point {
        let maxima = self.maxima.iter().map(|forms| winner(forms, point).at(point));
        let numerators = point.numerators.iter().cloned().chain(maxima).collect();
        Point { numerators, denominator: point.denominator.clone() }
    }

    /// Rows over the parameters that imply `rows`, and hold at `point` if those do.
    pub fn to_parameters(
        &self,
        rows: impl IntoIterator<Item = Inequality>,
        point: &Point,
    ) -> Vec<Inequality> {
        let mut result = Vec::new();
        for Inequality { mut form, strict } in rows {
            let first_maximum = form.terms.partition_point(|term| term.0 < self.parameter_count);
            for (index, factor) in form.terms.split_off(first_maximum) {
                let candidates = &self.maxima[index - self.parameter_count];
                let winner = winner(candidates, point);
                // Any candidate bounds the maximum from below, but only the winner from above.
                if factor < Integer::ZERO {
                    result.extend(candidates.iter().map(|other| Inequality::new(winner - other, false)));
                }
                form = &form + &winner.times(&factor);
            }
            result.push(Inequality::new(form, strict));
        }
        result.retain(|row| !self.always_holds(&row.form, row.strict));
        result.sort();
        result.dedup();
        result
    }

    /// A lower bound of `form` over the domain.
    pub fn least(&self, form: &Form) -> Option<Number> {
        form.terms.iter().try_fold(Number::from(form.constant.clone()), |sum, (index, factor)| {
            let (low, high) = &self.ranges[*index];
            Some(sum + if *factor > Integer::ZERO { low } else { high.as_ref()? } * factor)
        })
    }

    /// True only if `form >= 0`, or `> 0` when strict, all over the domain.
    pub fn always_holds(&self, form: &Form, strict: bool) -> bool {
        let threshold = Integer::from(strict);
        if form.constant >= threshold && form.terms.iter().all(|term| term.1 > Integer::ZERO) {
            return true;
        }
        !form.terms.is_empty()
            && self.least(form).is_some_and(|least| least > Number::ZERO || (least.is_zero() && !strict))
    }

    /// True only if `a <= b` all over the domain.
    pub fn never_above(&self, a: &Form, b: &Form) -> bool {
        if a.terms == b.terms { a.constant <= b.constant } else { self.always_holds(&(b - a), false) }
    }

    /// A form that is at most both `a` and `b` all over the domain.
    pub fn below_both(&self, a: &Form, b: &Form) -> Form {
        if let Some((least, _)) = [(a, b), (b, a)].into_iter().find(|(low, high)| self.never_above(low, high))
        {
            return least.clone();
        }
        let slopes = Form { constant: Integer::ZERO, ..a.combine(b, |x, y| x.min(y).clone()) };
        let constant = self.excess(a, &slopes).min(self.excess(b, &slopes));
        Form { constant, ..slopes }
    }

    pub fn above_both(&self, a: &Form, b: &Form) -> Form {
        -&self.below_both(&-a, &-b)
    }

    /// A whole lower bound of `form - slopes`, where no coefficient of `slopes` is the larger.
    pub fn excess(&self, form: &Form, slopes: &Form) -> Integer {
        let rest = form - slopes;
        let at_low_corner = rest.terms.iter().map(|(index, factor)| &self.ranges[*index].0 * factor);
        at_low_corner.fold(Number::ZERO, |sum, part| sum + part).floor() + rest.constant
    }
}

/// The first of the largest candidates at `point`.
fn winner<'a>(candidates: &'a [Form], point: &Point) -> &'a Form {
    const ZERO: &Form = &Form::ZERO;
    candidates.iter().rev().max_by_key(|form| form.at(point)).unwrap_or(ZERO)
}
