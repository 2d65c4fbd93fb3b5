//! Regions, rows and intervals, written as a person would: `pR >= p2 + 28`, `63 <= J < 80`,
//! `v >= 72 km/h`. A long fraction is rounded towards the feasible side, and marked.

use rail_model::{
    Interval, Linear, Number, ParameterId, ParameterKind, Region, Row, Status, Synthesis, domain_of,
};

use crate::condition::{self, Condition, Style};
pub use crate::overview::RangeOf;
use crate::overview::overview;
use crate::quantity::Notation;
use crate::words::{counted, list};

/// Pieces stay on one line each while all of them fit in this many characters.
const LINE: usize = 72;
/// A region with more conditions than this opens with an overview.
const FEW_CONDITIONS: usize = 8;
/// With more than this, they are given only on request.
const MANY_CONDITIONS: usize = 24;

/// How much is said about a region.
#[derive(Clone, Copy, Debug)]
pub struct Detail<'a> {
    pub range_of: RangeOf,
    /// The parameters that remain, when the others have been projected away.
    pub only: Option<&'a [ParameterId]>,
    /// Even many inequalities are listed.
    pub has_inequalities: bool,
    /// The reader is at a command line, and is told how to get more.
    pub names_flags: bool,
}

impl Detail<'_> {
    /// All parameters, and the inequalities if they are few.
    pub fn usual(range_of: RangeOf) -> Self {
        Self { range_of, only: None, has_inequalities: false, names_flags: true }
    }

    pub(crate) fn shown(&self, notation: &Notation) -> Vec<ParameterId> {
        let all = || (0..notation.system.parameters.len()).map(ParameterId::new).collect();
        self.only.map_or_else(all, <[_]>::to_vec)
    }
}

/// The whole answer in sentences, as `railc synth` prints it. It ends with a line break.
pub fn answer(notation: &Notation, synthesis: &Synthesis, detail: &Detail) -> String {
    let Synthesis { status, region, .. } = synthesis;
    if region.is_empty() {
        return verdict(notation, *status);
    }
    let shown = detail.shown(notation);
    let (bound, free): (Vec<_>, Vec<_>) = shown.iter().partition(|&&id| is_named(region, id));
    let mut notes = Vec::new();
    let mut text = if shown.is_empty() {
        "A timetable exists.\n".to_owned()
    } else if region.is_whole_domain() {
        format!("A timetable exists for every value of {}.\n", names(notation, &shown, "the parameters"))
    } else {
        if *status == Status::Feasible && !free.is_empty() {
            let free: Vec<String> = free.iter().map(|&id| notation.name(id)).collect();
            notes.push(format!("This holds for every value of {}.\n", list(&free)));
        }
        conditions(notation, synthesis, &bound, detail)
    };
    let all = (0..notation.system.parameters.len()).map(ParameterId::new);
    let hidden: Vec<ParameterId> = all.filter(|id| !shown.contains(id)).collect();
    if !hidden.is_empty() {
        notes.push(format!(
            "This leaves {} to be chosen to suit.\n",
            names(notation, &hidden, "the other parameters")
        ));
    }
    if *status == Status::Feasible && !synthesis.is_shortest {
        notes.push(
            "The region is complete, but not in its shortest form: the search was stopped.\n".to_owned(),
        );
    }
    notes.extend(declared_ranges(notation, &shown));
    if !notes.is_empty() && text.lines().count() > 1 {
        text.push('\n');
    }
    text + &notes.concat()
}

/// What there is to say when no timetable has been found, in one line.
pub fn verdict(notation: &Notation, status: Status) -> String {
    let all: Vec<ParameterId> = (0..notation.system.parameters.len()).map(ParameterId::new).collect();
    match status {
        Status::Incomplete => {
            "Incomplete: the search stopped before it found a timetable. There may still be one.\n".to_owned()
        }
        _ if all.is_empty() => "No timetable exists.\n".to_owned(),
        _ => format!("No timetable exists for any value of {}.\n", names(notation, &all, "the parameters")),
    }
}

/// The exact region as one `constraint` statement, under a comment that says what it is.
pub fn source(notation: &Notation, synthesis: &Synthesis) -> String {
    let Synthesis { status, region, .. } = synthesis;
    if region.is_whole_domain() {
        return "// A timetable exists for all values in the declared ranges, so nothing is ruled out.\n"
            .to_owned();
    }
    let comment = match status {
        Status::Feasible => {
            "// Within the declared ranges, a timetable exists exactly when this holds.\n".to_owned()
        }
        Status::Incomplete if !region.is_empty() => {
            "// Incomplete: a timetable exists when this holds, and perhaps for other values too.\n"
                .to_owned()
        }
        _ => format!("// {}", verdict(notation, *status)),
    };
    let mut pieces: Vec<Vec<Condition>> = region.pieces.iter().map(Condition::group).collect();
    sort_pieces(notation, &mut pieces);
    let texts =
        |piece: &Vec<Condition>| piece.iter().map(|each| each.text(notation, Style::Source)).collect();
    let pieces: Vec<Vec<String>> = pieces.iter().map(texts).collect();
    let and = if fit_on_lines(&pieces) { " and " } else { "\n        and " };
    let pieces: Vec<String> = pieces.iter().map(|piece| piece.join(and)).collect();
    let condition = if pieces.is_empty() { "0 >= 1".to_owned() } else { pieces.join("\n    or ") };
    format!("{comment}constraint {condition};\n")
}

/// A region that is neither empty nor the whole domain: its overview, its inequalities, or both.
fn conditions(notation: &Notation, synthesis: &Synthesis, bound: &[ParameterId], detail: &Detail) -> String {
    let outline = Outline::new(notation, &synthesis.region);
    let count = outline.conditions().count();
    let is_complete = synthesis.status != Status::Incomplete;
    let opening = if is_complete { "" } else { "Incomplete: the search stopped early.\n" };
    let inequalities = || {
        let block = outline.block(notation);
        let exactly = if block.contains(" (rounded") { "" } else { " exactly" };
        match is_complete {
            true => format!("A timetable exists{exactly} when\n\n{block}"),
            false => format!("A timetable exists when\n\n{block}\nand perhaps for other values too.\n"),
        }
    };
    if count <= FEW_CONDITIONS && !outline.conditions().any(|condition| condition.is_uneven(notation)) {
        return format!("{opening}{}", inequalities());
    }
    let overview = overview(notation, &synthesis.region, bound, is_complete, detail.range_of);
    // For one parameter they would only repeat the overview.
    if detail.has_inequalities || (count <= MANY_CONDITIONS && bound.len() > 1) {
        return format!("{opening}{overview}\n{}", inequalities());
    }
    if !detail.names_flags {
        return format!("{opening}{overview}");
    }
    let fewer = if bound.len() > 2 { ", and `--only` keeps some parameters" } else { "" };
    format!("{opening}{overview}\n`--inequalities` lists all {}{fewer}.\n", counted(count, "condition"))
}

/// A region as conditions: all of `common`, and all of some one of `alternatives`, if there are any.
struct Outline {
    common: Vec<Condition>,
    alternatives: Vec<Vec<Condition>>,
}

impl Outline {
    fn new(notation: &Notation, region: &Region) -> Self {
        let mut pieces: Vec<Vec<Row>> =
            region.pieces.iter().map(|piece| piece.iter().map(normal).collect()).collect();
        let first = pieces.first().into_iter().flatten();
        let shared: Vec<Row> =
            first.filter(|row| pieces.iter().all(|piece| piece.contains(row))).cloned().collect();
        pieces.iter_mut().for_each(|piece| piece.retain(|row| !shared.contains(row)));
        if pieces.iter().any(Vec::is_empty) {
            pieces.clear();
        }
        let mut alternatives: Vec<Vec<Condition>> = pieces.iter().map(Condition::group).collect();
        sort_pieces(notation, &mut alternatives);
        Self { common: Condition::group(&shared), alternatives }
    }

    fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.common.iter().chain(self.alternatives.iter().flatten())
    }

    /// On indented lines.
    fn block(&self, notation: &Notation) -> String {
        let texts = |conditions: &Vec<Condition>| -> Vec<String> {
            conditions.iter().map(|each| each.text(notation, Style::Rounded)).collect()
        };
        let (common, alternatives) =
            (texts(&self.common), self.alternatives.iter().map(texts).collect::<Vec<_>>());
        let lead = |position: usize, word| if position == 0 { "      " } else { word };
        let mut text = String::new();
        for (position, condition) in common.iter().enumerate() {
            text += &format!("{}{condition}\n", lead(position, "  and "));
        }
        if !common.is_empty() && !alternatives.is_empty() {
            text += "\n  and one of these holds:\n\n";
        }
        let (gap, and) = if fit_on_lines(&alternatives) { ("", " and ") } else { ("\n", "\n      and ") };
        for (position, conditions) in alternatives.iter().enumerate() {
            let gap = if position == 0 { "" } else { gap };
            text += &format!("{gap}{}{}\n", lead(position, "  or  "), conditions.join(and));
        }
        text
    }
}

fn fit_on_lines(pieces: &[Vec<String>]) -> bool {
    pieces.iter().all(|all| all.len() == 1 || all.join(" and ").chars().count() <= LINE)
}

/// `pR >= p2 + 28`
pub fn row(notation: &Notation, row: &Row) -> String {
    let text = |condition: Condition| condition.text(notation, Style::Explained);
    Condition::of_row(row).map_or_else(|| row.holds_at(&[]).to_string(), text)
}

/// `63 <= J < 80`, given an interval of the parameter's variable, which for a speed `v` is `1/v`.
pub fn interval(notation: &Notation, parameter: ParameterId, range: &Interval) -> String {
    condition::interval(notation, parameter, range, Style::Rounded)
}

/// `start <= 3 or start >= 17`, given ascending intervals of the parameter's variable.
pub fn intervals(notation: &Notation, parameter: ParameterId, ranges: &[Interval]) -> String {
    let mut texts: Vec<String> = ranges.iter().map(|range| interval(notation, parameter, range)).collect();
    if notation.system.parameters[parameter].kind == ParameterKind::Speed {
        texts.reverse();
    }
    if texts.is_empty() { "no value".to_owned() } else { texts.join(" or ") }
}

/// A span of time such as `5 * dwell + 2.3 km / v - 4 min`.
pub fn linear(notation: &Notation, term: &Linear) -> String {
    condition::sum(notation, term, notation.duration_unit(), Style::Explained)
}

/// A sentence with the ranges that the model narrows with `in [low, high]`, if there are any.
fn declared_ranges(notation: &Notation, shown: &[ParameterId]) -> Option<String> {
    let mut conditions = Condition::group(&domain_of(&notation.system.parameters));
    conditions.retain(|Condition { combination, range }| {
        let says_more = range.high.is_some() || range.low.as_ref().is_some_and(|low| !low.value.is_zero());
        says_more && shown.contains(&combination.terms()[0].0)
    });
    let ranges: Vec<String> = conditions.iter().map(|each| each.text(notation, Style::Explained)).collect();
    let plural = if ranges.len() > 1 { "s" } else { "" };
    (!ranges.is_empty()).then(|| format!("Declared range{plural}: {}.\n", ranges.join(", ")))
}

fn is_named(region: &Region, parameter: ParameterId) -> bool {
    region.pieces.iter().flatten().any(|row| row.expression.terms().iter().any(|(id, _)| *id == parameter))
}

/// `a and b`, or else `many`.
fn names(notation: &Notation, parameters: &[ParameterId], many: &str) -> String {
    let names: Vec<String> = parameters.iter().map(|&id| notation.name(id)).collect();
    if names.len() > 4 { many.to_owned() } else { list(&names) }
}

/// The row scaled so that equal rows compare equal.
fn normal(row: &Row) -> Row {
    let Some((_, first)) = row.expression.terms().first() else { return row.clone() };
    let may_flip = row.relation == rail_model::Relation::Equal;
    let divisor = if *first < Number::ZERO && !may_flip { -first } else { first.clone() };
    Row { expression: &row.expression * &(Number::ONE / divisor), relation: row.relation }
}

/// By their first conditions, so that ranges of one parameter ascend.
fn sort_pieces(notation: &Notation, pieces: &mut [Vec<Condition>]) {
    pieces.sort_by_cached_key(|piece| piece.iter().map(Condition::rank).collect::<Vec<_>>());
    let opens_with_speed = |piece: &Vec<Condition>| {
        let first = piece.first().map(|condition| condition.combination.terms());
        matches!(first, Some([(id, _)]) if notation.system.parameters[*id].kind == ParameterKind::Speed)
    };
    // Their variable is the reciprocal.
    if pieces.iter().all(opens_with_speed) {
        pieces.reverse();
    }
}

#[cfg(test)]
mod tests;
