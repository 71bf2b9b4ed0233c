//! The commands that act on the variables, the document and the devices.

use rekindle_runtime::wpl::argument::{self, Transfer};
use rekindle_runtime::wpl::{Answer, Setting};
use rekindle_rust::build::{self, attempt};
use syn::{Expr, Stmt, parse_quote};

use super::Plan;
use super::text::{character, number, pattern, string, text, variable, with_wildcards};
use crate::wpl::analysis::Known;
use crate::wpl::syntax::template::{is_literal, lone_variable, variable_of, variables};
use crate::wpl::syntax::{Command, Key, Simple, Variable};

/// What a command does, and the test that must hold for the next statement to run.
#[derive(Default)]
pub(super) struct Action {
    pub steps: Vec<Stmt>,
    pub test: Option<Test>,
}

pub(super) enum Test {
    /// It must be evaluated even where nothing depends on it.
    Acting(Expr),
    Pure(Expr),
    /// It is known to fail.
    Never,
}

impl Action {
    /// Gives `value` a name in a step of its own, which keeps the line that uses it short.
    fn name(&mut self, name: &str, value: Expr) -> Expr {
        let name = build::ident(name);
        self.steps.push(build::bind(parse_quote!(#name), value));
        build::variable(&name)
    }

    /// An argument for a `&str`, named if it has to be formatted.
    fn text(&mut self, name: &str, template: &str) -> Expr {
        match string(template) {
            formatted @ (Expr::Macro(_) | Expr::MethodCall(_)) => {
                build::borrow(self.name(name, formatted))
            }
            _ => text(template),
        }
    }

    /// The file's name and the markers of a load.
    fn part(&mut self, load: &Transfer) -> [Expr; 2] {
        let file = self.text("file", &load.name);
        let markers = [("first", &load.first), ("last", &load.last)]
            .map(|(name, field)| with_wildcards(self.text(name, &field.text), field));
        let options = [('N', "excluded"), ('A', "every")].into_iter();
        let chosen = options.filter(|(letter, _)| load.options.contains(*letter));
        let markers = build::call("Markers::new", markers);
        [file, self.name("part", chosen.fold(markers, |m, (_, name)| build::method(m, name, [])))]
    }

    fn then(mut self, step: Expr) -> Self {
        self.steps.push(build::statement(step));
        self
    }

    fn testing(self, test: Expr) -> Self {
        Self { test: Some(Test::Acting(test)), ..self }
    }
}

impl From<Expr> for Action {
    fn from(step: Expr) -> Self {
        Self { steps: vec![build::statement(step)], test: None }
    }
}

impl From<Test> for Action {
    fn from(test: Test) -> Self {
        Self { steps: Vec::new(), test: Some(test) }
    }
}

/// `self.part.method(arguments)`.
fn on(part: &str, method: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    build::method(build::own(part), method, arguments)
}

fn edit(method: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    attempt(on("document", method, arguments))
}

/// Jumps and comments give nothing.
pub(super) fn action(command: &Command, known: &Known, plan: &Plan) -> Action {
    let print = |method| {
        attempt(on("printer", method, ["document", "vars"].map(build::own).map(build::borrow)))
    };
    match command {
        Command::Say(message) => show("say", &message.0),
        Command::Ask(prompt, None) => show("ask", &prompt.0),
        Command::Ask(prompt, Some(to)) => {
            let mut action = Action::default();
            let asked = attempt(on("screen", "ask", [action.text("prompt", &prompt.0)]));
            let reply = action.name("reply", asked);
            action.then(set(*to, build::borrow(reply)))
        }
        Command::Assign(value, to) if lone_variable(&value.0) == Some(*to) => Action::default(),
        Command::Assign(value, to) => set(*to, text(&value.0)).into(),
        Command::Compare(strings) => compare(&strings.0, known),
        Command::LoadString(source, to) => load_string(&source.0, *to, known),
        Command::SetNumber(to, value) => set_number(*to, &value.0, known),
        Command::NewPrint if plan.continues => print("start_printing").into(),
        Command::NewPrint => print("print").into(),
        Command::ContinuePrint => print("continue_printing").into(),
        Command::SetPrintValue(setting, value) => print_value(*setting, &value.0).into(),
        Command::Justify(how) => {
            on("printer", "justify", [build::path(&format!("Justification::{how:?}"))]).into()
        }
        Command::Keys(keys) => keys.iter().copied().map(key).fold(Action::default(), Action::then),
        Command::Find(argument, answers) => find(&argument.0, answers, known, plan),
        Command::Load(source) => load(&source.0, known),
        Command::Save(target) => save(&target.0, known).into(),
        Command::Glossary(argument) => glossary(&argument.0).into(),
        Command::Catalog(folder) => catalog(&folder.0).into(),
        Command::Simple(kind, texts) => simple(*kind, texts.iter().map(|t| text(&t.0))).into(),
        Command::Comment(_)
        | Command::Nothing
        | Command::Go(_)
        | Command::Call(_)
        | Command::Return
        | Command::Quit
        | Command::Do(_) => Action::default(),
    }
}

fn show(method: &str, message: &str) -> Action {
    const FITS_ON_A_LINE: usize = 24;
    let mut action = Action::default();
    let is_short = message.len() <= FITS_ON_A_LINE && variables(message).count() == 1;
    let message = if is_short { text(message) } else { action.text("message", message) };
    action.then(attempt(on("screen", method, [message])))
}

fn set(to: Variable, value: Expr) -> Expr {
    build::method(variable(to), "set", [value])
}

fn load_string(source: &str, to: Variable, known: &Known) -> Action {
    let mut action = Action::default();
    let found = match known.transfer(source, Transfer::of_load) {
        Some(load) => edit("read_part", action.part(&load)),
        None => edit("read_as_typed", [action.text("typed", source)]),
    };
    let found = action.name("found", found);
    action.testing(build::method(variable(to), "set_if_found", [found]))
}

fn set_number(to: Variable, value: &str, known: &Known) -> Action {
    let Some((sign, amount)) = known.signed(value) else {
        let mut action = Action::default();
        let arguments = [build::borrow_mut(variable(to)), action.text("typed", value)];
        return action.testing(build::call("set_number", arguments));
    };
    let change = match sign {
        None if lone_variable(amount) == Some(to) => return Action::default(),
        None => return build::assign(variable(to), number(amount)).into(),
        Some('+') => "wrapping_add",
        Some(_) => "wrapping_sub",
    };
    let step = build::assign(variable(to), build::method(variable(to), change, [number(amount)]));
    let is_not_zero = build::binary(variable(to), "!=", build::int(0));
    Action { test: Some(Test::Pure(is_not_zero)), ..step.into() }
}

fn compare(strings: &str, known: &Known) -> Action {
    let is_string = |side: &str| lone_variable(side).is_some_and(Variable::is_string);
    // A numeric variable, or a number as it would be pasted.
    let is_number = |side: &str| {
        lone_variable(side).is_some_and(|lone| !lone.is_string())
            || side.parse::<u16>().is_ok_and(|number| number.to_string() == side)
    };
    let is = |left, right| build::method(string(left), "is", [text(right)]);
    let test = match (known.comparison(strings), argument::comparison(strings)) {
        (Some((left, right)), _) if left == right => return Action::default(),
        (Some((left, right)), _) if is_literal(left) && is_literal(right) => {
            return Test::Never.into();
        }
        (Some((left, right)), _) if is_number(left) && is_number(right) => {
            build::binary(number(left), "==", number(right))
        }
        (Some((left, "")), _) if is_string(left) => build::method(string(left), "is_empty", []),
        (Some((left, right)), _) if is_string(left) && is_literal(right) => {
            build::binary(string(left), "==", string(right))
        }
        (_, Some(('/', left, right))) if is_string(left) => is(left, right),
        _ => build::call("compare", [text(strings)]),
    };
    Test::Pure(test).into()
}

fn print_value(setting: Setting, value: &str) -> Expr {
    let name = build::path(&format!("Setting::{setting:?}"));
    let (sign, digits) = argument::signed(value);
    let Ok(size) = digits.parse::<i128>() else {
        return attempt(on("printer", "set_as_typed", [name, text(value)]));
    };
    let method =
        if sign.is_some() && setting != Setting::ParagraphMargin { "adjust" } else { "set" };
    on("printer", method, [name, build::int(if sign == Some('-') { -size } else { size })])
}

fn key(key: Key) -> Expr {
    let sure = |method| on("document", method, []);
    match key {
        Key::Beginning => sure("go_to_start"),
        Key::End => sure("go_to_end"),
        Key::Direction => sure("turn_around"),
        Key::New => sure("clear"),
        Key::CaseChange => sure("toggle_case_change"),
        Key::SetTab => sure("set_tab"),
        Key::ClearTab => sure("clear_tab"),
        Key::PurgeTabs => sure("purge_tabs"),
        Key::Word => edit("delete_or_retrieve_word", []),
        Key::Paragraph => edit("delete_or_retrieve_paragraph", []),
        Key::Left => edit("step_left", []),
        Key::Right => edit("step_right", []),
        Key::Tab => edit("tab", []),
    }
}

fn find(argument: &str, answers: &[Answer], known: &Known, plan: &Plan) -> Action {
    let keys = answers.iter().map(|answer| build::path(&format!("Answer::{answer:?}")));
    let keys = build::borrow(build::array(keys));
    let as_typed = |keys| {
        let mut action = Action::default();
        let found = edit("find_as_typed", [action.text("typed", argument), keys]);
        action.testing(found)
    };
    let Some(find) = known.find(argument) else { return as_typed(keys) };
    let sought = pattern(&find.sought);
    let test = match (find.replacement.as_deref().map(text), answers) {
        (Some(new), _) if find.replaces_all() => edit("replace_all", [sought, new]),
        (Some(new), [Answer::Replace]) if find.sought.text.is_empty() && !plan.repeats_searches => {
            edit("insert", [new])
        }
        (Some(new), [Answer::Replace]) => edit("replace_next", [sought, new]),
        (Some(new), _) => edit("replace_as_answered", [sought, new, keys]),
        (None, []) => on("document", "find", [sought]),
        (None, _) => return as_typed(keys),
    };
    // Nothing is always found, so an insertion skips no statement.
    if find.sought.text.is_empty() { test.into() } else { Test::Acting(test).into() }
}

fn load(source: &str, known: &Known) -> Action {
    let mut action = Action::default();
    let found = match known.transfer(source, Transfer::of_load) {
        None => edit("load_as_typed", [action.text("typed", source)]),
        Some(Transfer { delimiter: None, name, has_suffix, .. }) => {
            return edit(if has_suffix { "show" } else { "load" }, [text(&name)]).into();
        }
        Some(load) if load.has_suffix => edit("show_part", action.part(&load)),
        Some(load) => edit("load_part", action.part(&load)),
    };
    action.testing(found)
}

fn save(target: &str, known: &Known) -> Expr {
    let Some(save) = known.transfer(target, Transfer::of_save) else {
        return edit("save_as_typed", [text(target)]);
    };
    match (save.delimiter, save.has_suffix) {
        (None, false) => edit("save", [text(&save.name)]),
        (None, true) => edit("append_to", [text(&save.name)]),
        (Some(_), false) => edit("save_part", [text(&save.name), pattern(&save.first)]),
        (Some(_), true) => edit("append_part_to", [text(&save.name), pattern(&save.first)]),
    }
}

fn glossary(argument: &str) -> Expr {
    match argument.chars().next().filter(|first| variable_of(*first).is_none()) {
        Some('?') => on("document", "add_to_glossary", [text(&argument[1..])]),
        Some('*') => on("document", "clear_glossary", []),
        Some(key) => edit("insert_from_glossary", [character(key)]),
        None => edit("glossary_as_typed", [text(argument)]),
    }
}

fn catalog(argument: &str) -> Expr {
    match argument.strip_suffix('#') {
        Some(folder) => {
            edit("insert", [build::borrow(attempt(on("disk", "catalog", [text(folder)])))])
        }
        None if is_literal(argument) => attempt(on("disk", "show_catalog", [text(argument)])),
        None => edit("catalog_as_typed", [text(argument)]),
    }
}

fn simple(kind: Simple, arguments: impl Iterator<Item = Expr>) -> Expr {
    let (part, method) = match kind {
        Simple::TopLine => return on("printer", "set_top_line", arguments),
        Simple::BottomLine => return on("printer", "set_bottom_line", arguments),
        Simple::UnderlineToken => return on("printer", "set_underline_token", arguments),
        Simple::Destination => return on("printer", "set_destination", arguments),
        Simple::LoadTabs => ("document", "load_tabs"),
        Simple::SaveTabs => ("document", "save_tabs"),
        Simple::LoadPrintValues => ("printer", "load_values"),
        Simple::SavePrintValues => ("printer", "save_values"),
        Simple::LoadGlossary => ("document", "load_glossary"),
        Simple::SaveGlossary => ("document", "save_glossary"),
        Simple::Rename => ("disk", "rename"),
        Simple::Lock => ("disk", "lock"),
        Simple::Unlock => ("disk", "unlock"),
        Simple::Delete => ("disk", "delete"),
        Simple::ListVolumes => ("disk", "show_volumes"),
        Simple::MakeFolder => ("disk", "make_folder"),
        Simple::SetPrefix => ("disk", "set_prefix"),
    };
    attempt(on(part, method, arguments))
}
