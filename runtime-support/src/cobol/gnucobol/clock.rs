//! `COB_CURRENT_DATE`, which replaces the parts of the date and time that it gives.

use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};

use crate::Host;

const VARIABLE: &str = "COB_CURRENT_DATE";

/// The time for a COBOL program. `REKINDLE_NOW` outweighs GnuCOBOL's setting.
#[track_caller]
pub(in crate::cobol) fn now(host: &Host) -> ZonedDateTime {
    let real = host.now();
    let Some(setting) = host.variable(VARIABLE) else { return real };
    if setting.trim().is_empty() || host.variable("REKINDLE_NOW").is_some() {
        return real;
    }
    let now = adjusted(&real, setting.trim().trim_matches(['"', '\'']));
    if now.is_none() && host.is_first_time(VARIABLE) {
        host.warn(&format!(
            "{VARIABLE} is {setting:?}, not a date and time like 1985/06/01 09:30:00, so it is ignored"
        ));
    }
    now.unwrap_or(real)
}

fn adjusted(real: &ZonedDateTime, setting: &str) -> Option<ZonedDateTime> {
    if let Some(seconds) = setting.strip_prefix('@') {
        let moment = Timestamp::from_second(seconds.parse().ok()?).ok()?;
        return Some(moment.to_zoned_datetime(TimeZone::UTC));
    }
    let mut text = Text(setting);
    let year = match text.part("YYYY", "/-") {
        Some(year @ ..100) => 2000 + year,
        year => year.unwrap_or(real.year().into()),
    };
    let mut part =
        |letters, marks, own: i8| text.part(letters, marks).map_or(own, |part| part as i8);
    let month = part("MM", "/-", real.month());
    let day = part("DD", " T", real.day());
    let hour = part("HH", ":-", real.hour());
    let minute = part("MM", ":-", real.minute());
    let second = part("SS", ".,", real.second());
    let fraction = text.digits(9);
    let nanosecond = match fraction {
        "" => real.subsec_nanosecond(),
        _ => format!("{fraction:0<9}").parse().ok()?,
    };
    let offset = text.offset(real.offset())?;
    let civil = DateTime::new(year as i16, month, day, hour, minute, second, nanosecond).ok()?;
    civil.to_zoned_datetime(TimeZone::fixed(offset)).ok()
}

/// What is left of the setting.
struct Text<'a>(&'a str);

impl<'a> Text<'a> {
    fn digits(&mut self, most: usize) -> &'a str {
        let count = self.0.bytes().take(most).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        digits
    }

    /// A number, or none if it is left out or `letters` stand for it. One of `marks` may follow.
    fn part(&mut self, letters: &str, marks: &str) -> Option<i32> {
        let number = match self.0.strip_prefix(letters) {
            Some(rest) => {
                self.0 = rest;
                None
            }
            None => Some(self.digits(letters.len()).parse().ok()?),
        };
        self.0 = self.0.strip_prefix(|mark| marks.contains(mark)).unwrap_or(self.0);
        number
    }

    /// The offset from UTC that ends the setting.
    fn offset(&mut self, otherwise: Offset) -> Option<Offset> {
        let (sign, rest) = match self.0.trim_start().split_at_checked(1) {
            None if self.0.is_empty() => return Some(otherwise),
            Some(("Z", "")) => return Some(Offset::UTC),
            Some(("+", rest)) => (1, rest),
            Some(("-", rest)) => (-1, rest),
            _ => return None,
        };
        self.0 = rest;
        let minutes = self.part("HH", ":")? * 60 + self.part("MM", "").unwrap_or(0);
        Offset::from_seconds(sign * minutes * 60).ok().filter(|_| self.0.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_that_are_given_replace_the_real_ones() {
        let real = "2026-12-25T01:34:10.25+01:00[+01:00]".parse().unwrap();
        for (setting, expected) in [
            ("2020/03/04 05:06:07", "2020030405060725+0100"),
            ("2020030405060708", "2020030405060708+0100"),
            ("2020030405060708-0100", "2020030405060708-0100"),
            ("2020/03/04 05:06:07+02:30", "2020030405060725+0230"),
            ("2020-03-04T05:06:07.5Z", "2020030405060750+0000"),
            ("2020/03/04", "2020030401341025+0100"),
            ("20/03/04 05:06", "2020030405061025+0100"),
            ("200304", "2003042501341025+0100"),
            ("YYYY/03/DD HH:06:SS", "2026032501061025+0100"),
            ("YYYYMMDDHHMMSS-05:00", "2026122501341025-0500"),
            ("@1600000000", "2020091312264000+0000"),
        ] {
            let now = adjusted(&real, setting).expect(setting);
            assert_eq!(now.strftime("%Y%m%d%H%M%S%2f%z").to_string(), expected);
        }
        for setting in ["junk", "2020/13/01", "2020/02/31", "2020.03.04", "2020/03/04é"] {
            assert!(adjusted(&real, setting).is_none(), "{setting}");
        }
    }
}
