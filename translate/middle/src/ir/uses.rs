//! What a statement does with each variable that it names.

use super::{Expr, Mode, Mutability, ProcedureId, Receiver, Statement, Unit, VarId};

/// What is done to some data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read,
    /// All of it gets a new value, and the old one is not read.
    Overwrite,
    /// It may change, and what it held may matter.
    Update,
}

/// One thing that working out an expression does. They come in the order in which they happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// The variable is the outermost that the data lies in.
    Var(VarId, Use),
    Invoke(ProcedureId),
}

impl Use {
    /// What the same use of a part does to the whole.
    fn of_part(self) -> Self {
        if self == Self::Overwrite { Self::Update } else { self }
    }
}

impl Unit {
    pub fn statement_accesses(&self, statement: &Statement, visit: &mut dyn FnMut(Access)) {
        match statement {
            Statement::Evaluate(value) => self.accesses(value, Use::Read, visit),
            Statement::Let(pattern, value) => {
                self.accesses(value, Use::Read, visit);
                pattern.each_var(&mut |var| visit(Access::Var(var, Use::Overwrite)));
            }
            Statement::Assign(target, value) => {
                self.accesses(value, Use::Read, visit);
                self.accesses(target, Use::Overwrite, visit);
            }
            Statement::Update(target, _, value) => {
                self.accesses(value, Use::Read, visit);
                self.accesses(target, Use::Update, visit);
            }
            Statement::Choices(_) | Statement::Selector(..) | Statement::Select(..) => {}
        }
    }

    /// `usage` is what is done with the data that `expression` names, if it names any.
    pub fn accesses(&self, expression: &Expr, usage: Use, visit: &mut dyn FnMut(Access)) {
        match expression {
            Expr::Var(var) => visit(Access::Var(*var, usage)),
            Expr::Contents(whole) => self.accesses(whole, usage, visit),
            Expr::Member(whole, _) | Expr::View(whole, ..) => {
                self.accesses(whole, usage.of_part(), visit)
            }
            Expr::Index(whole, index) => {
                self.accesses(index, Use::Read, visit);
                self.accesses(whole, usage.of_part(), visit);
            }
            Expr::Borrow(Mutability::Shared, data) => self.accesses(data, Use::Read, visit),
            Expr::Borrow(Mutability::Mutable, data) => {
                self.accesses(data, if usage == Use::Read { Use::Update } else { usage }, visit);
            }
            Expr::Call(call) => {
                let arguments = call.arguments.iter().enumerate().map(|(at, argument)| {
                    let usage = match call.builtin.mode(at) {
                        Mode::Value | Mode::Bytes => Use::Read,
                        Mode::Overwrite | Mode::OverwriteBytes => Use::Overwrite,
                        Mode::Update | Mode::UpdateBytes | Mode::Lend => Use::Update,
                        Mode::Through => usage.of_part(),
                    };
                    (argument, usage)
                });
                // A target changes only once everything else has been read.
                for is_target in [false, true] {
                    for (argument, usage) in arguments.clone() {
                        if (usage != Use::Read) == is_target {
                            self.accesses(argument, usage, visit);
                        }
                    }
                }
            }
            Expr::Invoke(invoke) => {
                for argument in &invoke.arguments {
                    self.accesses(argument, Use::Read, visit);
                }
                let changes = self[invoke.procedure].receiver == Receiver::Changes;
                self.accesses(&invoke.owner, if changes { Use::Update } else { Use::Read }, visit);
                visit(Access::Invoke(invoke.procedure));
            }
            Expr::Matches(pattern, value) => {
                self.accesses(value, Use::Read, visit);
                pattern.each_var(&mut |var| visit(Access::Var(var, Use::Overwrite)));
            }
            Expr::Logic(first, _, second) => {
                self.accesses(first, Use::Read, visit);
                self.possible_accesses(second, visit);
            }
            Expr::Closure(parameters, body) => {
                for &parameter in parameters {
                    visit(Access::Var(parameter, Use::Overwrite));
                }
                self.possible_accesses(body, visit);
            }
            Expr::Match(value, arms) => {
                self.accesses(value, Use::Read, visit);
                for arm in arms {
                    arm.pattern.each_var(&mut |var| visit(Access::Var(var, Use::Overwrite)));
                    for statement in &arm.before {
                        self.statement_accesses(statement, &mut |access| visit(access.possibly()));
                    }
                    for part in arm.guard.iter().chain([&arm.value]) {
                        self.possible_accesses(part, visit);
                    }
                }
            }
            Expr::Literal(_)
            | Expr::This
            | Expr::Constant(_)
            | Expr::Variant(..)
            | Expr::Selected(_)
            | Expr::Try(_)
            | Expr::Return(_)
            | Expr::Negate(_)
            | Expr::Binary(..)
            | Expr::Compare(..)
            | Expr::Within(..)
            | Expr::Not(_)
            | Expr::Cast(..)
            | Expr::Array(_)
            | Expr::Repeat(..)
            | Expr::Tuple(_)
            | Expr::Until(..)
            | Expr::Through(..) => {
                expression.each_part(&mut |part| self.accesses(part, Use::Read, visit))
            }
        }
    }

    /// Those of an expression that may not be worked out at all.
    fn possible_accesses(&self, expression: &Expr, visit: &mut dyn FnMut(Access)) {
        self.accesses(expression, Use::Read, &mut |access| visit(access.possibly()));
    }
}

impl Access {
    fn possibly(self) -> Self {
        match self {
            Self::Var(var, usage) => Self::Var(var, usage.of_part()),
            Self::Invoke(_) => self,
        }
    }
}
