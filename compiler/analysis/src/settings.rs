//! `--set NAME=EXPR`: reading a setting, and checking it against the model.

use std::sync::Arc;

use rail_grammar::ast::{Expr, ExprKind, Index, ItemKind, Name};
use rail_grammar::{is_quotable, normalize, parse_expression, tokenize_expression};
use rail_model::{Number, Parameter, ParameterKind};

use crate::constants::Constants;
use crate::db::{Db, Model, Setting};
use crate::declarations::{Declarations, declarations};
use crate::define::constants;
use crate::diagnostic::UsageError;
use crate::eval::{Allowed, Evaluator};
use crate::ids::Symbol;
use crate::message::Message;
use crate::program::program;
use crate::quantity::{Dimension, Quantity};
use crate::suggest::Suggester;
use crate::walk::constant_values;
use crate::wanted::{UnknownName, Wanted};
use crate::words::domain_text;

/// Of two settings for one name, the later counts.
pub(crate) fn parse_settings(arguments: &[String]) -> Result<Vec<Setting>, UsageError> {
    let mut settings: Vec<Setting> = Vec::new();
    for argument in arguments {
        let setting = Setting::parse(argument)?;
        settings.retain(|earlier| earlier.name != setting.name);
        settings.push(setting);
    }
    Ok(settings)
}

/// A setting that fails only because the model has errors passes, so that those are shown.
pub(crate) fn check_settings(db: &dyn Db, model: Model) -> Result<(), UsageError> {
    let checker =
        Checker { db, model, constants: constants(db, model), declarations: declarations(db, model) };
    model.settings(db).iter().try_for_each(|setting| checker.check(setting))
}

/// Whether an argument holds a unit or a clock time, which `%` is not.
pub(crate) fn has_unit(text: &str) -> bool {
    tokenize_expression(text).iter().any(|token| token.kind.ends_abstract_time())
}

pub(crate) const ABSTRACT_TIME: &str = "the model is in abstract time, so a value for it has no unit";

impl Setting {
    fn parse(argument: &str) -> Result<Self, UsageError> {
        let form =
            || Some("write `--set NAME=VALUE`, as in `--set NT=3` or `--set \"dwell=30 s\"`".to_owned());
        let refused = |reason, help| UsageError::of_setting(argument, reason, help);
        let (name, value) = split_at_equals(argument).ok_or_else(|| refused("it has no `=`", form()))?;
        let not_a_name = || refused("what stands before `=` is not one name, such as `p` or `p[2]`", form());
        let name = full_name(name).ok_or_else(not_a_name)?;
        if value.trim().is_empty() {
            return Err(refused("no value follows the `=`", form()));
        }
        let parsed = parse_expression(value)
            .map_err(|error| UsageError::of_setting(argument, &error.title, error.help))?;
        Ok(Self { argument: argument.to_owned(), name, value: parsed, has_unit: has_unit(value) })
    }

    fn refused(&self, reason: &str, help: Option<String>) -> UsageError {
        UsageError::of_setting(&self.argument, reason, help)
    }
}

/// Splits at the last `=` outside quotes, since a bare name may hold one and a value cannot.
pub(crate) fn split_at_equals(argument: &str) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let outside_quotes = argument.char_indices().rev().find(|&(_, character)| {
        is_quoted ^= character == '"';
        character == '=' && !is_quoted
    });
    // A stray quote in the value is for the parser to explain.
    let at = outside_quotes.map(|(at, _)| at).or_else(|| argument.find('='))?;
    Some((&argument[..at], &argument[at + 1..]))
}

/// The name as the scope has it, from `"IC 512"[2, 1]` as a model has it or from the bare `IC 512[2,1]`.
fn full_name(typed: &str) -> Option<Arc<str>> {
    let parsed = |text: &str| match parse_expression(text) {
        Ok(Expr { kind: ExprKind::Name(name), .. }) => Some(name),
        _ => None,
    };
    let in_full = |name: &Name| Evaluator::quiet(&Constants::default()).full_name(name);
    let as_in_model = parsed(typed);
    if let Some(name) = &as_in_model
        && name.indices.iter().any(|index| matches!(index, Index::Range(_)))
    {
        return None;
    }
    as_in_model.as_ref().and_then(in_full).or_else(|| {
        let bare = Some(normalize(typed.trim())).filter(|bare| is_quotable(bare))?;
        let with_indices =
            bare.rsplit_once('[').and_then(|(base, rest)| parsed(&format!("\"{base}\"[{rest}")));
        Some(with_indices.as_ref().and_then(in_full).unwrap_or_else(|| bare.into()))
    })
}

struct Checker<'db> {
    db: &'db dyn Db,
    model: Model,
    constants: &'db Constants,
    declarations: &'db Declarations,
}

impl Checker<'_> {
    fn check(&self, setting: &Setting) -> Result<(), UsageError> {
        let scope = &*self.declarations.scope;
        let name = &*setting.name;
        let fail = |message: Message| {
            let message = Suggester::new(scope, self.constants).complete(message);
            Err(setting.refused(&message.title, message.help))
        };
        let (dimension, parameter) = match scope.symbols.get(name) {
            _ if scope.faulty.contains(name) => (None, None),
            None if scope.might_declare(name, Wanted::Value) => (None, None),
            None => return fail(Message::of_unknown(UnknownName::new(name, Wanted::Value))),
            Some(&Symbol::Fixed(position)) => {
                let parameter = &scope.fixed[position as usize];
                (Some(Dimension::of(parameter.kind, self.constants.has_units)), Some(parameter))
            }
            Some(&symbol @ Symbol::Constant(_)) => (self.replaced_dimension(symbol, name), None),
            Some(&other) => {
                let help = "only a `const` or a `param` can be set".to_owned();
                return Err(setting.refused(&format!("`{name}` is a {}", scope.noun(other)), Some(help)));
            }
        };
        if setting.has_unit && !self.constants.has_units && scope.is_complete {
            return Err(setting.refused(ABSTRACT_TIME, Some("write a bare number".to_owned())));
        }
        let mut evaluator = Evaluator::new(self.constants, scope);
        let allowed = Allowed::Constants("a `--set` value");
        let value = match dimension {
            Some(dimension) => evaluator.constant(&setting.value, dimension, allowed),
            None => evaluator.quantity(&setting.value, allowed).map(|quantity| quantity.value),
        };
        if let Some(message) = evaluator.first_message() {
            return if scope.is_complete { fail(message) } else { Ok(()) };
        }
        match (parameter, value) {
            (Some(parameter), Some(value)) => self.check_domain(setting, parameter, &value),
            _ => Ok(()),
        }
    }

    /// What the `const` was before, unless that says nothing about its kind.
    fn replaced_dimension(&self, constant: Symbol, name: &str) -> Option<Dimension> {
        let statement = self.declarations.site(constant).statement;
        let item = program(self.db, self.model).statements[statement.0 as usize].item(self.db);
        let ItemKind::Const(constant) = &item.kind else { return None };
        let (_, replaced) = constant_values(constant).into_iter().find(|(own, _)| **own == *name)?;
        let Quantity { value, dimension } =
            Evaluator::quiet(self.constants).quantity(replaced, Allowed::Constants("a constant"))?;
        (dimension != Dimension::NUMBER || !value.is_zero()).then_some(dimension)
    }

    fn check_domain(
        &self,
        setting: &Setting,
        parameter: &Parameter,
        value: &Number,
    ) -> Result<(), UsageError> {
        let variable = match parameter.kind {
            ParameterKind::Duration | ParameterKind::Number => Some(value.clone()),
            ParameterKind::Speed => (*value > Number::ZERO).then(|| Number::ONE / value),
        };
        let is_inside = |variable| {
            parameter.low <= variable && parameter.high.as_ref().is_none_or(|high| variable <= *high)
        };
        if variable.is_some_and(is_inside) {
            return Ok(());
        }
        let domain = domain_text(parameter, self.constants.has_units);
        Err(setting.refused(&format!("the value is outside the parameter's domain, {domain}"), None))
    }
}
