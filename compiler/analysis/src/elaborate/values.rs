//! `const` and `param` statements. Their values are known by now, so this only words their mistakes.

use rail_grammar::ast::{Const, Expr, ExprKind, Ident, Index, Param};
use rail_grammar::{LocalSpan, spell};

use super::Elaborator;
use crate::code::Code;
use crate::eval::Allowed;
use crate::ids::Symbol;
use crate::message::Message;
use crate::quantity::ClockTime;
use crate::walk::constant_values;

impl Elaborator<'_> {
    pub(super) fn constant(&mut self, constant: &Const) {
        for (name, value) in constant_values(constant) {
            if self.evaluator.constants.is_set(&name) {
                self.mention(value.span, |mentions| mentions.expression(value));
                continue;
            }
            self.evaluator.quantity(value, Allowed::Constants("a `const`"));
            if let Some((_, &symbol)) = ClockTime::of(value).zip(self.scope.symbols.get(&name)) {
                self.evaluator.clock_notes.constants.push((symbol, value.span));
            }
        }
    }

    pub(super) fn parameters(&mut self, param: &Param) {
        if let Some((name, first)) = bounds_without_in(param) {
            return self.evaluator.report(Code::InvalidIndex, first.span, || {
                Message::new("the bounds of a parameter follow the word `in`", "this is read as an index")
                    .help(format!("write `param {} in [low, high];`", spell(&name.text)))
                    .fix("Add the `in`", LocalSpan::new(name.span.end, first.span.start), " in [")
            });
        }
        self.check_indices(&param.names);
        let mark = self.evaluator.clock_mark();
        self.evaluator.domain(param);
        if self.evaluator.clock_mark() > mark {
            for symbol in self.all_declared(&param.names) {
                if let Symbol::Parameter(id) = symbol {
                    self.evaluator.note_bounds(id, mark);
                }
            }
        }
    }
}

/// The name and the low bound of `param p [1 min, 2 min];`.
fn bounds_without_in(param: &Param) -> Option<(&Ident, &Expr)> {
    let ([name], None) = (&param.names[..], &param.bounds) else { return None };
    let [Index::Single(low), Index::Single(high)] = &name.indices[..] else { return None };
    matches!(&high.kind, ExprKind::Literal(literal) if literal.unit.is_some()).then_some((&name.base, low))
}
