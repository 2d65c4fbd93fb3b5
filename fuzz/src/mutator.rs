//! Mutations that mostly keep the syntax correct, so that inputs get past the parser.

use libfuzzer_sys::fuzzer_mutate;
use rail_grammar::{Keyword, Token, TokenKind, tokenize};

const VALUES: &[&str] = &[
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "99999999999999999999",
    "3 s",
    "2 km",
    "9 m/s",
    "08:00",
    "5 %",
    "1 m/s²",
    "3 min 30 s",
];
const NODE_KINDS: &[&str] = &["boundary", "station", "node", "signal", "param"];

/// Has the signature of a custom mutator of libFuzzer.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mutated = str::from_utf8(&data[..size]).ok().and_then(|text| mutate_text(text, seed));
    match mutated.filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
}

/// Exchanges a token for one of its kind, or repeats or drops a line. Nothing leaves the choice to libFuzzer.
fn mutate_text(text: &str, seed: u32) -> Option<String> {
    let mut state = u64::from(seed);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound.max(1)
    };
    let tokens = tokenize(text);
    let token = *tokens.get(below(tokens.len()))?;
    let written = token.span.text(text);
    let names: Vec<_> = tokens.iter().filter(|token| token.kind == TokenKind::Name).collect();
    let name = names.get(below(names.len()))?.span.text(text);
    let value = VALUES[below(VALUES.len())];
    let replacement = match (below(8), token.kind) {
        (0, _) => return None,
        (1, _) => return Some(with_line(text, token, |line| line.repeat(2))),
        (2, _) => return Some(with_line(text, token, |_| String::new())),
        (3, TokenKind::Semicolon) => {
            return Some(with_line(text, token, |line| format!("for i in 1..2 {{ {line} }}\n")));
        }
        (3, TokenKind::Name) => format!("{written}[{}]", ["i", "1", "1..2", name][below(4)]),
        (4, TokenKind::Name) => format!("{written}{}{name}", [", ", " -> "][below(2)]),
        (3..6, TokenKind::Number) => {
            format!("{} {} {written}", [name, value][below(2)], ["+", "-", "*", "/"][below(4)])
        }
        (5, TokenKind::Name) if !written.starts_with('"') => format!("\"{written}\""),
        (_, TokenKind::Keyword(Keyword::Segment)) => "platform".to_owned(),
        (_, TokenKind::Keyword(Keyword::And)) => "or".to_owned(),
        (_, TokenKind::Track) => "->".to_owned(),
        (_, TokenKind::Name) => name.to_owned(),
        (_, TokenKind::Number) => value.to_owned(),
        _ if NODE_KINDS.contains(&written) => NODE_KINDS[below(NODE_KINDS.len())].to_owned(),
        _ => return None,
    };
    Some([&text[..token.span.range().start], &replacement, &text[token.span.range().end..]].concat())
}

fn with_line(text: &str, token: Token, change: impl Fn(&str) -> String) -> String {
    let at = token.span.range().start;
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let end = text[at..].find('\n').map_or(text.len(), |end| at + end + 1);
    [&text[..start], &change(&text[start..end]), &text[end..]].concat()
}
