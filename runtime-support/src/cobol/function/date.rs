//! Dates and the clock. An integer date counts days from 1 on 1 January 1601.

use jiff::SignedDuration;
use jiff::civil::Date;

use super::{formatted_current_date, whole};
use crate::Host;
use crate::cobol::gnucobol;
use crate::cobol::{Alphanumeric, Buffer, Exact, Field, Numeric, Text, Unsigned, Value};

pub(super) const DAY: i64 = 86_400;
const DAY_ZERO: Date = Date::constant(1600, 12, 31);
const LAST_DAY: i64 = 3_067_671;

pub(super) fn date_of(days: i64) -> Option<Date> {
    let days = (1..=LAST_DAY).contains(&days).then_some(days)?;
    DAY_ZERO.checked_add(SignedDuration::from_secs(days * DAY)).ok()
}

pub(super) fn days_of(date: Date) -> i64 {
    date.duration_since(DAY_ZERO).as_secs() / DAY
}

/// The first day of a year that COBOL knows.
pub(super) fn new_year(year: i64) -> Option<Date> {
    Date::new((1601..=9999).contains(&year).then_some(year as i16)?, 1, 1).ok()
}

/// The integer date of YYYYMMDD, or which of its three parts is wrong.
fn from_calendar(number: i64) -> Result<i64, i64> {
    let year = new_year(number / 10_000).ok_or(1)?.year();
    let month = Date::new(year, (number / 100 % 100) as i8, 1).map_err(|_| 2)?.month();
    Date::new(year, month, (number % 100) as i8).map(days_of).map_err(|_| 3)
}

/// The integer date of YYYYDDD, or which of its two parts is wrong.
fn from_ordinal(number: i64) -> Result<i64, i64> {
    let (start, day) = (new_year(number / 1000).ok_or(1)?, number % 1000);
    (1..=start.days_in_year().into()).contains(&day).then(|| days_of(start) + day - 1).ok_or(2)
}

/// INTEGER-OF-DATE, of YYYYMMDD.
pub fn integer_of_date(date: impl Numeric) -> Value {
    whole(from_calendar(date.to_i64()).unwrap_or(0))
}

/// INTEGER-OF-DAY, of YYYYDDD.
pub fn integer_of_day(date: impl Numeric) -> Value {
    whole(from_ordinal(date.to_i64()).unwrap_or(0))
}

/// TEST-DATE-YYYYMMDD: 0, or 1, 2 or 3 for a bad year, month or day.
pub fn test_date_yyyymmdd(date: impl Numeric) -> Value {
    whole(from_calendar(date.to_i64()).err().unwrap_or(0))
}

/// TEST-DAY-YYYYDDD: 0, or 1 or 2 for a bad year or day.
pub fn test_day_yyyyddd(date: impl Numeric) -> Value {
    whole(from_ordinal(date.to_i64()).err().unwrap_or(0))
}

/// DATE-OF-INTEGER: YYYYMMDD.
pub fn date_of_integer(days: impl Numeric) -> Unsigned<8> {
    Unsigned::new(date_of(days.to_i64()).map_or(0, |date| {
        i64::from(date.year()) * 10_000 + i64::from(date.month()) * 100 + i64::from(date.day())
    }))
}

/// DAY-OF-INTEGER: YYYYDDD.
pub fn day_of_integer(days: impl Numeric) -> Unsigned<7> {
    let number = |date: Date| i64::from(date.year()) * 1000 + i64::from(date.day_of_year());
    Unsigned::new(date_of(days.to_i64()).map_or(0, number))
}

/// Gives a century to the two-digit year that is `number / unit`.
fn windowed(number: i64, unit: i64, window: i64, now: i64) -> Value {
    let last = now.saturating_add(window);
    if !(0..100 * unit).contains(&number)
        || new_year(now).is_none()
        || !(1700..=9999).contains(&last)
    {
        return whole(0);
    }
    whole((last - (last - number / unit).rem_euclid(100)) * unit + number % unit)
}

/// YEAR-TO-YYYY: the last year that ends in `year` and is at most `window` years after `now`.
pub fn year_to_yyyy(year: impl Numeric, window: impl Numeric, now: impl Numeric) -> Value {
    windowed(year.to_i64(), 1, window.to_i64(), now.to_i64())
}

/// DATE-TO-YYYYMMDD: [`year_to_yyyy`] for YYMMDD.
pub fn date_to_yyyymmdd(date: impl Numeric, window: impl Numeric, now: impl Numeric) -> Value {
    windowed(date.to_i64(), 10_000, window.to_i64(), now.to_i64())
}

/// DAY-TO-YYYYDDD: [`year_to_yyyy`] for YYDDD.
pub fn day_to_yyyyddd(date: impl Numeric, window: impl Numeric, now: impl Numeric) -> Value {
    windowed(date.to_i64(), 1000, window.to_i64(), now.to_i64())
}

/// COMBINED-DATETIME: the integer date, with the seconds in the five places after the point.
pub fn combined_datetime(days: impl Numeric, seconds: impl Numeric) -> Value {
    let (days, seconds) = (days.to_i64(), seconds.wide());
    if date_of(days).is_none() || !(0..=DAY).contains(&seconds) {
        return whole(0);
    }
    Unsigned::<14, 9>::new(seconds).value() * Value::new(1, 5) + days
}

/// CURRENT-DATE: `YYYYMMDDhhmmsscc+hhmm`.
#[must_use]
#[track_caller]
pub fn current_date(host: &Host) -> Text<21> {
    let text = formatted_current_date(host, "YYYYMMDDThhmmss.ss+hhmm");
    let text = text.as_bytes();
    Text::new([&text[..8], &text[9..15], &text[16..]].concat())
}

/// The year that the windowing functions count from when they are given none.
#[must_use]
#[track_caller]
pub fn current_year(host: &Host) -> i64 {
    gnucobol::now(host).year().into()
}

/// SYSTEM-OFFSET: the minutes by which local time is ahead of UTC.
#[must_use]
#[track_caller]
pub fn utc_offset(host: &Host) -> i64 {
    i64::from(gnucobol::now(host).offset().seconds()) / 60
}

/// SECONDS-PAST-MIDNIGHT.
#[must_use]
#[track_caller]
pub fn seconds_past_midnight(host: &Host) -> Value {
    whole(gnucobol::now(host).time().duration_since(jiff::civil::Time::MIN).as_secs())
}

fn three_pairs(pairs: Option<[i64; 3]>, mark: &str) -> Buffer {
    let text = pairs.map(|[a, b, c]| format!("{a:02}{mark}{b:02}{mark}{c:02}"));
    Buffer::new(text.as_ref().map_or(&[b' '; 10], String::as_bytes))
}

/// LOCALE-DATE of YYYYMMDD, in the C locale: `MM/DD/YY`.
pub fn locale_date(date: impl Numeric) -> Buffer {
    let date = date.to_i64();
    let pairs = [date / 100 % 100, date % 100, date / 10_000 % 100];
    three_pairs(from_calendar(date).is_ok().then_some(pairs), "/")
}

/// LOCALE-TIME of hhmmss, in the C locale: `hh:mm:ss`.
pub fn locale_time(time: impl Numeric) -> Buffer {
    let time = time.to_i64();
    let pairs = [time / 10_000, time / 100 % 100, time % 100];
    three_pairs(
        (time >= 0 && pairs[0] <= 24 && pairs[1] < 60 && pairs[2] < 60).then_some(pairs),
        ":",
    )
}

/// LOCALE-TIME-FROM-SECONDS, in the C locale: `hh:mm:ss`.
pub fn locale_time_from_seconds(seconds: impl Numeric) -> Buffer {
    let seconds = seconds.to_i64();
    let pairs = [seconds / 3600, seconds / 60 % 60, seconds % 60];
    three_pairs((0..=DAY).contains(&seconds).then_some(pairs), ":")
}
