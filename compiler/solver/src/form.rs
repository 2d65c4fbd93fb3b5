//! Linear forms with integer coefficients, inequalities over them, and rational points.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;
use rail_model::{Integer, Linear, Number, ParameterId, Row};

/// `constant + sum(coefficient * coordinate)`. Terms are sorted and never zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form {
    pub terms: Vec<(usize, Integer)>,
    pub constant: Integer,
}

impl Form {
    pub const ZERO: Self = Self { terms: Vec::new(), constant: Integer::ZERO };

    pub fn constant(constant: Integer) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn coordinate(index: usize) -> Self {
        Self { terms: vec![(index, Integer::ONE)], constant: Integer::ZERO }
    }

    /// From one coefficient per coordinate.
    pub fn dense(constant: Integer, coefficients: impl IntoIterator<Item = Integer>) -> Self {
        Self {
            terms: coefficients.into_iter().enumerate().filter(|term| !term.1.is_zero()).collect(),
            constant,
        }
    }

    /// The least factor that makes all of `linears` whole.
    pub fn common_scale<'a>(linears: impl IntoIterator<Item = &'a Linear>) -> Integer {
        common_denominator(
            linears
                .into_iter()
                .flat_map(|linear| linear.terms().iter().map(|term| &term.1).chain([linear.constant()])),
        )
    }

    /// `linear * scale`, where `scale` is a multiple of its [`common_scale`](Self::common_scale).
    pub fn scaled(linear: &Linear, scale: &Integer) -> Self {
        let terms = linear.terms().iter().map(|(id, factor)| (id.index(), whole(factor, scale))).collect();
        Self { terms, constant: whole(linear.constant(), scale) }
    }

    pub fn to_linear(&self) -> Linear {
        let terms =
            self.terms.iter().map(|(index, factor)| (ParameterId::new(*index), factor.clone().into()));
        Linear::new(self.constant.clone().into(), terms)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    pub fn coefficient(&self, index: usize) -> &Integer {
        const ZERO: &Integer = &Integer::ZERO;
        self.terms.iter().find(|term| term.0 == index).map_or(ZERO, |term| &term.1)
    }

    /// The value at `point`, times the point's denominator.
    pub fn at(&self, point: &Point) -> Integer {
        match self.small_value_at(point) {
            Some(value) => value.into(),
            None => self.along(&point.numerators) + &self.constant * &point.denominator,
        }
    }

    /// How the value at `point` compares with 0.
    pub fn sign_at(&self, point: &Point) -> Ordering {
        self.small_value_at(point).map_or_else(|| self.at(point).cmp(&Integer::ZERO), |value| value.cmp(&0))
    }

    /// The change of the value along a direction.
    pub fn along(&self, direction: &[Integer]) -> Integer {
        let products = self.terms.iter().map(|(index, factor)| factor * &direction[*index]);
        self.small_change_along(direction).map_or_else(|| products.sum(), Integer::from)
    }

    /// Most numbers fit a machine word, and products of those are many times faster.
    #[inline]
    fn small_value_at(&self, point: &Point) -> Option<i128> {
        small_product(&self.constant, &point.denominator)?
            .checked_add(self.small_change_along(&point.numerators)?)
    }

    #[inline]
    fn small_change_along(&self, direction: &[Integer]) -> Option<i128> {
        let mut terms = self.terms.iter();
        terms.try_fold(0i128, |sum, (index, factor)| {
            sum.checked_add(small_product(factor, &direction[*index])?)
        })
    }

    pub fn times(&self, factor: &Integer) -> Self {
        self.combine(&Self::ZERO, |own, _| own * factor)
    }

    /// The greatest common divisor of all entries, and 1 for zero.
    pub fn content(&self) -> Integer {
        content(self.terms.iter().map(|term| &term.1).chain([&self.constant]))
    }

    /// The form divided by its content.
    pub fn primitive(self) -> Self {
        let divisor = self.content();
        if divisor.is_one() { self } else { self.combine(&Self::ZERO, |own, _| own / &divisor) }
    }

    /// Applies `operation` to the two constants and to each pair of coefficients.
    pub fn combine(&self, other: &Self, operation: impl Fn(&Integer, &Integer) -> Integer) -> Self {
        if self.terms.is_empty() && other.terms.is_empty() {
            return Self::constant(operation(&self.constant, &other.constant));
        }
        let mut terms = Vec::with_capacity(self.terms.len().max(other.terms.len()));
        let (mut left, mut right) = (self.terms.iter().peekable(), other.terms.iter().peekable());
        while let Some(index) = [left.peek(), right.peek()].into_iter().flatten().map(|term| term.0).min() {
            let [own, theirs] = [&mut left, &mut right].map(|side| side.next_if(|term| term.0 == index));
            let value = operation(
                own.map_or(&Integer::ZERO, |term| &term.1),
                theirs.map_or(&Integer::ZERO, |term| &term.1),
            );
            if !value.is_zero() {
                terms.push((index, value));
            }
        }
        Self { terms, constant: operation(&self.constant, &other.constant) }
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: &Form) -> Form {
        match (&self.terms[..], &other.terms[..]) {
            (terms, []) | ([], terms) => {
                Form { terms: terms.to_vec(), constant: &self.constant + &other.constant }
            }
            _ => self.combine(other, |a, b| a + b),
        }
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: &Form) -> Form {
        match other.terms[..] {
            [] => Form { terms: self.terms.clone(), constant: &self.constant - &other.constant },
            _ => self.combine(other, |a, b| a - b),
        }
    }
}

impl Neg for &Form {
    type Output = Form;

    fn neg(self) -> Form {
        &Form::ZERO - self
    }
}

/// `form >= 0`, or `form > 0` when strict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Inequality {
    pub form: Form,
    pub strict: bool,
}

impl Inequality {
    /// In lowest terms, so that equal half-spaces compare equal.
    pub fn new(form: Form, strict: bool) -> Self {
        Self { form: form.primitive(), strict }
    }

    pub fn from_linear(linear: &Linear, strict: bool) -> Self {
        Self::new(Form::scaled(linear, &Form::common_scale([linear])), strict)
    }

    /// One inequality, or two for an equation.
    pub fn from_row(row: &Row) -> Vec<Self> {
        let forward = Self::from_linear(&row.expression, row.relation == rail_model::Relation::Above);
        let backward =
            (row.relation == rail_model::Relation::Equal).then(|| Self::new(-&forward.form, false));
        std::iter::once(forward).chain(backward).collect()
    }

    pub fn to_row(&self) -> Row {
        Row::inequality(self.form.to_linear(), self.strict)
    }

    pub fn negated(&self) -> Self {
        Self { form: -&self.form, strict: !self.strict }
    }

    pub fn with_strictness(&self, strict: bool) -> Self {
        Self { form: self.form.clone(), strict }
    }

    pub fn holds_at(&self, point: &Point) -> bool {
        match self.form.sign_at(point) {
            Ordering::Greater => true,
            Ordering::Equal => !self.strict,
            Ordering::Less => false,
        }
    }
}

/// Rational coordinates over one positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

impl Point {
    pub fn from_numbers(numbers: &[Number]) -> Self {
        let denominator = common_denominator(numbers);
        Self { numerators: numbers.iter().map(|number| whole(number, &denominator)).collect(), denominator }
    }

    pub fn to_numbers(&self) -> Vec<Number> {
        self.numerators.iter().map(|numerator| self.fraction(numerator.clone())).collect()
    }

    /// A value from [`Form::at`] as a number.
    pub fn fraction(&self, numerator: Integer) -> Number {
        Number::from_parts_signed(numerator, self.denominator.clone())
    }

    pub(crate) fn reduced(mut self) -> Self {
        let divisor = content(self.numerators.iter().chain([&self.denominator]));
        for entry in self.numerators.iter_mut().chain([&mut self.denominator]) {
            *entry /= &divisor;
        }
        self
    }
}

#[inline]
fn small_product(a: &Integer, b: &Integer) -> Option<i128> {
    Some(i128::from(i64::try_from(a).ok()?) * i128::from(i64::try_from(b).ok()?))
}

/// The greatest common divisor, and 1 when all are zero.
pub(crate) fn content<'a>(entries: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut divisor = UBig::ZERO;
    for entry in entries.into_iter().filter(|entry| !entry.is_zero()) {
        divisor = divisor.gcd(entry.unsigned_abs());
        if divisor.is_one() {
            break;
        }
    }
    divisor.max(UBig::ONE).into()
}

pub(crate) fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Integer {
    let denominators =
        numbers.into_iter().map(Number::denominator).filter(|denominator| !denominator.is_one());
    denominators.fold(UBig::ONE, |multiple, next| next / (&multiple).gcd(next) * multiple).into()
}

/// `number * scale`, where `scale` is a multiple of the denominator.
pub fn whole(number: &Number, scale: &Integer) -> Integer {
    if number.is_int() {
        scale * number.numerator()
    } else {
        scale / number.denominator() * number.numerator()
    }
}
