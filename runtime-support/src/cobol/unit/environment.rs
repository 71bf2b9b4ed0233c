//! The clock, the command line, environment variables and switches.

use super::call::name_in;
use super::console::shown;
use super::{Exception, RunUnit};
use crate::cobol::{Show, Source, gnucobol};

#[derive(Default)]
pub(super) struct Environment {
    /// The last DISPLAY UPON ENVIRONMENT-NAME.
    chosen_variable: String,
    /// How many arguments ACCEPT FROM ARGUMENT-VALUE has passed.
    arguments_taken: usize,
    /// What DISPLAY UPON COMMAND-LINE put in the place of the real one.
    command_line: Option<Vec<u8>>,
}

impl RunUnit {
    #[track_caller]
    fn clock(&self, format: &str) -> String {
        gnucobol::now(&self.host).strftime(format).to_string()
    }

    /// ACCEPT FROM DATE: YYMMDD.
    #[must_use]
    #[track_caller]
    pub fn date(&self) -> String {
        self.date_with_century().split_off(2)
    }

    /// ACCEPT FROM DATE YYYYMMDD.
    #[must_use]
    #[track_caller]
    pub fn date_with_century(&self) -> String {
        self.clock("%Y%m%d")
    }

    /// ACCEPT FROM DAY: YYDDD.
    #[must_use]
    #[track_caller]
    pub fn day(&self) -> String {
        self.day_with_century().split_off(2)
    }

    /// ACCEPT FROM DAY YYYYDDD.
    #[must_use]
    #[track_caller]
    pub fn day_with_century(&self) -> String {
        self.clock("%Y%j")
    }

    /// ACCEPT FROM DAY-OF-WEEK: 1 for Monday, to 7.
    #[must_use]
    #[track_caller]
    pub fn day_of_week(&self) -> String {
        self.clock("%u")
    }

    /// ACCEPT FROM TIME: HHMMSS and hundredths.
    #[must_use]
    #[track_caller]
    pub fn time(&self) -> String {
        self.clock("%H%M%S%2f")
    }

    /// ACCEPT FROM COMMAND-LINE.
    #[must_use]
    pub fn command_line(&self) -> Vec<u8> {
        let replaced = self.state.environment.borrow().command_line.clone();
        replaced.unwrap_or_else(|| self.in_charset(self.host.arguments().join(" ")))
    }

    /// An argument or an environment variable's value, in the code page of the program's text.
    #[must_use]
    #[track_caller]
    pub fn in_charset(&self, text: String) -> Vec<u8> {
        self.host.bytes_for(&text)
    }

    /// DISPLAY UPON COMMAND-LINE.
    pub fn set_command_line(&self, text: impl Show) {
        self.state.environment.borrow_mut().command_line = Some(shown(&text));
    }

    /// ACCEPT FROM ARGUMENT-NUMBER.
    #[must_use]
    pub fn argument_count(&self) -> i64 {
        self.host.arguments().len() as i64
    }

    /// DISPLAY UPON ARGUMENT-NUMBER: that argument, counting from 1, is the next.
    pub fn choose_argument(&self, number: impl Show) {
        let number = String::from_utf8_lossy(&shown(&number)).trim().parse::<usize>().unwrap_or(0);
        self.state.environment.borrow_mut().arguments_taken = number.saturating_sub(1);
    }

    /// ACCEPT FROM ARGUMENT-VALUE.
    #[must_use]
    pub fn next_argument(&self) -> Option<String> {
        let taken = &mut self.state.environment.borrow_mut().arguments_taken;
        self.accepted(self.host.arguments().into_iter().nth(*taken).inspect(|_| *taken += 1))
    }

    /// The argument of this number, counting from 1, for CHAINING.
    #[must_use]
    pub fn argument(&self, number: usize) -> Option<String> {
        self.host.arguments().into_iter().nth(number.checked_sub(1)?)
    }

    fn accepted(&self, value: Option<String>) -> Option<String> {
        if value.is_none() {
            self.state.exception.set(Some(Exception::Accept));
        }
        value
    }

    /// ACCEPT FROM ENVIRONMENT.
    pub fn variable(&self, name: impl Source) -> Option<String> {
        self.variable_named(&name_in(&self.host, &name))
    }

    fn variable_named(&self, name: &str) -> Option<String> {
        self.accepted(self.host.variable(&gnucobol::variable_name(&self.host, name)))
    }

    /// SET ENVIRONMENT. Only this run, and the commands that it starts, see the change.
    #[track_caller]
    pub fn set_variable(&self, name: impl Source, value: impl Source) {
        self.set_variable_named(&name_in(&self.host, &name), value);
    }

    #[track_caller]
    fn set_variable_named(&self, name: &str, value: impl Source) {
        let name = gnucobol::variable_name(&self.host, name);
        self.host.set_variable(&name, &name_in(&self.host, &value));
        gnucobol::warn_if_unsupported(&self.host, &name);
    }

    /// DISPLAY UPON ENVIRONMENT-NAME.
    pub fn choose_variable(&self, name: impl Show) {
        let name = name_in(&self.host, &shown(&name)).into_owned();
        self.state.environment.borrow_mut().chosen_variable = name;
    }

    /// ACCEPT FROM ENVIRONMENT-VALUE.
    #[must_use]
    pub fn chosen_variable(&self) -> Option<String> {
        self.variable_named(&self.state.environment.borrow().chosen_variable)
    }

    /// DISPLAY UPON ENVIRONMENT-VALUE.
    #[track_caller]
    pub fn set_chosen_variable(&self, value: impl Show) {
        self.set_variable_named(&self.state.environment.borrow().chosen_variable, shown(&value));
    }

    /// ACCEPT FROM USER NAME.
    #[must_use]
    pub fn user_name(&self) -> String {
        ["USERNAME", "LOGNAME", "USER"]
            .into_iter()
            .find_map(|name| self.host.variable(name))
            .unwrap_or_default()
    }

    /// Whether a switch is on. It starts on if the variable `COB_SWITCH_n` is `ON` or `1`.
    #[must_use]
    pub fn switch(&self, number: u8) -> bool {
        self.host
            .variable(&format!("COB_SWITCH_{number}"))
            .is_some_and(|state| state == "1" || state.eq_ignore_ascii_case("ON"))
    }

    /// SET a switch TO ON or OFF.
    pub fn set_switch(&self, number: u8, is_on: bool) {
        self.host.set_variable(&format!("COB_SWITCH_{number}"), if is_on { "ON" } else { "OFF" });
    }
}
