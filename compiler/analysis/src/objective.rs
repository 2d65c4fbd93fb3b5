//! The expression after `--minimize` or `--maximize`.

use rail_grammar::{normalize, parse_expression};
use rail_model::{Objective, Sense, Target};

use crate::checked::{Checked, Parts};
use crate::diagnostic::UsageError;
use crate::elaborate::CostFact;
use crate::eval::{Allowed, Evaluator, Operand};
use crate::ids::Symbol;
use crate::limits::number_too_large;
use crate::message::Message;
use crate::settings::{ABSTRACT_TIME, has_unit};
use crate::suggest::Suggester;
use crate::system::{Assembler, CostSum};
use crate::words::spelled;

impl Checked {
    /// An objective is what `minimize` takes in a model, or one speed or number parameter.
    pub fn objective(&self, sense: Sense, expression: &str) -> Result<Objective, UsageError> {
        let verb = match sense {
            Sense::Minimize => "minimize",
            Sense::Maximize => "maximize",
        };
        let refused = |reason: &str, help| UsageError {
            message: format!("cannot {verb} `{expression}`: {reason}"),
            help,
        };
        let parts = self.parts.as_ref().ok_or_else(|| refused("the model has errors", None))?;
        // Like `--set`, this takes the bare name of a parameter whose name needs quotes.
        let bare = normalize(expression.trim());
        let is_bare_name = matches!(parts.declarations.scope.symbols.get(&*bare), Some(Symbol::Parameter(_)));
        let found = match target(parts, sense, expression) {
            Err(_) if is_bare_name => target(parts, sense, &spelled(&bare)),
            found => found,
        };
        match found {
            Ok(target) => Ok(Objective { sense, target }),
            Err(message) => {
                let message = Suggester::new(&parts.declarations.scope, &parts.constants).complete(*message);
                Err(refused(&message.title, message.help))
            }
        }
    }
}

fn target(parts: &Parts, sense: Sense, text: &str) -> Result<Target, Box<Message>> {
    let scope = &*parts.declarations.scope;
    let expression = parse_expression(text)
        .map_err(|error| Message { help: error.help, ..Message::new(error.title, "") })?;
    if !parts.constants.has_units && has_unit(text) {
        return Err(Message::new(ABSTRACT_TIME, "").into());
    }
    let mut evaluator = Evaluator::new(&parts.constants, scope);
    let fact = match evaluator.operand(&expression, Allowed::Costs) {
        Some(Operand::Speed(id)) => return Ok(Target::Speed(id)),
        Some(Operand::Value(_)) if sense == Sense::Maximize && !evaluator.delays.is_empty() => {
            let help = "maximize the visit itself, or minimize its delay";
            return Err(Message::new("a `delay` can only be minimized", "").help(help).into());
        }
        Some(Operand::Value(value)) => CostFact::new(&mut evaluator, value, expression.span),
        None => None,
    };
    let fact = fact.ok_or_else(|| evaluator.first_message().unwrap_or_default())?;
    let checker = parts.visit_checker();
    if let Some((code, visit)) = fact.named.iter().find_map(|visit| Some((checker.fault(visit.key)?, visit)))
    {
        return Err(checker.message(code, visit).into());
    }
    let assembler = Assembler { scope, network: &parts.network };
    let mut sum = CostSum::new(&assembler);
    sum.add(&fact).ok_or_else(number_too_large)?;
    Ok(Target::Sum(sum.finish()))
}
