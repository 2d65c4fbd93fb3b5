//! Runs one check on many generated models, and reports each failure with a small model that shows it.
//!
//! `RAIL_SEED` is the first seed, `RAIL_CASES` the number of models, and `RAIL_KEEP` a folder that
//! gets a copy of each.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, TestCaseError, TestError, TestRunner};

use crate::generator::{Model, Models};
use crate::peers::{Reply, setting};

const MOST_FAILURES: usize = 5;

/// Why a check did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Wrong(String),
    /// The synthesizer or the oracle reached its limit on work, which is the same on every machine.
    Undecided(&'static str),
    /// An outside program ran out of time, as it may on any busy machine.
    Unanswered,
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self::Wrong(message)
    }
}

pub type Verdict<T = ()> = Result<T, Problem>;

/// A peer that ran out of time leaves the model unanswered.
pub fn decided<T>(reply: Reply<T>) -> Verdict<T> {
    reply?.ok_or(Problem::Unanswered)
}

/// Fails a check with a message unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::campaign::Problem::Wrong(format!($($message)+)));
        }
    };
}

/// Counts what a campaign has checked, so that it can show that it was not idle.
#[derive(Debug, Default)]
pub struct Tally(RefCell<BTreeMap<&'static str, u64>>);

impl Tally {
    pub fn count(&self, what: &'static str) {
        *self.0.borrow_mut().entry(what).or_default() += 1;
    }

    pub fn of(&self, what: &str) -> u64 {
        self.0.borrow().get(what).copied().unwrap_or_default()
    }

    /// Panics unless each was counted. A run of few models, such as a replay, is let off.
    pub fn assert_saw(&self, kinds: &[&str]) {
        for kind in kinds.iter().filter(|_| setting("RAIL_CASES").is_none_or(|cases| cases >= 500)) {
            assert!(self.of(kind) > 0, "no model gave any {kind}");
        }
    }
}

/// Checks `usual_cases` models, unless `RAIL_CASES` says otherwise. Panics if one fails, if more than
/// one in five stays undecided, or if none passes.
pub fn run(models: Models, usual_cases: u64, check: impl Fn(&Model, &Tally) -> Verdict) -> Tally {
    let (first, cases) = (setting("RAIL_SEED").unwrap_or(0), setting("RAIL_CASES").unwrap_or(usual_cases));
    let (tally, mut failures) = (Tally::default(), Vec::new());
    for seed in (0..cases).map(|offset| first.wrapping_add(offset)) {
        let model = models.tree(seed).current();
        if let Some(folder) = std::env::var_os("RAIL_KEEP") {
            let path = Path::new(&folder).join(format!("{models:?}-{seed}.rail").to_lowercase());
            std::fs::write(path, model.source()).expect("RAIL_KEEP names a folder");
        }
        match guarded(&check, &model, &tally) {
            Ok(()) => tally.count("models passed"),
            Err(Problem::Undecided(by)) => {
                tally.count("models undecided");
                println!("{models:?} model {seed} was too much for {by}");
            }
            Err(Problem::Unanswered) => {
                tally.count("models unanswered");
                println!("{models:?} model {seed} took the peer too long");
            }
            Err(Problem::Wrong(message)) => {
                failures.push(seed);
                announce(&format!(
                    "{models:?} model {seed} FAILS: {message}\n{}",
                    shrunk(models, seed, &check)
                ));
            }
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    println!("{models:?} models from seed {first}: {:?}", tally.0.borrow());
    assert!(failures.is_empty(), "seeds {failures:?} fail; replay one with RAIL_SEED=n RAIL_CASES=1");
    assert!(5 * tally.of("models undecided") <= cases, "too many models stay undecided");
    assert!(tally.of("models passed") > 0, "no model was checked");
    tally
}

fn guarded(check: &impl Fn(&Model, &Tally) -> Verdict, model: &Model, tally: &Tally) -> Verdict {
    catch_unwind(AssertUnwindSafe(|| check(model, tally))).unwrap_or(Err(Problem::Wrong("a panic".into())))
}

fn shrunk(models: Models, seed: u64, check: &impl Fn(&Model, &Tally) -> Verdict) -> String {
    let config = Config { max_shrink_iters: 600, max_shrink_time: 60_000, ..Config::default() };
    let outcome = TestRunner::new(config).run_one(models.tree(seed), |model| {
        match guarded(check, &model, &Tally::default()) {
            Err(Problem::Wrong(message)) => Err(TestCaseError::fail(message)),
            _ => Ok(()),
        }
    });
    match outcome {
        Err(TestError::Fail(message, model)) => format!("Shrunk, it fails so: {message}\n{model:?}"),
        _ => format!("It does not fail every time:\n{:?}", models.tree(seed).current()),
    }
}

/// Goes past the test harness's capture, so that a long run shows a failure when it happens.
fn announce(message: &str) {
    writeln!(std::io::stderr(), "\n{message}").expect("standard error is open");
}
