//! Numbers, linear terms and rows in SMT-LIB.

use rail_model::{Linear, Number, Parameter, Relation, Row};

use super::symbols::smt2_parameter;

/// A row over the symbols of [`smt2_parameter`].
pub fn smt2_row(parameters: &[Parameter], row: &Row) -> String {
    let relation = match row.relation {
        Relation::Equal => "=",
        Relation::AtLeast => ">=",
        Relation::Above => ">",
    };
    format!("({relation} {} 0.0)", term(parameters, &row.expression))
}

pub(super) fn term(parameters: &[Parameter], linear: &Linear) -> String {
    let products = linear.terms().iter().map(|(id, factor)| {
        let symbol = smt2_parameter(&parameters[id.index()]);
        if factor.is_one() { symbol } else { format!("(* {} {symbol})", number(factor)) }
    });
    let constant = (!linear.constant().is_zero()).then(|| number(linear.constant()));
    apply("+", "0.0", &products.chain(constant).collect::<Vec<_>>())
}

pub(super) fn number(value: &Number) -> String {
    if *value < Number::ZERO {
        format!("(- {})", number(&-value))
    } else if value.denominator().is_one() {
        format!("{value}.0")
    } else {
        format!("(/ {} {})", value.numerator(), value.denominator())
    }
}

/// The standard wants two operands or more.
pub(super) fn apply(operator: &str, neutral: &str, operands: &[String]) -> String {
    match operands {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

pub(super) fn all(facts: &[String]) -> String {
    apply("and", "true", facts)
}

pub(super) fn any(facts: &[String]) -> String {
    apply("or", "false", facts)
}
