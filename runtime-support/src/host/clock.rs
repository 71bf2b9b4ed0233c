//! The time, and its zone.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::Host;
use crate::Fault;

impl Host {
    /// The local time. A fixed clock reads as UTC, so that results are the same everywhere.
    #[track_caller]
    pub(crate) fn now(&self) -> ZonedDateTime {
        let Some(text) = self.variable("REKINDLE_NOW") else {
            return Timestamp::now().to_zoned_datetime(self.time_zone());
        };
        let civil = text.trim().trim_end_matches('Z').parse::<DateTime>();
        match civil.and_then(|civil| civil.to_zoned_datetime(TimeZone::UTC)) {
            Ok(now) => now,
            Err(_) => Fault::new(format!(
                "REKINDLE_NOW is {text:?}, which is not a date and time like 1985-06-01T09:30:00"
            ))
            .raise(),
        }
    }

    /// What `TZ` says, else the system's.
    #[track_caller]
    pub(crate) fn time_zone(&self) -> TimeZone {
        let Some(setting) = self.variable("TZ") else { return TimeZone::system() };
        if let Some((known, zone)) = &self.machine().time_zone
            && *known == setting
        {
            return zone.clone();
        }
        let zone = zone_of(&setting);
        if zone.is_none() {
            self.warn(&format!(
                "TZ is {setting:?}, which is neither a known zone such as Europe/Berlin nor a rule \
                 such as CET-1CEST,M3.5.0,M10.5.0/3, so times are in UTC"
            ));
        }
        let zone = zone.unwrap_or(TimeZone::UTC);
        self.machine().time_zone = Some((setting, zone.clone()));
        zone
    }
}

fn zone_of(setting: &str) -> Option<TimeZone> {
    if matches!(setting, "" | ":" | "UTC" | "GMT") {
        return Some(TimeZone::UTC);
    }
    if let Ok(zone) = TimeZone::try_system_with_tz_env(Some(setting.as_bytes())) {
        return Some(zone);
    }
    // POSIX leaves the dates of summer time open where a rule omits them. These are the C library's.
    let rule = setting.trim_start_matches(':').trim_end_matches(',');
    ["", ",M3.2.0,M11.1.0", ",M11.1.0"]
        .iter()
        .find_map(|dates| TimeZone::posix(&format!("{rule}{dates}")).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_clock_takes_a_date_with_or_without_a_time() {
        let hour = |text| Host::captured().with_clock(text).now().hour();
        assert_eq!(hour("1985-06-01T09:30:00"), 9);
        assert_eq!(hour("1985-06-01 17:00:00Z"), 17);
        assert_eq!(hour("1985-06-01"), 0);
    }

    #[test]
    fn each_form_of_tz_gives_the_offsets_that_the_c_library_does() {
        for (setting, minutes) in [
            ("CET-1CEST", [120, 120, 120, 60]),
            (":CET-1CEST", [120, 120, 120, 60]),
            ("CET-1CEST,", [120, 120, 120, 60]),
            ("CET-1CEST,M3.5.0,M10.5.0/3", [60, 120, 60, 60]),
            ("AAA-1BBB,M3.5.0", [60, 120, 120, 60]),
            ("EST5EDT", [-240, -240, -240, -300]),
            ("AAA-1BBB-3", [180, 180, 180, 60]),
            ("<+03>-3", [180; 4]),
            ("AAA-5:30", [330; 4]),
            ("UTC+3", [-180; 4]),
            ("AAA0BBB,J60,J300", [60, 60, 0, 0]),
            ("AAA0BBB,M10.1.0,M3.1.0/26", [0, 0, 60, 60]),
            ("", [0; 4]),
        ] {
            let host = Host::captured().with_variable("TZ", setting);
            let found = ["03-20", "07-20", "10-30", "12-20"].map(|day| {
                let noon = format!("2024-{day}T12:00Z").parse().unwrap();
                host.time_zone().to_offset(noon).seconds() / 60
            });
            assert_eq!(found, minutes, "{setting}");
            assert_eq!(host.error_output(), b"");
        }
    }

    #[test]
    fn an_unknown_zone_is_warned_of_once() {
        let host = Host::captured().with_variable("TZ", "Nowhere/Land");
        assert_eq!([host.now(), host.now()].map(|now| now.offset().seconds()), [0, 0]);
        assert_eq!(String::from_utf8_lossy(&host.error_output()).matches("TZ is").count(), 1);
    }
}
