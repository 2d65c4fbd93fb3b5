//! Tests of the lexer, parser, decoder and formatter, in one binary.

mod encoding;
mod format;
mod laws;
mod limits;
mod messages;
mod names;
mod properties;
mod recovery;
mod tree;

fn codes(text: &str) -> Vec<&'static str> {
    rail_grammar::parse(text).errors.iter().map(|error| error.code).collect()
}
