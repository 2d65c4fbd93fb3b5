//! Turns any text into an SMT-LIB symbol of its own.

use rail_model::{Parameter, ParameterKind};
use rustc_hash::FxHashSet;

/// Words that SMT-LIB or its common solvers define, even between bars.
const RESERVED: &str = "BINARY DECIMAL HEXADECIMAL NUMERAL STRING abs and as assert distinct div echo exists \
    exit false forall implies is_int ite let match mod not or par pi pop push rem reset to_int to_real true xor";

/// The symbol of a parameter in [`smt2`](super::smt2). For a speed `v` it stands for `1/v`. Different
/// parameters get different symbols.
pub fn smt2_parameter(parameter: &Parameter) -> String {
    let mut text = escaped(&parameter.key());
    if parameter.kind != ParameterKind::Speed && text.starts_with("1/") {
        text.replace_range(1..2, "%2F");
    }
    // `and` becomes `and'`, so `and'` must become `and''`. A name of signs alone may be an operator.
    let stem = text.trim_end_matches('\'');
    if RESERVED.split(' ').any(|word| word == stem) || !stem.contains(char::is_alphanumeric) {
        text.push('\'');
    }
    format!("|{text}|")
}

/// No symbol holds `|` or `\`, and those that begin with `@` or `.` belong to the solver.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (position, character) in text.char_indices() {
        if matches!((position, character), (_, '|' | '\\' | '%') | (0, '@' | '.')) {
            escaped += &format!("%{:02X}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// The symbols in use.
pub(super) struct Symbols(FxHashSet<String>);

impl Symbols {
    pub fn new(parameters: &[Parameter]) -> Self {
        Self(parameters.iter().map(smt2_parameter).collect())
    }

    /// The text between bars, with as many primes as make it new. It holds a space, so it is not reserved.
    pub fn fresh(&mut self, text: &str) -> String {
        let mut symbol = format!("|{}|", escaped(text));
        while !self.0.insert(symbol.clone()) {
            symbol.insert(symbol.len() - 1, '\'');
        }
        symbol
    }
}

#[cfg(test)]
mod tests {
    use rail_model::Number;

    use super::*;

    fn parameter(name: &str, kind: ParameterKind) -> Parameter {
        Parameter { name: name.into(), kind, low: Number::ZERO, high: None }
    }

    #[test]
    fn parameters_stay_apart() {
        let names = ["and", "and'", "+", "a|b", "a%7Cb", r"a\b", "@x", "1/v", "King's Cross"];
        let expected = [
            "|and'|",
            "|and''|",
            "|+'|",
            "|a%7Cb|",
            "|a%257Cb|",
            "|a%5Cb|",
            "|%40x|",
            "|1%2Fv|",
            "|King's Cross|",
        ];
        assert_eq!(names.map(|name| smt2_parameter(&parameter(name, ParameterKind::Duration))), expected);
        assert_eq!(smt2_parameter(&parameter("v", ParameterKind::Speed)), "|1/v|");
    }

    #[test]
    fn other_symbols_give_way() {
        let mut symbols = Symbols::new(&[parameter("t on s to B", ParameterKind::Duration)]);
        assert_eq!(symbols.fresh("t on s to B"), "|t on s to B'|");
        assert_eq!(symbols.fresh("t on s to B"), "|t on s to B''|");
    }
}
