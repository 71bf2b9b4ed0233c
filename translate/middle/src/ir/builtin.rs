//! What the translator knows of each thing that a runtime offers.

/// A row of a language's table. Analyses read the row, and never its path.
#[derive(Clone, Copy)]
pub struct Builtin(pub &'static Row);

#[derive(Debug)]
pub struct Row {
    /// Its name in its table. Two rows may share a path, where one thing does two jobs.
    pub name: &'static str,
    /// Where it is imported from. Empty for what needs no import.
    pub module: &'static str,
    pub path: &'static str,
    pub form: Form,
    /// One for each argument, a receiver first. The last holds for any further ones.
    pub modes: &'static [Mode],
    pub result: Yield,
    pub effects: &'static [Effect],
    /// The test that holds just when this one does not.
    pub opposite: Option<fn() -> Builtin>,
}

/// How a builtin is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Function,
    /// Its first argument is its receiver.
    Method,
    /// A field of its one argument.
    Field,
    Constant,
    Macro,
    Type,
}

/// What a builtin does with an argument that is data. The parts of a list share its mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Reads its value.
    Value,
    /// Reads its bytes.
    Bytes,
    /// Gives all of it a new value, whatever it had.
    Overwrite,
    OverwriteBytes,
    /// May change it, and may leave some or all of it as it was.
    Update,
    UpdateBytes,
    /// Hands it to a callee, or to the result, to do anything with.
    Lend,
    /// The result is the same data, or a part of it, and what is done with that is done to this.
    Through,
}

impl Mode {
    pub fn changes(self) -> bool {
        !matches!(self, Self::Value | Self::Bytes | Self::Through)
    }
}

/// What a builtin gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    Nothing,
    Truth,
    Integer,
    Number,
    Text,
    /// A reference that stands for the data that it leads to.
    Place,
    /// Any other value.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It may stop the program by unwinding.
    Faults,
    /// Its result comes inside one that may end the program instead.
    Stops,
    /// It reads or changes the machine or the run unit, so it can be neither moved nor dropped.
    Acts,
    /// It runs another program, which is given the run unit.
    Calls,
    /// Its result keeps its arguments borrowed, and is used in a later step.
    Holds,
    /// It is a plain store, whose receiver its arguments may still read.
    Stores,
    /// It only gives its one argument in another form, so that once is as good as twice.
    Converts,
}

impl Builtin {
    pub fn has(self, effect: Effect) -> bool {
        self.effects.contains(&effect)
    }

    /// The mode of the argument of this number, from 0.
    pub fn mode(self, argument: usize) -> Mode {
        self.modes.get(argument).or(self.modes.last()).copied().unwrap_or(Mode::Value)
    }

    /// The first name of its path, which is what an import brings in.
    pub fn head(self) -> &'static str {
        self.path.split_once("::").map_or(self.path, |(head, _)| head)
    }
}

impl std::ops::Deref for Builtin {
    type Target = Row;

    fn deref(&self) -> &Row {
        self.0
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.path == other.path && self.module == other.module
    }
}

impl std::fmt::Debug for Builtin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Declares a table of builtins: a constant for each row, and `TABLE` with all of them.
///
/// ```text
/// rekindle_middle::builtins! {
///     in "rekindle_runtime::wpl";
///     /// A row is its name, its form, its path, its modes, its result and its effects.
///     SAY Method "say" (Update Bytes) -> Nothing [Stops Acts];
///     IS_EVEN Method "is_even" (Value) -> Truth, not IS_ODD;
///     IS_ODD Method "is_odd" (Value) -> Truth, not IS_EVEN;
///     WRITER Type "Writer";
/// }
/// ```
#[macro_export]
macro_rules! builtins {
    (in $module:literal; $($rows:tt)*) => {
        $crate::builtins! { pub(crate) in $module; $($rows)* }
    };
    ($visibility:vis in $module:literal; $(
        $(#[$about:meta])*
        $name:ident $form:ident $path:literal
        $(($($mode:ident)*))? $(-> $result:ident)? $([$($effect:ident)*])? $(, not $opposite:ident)?;
    )*) => {
        $(
            $(#[$about])*
            $visibility const $name: $crate::ir::Builtin = $crate::ir::Builtin(&$crate::ir::Row {
                name: stringify!($name),
                module: $module,
                path: $path,
                form: $crate::ir::Form::$form,
                modes: &[$($($crate::ir::Mode::$mode),*)?],
                result: [$($crate::ir::Yield::$result,)? $crate::ir::Yield::Other][0],
                effects: &[$($($crate::ir::Effect::$effect),*)?],
                opposite: [$(Some((|| $opposite) as fn() -> _),)? None][0],
            });
        )*

        /// Every row of this table.
        #[allow(dead_code, reason = "only tests read some tables whole")]
        $visibility const TABLE: &[$crate::ir::Builtin] = &[$($name),*];
    };
}
