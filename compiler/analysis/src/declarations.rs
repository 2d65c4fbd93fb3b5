//! Gathers what all statements declare into the scope, and finds the names that are declared twice.

use std::sync::Arc;

use rail_model::{NodeId, Parameter, ParameterId, ParameterKind, PlaceId, SegmentId, TrainId};
use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::db::{Db, Model};
use crate::declare::{Declaration, DeclaredKind, declare};
use crate::define::evaluated_constants;
use crate::ids::{Site, StockId, Symbol};
use crate::limits::Usage;
use crate::message::{Cause, Message};
use crate::problem::{Problem, Problems};
use crate::program::program;
use crate::scope::Scope;

/// The scope, and what is known about it that has a position.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    pub scope: Arc<Scope>,
    sites: FxHashMap<Symbol, Site>,
    pub problems: Vec<Problem>,
    pub exceeded: Option<Problem>,
}

#[salsa::tracked]
pub(crate) fn scope(db: &dyn Db, model: Model) -> Arc<Scope> {
    declarations(db, model).scope.clone()
}

#[salsa::tracked(no_eq)]
pub(crate) fn declarations(db: &dyn Db, model: Model) -> Arc<Declarations> {
    let program = program(db, model);
    let mut scope = Scope { is_complete: program.is_complete, ..Scope::default() };
    let mut found = Declarations::default();
    let (mut usage, mut problems) = (Usage::default(), Problems::default());
    // A refusal should be quick, and after one no name is missed.
    let is_refused = evaluated_constants(db, model).exceeded.is_some();
    scope.is_complete &= !is_refused;
    for (id, statement) in program.numbered().take_while(|_| !is_refused) {
        let Some(declared) = declare(db, statement) else { continue };
        let own = declared.exceeded.map(|(limit, span)| Problem::over(limit, id.at(span)));
        let shared = |limit| Problem::over(limit, id.at(statement.item(db).span));
        found.exceeded = own.or_else(|| usage.absorb(&declared.usage).err().map(shared));
        if found.exceeded.is_some() {
            scope.is_complete = false;
            break;
        }
        scope.unparsed.extend(declared.unparsed.iter().cloned());
        scope.unresolved.extend(declared.unresolved.iter().cloned());
        scope.families.extend(declared.families.iter().cloned());
        for declaration in &declared.names {
            let site = id.at(declaration.span);
            if let Some(&first) = scope.symbols.get(&declaration.name) {
                scope.faulty.insert(declaration.name.clone());
                let is_repeated = found.sites[&first] == site;
                let message =
                    || scope.duplicate(first, is_repeated).caused_by(Cause::Statement(declaration.statement));
                match is_repeated {
                    // Further rounds of the loop are not further names.
                    true => problems.add(Code::DuplicateName, site, &Vec::new(), message),
                    false => problems.add_for_name(Code::DuplicateName, site, message),
                }
            } else {
                found.sites.insert(scope.insert(declaration), site);
            }
        }
    }
    for (speed, twin) in scope.look_alike_parameters() {
        problems.add_for_name(Code::DuplicateName, found.sites[&twin], || {
            Message::new(format!("the name `{}` is taken", scope.name(twin)), "declared here")
                .related(speed, "answers give this name to the reciprocal of this speed")
                .help("rename one of the two")
        });
    }
    Arc::new(Declarations { scope: Arc::new(scope), problems: problems.finish(), ..found })
}

impl Declarations {
    /// The name as written in its declaration, indices included.
    pub fn site(&self, symbol: Symbol) -> Site {
        self.sites[&symbol]
    }
}

impl Scope {
    fn insert(&mut self, declaration: &Declaration) -> Symbol {
        fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
            list.push(item);
            list.len() as u32 - 1
        }
        let name = declaration.name.clone();
        let symbol = match &declaration.kind {
            DeclaredKind::Constant => Symbol::Constant(push(&mut self.constants, name)),
            DeclaredKind::Parameter { domain, is_fixed } => {
                if domain.is_faulty {
                    self.faulty.insert(name.clone());
                }
                let (low, high) = (domain.low.clone(), domain.high.clone());
                let parameter = Parameter { name: name.to_string(), kind: domain.kind, low, high };
                if *is_fixed {
                    Symbol::Fixed(push(&mut self.fixed, parameter))
                } else {
                    Symbol::Parameter(ParameterId(push(&mut self.parameters, parameter)))
                }
            }
            DeclaredKind::Node(kind) => Symbol::Node(NodeId(push(&mut self.nodes, (name, *kind)))),
            DeclaredKind::Place => Symbol::Place(PlaceId(push(&mut self.places, name))),
            &DeclaredKind::Segment { is_platform } => {
                Symbol::Segment(SegmentId(push(&mut self.segments, (name, is_platform))))
            }
            DeclaredKind::Stock => Symbol::Stock(StockId(push(&mut self.stocks, name))),
            DeclaredKind::Train => Symbol::Train(TrainId(push(&mut self.trains, name))),
        };
        self.symbols.insert(declaration.name.clone(), symbol);
        symbol
    }

    /// Each speed `v` for which another parameter is named `"1/v"`, with that other one.
    fn look_alike_parameters(&self) -> impl Iterator<Item = (Symbol, Symbol)> {
        let speeds =
            ParameterId::enumerate(&self.parameters).filter(|own| own.1.kind == ParameterKind::Speed);
        speeds.filter_map(|(id, speed)| match *self.symbols.get(&*speed.key())? {
            Symbol::Parameter(twin) if self.parameters[twin].kind != ParameterKind::Speed => {
                Some((id.into(), twin.into()))
            }
            _ => None,
        })
    }

    fn duplicate(&self, first: Symbol, is_repeated: bool) -> Message {
        let (name, noun) = (self.name(first), self.noun(first));
        let title = format!("the name `{name}` is declared twice");
        if is_repeated {
            return Message::new(title, "the loop declares it again when it repeats").help(
                "put every loop variable into the name's indices, as in `t[i]`, or move this out of the loop",
            );
        }
        Message::new(title, "declared again here")
            .related(first, format!("first declared here, as a {noun}"))
            .help("rename or remove one of the two: a name stands for one thing in the whole model")
    }
}
