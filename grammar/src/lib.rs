//! Internal to railc, with no stable API: lexer, parser and formatter of the Rail language.
//!
//! Invariant: any text gives a tree of bounded depth plus errors, and one mistake gives one error. This crate
//! knows nothing of files or of what names mean.

pub mod ast;
mod census;
mod context;
mod encoding;
mod engine;
mod error;
mod explanations;
mod format;
mod lexer;
pub mod limits;
mod literals;
mod parse;
mod recover;
mod reuse;
mod source;
mod span;
mod token;

pub use census::Excess;
pub use encoding::{DecodeError, Decoded, EncodeError, Encoding, LineEnd, SavedAs, decode, encode};
pub use error::{Edit, Fix, Label, SyntaxError};
pub use explanations::{EXPLANATIONS, Explanation};
pub use format::format;
pub use lexer::{is_name, is_quotable, normalize, spell, tokenize, tokenize_expression};
pub use parse::{Parse, parse, parse_expression, reparse};
pub use reuse::KnownItems;
pub use span::{LocalSpan, Span};
pub use token::{Keyword, Token, TokenKind, Unit};
