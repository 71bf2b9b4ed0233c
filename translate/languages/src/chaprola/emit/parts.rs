//! Cuts a very long method into parts, since rustc's time and memory grow faster than its length.

use rekindle_rust::methods::Method;
use rekindle_rust::{Names, build, marker};
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{Block, Expr, Stmt};

/// In statements, as are the next two.
const LONGEST_BLOCK: usize = 1000;
const LONGEST_PART: usize = 250;
const SHORTEST_PART: usize = 20;

/// The method, and then the parts that it now calls.
pub(super) fn cut(mut method: Method, names: &mut Names) -> Vec<Method> {
    let mut cutter = Cutter { whole: method.name.to_string(), names, parts: Vec::new() };
    let mut body = build::block(std::mem::take(&mut method.statements));
    cutter.visit_block_mut(&mut body);
    method.statements = body.stmts;
    std::iter::once(method).chain(cutter.parts).collect()
}

struct Cutter<'a> {
    whole: String,
    names: &'a mut Names,
    parts: Vec<Method>,
}

impl Cutter<'_> {
    /// Adds a stretch to `block`: as a call of a new part, if it is long enough.
    fn close(&mut self, stretch: &mut Vec<Stmt>, block: &mut Block) {
        if length(stretch) < SHORTEST_PART {
            return block.stmts.append(stretch);
        }
        let name = self.names.method(&format!("{} part {}", self.whole, self.parts.len() + 1));
        let call = build::method(build::path("self"), &name.to_string(), []);
        block.stmts.push(build::statement(build::attempt(call)));
        self.parts.push(Method::of_statements(name, std::mem::take(stretch)));
    }
}

impl VisitMut for Cutter<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        syn::visit_mut::visit_block_mut(self, block);
        if length(&block.stmts) <= LONGEST_BLOCK {
            return;
        }
        // A statement's comments and place go where it goes.
        let (mut stretch, mut markers) = (Vec::new(), Vec::new());
        for statement in std::mem::take(&mut block.stmts) {
            if marker::is_marker(&statement) {
                markers.push(statement);
            } else if can_move(&statement) {
                stretch.extend(markers.drain(..).chain([statement]));
                if length(&stretch) == LONGEST_PART {
                    self.close(&mut stretch, block);
                }
            } else {
                self.close(&mut stretch, block);
                block.stmts.extend(markers.drain(..).chain([statement]));
            }
        }
        self.close(&mut stretch, block);
        block.stmts.append(&mut markers);
    }
}

fn length(statements: &[Stmt]) -> usize {
    statements.iter().filter(|statement| !marker::is_marker(statement)).count()
}

/// Whether it neither jumps, nor needs a local or a type of its method's.
fn can_move(statement: &Stmt) -> bool {
    struct Ties(bool);
    impl Visit<'_> for Ties {
        fn visit_expr(&mut self, expression: &Expr) {
            self.0 |= match expression {
                Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) | Expr::Loop(_) => true,
                Expr::Path(name) => name
                    .path
                    .get_ident()
                    .is_some_and(|name| name == "calls" || name.to_string().starts_with("resume")),
                _ => false,
            };
            syn::visit::visit_expr(self, expression);
        }
    }
    let mut ties = Ties(!matches!(statement, Stmt::Expr(..)));
    ties.visit_stmt(statement);
    !ties.0
}
