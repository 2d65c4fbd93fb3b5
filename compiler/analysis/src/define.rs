//! Works out all `const` declarations and `--set` values, which may use one another in any order.
//!
//! Only cycles and limits are reported here. Any other mistake just leaves a constant without a value,
//! and is reported when its statement is elaborated.

use std::sync::Arc;

use rail_grammar::ast::{Expr, ItemKind};

use crate::code::Code;
use crate::constants::{Constants, Slot};
use crate::db::{Db, Model, Setting};
use crate::diagnostic::UsageError;
use crate::eval::{Allowed, Evaluator};
use crate::ids::Site;
use crate::limits::{Limit, Usage};
use crate::message::Message;
use crate::problem::{Problem, Problems};
use crate::program::program;
use crate::quantity::ClockTime;
use crate::walk::constant_values;
use crate::words::{LIST_LENGTH, cycle};

#[derive(Default)]
pub(crate) struct EvaluatedConstants {
    constants: Arc<Constants>,
    pub problems: Vec<Problem>,
    pub exceeded: Option<Problem>,
    pub misuse: Option<UsageError>,
}

#[salsa::tracked]
pub(crate) fn constants(db: &dyn Db, model: Model) -> Arc<Constants> {
    evaluated_constants(db, model).constants.clone()
}

#[salsa::tracked(no_eq)]
pub(crate) fn evaluated_constants(db: &dyn Db, model: Model) -> EvaluatedConstants {
    let program = program(db, model);
    let settings = model.settings(db);
    let mut solver = Solver::default();
    solver.constants.has_units = program.layout.first_unit.is_some();
    solver.constants.setting_count = settings.len();
    for setting in settings {
        solver.define(setting.name.clone(), &setting.value, Source::Setting(setting));
    }
    for (id, statement) in program.numbered() {
        if let ItemKind::Const(constant) = &statement.item(db).kind {
            for (name, value) in constant_values(constant) {
                solver.define(name, value, Source::Declaration(id.at(constant.name.span)));
            }
        }
    }
    let mut exceeded = None;
    if let Err((limit, position)) = (0..solver.definitions.len()).try_for_each(|first| solver.solve(first)) {
        match solver.definitions[position].source {
            Source::Declaration(site) => exceeded = Some(Problem::over(limit, site)),
            Source::Setting(setting) => {
                solver.misuse = Some(UsageError::of_setting(&setting.argument, &limit.message().title, None));
            }
        }
    }
    let Solver { constants, problems, misuse, .. } = solver;
    EvaluatedConstants { constants: Arc::new(constants), problems: problems.finish(), exceeded, misuse }
}

struct Definition<'a> {
    name: Arc<str>,
    value: &'a Expr,
    source: Source<'a>,
    /// Its position on the path of definitions that wait for one another.
    on_path: Option<usize>,
    /// The length of the longest chain of definitions that ends in it.
    depth: u64,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Declaration(Site),
    Setting(&'a Setting),
}

#[derive(Default)]
struct Solver<'a> {
    constants: Constants,
    definitions: Vec<Definition<'a>>,
    usage: Usage,
    problems: Problems,
    misuse: Option<UsageError>,
}

impl<'a> Solver<'a> {
    fn define(&mut self, name: Arc<str>, value: &'a Expr, source: Source<'a>) {
        let position = self.definitions.len();
        if *self.constants.positions.entry(name.clone()).or_insert(position) == position {
            self.constants.values.push(Slot::Pending);
            self.constants.clock_times.extend(ClockTime::of(value).map(|time| (name.clone(), time)));
            self.definitions.push(Definition { name, value, source, on_path: None, depth: 1 });
        }
    }

    /// A depth-first search with a stack of its own. An attempt that meets constants without a value
    /// names them, and is made again once they have one.
    fn solve(&mut self, first: usize) -> Result<(), (Limit, usize)> {
        let mut path: Vec<(usize, Vec<usize>)> = vec![(first, Vec::new())];
        self.definitions[first].on_path = Some(0);
        while let Some((position, needs)) = path.last_mut() {
            let position = *position;
            if !self.is_pending(position) {
                self.definitions[position].on_path = None;
                path.pop();
                continue;
            }
            match needs.pop() {
                None => *needs = self.attempt(position).map_err(|limit| (limit, position))?,
                Some(needed) if !self.is_pending(needed) => {}
                Some(needed) => match self.definitions[needed].on_path {
                    Some(start) => self.cycle(path[start..].iter().map(|step| step.0).collect()),
                    None if path.len() as u64 >= Limit::ConstantChain.most() => {
                        return Err((Limit::ConstantChain, first));
                    }
                    None => {
                        self.definitions[needed].on_path = Some(path.len());
                        path.push((needed, Vec::new()));
                    }
                },
            }
        }
        Ok(())
    }

    fn is_pending(&self, position: usize) -> bool {
        matches!(self.constants.values[position], Slot::Pending)
    }

    /// Settles the constant, or returns those that it must wait for.
    fn attempt(&mut self, position: usize) -> Result<Vec<usize>, Limit> {
        let mut evaluator = Evaluator::quiet(&self.constants);
        let value = evaluator.quantity(self.definitions[position].value, Allowed::Constants("a constant"));
        let Evaluator { usage, mut constants_used, .. } = evaluator;
        self.usage.absorb(&usage)?;
        let used = constants_used.drain(..).map(|name| self.constants.positions[&name]);
        let (needs, settled): (Vec<_>, Vec<_>) = used.partition(|&used| self.is_pending(used));
        if needs.is_empty() {
            let depth = 1 + settled.iter().map(|&used| self.definitions[used].depth).max().unwrap_or(0);
            if depth > Limit::ConstantChain.most() {
                return Err(Limit::ConstantChain);
            }
            self.definitions[position].depth = depth;
            self.constants.values[position] = value.map_or(Slot::Failed, Slot::Known);
        }
        Ok(needs)
    }

    fn cycle(&mut self, mut members: Vec<usize>) {
        for &member in &members {
            self.constants.values[member] = Slot::Failed;
        }
        // Starting at the earliest definition blames a setting, if one takes part.
        let earliest = (0..members.len()).min_by_key(|&at| members[at]).unwrap_or(0);
        members.rotate_left(earliest);
        let members: Vec<_> = members.iter().map(|&member| &self.definitions[member]).collect();
        let name = &*members[0].name;
        let cycle = cycle(&members.iter().map(|member| &*member.name).collect::<Vec<_>>());
        let title = format!("`{name}` is defined in terms of itself");
        match members[0].source {
            Source::Setting(setting) => {
                let reason = format!("{title}: {cycle}");
                self.misuse.get_or_insert(UsageError::of_setting(&setting.argument, &reason, None));
            }
            Source::Declaration(site) => self.problems.add_for_name(Code::CyclicConstant, site, || {
                let mut message = Message::new(title, format!("the cycle is {cycle}"))
                    .help("a constant has one value for good, so work it out from other constants only");
                for (at, member) in members.iter().enumerate().take(LIST_LENGTH).skip(1) {
                    if let Source::Declaration(site) = member.source {
                        let next = &members[(at + 1) % members.len()].name;
                        message = message.related(site, format!("`{}` needs `{next}`", member.name));
                    }
                }
                message
            }),
        }
    }
}
