//! Dates and times in the formats of ISO 8601, such as `YYYY-MM-DDThh:mm:ss.ss+hh:mm`.
//!
//! A bad format or value gives spaces, or zero.

use jiff::civil::{Date, ISOWeekDate, Time, Weekday};

use super::date::{DAY, date_of, days_of, new_year};
use super::whole;
use crate::Host;
use crate::cobol::gnucobol;
use crate::cobol::number::radix;
use crate::cobol::{Buffer, Chars, Field, Numeric, Source, Unsigned, Value, Wide};

const SECOND: i64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Year,
    Month,
    DayOfMonth,
    DayOfYear,
    Week,
    DayOfWeek,
    Hour,
    Minute,
    Second,
    Fraction,
    OffsetSign,
    OffsetHour,
    OffsetMinute,
    Mark(u8),
    Unknown,
}

/// Each part of `format` and its width.
fn parts(format: &[u8]) -> impl Iterator<Item = (Part, usize)> {
    let (mut in_fraction, mut in_offset) = (false, false);
    format.trim_ascii_end().chunk_by(u8::eq).map(move |run| {
        in_fraction |= matches!(run, b"." | b",");
        in_offset |= run == b"+";
        let part = match run {
            b"YYYY" => Part::Year,
            b"MM" => Part::Month,
            b"DDD" => Part::DayOfYear,
            b"DD" => Part::DayOfMonth,
            b"ww" => Part::Week,
            b"D" => Part::DayOfWeek,
            b"hh" if in_offset => Part::OffsetHour,
            b"mm" if in_offset => Part::OffsetMinute,
            b"hh" => Part::Hour,
            b"mm" => Part::Minute,
            [b's', ..] if in_fraction && run.len() <= 9 => Part::Fraction,
            b"ss" => Part::Second,
            b"+" => Part::OffsetSign,
            [mark @ (b'-' | b':' | b'.' | b',' | b'W' | b'T' | b'Z')] => Part::Mark(*mark),
            _ => Part::Unknown,
        };
        (part, run.len())
    })
}

/// FORMATTED-DATE, of an integer date.
pub fn formatted_date(format: impl Source, days: impl Numeric) -> Buffer {
    formatted_datetime(format, days, 0, 0)
}

/// FORMATTED-TIME, of local `seconds` past midnight, which are `offset` minutes ahead of UTC.
pub fn formatted_time(format: impl Source, seconds: impl Numeric, offset: impl Numeric) -> Buffer {
    // Any day will do that has one before it.
    formatted_datetime(format, 2, seconds, offset)
}

/// FORMATTED-DATETIME.
pub fn formatted_datetime(
    format: impl Source,
    days: impl Numeric,
    seconds: impl Numeric,
    offset: impl Numeric,
) -> Buffer {
    let format = format.source_bytes();
    write(format, days.to_i64(), &seconds.wide(), offset.to_i64())
        .unwrap_or_else(|| Buffer::new(&b" ".repeat(format.len())))
}

/// FORMATTED-CURRENT-DATE.
#[track_caller]
pub fn formatted_current_date(host: &Host, format: impl Source) -> Buffer {
    let now = gnucobol::now(host);
    let seconds = Value::new(now.time().duration_since(Time::MIN).as_nanos(), 9);
    formatted_datetime(format, days_of(now.date()), seconds, i64::from(now.offset().seconds()) / 60)
}

fn write(format: &[u8], mut days: i64, seconds: &Wide, offset: i64) -> Option<Buffer> {
    if *seconds < 0 || *seconds > DAY || !(-1439..=1439).contains(&offset) {
        return None;
    }
    let nanoseconds = Unsigned::<14, 9>::new(*seconds).units();
    let mut seconds = nanoseconds / SECOND;
    if format.contains(&b'Z') {
        seconds -= offset * 60;
        (days, seconds) = (days.checked_add(seconds.div_euclid(DAY))?, seconds.rem_euclid(DAY));
    }
    let (date, mut text) = (date_of(days)?, Buffer::default());
    let week = date.iso_week_date();
    for (part, width) in parts(format) {
        let number = match part {
            Part::Year if format.contains(&b'W') => week.year().into(),
            Part::Year => date.year().into(),
            Part::Month => date.month().into(),
            Part::DayOfMonth => date.day().into(),
            Part::DayOfYear => date.day_of_year().into(),
            Part::Week => week.week().into(),
            Part::DayOfWeek => date.weekday().to_monday_one_offset().into(),
            Part::Hour => seconds / 3600,
            Part::Minute => seconds / 60 % 60,
            Part::Second => seconds % 60,
            Part::Fraction => nanoseconds % SECOND / radix::small_power(9 - width as i32),
            Part::OffsetHour => offset.abs() / 60,
            Part::OffsetMinute => offset.abs() % 60,
            Part::OffsetSign => {
                text.push(if offset < 0 { b"-" } else { b"+" });
                continue;
            }
            Part::Mark(mark) => {
                text.push(&[mark]);
                continue;
            }
            Part::Unknown => return None,
        };
        let digits = &mut [0; 9][..width];
        radix::write_many(digits, number as u128);
        text.push(digits);
    }
    Some(text)
}

/// INTEGER-OF-FORMATTED-DATE. A time after the date is not read.
pub fn integer_of_formatted_date(format: impl Source, text: impl Source) -> Value {
    let date_format = Chars::new(format.source_bytes()).before("T").as_bytes();
    whole(read(date_format, text.source_bytes()).map_or(0, |moment| moment.days))
}

/// SECONDS-FROM-FORMATTED-TIME.
pub fn seconds_from_formatted_time(format: impl Source, text: impl Source) -> Value {
    let moment = read(format.source_bytes(), text.source_bytes());
    Value::new(moment.map_or(0, |moment| moment.nanoseconds).into(), 9)
}

/// TEST-FORMATTED-DATETIME: zero, or the place of the first character that cannot be right.
pub fn test_formatted_datetime(format: impl Source, text: impl Source) -> Value {
    let (format, text) = (format.source_bytes().trim_ascii_end(), text.source_bytes());
    let surplus = || (format.len()..text.len()).find(|&at| text[at] != b' ').map(|at| at + 1);
    whole(read(format, text).err().or_else(surplus).unwrap_or(0) as i64)
}

#[derive(Default)]
struct Moment {
    days: i64,
    nanoseconds: i64,
}

fn read(format: &[u8], text: &[u8]) -> Result<Moment, usize> {
    let (mut moment, mut at) = (Moment::default(), 0);
    // The first day of what has been read so far: a year, a month or a week.
    let (mut start, mut offset_is_unknown) = (Date::default(), false);
    for (part, width) in parts(format) {
        let (least, most) = match (part, text.get(at)) {
            (Part::Mark(mark), Some(byte)) if mark == *byte => (0, 0),
            (Part::OffsetSign, Some(sign @ (b'+' | b'-' | b'0'))) => {
                offset_is_unknown = *sign == b'0';
                (0, 0)
            }
            (Part::Mark(_) | Part::OffsetSign | Part::Unknown, _) => return Err(at + 1),
            (Part::OffsetHour | Part::OffsetMinute, _) if offset_is_unknown => (0, 0),
            (Part::Year, _) => (1601, 9999),
            (Part::Month, _) => (1, 12),
            (Part::DayOfMonth, _) => (1, start.days_in_month().into()),
            (Part::DayOfYear, _) => (1, start.days_in_year().into()),
            (Part::Week, _) => (1, monday(start, 1).map_or(52, ISOWeekDate::weeks_in_year).into()),
            (Part::DayOfWeek, _) => (1, 7),
            (Part::Hour | Part::OffsetHour, _) => (0, 23),
            (Part::Minute | Part::Second | Part::OffsetMinute, _) => (0, 59),
            (Part::Fraction, _) => (0, SECOND),
        };
        if !matches!(part, Part::Mark(_) | Part::OffsetSign) {
            let number = read_number(text, at, width, least, most)?;
            moment.take(part, width, number, &mut start).ok_or(at + 1)?;
        }
        at += width;
    }
    Ok(moment)
}

impl Moment {
    fn take(&mut self, part: Part, width: usize, number: i64, start: &mut Date) -> Option<()> {
        match part {
            Part::Year => *start = new_year(number)?,
            Part::Month => *start = Date::new(start.year(), number as i8, 1).ok()?,
            Part::Week => *start = monday(*start, number as i8)?.date(),
            Part::DayOfMonth | Part::DayOfYear | Part::DayOfWeek => {
                self.days = days_of(*start) + number - 1;
            }
            Part::Hour => self.nanoseconds += number * 3600 * SECOND,
            Part::Minute => self.nanoseconds += number * 60 * SECOND,
            Part::Second => self.nanoseconds += number * SECOND,
            Part::Fraction => self.nanoseconds += number * radix::small_power(9 - width as i32),
            _ => {}
        }
        Some(())
    }
}

fn monday(year: Date, week: i8) -> Option<ISOWeekDate> {
    ISOWeekDate::new(year.year(), week, Weekday::Monday).ok()
}

/// Reads digits, failing at the first after which the number cannot be in range.
fn read_number(text: &[u8], at: usize, width: usize, least: i64, most: i64) -> Result<i64, usize> {
    (at..at + width).try_fold(0, |number, place| {
        let digit = text.get(place).filter(|byte| byte.is_ascii_digit()).ok_or(place + 1)?;
        let number = number * 10 + i64::from(digit - b'0');
        let unit = radix::small_power((at + width - place - 1) as i32);
        (least / unit..=most / unit).contains(&number).then_some(number).ok_or(place + 1)
    })
}
