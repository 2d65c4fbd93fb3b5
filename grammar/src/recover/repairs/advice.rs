//! What to write instead, for statements that ask for something sensible in a way that Rail does not have.

use super::Failure;
use crate::engine::Goal;
use crate::{Keyword, Token, TokenKind};

/// Help that says more than an example of the statement would.
pub fn advice(failure: &Failure, found: Token) -> Option<&'static str> {
    let word = failure.text(found.span).to_lowercase();
    let in_train = failure.goal == Goal::Part;
    if failure.at() == 0 {
        return for_first_word(&word, in_train).filter(|_| failure.goal != Goal::Expression);
    }
    let has_colon = failure.tokens[..failure.at()].iter().any(|token| token.kind == TokenKind::Colon);
    let ends_value = failure.stuck.expects("*");
    Some(match (failure.keyword()?, found.kind) {
        (Keyword::Param, TokenKind::Equal) => {
            "a parameter is unknown, so it has no value: make it a `const`, or fix it for one run with `--set`"
        }
        (Keyword::Param, kind) if kind.is_comparison() => {
            "bound it with `in [low, high]`, or in a statement of its own: `constraint p >= ...;`"
        }
        (Keyword::Const, TokenKind::Comma) if failure.stuck.expects(";") => {
            "each constant has a `const` statement of its own; a list stands in brackets: `const gap = [2, 3];`"
        }
        (Keyword::Segment | Keyword::Platform, TokenKind::Track | TokenKind::Arrow)
            if has_colon && failure.stuck.expects(";") =>
        {
            "a segment joins just two nodes, so write one for each pair of neighbours"
        }
        (Keyword::Platform, TokenKind::Semicolon | TokenKind::Comma) if !has_colon => {
            "a platform is track between two nodes, as in `platform track1: west -- east length 250 m;`; a stop without length is a `station`"
        }
        (Keyword::Node | Keyword::Station | Keyword::Boundary, TokenKind::Keyword(Keyword::Facing)) => {
            "only a signal faces a segment: `signal home facing west;`"
        }
        (Keyword::Train, TokenKind::Semicolon) if failure.stuck.expects("+") => {
            "a copy runs some time after its original: `train second = first + 30 min;`"
        }
        (Keyword::Train, TokenKind::OpenBrace) if failure.has(TokenKind::Equal) => {
            "a copy is the same in all but time, so it has no `{ ... }`; trains that differ can share a `stock`"
        }
        (Keyword::Constraint, TokenKind::Keyword(Keyword::Costs)) => {
            "a constraint always holds; one that may be broken at a cost starts with `prefer`"
        }
        (Keyword::Prefer, TokenKind::Semicolon) if failure.stuck.expects("costs") => {
            "say what it costs when this does not hold, as in `costs 5 min`; what must hold is a `constraint`"
        }
        (Keyword::Constraint | Keyword::Prefer, kind)
            if kind.is_comparison() && failure.stuck.expects(")") =>
        {
            "conditions take no parentheses: `and` binds tighter than `or`, and separate constraints must all hold"
        }
        (Keyword::For, TokenKind::OpenBracket) if failure.at() == 3 => {
            "a loop's names stand without brackets, as in `for s in A, B { ... }`, and numbers in a range such as `1..3`"
        }
        (Keyword::Minimize, kind) if kind.is_comparison() => {
            "`minimize` takes a value; put a comparison in a `constraint`, or in a `prefer` with its `costs`"
        }
        (Keyword::Segment, TokenKind::Track | TokenKind::Arrow) if !has_colon && !in_train => {
            "a segment needs a name before its two ends: `segment west: A -- halt takes 3;`"
        }
        (Keyword::Segment, TokenKind::Keyword(Keyword::Speed)) if in_train => {
            "a train has one `speed`; on one segment, give its time instead: `segment west takes 4 km / 40 km/h;`"
        }
        (Keyword::Constraint, TokenKind::Colon) if failure.at() == 2 => {
            "a constraint has no name; describe it in a `//` comment"
        }
        (Keyword::Constraint, _) if ends_value && ["in", "between", ".."].contains(&&*word) => {
            "write a window as a chain: `constraint 2 min <= wait(local, halt) <= 5 min;`"
        }
        _ => return None,
    })
}

fn for_first_word(word: &str, in_train: bool) -> Option<&'static str> {
    Some(match word {
        "maximize" | "maximise" => {
            "a model only minimizes, so turn the sign: `minimize -p;`, or run `railc schedule FILE --maximize EXPR`"
        }
        "arrival" | "departure" | "wait" | "transfer" if in_train => {
            "times are bounded after the train's `}`, as in `constraint departure(local, A) = 08:00;`"
        }
        "reverse" if in_train => {
            "a train turns at an entry of its connection: `connection A -> reverse(bay) -> A;`"
        }
        "takes" if in_train => "say where the train takes this long: `segment west takes 5;`",
        "stop" | "stops" | "via" if in_train => {
            "a train may stop in the stations that it lists: `connection A -> halt -> B;`"
        }
        _ => return None,
    })
}
