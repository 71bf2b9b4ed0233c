//! Dates as day numbers, and as text in a format such as `MM/DD/YY`.

use jiff::SignedDuration;
use jiff::civil::Date;

/// Day 0. The first of January 1900 is day 1.
const ORIGIN: Date = Date::constant(1899, 12, 31);
/// The last year that two digits meant to the original programs.
pub(crate) const LAST_YEAR: i16 = 1999;
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Year,
    ShortYear,
    MonthName,
    Month,
    Day,
    Weekday,
    Literal,
}

/// The parts of a format, each with its spelling there.
fn parts(mut format: &str) -> impl Iterator<Item = (Part, &str)> {
    const WORDS: [(&str, Part); 6] = [
        ("YYYY", Part::Year),
        ("YY", Part::ShortYear),
        ("MMM", Part::MonthName),
        ("MM", Part::Month),
        ("DD", Part::Day),
        ("DOW", Part::Weekday),
    ];
    std::iter::from_fn(move || {
        let literal = (format.chars().next()?.len_utf8(), Part::Literal);
        let starts =
            |word: &str| format.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
        let word = WORDS.iter().find(|(word, _)| starts(word));
        let (length, part) = word.map_or(literal, |(word, part)| (word.len(), *part));
        let spelling;
        (spelling, format) = format.split_at(length);
        Some((part, spelling))
    })
}

pub(crate) fn day_number(date: Date) -> i64 {
    date.duration_since(ORIGIN).as_hours() / 24
}

pub(crate) fn date_of(day_number: i64) -> Option<Date> {
    let seconds = day_number.checked_mul(24 * 60 * 60)?;
    ORIGIN.checked_add(SignedDuration::from_secs(seconds)).ok().filter(|date| date.year() > 0)
}

/// Names take the letter case of their part of the format.
pub(crate) fn write(date: Date, format: &str) -> String {
    let cased = |name: &str, model: &str| match model {
        _ if !model.contains(char::is_lowercase) => name.to_uppercase(),
        _ if !model.contains(char::is_uppercase) => name.to_lowercase(),
        _ => name.to_owned(),
    };
    let weekday = date.weekday().to_sunday_zero_offset() as usize;
    let text = |(part, spelling): (Part, &str)| match part {
        Part::Year => format!("{:04}", date.year()),
        Part::ShortYear => format!("{:02}", date.year() % 100),
        Part::MonthName => cased(MONTHS[date.month() as usize - 1], spelling),
        Part::Month => format!("{:02}", date.month()),
        Part::Day => format!("{:02}", date.day()),
        Part::Weekday => cased(WEEKDAYS[weekday], spelling),
        Part::Literal => spelling.to_owned(),
    };
    parts(format).map(text).collect()
}

/// Any punctuation may part the numbers, and two digits mean a year of the century up to `last_year`.
pub(crate) fn read(text: &str, format: &str, last_year: i16) -> Option<Date> {
    // With no year given, the 29th of February must still be a date.
    let (mut year, mut month, mut day) = (1904, 1, 1);
    let mut rest = text.trim();
    let mut parts = parts(format).peekable();
    while let Some((part, spelling)) = parts.next() {
        if part == Part::Literal {
            rest = rest.strip_prefix(spelling).unwrap_or(rest);
            continue;
        }
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
        let is_last = parts.peek().is_none_or(|(next, _)| *next == Part::Literal);
        let widest = if part == Part::ShortYear && is_last { 4 } else { spelling.len() };
        let is_name = matches!(part, Part::MonthName | Part::Weekday);
        let belongs = |c: &u8| if is_name { c.is_ascii_alphabetic() } else { c.is_ascii_digit() };
        let word;
        (word, rest) = rest.split_at(rest.bytes().take(widest).take_while(belongs).count());
        let among = |names: &[&str]| names.iter().position(|name| name.eq_ignore_ascii_case(word));
        match part {
            Part::Year | Part::ShortYear if word.len() <= 2 => {
                year = last_year - (last_year - word.parse::<i16>().ok()?).rem_euclid(100);
            }
            Part::Year | Part::ShortYear => year = word.parse().ok().filter(|_| word.len() == 4)?,
            Part::MonthName => month = among(&MONTHS)? as i8 + 1,
            Part::Month => month = word.parse().ok()?,
            Part::Day => day = word.parse().ok()?,
            Part::Weekday | Part::Literal => _ = among(&WEEKDAYS)?,
        }
    }
    Date::new(year, month, day).ok().filter(|_| rest.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_date_reads_back() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..500 {
            let day = random.i64(1..36_500);
            for format in ["MM/DD/YY", "YYYYMMDD", "Dow DD mmm YYYY", "YYMMDD"] {
                let text = write(date_of(day).unwrap(), format);
                assert_eq!(read(&text, format, LAST_YEAR).map(day_number), Some(day), "{text}");
            }
        }
    }

    #[test]
    fn names_follow_the_case_of_the_format_and_bad_dates_are_refused() {
        assert_eq!(write(Date::constant(1985, 6, 1), "dow DOW Mmm"), "sat SAT Jun");
        assert_eq!(read("6-1-2031", "MM/DD/YY", LAST_YEAR), Some(Date::constant(2031, 6, 1)));
        let years = ["1/1/46", "1/1/47", "2/29/00"].map(|text| read(text, "MM/DD/YY", 2046));
        assert_eq!(years.map(|date| date.unwrap().year()), [2046, 1947, 2000]);
        for text in ["", "2/29/87", "13/1/87", "1/1", "1/1/87 x", "1/1/198"] {
            assert_eq!(read(text, "MM/DD/YY", LAST_YEAR), None, "{text}");
        }
    }
}
