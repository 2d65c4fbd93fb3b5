//! Each limit refuses by name, and nothing below one overflows a small stack.

use std::path::Path;

use rail_analysis::{Host, MemoryLoader};

use crate::*;

#[track_caller]
fn refuses(source: &str, code: &str, limit: &str) {
    let checked = gives(source, &[code]);
    assert!(checked.diagnostics()[0].title.contains(limit), "{}", rendered(&checked));
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn declarations_and_iterations() {
    refuses("node n[1..1000000, 1..1000000, 1..1000000, 1..1000000];", "too-many-declarations", "250,000");
    refuses("node a[1..100]; node b[1..249901];", "too-many-declarations", "250,000");
    refuses("for i in 1..1000000000000 { }", "too-many-iterations", "1,000,000");
    refuses("for i in 1..1000 { for k in 1..1000 { } }", "too-many-iterations", "1,000,000");
    refuses(&"for i in 1..600000 { }".repeat(2), "too-many-iterations", "1,000,000");
    refuses("train t { for i in 1..1000001 { } }", "too-many-iterations", "1,000,000");
    valid("for i in 1..1000000 { }");
}

#[test]
fn work_and_comparisons() {
    let name = "n".repeat(1000);
    refuses(&format!("node {name}[1..200000];"), "model-too-large", "10,000,000 steps");
    refuses(
        &format!("for i in 1..251 {{ constraint 0{}; }}", " <= 0".repeat(1000)),
        "model-too-large",
        "250,000 comparisons",
    );
}

#[test]
fn closures_counts_lists_and_the_objective() {
    refuses(
        &format!("{LINE} for i in 0..10000 {{ closed a from i to i; }}"),
        "model-too-large",
        "10,000 closures",
    );
    valid(&format!("{LINE} for i in 1..10000 {{ closed a from i to i; }}"));
    refuses(&format!("{LINE} constraint arrival(t, B, 1001) >= 0;"), "number-too-large", "1,000");
    refuses("for n in p[1..1000, 1..1001] { }", "too-many-iterations", "1,000,000");
    refuses("for i in 0..400000 { minimize 0; }", "model-too-large", "400,000 terms");
    refuses("for i in 1..4000 { minimize 1 / i; }", "number-too-large", "4,096 bits");
}

#[test]
fn chains_of_copies() {
    on_a_small_stack(|| {
        let chain = |count: usize, shift: &str| {
            format!(
                "{LINE} train c[0] = t + 0; for i in {count} downto 1 {{ train c[i] = c[i - 1] + {shift}; }}"
            )
        };
        let system = valid(&chain(20_000, "2"));
        assert_eq!(system.trains[2].copy_of.as_ref().unwrap().shift, number("40000").into());
        refuses(&chain(4_000, "1 / i"), "number-too-large", "4,096 bits");
        gives("for i in 1..5000 { train c[i] = c[i - 1] + 1; } train c[0] = c[5000] + 1;", &["cyclic-copy"]);
    });
}

#[test]
fn numbers() {
    let squares = |first: &str| {
        format!("const c0 = {first};") + &lines(40, |i| format!("const c{} = c{i} * c{i};", i + 1))
    };
    refuses(&squares("3"), "number-too-large", "4,096 bits");
    refuses(&squares("1 / 3"), "number-too-large", "4,096 bits");
    refuses(&squares("1 m"), "number-too-large", "64");
    refuses("node n[-1000000000000000001];", "number-too-large", "10^18");
    refuses("for i in -1000000000000000000..1000000000000000000 { }", "too-many-iterations", "1,000,000");
    assert_eq!(takes("", &"9".repeat(1000)).len(), 1000);
}

#[test]
fn chains_of_constants() {
    on_a_small_stack(|| {
        let forward = |count: usize| {
            lines(count - 1, |i| format!("const c{i} = c{} + 1;", i + 1))
                + &format!("const c{} = 1;", count - 1)
        };
        let backward = |count: usize| {
            "const c0 = 1;".to_owned() + &lines(count - 1, |i| format!("const c{} = c{i} + 1;", i + 1))
        };
        assert_eq!(takes(&forward(10_000), "c0"), "10000");
        assert_eq!(takes(&backward(10_000), "c9999"), "10000");
        refuses(&forward(10_001), "model-too-large", "10,000 constants");
        refuses(&backward(10_001), "model-too-large", "10,000 constants");
        gives(&lines(5_000, |i| format!("const c{i} = c{};", (i + 1) % 5_000)), &["cyclic-constant"]);
    });
}

#[test]
fn chains_of_imports() {
    on_a_small_stack(|| {
        let chain = |count: usize| {
            let files =
                (0..count).map(|i| (format!("{i}.rail"), format!("import \"{}.rail\";", (i + 1) % count)));
            Host::new(MemoryLoader::new(files)).check(Path::new("0.rail"), &[]).unwrap()
        };
        assert!(!chain(20_000).has_errors());
        assert!(chain(20_001).diagnostics()[0].title.contains("20,000 files"));
    });
}

#[test]
fn the_deepest_nesting_that_parses() {
    on_a_small_stack(|| {
        let depth = rail_grammar::limits::MAX_NESTING - 1;
        let loops = |body: &str| format!("{}{body}{}", "for i in 1..1 {".repeat(depth), "}".repeat(depth));
        let sum = format!("{}1{}", "(0 + 1 * ".repeat(depth), ")".repeat(depth));
        valid(&loops(&format!("node n[{sum}];")));
        let indices = format!("{}1{}", "p[0 + 1 * ".repeat(depth), "]".repeat(depth));
        gives(&format!("param p[1]; {}", loops(&format!("constraint {indices} <= 1;"))), &["not-constant"]);
    });
}

#[test]
fn route_graphs() {
    let ring = "boundary A, B; node x; station top; segment a: A -- x takes 1; segment b: x -- B takes 1;
        for i in 1..300 { segment up[i]: x -- top takes 1; segment down[i]: top -- x takes 1; }
        transition x: a, down[1..300] -> up[1..300], b; transition top: up[1..300] -> down[1..300];";
    let laps = |count: usize| format!("{ring} train t {{ connection A{}; }}", " -> top".repeat(count));
    refuses(&laps(30), "routes-too-large", "4,000,000");
    let line = "boundary n[0], n[2000]; node n[1..1999];
        for i in 1..2000 { segment s[i]: n[i - 1] -- n[i] takes 1; }";
    let unlike = "for i in 1..600 { train t[i] { connection n[0]; segment s[1] takes i; } }";
    refuses(&format!("{line} {unlike}"), "routes-too-large", "2,000,000");
}

#[test]
fn messages() {
    let checked = check_source(&lines(3_000, |i| format!("constraint missing{i} <= 1;")));
    let last = checked.diagnostics().last().unwrap();
    assert_eq!((checked.diagnostics().len(), last.code), (101, "too-many-messages"));
    assert!(last.is_error() && last.message().contains("2,900 more"));
    let warned = check_source(&lines(150, |i| format!("param p{i};")));
    assert!(!warned.has_errors() && warned.diagnostics().iter().all(|diagnostic| !diagnostic.is_error()));
}

#[test]
fn a_long_line_with_a_wait_at_every_station_is_within_the_limits() {
    gives(
        "const N = 10000; boundary n[0], n[N]; station n[1..N - 1]; train t { connection n[0..N]; }
         for i in 1..N { segment s[i]: n[i - 1] -- n[i] takes 2; }
         for i in 1..N - 1 { constraint wait(t, n[i]) >= 1; }",
        &[],
    );
}
