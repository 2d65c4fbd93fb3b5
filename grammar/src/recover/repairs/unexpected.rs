//! The message for a statement that no repair mends: what could have come next, and how it is written.

use super::Failure;
use super::symbols::invalid_character;
use crate::engine::Goal;
use crate::error::quote;
use crate::{Keyword, SyntaxError, Token, TokenKind, Unit};

pub fn unexpected(failure: &Failure) -> SyntaxError {
    let expected = expectation(failure);
    let Some(found) = failure.found() else {
        let span = failure.previous().map_or(failure.gap(), |last| last.span);
        let what = if failure.goal == Goal::Expression { "expression" } else { "statement" };
        let error = SyntaxError::new(
            "unexpected-text",
            format!("this {what} is not finished"),
            span,
            format!("{expected} must follow"),
        );
        return failure.with_example(error);
    };
    let shown = quote(failure.text(found.span));
    if let Some(error) = unsupported(failure, found) {
        return error;
    }
    if found.kind == TokenKind::Unknown {
        return invalid_character(failure, found.span);
    }
    let error = if failure.at() == 0 && failure.goal != Goal::Expression {
        SyntaxError::new(
            "unknown-statement",
            format!("a statement cannot start with {shown}"),
            found.span,
            "expected a keyword",
        )
    } else if matches!(
        found.kind,
        TokenKind::Semicolon | TokenKind::Keyword(Keyword::And | Keyword::Or | Keyword::Costs)
    ) && failure.compares()
        && !failure.stuck.expects("or")
        && failure.stuck.expects("<=")
    {
        let is_joint = |token: &Token| matches!(token.kind, TokenKind::Keyword(Keyword::And | Keyword::Or));
        let joint = failure.tokens[..failure.at()].iter().rposition(is_joint).unwrap_or(0);
        let span = failure.span(&(joint + 1..failure.at()));
        SyntaxError::new(
            "missing-comparison",
            "this constraint compares nothing",
            span,
            "add `<`, `<=`, `=`, `>=` or `>`, and a second value",
        )
    } else {
        let title = if expected.is_empty() {
            format!("{shown} does not fit here")
        } else {
            format!("expected {expected} here, not {shown}")
        };
        SyntaxError::new("unexpected-text", title, found.span, "this does not fit")
    };
    match super::advice::advice(failure, found) {
        Some(help) => error.help(help),
        None => failure.with_example(error),
    }
}

/// Things that other languages have, with what to write instead.
fn unsupported(failure: &Failure, found: Token) -> Option<SyntaxError> {
    let is_symbol = |token: Token| token.kind == TokenKind::Unknown || token.kind.is_comparison();
    let mut span = failure.span(&failure.run_around(failure.at(), is_symbol));
    let is_call = found.kind == TokenKind::OpenParen && failure.stuck.expects("*");
    let called = failure.previous().filter(|last| is_call && last.kind == TokenKind::Name);
    let is_operand = matches!(found.kind, TokenKind::Number | TokenKind::Name | TokenKind::OpenParen);
    let remainder =
        failure.previous().filter(|last| is_operand && last.kind == TokenKind::Unit(Unit::Percent));
    span = called.or(remainder).map_or(span, |token| token.span);
    let written = failure.text(span);
    let (title, help) = match written {
        _ if called.is_some() => (
            format!("there is no function {}", quote(written)),
            "the functions are `arrival`, `departure`, `wait`, `transfer` and `delay`; an index stands in square brackets, as in `t[1]`",
        ),
        _ if !failure.stuck.expects("*") && written != "<>" => return None,
        "!=" | "≠" | "<>" => (
            "a constraint cannot say \"not equal\"".to_owned(),
            "say which comes first, or allow both: `a < b or a > b`",
        ),
        "^" | "%" | "²" => {
            (format!("there is no operator `{written}`"), "the operators are `+`, `-`, `*` and `/`")
        }
        _ => return None,
    };
    Some(SyntaxError::new("unsupported-operation", title, span, "Rail does not have this").help(help))
}

/// What the parser would have accepted, in the user's words.
fn expectation(failure: &Failure) -> String {
    let expects = |terminal| failure.stuck.expects(terminal);
    let mut choices: Vec<String> = Vec::new();
    if failure.stuck.expects_value() {
        return "a value".to_owned();
    }
    for (terminal, words) in [
        ("name", "a name"),
        ("string", "a path in double quotes"),
        ("*", "an operator"),
        ("<=", "a comparison"),
    ] {
        choices.extend(expects(terminal).then(|| words.to_owned()));
    }
    let keywords = Keyword::ALL.iter().map(|keyword| keyword.text());
    // `[` is left out, as it could follow any name.
    let is_implied = |symbol: &str| symbol == "=" && expects("<=") || symbol == "+" && expects("*");
    let symbols = [":", "=", "+", "--", "->", "<->", "..", ",", "(", ")", "]", "{", ";"];
    let listed: Vec<_> =
        keywords.chain(symbols).filter(|&symbol| expects(symbol) && !is_implied(symbol)).collect();
    choices.extend(listed.iter().map(|symbol| format!("`{symbol}`")));
    match &choices[..] {
        [] if expects("[") => "`[`".to_owned(),
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}

/// How the failed statement is written.
pub fn example(failure: &Failure) -> String {
    use Keyword::*;
    let in_train = failure.goal == Goal::Part;
    let open_call =
        failure.tokens[..failure.at()].iter().rev().take_while(|token| token.kind != TokenKind::CloseParen);
    let function = open_call.filter_map(|token| token.kind.keyword()).find(|keyword| keyword.is_function());
    let (what, example) = match function.or(failure.keyword()) {
        Some(Transfer) => ("a transfer", "transfer(arrival(local, halt), departure(express, halt))"),
        Some(Delay) => ("a delay", "delay(arrival(local, B), 08:30)"),
        Some(function @ (Arrival | Departure | Wait)) if failure.at() > 0 => {
            return format!("name the train and then the node: `{}(local, halt)`", function.text());
        }
        _ if failure.goal == Goal::Expression => return "write a value such as `12`, `1.5 min`, `80 km/h`, `08:15` or `2 * n`".to_owned(),
        Some(Import) => ("an import", "import \"network.rail\";"),
        Some(Const) if failure.kind(3) == Some(TokenKind::OpenBracket) => ("a list of constants", "const gap = [2 km, 3.5 km];"),
        Some(Const) => ("a constant", "const headway = 2 min;"),
        Some(Param) => return "a parameter is written like `param dwell in [0 s, 90 s];`, `param v: speed;` or `param k: number;`".to_owned(),
        Some(Signal) if failure.has(TokenKind::Keyword(Facing)) => ("a signal for one direction", "signal home facing west;"),
        Some(kind @ (Boundary | Station | Node | Signal)) => return format!("nodes are declared like `{} A, B;`", kind.text()),
        Some(Place) => ("a place", "place town = platform1, platform2;"),
        Some(Segment) if in_train => ("a train's own time on a segment", "segment west takes 5;"),
        Some(Segment) => ("a segment", "segment west: A -- halt takes 3;"),
        Some(Platform) => ("a platform", "platform track1: west -- east length 250 m speed 40 km/h;"),
        Some(Closed) => ("a closure", "closed west from 09:00 to 11:30;"),
        Some(Stock) => ("a stock", "stock emu { length 200 m; speed 140 km/h; }"),
        Some(Prefer) => ("a preference", "prefer arrival(local, B) <= 08:30 costs 5 min;"),
        Some(Minimize) => ("an objective", "minimize arrival(local, B) - departure(local, A);"),
        Some(Train) if failure.has(TokenKind::Equal) => ("a copy of a train", "train second = first + 30 min;"),
        Some(Train) if failure.has(TokenKind::Colon) => ("a train with stock", "train local: emu { connection A -> B; }"),
        Some(Transition) => ("a transition", "transition halt: west <-> east takes 1;"),
        Some(Train) => ("a train", "train local { connection A -> halt -> B; }"),
        Some(Constraint) => ("a constraint", "constraint arrival(local, B) <= 30;"),
        Some(For) => return "a loop is written like `for i in 1..3 { ... }` or `for s in A, B { ... }`".to_owned(),
        Some(Connection) if failure.has(TokenKind::Keyword(Reverse)) => ("a connection that turns", "connection A -> reverse(bay) -> A;"),
        Some(Connection) => ("a connection", "connection A -> halt -> B;"),
        Some(Speed) => ("a train's speed", "speed 80 km/h;"),
        Some(Length) => ("a train's length", "length 200 m;"),
        Some(Acceleration) => ("a train's acceleration", "acceleration 0.8 m/s²;"),
        Some(Braking) => ("a train's braking", "braking 0.6 m/s²;"),
        Some(Supplement) => ("a supplement", "supplement 5 %;"),
        Some(Dwell) => ("a train's dwell", "dwell 30 s;"),
        Some(Buffer) => ("a buffer", "buffer 30 s;"),
        _ if in_train => return "a train or a stock has `length`, `speed`, `acceleration`, `braking`, `supplement`, `dwell` and `buffer`; a train also has `connection`, `segment`, `transition` and `for`".to_owned(),
        _ => return "a statement starts with `import`, `const`, `param`, `boundary`, `station`, `node`, `signal`, `place`, `segment`, `platform`, `transition`, `buffer`, `closed`, `stock`, `train`, `constraint`, `prefer`, `minimize` or `for`; a comment starts with `//`".to_owned(),
    };
    format!("{what} is written like `{example}`")
}
