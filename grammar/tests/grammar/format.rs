//! The canonical style, by example.

use rail_grammar::format;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn spaces() {
    check("param  a ,b [1 .. N-1]:speed in[ 0,80km/h ] ;", "param a, b[1..N - 1]: speed in [0, 80 km/h];\n");
    check("segment s:A--B takes(1+2)*-x;", "segment s: A -- B takes (1 + 2) * -x;\n");
    check("constraint -  -1≤wait (t,n)==2 m / s;", "constraint - -1 <= wait(t, n) = 2 m / s;\n");
    check("", "");
    check(" \r\n\r\n", "");
}

#[test]
fn blocks() {
    check("train t{\nconnection A->B;\n}", "train t { connection A -> B; }\n");
    check("train t{speed 1;length 2;}train u{\n}", "train t {\n    speed 1;\n    length 2;\n}\ntrain u {}\n");
    check("for i in 3 downto 1{\n\n\nnode n[i];\n\n}", "for i in 3 downto 1 {\n    node n[i];\n}\n");
    check("\r\rnode a;node b;\r\r\r\rnode c;\r\r", "node a;\nnode b;\n\nnode c;\n");
}

#[test]
fn comments() {
    check(
        "  // top  \n\n/// doc\nnode a;    // why\n/* x\r\n  y */",
        "// top\n\n/// doc\nnode a; // why\n/* x\n  y */\n",
    );
    check("train t {// c\nspeed 1;\n// last\n}", "train t { // c\n    speed 1;\n    // last\n}\n");
    check(
        "node a,// first\n// own line\nb/* in */,c;",
        "node a, // first\n    // own line\n    b /* in */, c;\n",
    );
}

#[test]
fn long_statements_wrap() {
    let stops = |count| " -> Hauptbahnhof".repeat(count);
    let expected = format!("train t {{\n    connection A{}\n       {};\n}}\n", stops(5), stops(3));
    check(&format!("train t {{ connection A{}; }}", stops(8)), &expected);
}

#[test]
fn platforms_stock_and_objectives() {
    check(
        "platform\"Gleis  1\"[k]:a->b buffer 1min 30s;",
        "platform \"Gleis  1\"[k]: a -> b buffer 1 min 30 s;\n",
    );
    check("stock e{supplement 5%;}train b=a+-1;", "stock e { supplement 5 %; }\ntrain b = a + -1;\n");
    check("train t:e{connection A->reverse (P);}", "train t: e { connection A -> reverse(P); }\n");
    check("minimize-delay (arrival(t,B,2),3);", "minimize -delay(arrival(t, B, 2), 3);\n");
    check("closed from from-1 to(to);const g=[1,-2];", "closed from from -1 to (to);\nconst g = [1, -2];\n");
}

#[test]
fn long_conditions_break_between_their_clauses() {
    let after =
        |one, other| format!("departure({one}, Hauptbahnhof) >= departure({other}, Hauptbahnhof) + 3 min");
    let (first, second) = (after("a", "b"), after("b", "a"));
    check(&format!("constraint {first} or {second};"), &format!("constraint {first}\n    or {second};\n"));
}

#[test]
fn long_lists_of_constants_wrap() {
    let values = |count| ["1000 km"].repeat(count).join(", ");
    check(
        &format!("const gap = [{}];", values(12)),
        &format!("const gap = [{},\n    {}];\n", values(9), values(3)),
    );
}

#[test]
fn broken_text_is_refused() {
    assert_eq!(format("param p\nparam q;").unwrap_err()[0].code, "missing-semicolon");
}
