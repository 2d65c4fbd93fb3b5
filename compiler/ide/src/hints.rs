//! Computed values, to show next to the text that they come from.

use rail_analysis::semantics::{self, Dimension, Loop, Quantity, Symbol, constant_values};
use rail_grammar::Span;
use rail_grammar::ast::{AttributeKind, Expr, ExprKind, ItemKind, Segment, Train};
use rail_model::Linear;

use crate::occurrences::Step;
use crate::running::Running;
use crate::{Style, View};

pub struct Hint {
    pub offset: u32,
    pub label: String,
    pub tooltip: &'static str,
}

impl View<'_> {
    pub fn hints(&self, span: Span, style: &dyn Style) -> Vec<Hint> {
        let mut hints = Vec::new();
        self.walk(span, |step, around| {
            let loops = &around.loops;
            let unless_written = |value: &Expr, computed: Option<String>| {
                let computed =
                    computed.filter(|computed| computed != value.span.at(around.offset).text(self.text()));
                computed.map(|computed| format!("= {computed}"))
            };
            let mut show = |end: u32, label: Option<String>, tooltip: &'static str| {
                let offset = around.offset + end;
                hints.extend(label.filter(|_| span.touches(offset)).map(|label| Hint {
                    offset,
                    label,
                    tooltip,
                }));
            };
            let end = around.item.span.end;
            match (step, &around.item.kind) {
                (Step::Duration(value), _) if !is_literal(value) => {
                    let times = self.for_each_pass(loops, |pass| pass.duration(value));
                    let computed = times.and_then(|times| spread(&times, style));
                    show(value.span.end, unless_written(value, computed), "The value of this duration");
                }
                (Step::Item, ItemKind::Const(constant)) => {
                    for (name, value) in
                        constant_values(constant).into_iter().filter(|own| !is_literal(own.1))
                    {
                        let computed = self.model.constant(&name).map(|value| quantity(value, style));
                        show(value.span.end, unless_written(value, computed), "The constant's value");
                    }
                }
                (Step::Item, ItemKind::Segment(segment)) => {
                    show(
                        end,
                        self.time_at_limit(segment, loops, style),
                        "The time for this length at this speed",
                    );
                }
                (Step::Item, ItemKind::Train(train)) => {
                    let tooltip = "The running time with its dwell, but without waits or other trains";
                    show(end, self.running_time(train, loops, style), tooltip);
                }
                _ => {}
            }
        });
        hints
    }

    fn time_at_limit(&self, segment: &Segment, loops: &[Loop], style: &dyn Style) -> Option<String> {
        let given = |kind| segment.attributes.iter().find(|attribute| attribute.kind == kind);
        let (length, speed) = (&given(AttributeKind::Length)?.value, &given(AttributeKind::Speed)?.value);
        let times = self.for_each_pass(loops, |pass| pass.time_at_speed(length, speed));
        spread(&times?, style)
    }

    /// For trains that one statement declares, the least of their times.
    fn running_time(&self, train: &Train, loops: &[Loop], style: &dyn Style) -> Option<String> {
        let mut graphs = Vec::new();
        for symbol in self.resolve(&train.name, loops)? {
            let Symbol::Train(id) = symbol else { return None };
            graphs.push((self.model.routes(id)?, Running(self.model.steps(id)?)));
        }
        graphs.dedup_by(|next, kept| std::ptr::eq(next.1.0, kept.1.0));
        let parameters = &self.scope().parameters;
        if let [(routes, only)] = graphs[..]
            && routes.count() == Some(1)
            && let Some(formula) = only.formula(&only.fastest(parameters, None)?, style)
        {
            return Some(format!("runs {formula}"));
        }
        let times = graphs.into_iter().map(|(_, running)| {
            self.model.stop_if_cancelled();
            running.fastest(parameters, None).filter(|_| running.is_monotone()).map(|journey| journey.time)
        });
        let least = times.collect::<Option<Vec<_>>>()?.into_iter().min().filter(|least| !least.is_zero())?;
        Some(format!("runs ≥ {}", style.duration(&least.into())))
    }
}

pub(crate) fn quantity(Quantity { value, dimension }: &Quantity, style: &dyn Style) -> String {
    match *dimension {
        Dimension::TIME => style.duration(&value.clone().into()),
        Dimension::LENGTH => style.length(value),
        Dimension::SPEED => style.speed(value),
        Dimension::ACCELERATION => semantics::quantity(value, *dimension),
        _ => semantics::number(value),
    }
}

/// The one time of all passes through a loop, or the least and the greatest.
fn spread(times: &[Linear], style: &dyn Style) -> Option<String> {
    let (least, greatest) = (times.iter().min()?, times.iter().max()?);
    if least == greatest {
        return Some(style.duration(least));
    }
    let are_constant = times.iter().all(|time| time.as_constant().is_some());
    are_constant.then(|| format!("{} to {}", style.duration(least), style.duration(greatest)))
}

fn is_literal(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Literal(_))
}
