//! Compares the synthesizer with outside programs. `cargo test -- --ignored z3_` runs the tests of one.

use std::path::{Path, PathBuf};

use rail_analysis::check_source;
use rail_model::{SourceMap, System};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, Problem, Verdict, decided};
use rail_tests::generator::{Models, system_of};
use rail_tests::peers::smt::Solver;
use rail_tests::peers::{graphviz, imitator, on_path, required, z3};
use rail_tests::require;

use crate::cases::cases;
use crate::emitted::{AWKWARD_MODELS, EXAMPLE, QUOTED_NAMES};
use crate::solver;

/// The states of a plain translation, which are about those of the paper's table.
const STATES: [(&str, u64); 3] =
    [("paper/nop.rail NS=2 NT=1", 25), ("paper/nop.rail NS=2 NT=2", 239), ("paper/nop.rail NS=4 NT=2", 3196)];

#[test]
#[ignore = "needs IMITATOR"]
fn imitator_agrees_on_the_cases() {
    let program = required("IMITATOR");
    for case in cases(|name, _| name.starts_with("meaning/") || name.starts_with("railway/")) {
        imitator_agrees(&program, &case.system, &case.sources).expect(&case.name);
    }
    for source in AWKWARD_MODELS {
        let checked = check_source(source);
        imitator_agrees(&program, &system_of(&checked).unwrap(), &checked.source_map()).expect(source);
    }
}

#[test]
#[ignore = "needs IMITATOR"]
fn imitator_agrees_on_the_paper_rows() {
    let program = required("IMITATOR");
    // Larger rows take it far more than a minute.
    let is_in_reach =
        |system: &System| system.trains.len() < 3 || system.trains.len() * system.segments.len() <= 33;
    for case in cases(|name, system| name.starts_with("paper/") && is_in_reach(system)) {
        let verdict = imitator_agrees(&program, &case.system, &case.sources);
        println!("{}: {verdict:?}", case.name);
        assert!(!matches!(verdict, Err(Problem::Wrong(_))), "{}", case.name);
        if let Some((_, usual)) = STATES.iter().find(|(name, _)| *name == case.name) {
            assert!(5 * verdict.unwrap() <= 6 * usual, "{} has too many states", case.name);
        }
    }
}

#[test]
#[ignore = "needs IMITATOR"]
fn imitator_agrees_on_generated_models() {
    let program = required("IMITATOR");
    campaign::run(Models::Small, 30, |model, _| {
        let checked = model.checked();
        imitator_agrees(&program, &*system_of(&checked)?, &checked.source_map()).map(drop)
    });
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_the_cases() {
    let program = needed("z3");
    for case in cases(is_small) {
        assert_eq!(z3::confirm(&program, &case.system, &case.expected.region), Ok(Some(())), "{}", case.name);
    }
    for source in AWKWARD_MODELS {
        assert_eq!(z3_agrees(&program, &system_of(&check_source(source)).unwrap()), Ok(()), "{source}");
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_small_models() {
    let program = needed("z3");
    campaign::run(Models::Small, 60, |model, _| z3_agrees(&program, &*model.system()?));
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_large_models() {
    let program = needed("z3");
    campaign::run(Models::Large, 10, |model, _| z3_agrees(&program, &*model.system()?));
}

#[test]
#[ignore = "needs z3"]
fn z3_follows_the_recipe_of_the_manual() {
    follows_the_recipe(&needed("z3"));
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_follows_the_recipe_of_the_manual() {
    follows_the_recipe(&needed("cvc5"));
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_agrees_on_the_cases() {
    let cvc5 = Solver { program: &needed("cvc5"), flags: &["--incremental"] };
    for case in cases(is_small) {
        assert_eq!(cvc5.confirm(&case.system, &case.expected.region), Ok(Some(())), "{}", case.name);
    }
    for source in AWKWARD_MODELS {
        let system = system_of(&check_source(source)).unwrap();
        assert_eq!(cvc5.confirm(&system, &solver::answer(&system).unwrap().region), Ok(Some(())), "{source}");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_model_and_shows_names_as_they_are() {
    let draw = |source: &str| {
        let file = rail_pta::dot(&system_of(&check_source(source)).unwrap());
        graphviz::draw(&needed("dot"), &file).expect(source).expect("it ends in time")
    };
    for source in AWKWARD_MODELS {
        assert!(draw(source).contains("</svg>"), "{source}");
    }
    let drawing = draw(QUOTED_NAMES);
    for name in [r"back\N", "&lt;b&gt;&amp;amp;&lt;/b&gt;", "]]&gt;", "Ü 東"] {
        assert!(drawing.contains(name), "{name} is missing in\n{drawing}");
    }
}

fn is_small(name: &str, system: &System) -> bool {
    name.starts_with("railway/") || (!name.starts_with("scale/") && system.trains.len() <= 3)
}

/// The manual's question takes the place of the script's last line, and needs no flag.
fn follows_the_recipe(program: &Path) {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/imitator.md")).unwrap();
    let (question, _) = manual.split_once("```lisp\n").unwrap().1.split_once("```").unwrap();
    let script = rail_pta::smt2(&system_of(&check_source(EXAMPLE)).unwrap());
    let script = format!("{}{question}", script.strip_suffix("(check-sat)\n").unwrap());
    let output = Solver { program, flags: &[] }.run(&script).unwrap().unwrap();
    assert!(output.starts_with("sat") && output.contains("|arrival(express, B)|"), "{output}");
}

/// The number of states that IMITATOR took.
fn imitator_agrees(program: &Path, system: &System, sources: &SourceMap) -> Verdict<u64> {
    let result = decided(imitator::synthesize(program, &rail_pta::imitator(system, sources)))?;
    // No domain is added, since IMITATOR's result must hold it.
    agrees(&Answer { domain: Vec::new(), ..Answer::new(system, result.region) }, system)?;
    Ok(result.states)
}

fn z3_agrees(program: &Path, system: &System) -> Verdict {
    decided(z3::confirm(program, system, &solver::answer(system)?.region))
}

fn agrees(expected: &Answer, system: &System) -> Verdict {
    let difference = expected.difference(&solver::answer(system)?);
    require!(difference.is_none(), "{}", difference.unwrap_or_default());
    Ok(())
}

fn needed(name: &str) -> PathBuf {
    on_path(name).unwrap_or_else(|| panic!("this test needs {name} on the PATH"))
}
