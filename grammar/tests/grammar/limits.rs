//! Text at each limit is read, and text past it is refused, on a small stack.

use rail_grammar::limits::*;
use rail_grammar::{Excess, KnownItems, format, parse, parse_expression, reparse};

use crate::codes;

#[track_caller]
fn check(limit: usize, text: fn(usize) -> String) {
    let run = move || {
        let at_limit = text(limit);
        assert_eq!(parse(&at_limit).clone(), parse(&at_limit));
        assert!(format(&at_limit).is_ok());
        assert_eq!(codes(&text(limit + 1)), ["syntax-limit"]);
        assert_eq!(codes(&text(limit + 30_000)), ["syntax-limit"]);
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn nesting() {
    check(MAX_NESTING, |n| format!("const c = {}1{};", "(".repeat(n), ")".repeat(n)));
    check(MAX_NESTING, |n| format!("const c = {}1;", "- ".repeat(n)));
    check(MAX_NESTING, |n| format!("const c = {}1{};", "a[1 + 2 * ".repeat(n), "]".repeat(n)));
    check(MAX_NESTING, |n| format!("const c = {}1{};", "arrival(t, n, ".repeat(n), ")".repeat(n)));
    check(MAX_NESTING / 2, |n| format!("const c = {}1{};", "-(".repeat(n), ")".repeat(n)));
    check(MAX_NESTING, |n| "for i in 1..1 {".repeat(n) + &"}".repeat(n));
    assert!(parse_expression(&"(".repeat(100_000)).is_err());
    assert_eq!(codes(&"for i in 1..1 {".repeat(10_000)), ["syntax-limit"]);
}

#[test]
fn lengths() {
    check(MAX_OPERATORS, |n| format!("const c = 1{};", "+1".repeat(n)));
    check(MAX_OPERATORS, |n| format!("constraint 1{};", "<1".repeat(n)));
    check(MAX_DIGITS, |n| format!("const c = 0.{} s;", "9".repeat(n - 1)));
    check(MAX_HOUR_DIGITS, |n| format!("const c = {}:59:59;", "9".repeat(n)));
    check(MAX_NAME_LENGTH, |n| format!("node {};", "ä".repeat(n)));
    check(MAX_NAME_LENGTH, |n| format!("node \"{}\";", "-".repeat(n)));
    check(MAX_OPERATORS, |n| format!("constraint 1<1{};", " or 1<1".repeat(n - 1)));
    for (piece, limit) in [(" ", MAX_TEXT_BYTES), ("+", MAX_TOKENS), ("a;", MAX_STATEMENTS)] {
        let errors = parse(&piece.repeat(limit + 1)).errors;
        assert!(matches!(&errors[..], [only] if only.title.starts_with("this file is too large")));
    }
}

#[test]
fn a_file_that_no_model_could_include_gets_no_tree() {
    let read = |text: String| {
        let parsed = reparse(&text.as_str().into(), &mut KnownItems::default());
        (parsed.excess, parsed.items.len(), parsed.items.last().unwrap().span().text(&text).to_owned())
    };
    let statements = "buffer 1;".repeat(MAX_MODEL_STATEMENTS);
    assert_eq!(read(statements + "stock s {}"), (Some(Excess::Statements), 1, "stock".to_owned()));

    // At each limit, with more that may count for nothing, the tree is built.
    let comparisons = format!("constraint 1{};", "<1".repeat(1000)).repeat(MAX_MODEL_COMPARISONS / 1000);
    assert_eq!(read(format!("{comparisons}for i in 1..0 {{ constraint 1<1; }}")).0, None);
    assert_eq!(
        read(comparisons + "prefer 1<1 costs 1;"),
        (Some(Excess::Comparisons), 1, "prefer".to_owned())
    );
    let names = format!("signal {}b[1, 2], c[1..0] facing d, e;", "a,".repeat(MAX_MODEL_NAMES - 1));
    assert_eq!(read(names.clone()).0, None);
    assert_eq!(read(names + "param p in [1, 2];"), (Some(Excess::Names), 1, "param".to_owned()));
}

#[test]
fn number_of_errors() {
    for line in ["param p\n", "param p;;\n", "? ;\n", "train t { speed; }\n"] {
        assert!(!codes(&line.repeat(MAX_ERRORS)).contains(&"syntax-limit"));
        let many = codes(&line.repeat(5 * MAX_ERRORS));
        assert_eq!((many.len(), many[MAX_ERRORS]), (MAX_ERRORS + 1, "syntax-limit"));
    }
}
