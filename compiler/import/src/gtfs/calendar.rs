//! The days on which each service runs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use chrono::{Datelike, NaiveDate};
use rustc_hash::FxHashMap;

use super::feed::{Feed, Record};
use crate::outcome::{ImportError, Result};
use crate::words;

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// How many dates are offered on each side of one without trains.
const OFFERED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(NaiveDate);

impl std::str::FromStr for Date {
    type Err = ImportError;

    /// `2023-05-17` or `20230517`.
    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let parts: Vec<&str> = match text.len() {
                8 if !text.contains('-') => vec![text.get(..4)?, text.get(4..6)?, text.get(6..)?],
                _ => text.split('-').collect(),
            };
            let [year, month, day] = parts[..] else { return None };
            let is_digits = year.len() == 4 && parts.concat().bytes().all(|byte| byte.is_ascii_digit());
            NaiveDate::from_ymd_opt(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
                .filter(|_| is_digits)
        };
        parse()
            .map(Self)
            .ok_or_else(|| ImportError::new(format!("{} is not a date like 2023-05-17", words::quote(text))))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[derive(Default)]
struct Days {
    /// The rows of `calendar.txt`, of which there should be one at most.
    weeks: Vec<Weeks>,
    /// Whether the service runs on a date, whatever its weeks say.
    exceptions: BTreeMap<NaiveDate, bool>,
}

struct Weeks {
    first: NaiveDate,
    last: NaiveDate,
    weekdays: [bool; 7],
}

pub struct Calendar(FxHashMap<String, Days>);

impl Calendar {
    pub fn read(feed: &mut Feed) -> Result<Self> {
        let mut services: FxHashMap<String, Days> = FxHashMap::default();
        let date = |record: &Record, column: &str| {
            record.required(column, "a date like 20230517", |text| Some(text.parse::<Date>().ok()?.0))
        };
        let flag = |record: &Record, column: &str, yes: &str, no: &str| {
            record.required(column, &format!("{yes} or {no}"), |text| {
                (text == yes || text == no).then_some(text == yes)
            })
        };
        let columns = [&["service_id", "start_date", "end_date"], &WEEKDAYS[..]].concat();
        let has_weeks = feed.read("calendar.txt", &columns, |record| {
            let mut weeks = Weeks {
                first: date(record, "start_date")?,
                last: date(record, "end_date")?,
                weekdays: [false; 7],
            };
            for (runs, weekday) in weeks.weekdays.iter_mut().zip(WEEKDAYS) {
                *runs = flag(record, weekday, "1", "0")?;
            }
            services.entry(record.text("service_id").into_owned()).or_default().weeks.push(weeks);
            Ok(())
        })?;
        let has_dates =
            feed.read("calendar_dates.txt", &["service_id", "date", "exception_type"], |record| {
                let days = services.entry(record.text("service_id").into_owned()).or_default();
                days.exceptions.insert(date(record, "date")?, flag(record, "exception_type", "1", "2")?);
                Ok(())
            })?;
        if !has_weeks && !has_dates {
            return Err(ImportError::at(feed.name, "it has neither calendar.txt nor calendar_dates.txt"));
        }
        Ok(Self(services))
    }

    pub fn runs(&self, service: &str, date: Date) -> bool {
        self.0.get(service).is_some_and(|days| days.runs(date.0))
    }

    /// Says when these services do run, for someone who asked for a date on which none does.
    pub fn offer(&self, services: &BTreeSet<String>, date: Date) -> String {
        let near = |from: NaiveDate, is_forwards: bool| -> BTreeSet<NaiveDate> {
            let days = services.iter().filter_map(|service| self.0.get(service));
            days.flat_map(|days| days.nearest(from, is_forwards)).collect()
        };
        let (Some(first), Some(last)) =
            (near(NaiveDate::MIN, true).pop_first(), near(NaiveDate::MAX, false).pop_last())
        else {
            return "its calendar gives them no date at all".to_owned();
        };
        let before = near(date.0, false).into_iter().rev().take(OFFERED);
        let nearest: BTreeSet<NaiveDate> =
            before.chain(near(date.0, true).into_iter().take(OFFERED)).collect();
        let nearest = words::list(nearest.iter().map(NaiveDate::to_string), 2 * OFFERED);
        format!("trains run between {first} and {last}; the nearest dates with some are {nearest}")
    }
}

impl Days {
    fn runs(&self, date: NaiveDate) -> bool {
        let covers = |weeks: &Weeks| {
            (weeks.first..=weeks.last).contains(&date)
                && weeks.weekdays[date.weekday().num_days_from_monday() as usize]
        };
        self.exceptions.get(&date).copied().unwrap_or_else(|| self.weeks.iter().any(covers))
    }

    /// Some dates with service, among them the few that are nearest to `from` in this direction.
    fn nearest(&self, from: NaiveDate, is_forwards: bool) -> Vec<NaiveDate> {
        let runs = |date: &NaiveDate| self.runs(*date);
        let mut dates: Vec<NaiveDate> = match is_forwards {
            true => self.exceptions.range(from..).map(|(date, _)| *date).filter(runs).take(OFFERED).collect(),
            false => self
                .exceptions
                .range(..=from)
                .rev()
                .map(|(date, _)| *date)
                .filter(runs)
                .take(OFFERED)
                .collect(),
        };
        for weeks in self.weeks.iter().filter(|weeks| weeks.weekdays.contains(&true)) {
            let start = if is_forwards { from.max(weeks.first) } else { from.min(weeks.last) };
            let walk = std::iter::successors(Some(start), |date| {
                if is_forwards { date.succ_opt() } else { date.pred_opt() }
            });
            dates.extend(
                walk.take_while(|date| (weeks.first..=weeks.last).contains(date)).filter(runs).take(OFFERED),
            );
        }
        dates
    }
}
