//! Every timetable obeys the rules of the language, as its JSON shows it. In that of a witness, no event
//! could come sooner.

use std::collections::BTreeMap;

use rail_analysis::check_source;
use rail_model::{Gap, Moment, Number, Plan, Region, Rule, Scheduling, SourceMap, Status, System, Timetable};
use rail_tests::answer::Answer;
use rail_tests::campaign::{self, Tally, Verdict};
use rail_tests::generator::{Model, Models, system_of};
use rail_tests::probes::probes;
use rail_tests::replay::Replay;
use rail_tests::require;
use serde_json::{Value, json};

use crate::solver;

#[test]
fn timetables_are_valid_and_earliest() {
    let tally = campaign::run(Models::Small, 200, check_model);
    tally.assert_saw(&["timetables", "timetables with a margin", "trains held at a signal"]);
}

/// The replay is an oracle only if it notices what is wrong.
#[test]
fn the_replay_rejects_spoilt_timetables() {
    let checked = check_source(
        "buffer 10 s; boundary A, B; signal home; node x;
        segment a: A -- home length 1 km speed 20 m/s; platform p: home -- x length 200 m speed 20 m/s;
        segment b: x -- B length 50 m speed 20 m/s;
        for i in 1..2 { train t[i] { connection A -> p -> B; length 100 m; acceleration 1 m/s²; braking 1 m/s²; } }
        closed a from 0 s to 5 s;
        constraint wait(t[1], p) = 5 min; constraint departure(t[1], A) = 5 s; constraint departure(t[2], A) <= 2 min;",
    );
    let system = system_of(&checked).unwrap();
    let valid = printed(
        &system,
        &checked.source_map(),
        &solver::schedule(&system, None, 1).unwrap().timetable.unwrap(),
    );
    assert_eq!(valid["trains"][1]["visits"][1]["held"], true);
    let fault = |system: &System, json: &Value| Replay::of(system, json).err().unwrap_or_default();
    assert_eq!(fault(&system, &valid), "");
    for (pointer, value, expected) in [
        ("/trains/1/visits/1/held", json!(false), "takes"),
        ("/trains/0/visits/2/held", json!(true), "cannot be held"),
        ("/trains/0/visits/0/departure", json!("5002/1000"), "takes"),
        ("/trains/0/visits/1/segment", json!("b"), "not allowed"),
        ("/trains/0/platforms", json!([]), "leaves out"),
    ] {
        let mut spoilt = valid.clone();
        *spoilt.pointer_mut(pointer).unwrap() = value;
        assert!(fault(&system, &spoilt).contains(expected), "{pointer}: {}", fault(&system, &spoilt));
    }
    type Change = fn(&mut System);
    let stricter: [(Change, &str); 4] = [
        (|system| system.buffer = Number::from(100).into(), "buffer"),
        (|system| system.closures[0].to = Number::from(6).into(), "closed"),
        (|system| system.constraints[1].alternatives[0].comparisons[0].strict = true, "not met"),
        (|system| system.segments[1].length = Some(99.into()), "ends before"),
    ];
    for (change, expected) in stricter {
        let mut changed = System::clone(&system);
        change(&mut changed);
        assert!(fault(&changed, &valid).contains(expected), "{expected}: {}", fault(&changed, &valid));
    }
}

pub fn check_model(model: &Model, tally: &Tally) -> Verdict {
    let checked = model.checked();
    let (system, sources) = (system_of(&checked)?, checked.source_map());
    let synthesis = solver::synthesize(&system, 1)?;
    let scheduling = solver::schedule(&system, None, 1)?;
    require!(
        scheduling.status == synthesis.status,
        "schedule says {:?}, but synth does not",
        scheduling.status
    );
    let mut timetables = Vec::from_iter(scheduling.timetable);
    for witness in synthesis.witnesses.iter().take(8) {
        let piece = Answer::new(&system, Region { pieces: vec![witness.piece.clone()] });
        for point in probes(&piece).into_iter().filter(|point| piece.region.contains(point)).take(12) {
            let timetable = rail_synth::timetable_at(&system, &witness.plan(&system), &point)
                .map_err(|fault| format!("a witness has no timetable at {}: {fault}", piece.show(&point)))?;
            require!(timetable.point == point, "a witness's timetable is for another point");
            is_earliest(&system, &witness.plan(&system), &timetable)?;
            timetables.push(timetable);
        }
    }
    for timetable in &timetables {
        require!(synthesis.region.contains(&timetable.point), "a timetable lies outside the region");
        let json = printed(&system, &sources, timetable);
        let replay = Replay::of(&system, &json).map_err(|fault| format!("{fault}, in {json}"))?;
        system.objective.iter().try_for_each(|cost| replay.cost(cost).map(drop))?;
        tally.count(if timetable.margin.is_some() { "timetables with a margin" } else { "timetables" });
        if json.to_string().contains("\"held\":true") {
            tally.count("trains held at a signal");
        }
    }
    Ok(())
}

/// What `railc schedule --format json` prints for the timetable.
pub fn printed(system: &System, sources: &SourceMap, timetable: &Timetable) -> Value {
    let (optimum, bound, conflicts, statistics) = Default::default();
    let timetable = Some(timetable.clone());
    let scheduling =
        Scheduling { status: Status::Feasible, timetable, optimum, bound, conflicts, statistics };
    rail_report::json::scheduling(system, sources, &scheduling)
}

fn is_earliest(system: &System, plan: &Plan, timetable: &Timetable) -> Verdict {
    let point = &timetable.point;
    let (mut arcs, mut strict_gaps) = (Vec::new(), 0);
    for Gap { earlier, later, rule } in
        plan.gaps(system).ok_or(String::from("a witness has a foreign plan"))?
    {
        let (least, is_exact) = match rule {
            Rule::Start => (Number::ZERO, false),
            Rule::Step(duration) => (duration.at(point), !duration.may_wait),
            Rule::Handover(hold) => {
                (hold.buffers.iter().map(|own| own.at(point)).max().unwrap_or_default(), false)
            }
            Rule::BeforeClosure(_, start) => (-start.at(point), false),
            Rule::AfterClosure(_, end) => (end.at(point), false),
            Rule::Copy(shift) => (shift.at(point), true),
            Rule::Constraint(_, comparison) => {
                strict_gaps += usize::from(comparison.strict);
                (comparison.least.at(point), false)
            }
        };
        arcs.extend(is_exact.then(|| (later, earlier, -&least)));
        arcs.push((earlier, later, least));
    }
    let time = |moment: Option<Moment>| moment.map_or(Number::ZERO, |moment| timetable.time(moment).clone());
    let broken = arcs.iter().find(|(from, to, least)| time(*to) - time(*from) < *least);
    require!(broken.is_none(), "a witness's timetable leaves its plan at {broken:?}");
    let allowance = timetable.margin.clone().unwrap_or_default() * Number::from(strict_gaps);
    for (moment, earliest) in earliest_times(&arcs) {
        require!(
            time(moment) <= &earliest + &allowance,
            "{moment:?} is at {}, not at {earliest}",
            time(moment)
        );
    }
    Ok(())
}

/// Longest paths from time 0, which is the missing moment. The arcs can be met, so no cycle grows.
fn earliest_times(arcs: &[(Option<Moment>, Option<Moment>, Number)]) -> BTreeMap<Option<Moment>, Number> {
    let mut times = BTreeMap::from([(None, Number::ZERO)]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (from, to, least) in arcs {
            let Some(time) = times.get(from).map(|earlier| earlier + least) else { continue };
            if times.get(to).is_none_or(|known| *known < time) {
                times.insert(*to, time);
                has_changed = true;
            }
        }
    }
    times
}
