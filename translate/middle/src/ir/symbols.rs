//! The things that need names.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of symbols whose names must differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope(u32);

impl Scope {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a name is for, which decides its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A field, a label or a module.
    Value,
    /// A parameter or a local, which must not look like a numbered temporary.
    Variable,
    /// A field that only takes up room.
    Filler,
    Method,
    /// A method that lends a part, and has a twin that lends it to change.
    Getter,
    Type,
    Constant,
    /// All the symbols of its scope are the variants of one enum.
    Variant,
    /// The translator's own word, which stays as it is. Its scope must reserve it.
    Own,
}

#[derive(Clone, Debug)]
pub struct Naming {
    pub scope: Scope,
    pub sort: Sort,
    /// The name in the source, or words that stand for one.
    pub source: String,
}

#[derive(Clone, Debug, Default)]
pub struct ScopeRules {
    /// What the keys of its symbols start with, such as `PAYROLL/CARD`.
    pub key: String,
    /// Lists of words, separated by spaces, that no symbol may become.
    pub reserved: Vec<&'static str>,
    /// A scope whose names, as far as they have been declared by this one's first, are taken too.
    pub inherits: Option<Scope>,
}

/// Of two symbols that want one name, the one that was declared first gets it.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    namings: Vec<Naming>,
    scopes: Vec<ScopeRules>,
}

impl Symbols {
    pub fn open(&mut self, rules: ScopeRules) -> Scope {
        self.scopes.push(rules);
        Scope(self.scopes.len() as u32 - 1)
    }

    /// A scope that inherits nothing.
    pub fn scope(&mut self, key: &str, reserved: &[&'static str]) -> Scope {
        self.open(ScopeRules { key: key.to_owned(), reserved: reserved.to_vec(), inherits: None })
    }

    pub fn declare(&mut self, scope: Scope, sort: Sort, source: &str) -> Symbol {
        self.namings.push(Naming { scope, sort, source: source.to_owned() });
        Symbol(self.namings.len() as u32 - 1)
    }

    /// What tells a symbol from all others, however it is spelt: `PAYROLL/CARD/HOURS`.
    pub fn key(&self, symbol: Symbol) -> String {
        let naming = &self[symbol];
        match &self.scopes[naming.scope.index()].key[..] {
            "" => naming.source.clone(),
            start => format!("{start}/{}", naming.source),
        }
    }

    /// In the order of their declaration.
    pub fn namings(&self) -> &[Naming] {
        &self.namings
    }

    pub fn scopes(&self) -> &[ScopeRules] {
        &self.scopes
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = Naming;

    fn index(&self, symbol: Symbol) -> &Naming {
        &self.namings[symbol.index()]
    }
}
