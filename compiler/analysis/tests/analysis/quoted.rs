//! Quoted names, lists of constants, and loops over names.

use rail_analysis::check_source_with;

use crate::*;

fn parameters(source: &str, settings: &[&str]) -> Vec<String> {
    let checked = check_source_with(source, settings).unwrap();
    let system = checked.system().unwrap_or_else(|| panic!("{}", rendered(&checked)));
    system.parameters.iter().map(|parameter| parameter.name.clone()).collect()
}

#[test]
fn a_name_is_bare_in_the_system_and_the_same_with_or_without_quotes() {
    let source = r#"param "Aston", "IC 512"[2], "train", "a [b]"; constraint Aston <= "IC 512"[1 + 1];"#;
    assert_eq!(parameters(source, &[]), ["Aston", "IC 512[2]", "train", "a [b]"]);
}

#[test]
fn names_that_look_alike_in_a_table_or_in_json_are_duplicates() {
    let pieces = [
        r#"node a, "a";"#,
        r#"node a[1, 2], "a[1,2]";"#,
        r#"param v: speed; param "1/v";"#,
        r#"const g = [1]; node "g[1]";"#,
    ];
    each_fails("", "duplicate-name", &pieces);
    each_is_valid("", &[r#"node a[1], "a[1]"[1], "a[01]"; param v; param "1/v";"#]);
}

#[test]
fn a_setting_takes_a_name_in_either_form() {
    let source = r#"param "IC 512"[1..2, 1], "Baden-Baden", "a=b", "train", "a [b]", "1A23", dwell;"#;
    for (name, settings) in [
        ("IC 512[2,1]", [r#""IC 512"[2, 1]=1"#, "IC 512[2, 1] = 1"]),
        ("Baden-Baden", [r#""Baden-Baden"=1"#, r#"Baden-Baden="1A23""#]),
        ("a=b", [r#""a=b"=1"#, "a=b=1"]),
        ("train", [r#""train"=1"#, "train=1"]),
        ("a [b]", [r#""a [b]"=1"#, "a [b]=1"]),
        ("dwell", [r#""dwell"=1"#, "dwell=1"]),
    ] {
        for setting in settings {
            let mut expected = parameters(source, &[]);
            expected.retain(|own| own != name && own != "1A23");
            assert_eq!(parameters(source, &[setting, "1A23=2"]), expected, "{setting}");
        }
    }
}

#[test]
fn a_suggestion_is_quoted_where_it_must_be() {
    let source = r#"node "St. Anna"; place p = "St Anna";"#;
    assert_eq!(fixed(source, "unknown-name"), r#"node "St. Anna"; place p = "St. Anna";"#);
}

#[test]
fn a_constant_is_not_offered_in_its_own_definition() {
    for source in ["const run = base + 1;", "const run = rum + 1;", "const rut = run; const run = rum;"] {
        let help = gives(source, &["unknown-name"]).diagnostics()[0].help.clone().unwrap();
        assert!(help.starts_with("declare it with `const "), "{help}");
    }
}

#[test]
fn a_list_declares_its_members_from_one() {
    assert_eq!(takes("const gap = [2, gap[n] + gap[1], 7]; const n = 3;", "gap[2]"), "9");
    let source =
        "const gap = [1 s, 2 s]; boundary A, B; segment s: A -- B takes gap[2]; train t { connection A; }";
    gives(source, &[]);
    assert_eq!(first_step(check_source_with(source, &["gap[2]=1 min"]).unwrap().system().unwrap()), "60");
    assert!(check_source_with(source, &["gap[2]=1 m"]).is_err());
    each_fails("const gap = [1, 2];", "index-out-of-range", &["const c = gap[0];", "const c = gap[3];"]);
    gives("const gap = [gap[2], gap[1]];", &["cyclic-constant"]);
    gives("const gap = [1, 2];", &["unused-constant"]);
}

#[test]
fn a_loop_over_names_runs_once_for_each() {
    let system = valid(&format!(
        "{LINE} param p[1..2]; for s in halt, B {{ for q in p[2 downto 1] {{ for u in t {{ constraint arrival(u, s) >= q; }} }} }}"
    ));
    let text = |constraint: &rail_model::Constraint| {
        let comparison = constraint.comparisons().next().unwrap();
        format!(
            "{} {}",
            comparison.later.as_ref().unwrap().place.name,
            linear_text(&system, &comparison.least)
        )
    };
    assert_eq!(
        system.constraints.iter().map(text).collect::<Vec<_>>(),
        ["halt p[2]", "halt p[1]", "B p[2]", "B p[1]"]
    );
    assert_eq!(system.constraints[0].indices[1], ("q".to_owned(), "p[2]".to_owned()));
}

#[test]
fn its_variable_hides_a_name_and_may_declare_one() {
    assert_eq!(parameters("for p in a, b[1..2] { param p; }", &[]), ["a", "b[1]", "b[2]"]);
    let system = valid(&format!("{LINE} train u {{ connection A; for a in b {{ segment a takes 9; }} }}"));
    assert_eq!(system.segments[system.trains[1].definition.segment_times[0].0].name, "b");
}

#[test]
fn its_list_holds_declared_names_but_no_constants_and_it_takes_no_indices() {
    each_fails(
        LINE,
        "wrong-kind",
        &["const N = 3; for i in N { }", "for s in halt { train u[s] { connection A; } }"],
    );
    each_fails(LINE, "unknown-name", &["for s in halt, hatl { constraint arrival(t, s) >= wait(t, s); }"]);
    each_fails(LINE, "invalid-index", &["for s in halt { constraint arrival(t, s[1]) >= 0; }"]);
}
