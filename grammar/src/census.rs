//! Counts what a file holds from its tokens alone, so that one that no model could include is refused before
//! any tree is built.
//!
//! Invariant: for a correct file, no count is above that of its model. What stands in a block, which a loop may
//! run no times, and what has a range, which may be empty, is not counted.

use crate::limits::{MAX_MODEL_COMPARISONS, MAX_MODEL_NAMES, MAX_MODEL_STATEMENTS};
use crate::{Keyword, Token, TokenKind};

/// What a file has more of than a whole model may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Excess {
    Statements,
    Comparisons,
    Names,
}

/// The first limit that is passed, and the token at which that happens.
pub(crate) fn first_excess(tokens: &[Token]) -> Option<(Excess, Token)> {
    let (mut statements, mut comparisons, mut names) = (0, 0, 0);
    let mut blocks = 0_usize;
    for statement in tokens.split_inclusive(|token| token.kind.ends_statement()) {
        let (first, last) = (statement[0], statement[statement.len() - 1]);
        if blocks == 0 {
            use Keyword::*;
            statements += 1;
            match first.kind.keyword() {
                Some(Constraint | Prefer) => {
                    comparisons += statement.iter().filter(|token| token.kind.is_comparison()).count()
                }
                Some(Param | Boundary | Station | Node | Signal) => names += single_names(&statement[1..]),
                _ => {}
            }
        }
        if statements > MAX_MODEL_STATEMENTS {
            return Some((Excess::Statements, first));
        } else if comparisons > MAX_MODEL_COMPARISONS {
            return Some((Excess::Comparisons, first));
        } else if names > MAX_MODEL_NAMES {
            return Some((Excess::Names, first));
        }
        match last.kind {
            TokenKind::OpenBrace => blocks += 1,
            TokenKind::CloseBrace => blocks = blocks.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// How many names of the list that `tokens` start with have no range.
fn single_names(tokens: &[Token]) -> usize {
    use TokenKind::*;
    let (mut count, mut brackets, mut has_range) = (0, 0_usize, false);
    for token in tokens {
        match token.kind {
            OpenBracket => brackets += 1,
            CloseBracket => brackets = brackets.saturating_sub(1),
            DotDot | Keyword(crate::Keyword::Downto) => has_range = true,
            _ if brackets > 0 => {}
            Name => {}
            Comma => count += usize::from(!std::mem::take(&mut has_range)),
            _ => break,
        }
    }
    count + usize::from(!has_range)
}
