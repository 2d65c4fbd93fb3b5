//! Seeded random edits of a valid model: what must hold for any text, and after any edit.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};
use rail_analysis::{Host, MemoryLoader};
use rail_grammar::tokenize;

use crate::*;

const MODEL: &str = "const N = 2; const L = 400 m;
param finish in [0, 99 min]; param v: speed in [0, 90 km/h]; param slack[1..N];
boundary A, B; signal west; node east; station stop[1..N]; place town = stop[1..N];
segment entry: A -- west length L speed v; segment exit: east -- B takes 4 s + slack[N];
for i in 1..N {
    segment into[i]: west -- stop[i] takes i * 1 s; segment from[i]: stop[i] -- east takes L / v;
    train t[i] { connection A -> town -> B; length L / 2;
        for k in N downto 1 { segment into[k] takes slack[i]; } }
    constraint wait(t[i], town) >= 2 min;
}
transition west: entry <-> into[1..N] takes 0; transition east: from[1..N] <-> exit;
train back { connection B -> stop[1]; speed v; transition east: exit -> from[1] takes 2 s; }
constraint 08:00:00 <= transfer(departure(t[1], A), arrival(back, A)) <= finish;
const gap = [300 m, 0.5 mi]; param extra: number in [0, 30 %]; buffer 30 s;
boundary City; signal home facing line; node \"buffer stop\"[1..2], points;
segment line: City -- home length gap[2] speed 80 km/h buffer 1 min; segment throat: home -- points length 80 m speed 40 km/h;
for k in 1..2 { platform track[k]: points -- \"buffer stop\"[k] length gap[1] speed 40 km/h; }
transition points: throat <-> track[1..2]; place \"St. Anna\" = track[1..2];
stock emu { length 200 m; acceleration 0.8 m/s²; braking 0.6 m/s²; supplement extra; dwell 3 min 30 s; }
train \"S 1\": emu { connection City -> reverse(\"St. Anna\") -> City; } train later = \"S 1\" + finish;
for p in track[1], throat { closed p from 23:00 to 25:00; }
constraint departure(later, City) >= 23:50 and v >= 40 km/h or wait(later, \"St. Anna\", 1) >= 5 min;
prefer arrival(later, track[2]) >= 0 costs 1 min; minimize 2 * delay(arrival(later, City), 24:30) + finish;
";

/// Replaces a token by another. Most edits keep its kind, so that the text still parses.
fn edited(text: &str, (at, with, style): (Index, Index, u8)) -> String {
    let tokens = tokenize(text);
    let target = at.get(&tokens);
    let alike: Vec<_> = tokens.iter().filter(|token| style < 2 || token.kind == target.kind).collect();
    let replacement = if style == 0 { "" } else { with.get(&alike).span.text(text) };
    format!("{} {replacement} {}", &text[..target.span.start as usize], &text[target.span.end as usize..])
}

#[test]
fn an_edited_model_checks_as_a_fresh_one_does() {
    let config = ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let edits = prop::collection::vec((any::<(Index, Index)>(), 0..12_u8, any::<bool>()), 1..8);
    let outcome = TestRunner::new(config).run(&edits, |edits| {
        let root = Path::new("model.rail");
        let mut host = Host::new(MemoryLoader::new([(root, MODEL)]));
        assert_eq!(rendered(&host.check(root, &[]).unwrap()), "");
        let mut text = MODEL.to_owned();
        for ((at, with), style, starts_over) in edits {
            text = edited(if starts_over { MODEL } else { &text }, (at, with, style));
            host.set_override(root, text.clone());
            assert_like_fresh(&host.check(root, &[]).unwrap(), &text);
        }
        Ok(())
    });
    outcome.unwrap();
}

fn assert_like_fresh(kept: &Checked, text: &str) {
    let fresh = check_source(text);
    assert_eq!(kept.diagnostics(), fresh.diagnostics());
    assert_eq!(kept.system(), fresh.system());
    assert_eq!(kept.source_map(), fresh.source_map());
    assert_eq!(fresh.has_errors(), fresh.diagnostics().iter().any(|diagnostic| diagnostic.is_error()));
    for diagnostic in fresh.diagnostics() {
        let start = diagnostic.primary.location.start();
        assert!(diagnostic.render(false).contains(&format!("model.rail:{}:{}", start.line, start.column)));
        for fix in &diagnostic.fixes {
            assert_ne!(applied(text, fix), text);
        }
    }
}
