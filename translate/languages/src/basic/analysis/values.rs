//! Follows the ranges of numbers through a program, to find which are integers and which are sure
//! to be defined.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::range::{Range, Ranges};
use super::{Checked, Form, Graph, Loop, Scalars};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{
    Expr, For, MatrixValue, Name, Operator, Relation, Service, Source, Statement, Target, Value,
    Variable,
};

/// A range may grow this often before it is widened.
const PATIENCE: u32 = 2;

type State = Rc<[Range]>;

pub(crate) struct Values {
    slots: Vec<usize>,
    /// On the way into each line. `None` if nothing is known there.
    states: Vec<Option<State>>,
    /// What holds everywhere.
    anywhere: State,
    arrays: Vec<Range>,
    /// The variables and arrays that are Rust integers.
    pub integers: BTreeSet<Variable>,
    /// The `for` loops that count in Rust integers.
    pub integer_loops: BTreeSet<usize>,
}

fn scalar_names(checked: &Checked) -> Vec<Name> {
    Name::all().filter(|&name| checked.variables.contains_key(&Variable::Number(name))).collect()
}

impl Values {
    pub(super) fn unknown(checked: &Checked) -> Self {
        let names = scalar_names(checked);
        Self {
            slots: Name::all().map(|name| names.binary_search(&name).unwrap_or(0)).collect(),
            states: vec![None; checked.lines.len()],
            anywhere: names.iter().map(|_| Range::UNKNOWN).collect(),
            arrays: vec![Range::ANY; Name::COUNT],
            integers: BTreeSet::new(),
            integer_loops: BTreeSet::new(),
        }
    }

    /// The ranges while a line runs. `None` stands for any line.
    pub(crate) fn at(&self, line: Option<usize>) -> Ranges<'_> {
        self.ranges(line.and_then(|at| self.states[at].as_ref()).unwrap_or(&self.anywhere))
    }

    fn ranges<'a>(&'a self, scalars: &'a State) -> Ranges<'a> {
        Ranges { slots: &self.slots, scalars, arrays: &self.arrays }
    }

    fn change(&self, state: &mut State, name: Name, change: impl FnOnce(Range) -> Range) {
        let slot = self.slots[name.index()];
        let range = change(state[slot]);
        if range != state[slot] {
            Rc::make_mut(state)[slot] = range;
        }
    }

    /// `state`, given that `test` came out as `holds`.
    fn assuming(&self, mut state: State, test: &Expr, holds: bool) -> State {
        match test {
            Expr::Not(inner) => return self.assuming(state, inner, !holds),
            Expr::Binary(left, operator, right)
                if *operator == if holds { Operator::And } else { Operator::Or } =>
            {
                return self.assuming(self.assuming(state, left, holds), right, holds);
            }
            Expr::Binary(left, Operator::Compare(relation), right) => {
                let relation = if holds { *relation } else { relation.negated() };
                let ranges = self.ranges(&state);
                if ranges.of(left).may_pass_by_overflow(relation, ranges.of(right)) {
                    return state;
                }
                for (this, relation, other) in
                    [(left, relation, right), (right, relation.mirrored(), left)]
                {
                    if let Expr::Variable(name) = **this {
                        let other = self.ranges(&state).of(other);
                        self.change(&mut state, name, |range| range.limited(relation, other));
                    }
                }
            }
            _ => {}
        }
        state
    }
}

struct Solver<'a> {
    checked: &'a Checked,
    graph: &'a Graph,
    loops: &'a BTreeMap<usize, Loop>,
    values: Values,
    growths: Vec<u32>,
    pending: BTreeSet<usize>,
    /// The limit and the step of each `FOR`.
    bounds: BTreeMap<usize, [Range; 2]>,
    /// For each subroutine's first line: its `RETURN`s, and the variables that it may change.
    returns: Vec<Vec<usize>>,
    written: Vec<Scalars>,
    /// The lines to look at again when a line is: for a `RETURN` its calls, for a `FOR` its `NEXT`.
    dependents: Vec<Vec<usize>>,
    array_readers: Vec<BTreeSet<usize>>,
    array_growths: Vec<u32>,
}

pub(super) fn bound(checked: &Checked, graph: &Graph, loops: &BTreeMap<usize, Loop>) -> Values {
    let count = checked.lines.len();
    let mut solver = Solver {
        checked,
        graph,
        loops,
        values: Values::unknown(checked),
        growths: vec![0; count],
        pending: BTreeSet::new(),
        bounds: BTreeMap::new(),
        returns: graph.returns_of_entries(checked),
        written: graph.until_return(|at| checked.writes(at)),
        dependents: vec![Vec::new(); count],
        array_readers: vec![BTreeSet::new(); Name::COUNT],
        array_growths: vec![0; Name::COUNT],
    };
    solver.find_dependents();
    let is_common = |variable| checked.common.contains(&variable);
    for name in Name::all().filter(|&name| !is_common(Variable::Array(name))) {
        solver.values.arrays[name.index()] = Range::NONE;
    }
    let first = |&name: &Name| {
        if is_common(Variable::Number(name)) { Range::UNKNOWN } else { Range::UNSET }
    };
    let first: State = scalar_names(checked).iter().map(first).collect();
    graph.starts.iter().for_each(|&start| solver.flow(start, start, first.clone()));
    while let Some(at) = solver.pending.pop_first() {
        solver.step(at);
    }
    solver.choose_integers()
}

impl Solver<'_> {
    fn find_dependents(&mut self) {
        for (at, statement) in self.checked.statements() {
            for &entry in &self.graph.callees[at] {
                self.returns[entry].iter().for_each(|&end| self.dependents[end].push(at));
            }
            if let Statement::Next(_) = statement {
                self.graph.resolved[at].iter().for_each(|&head| self.dependents[head].push(at));
            }
            statement.walk(&mut |part| {
                if let Some(Variable::Array(name)) = part.variable() {
                    self.array_readers[name.index()].insert(at);
                }
            });
        }
    }

    fn flow(&mut self, from: usize, to: usize, state: State) {
        let Some(old) = &self.values.states[to] else {
            self.values.states[to] = Some(state);
            self.pending.insert(to);
            return;
        };
        // Every cycle has a jump backwards, a call or a return.
        let widens =
            self.growths[to] >= PATIENCE && (to <= from || !self.graph.callees[from].is_empty());
        let merge = if widens { Range::widened } else { Range::join };
        let new: State = old.iter().zip(&*state).map(|(&old, &new)| merge(old, new)).collect();
        if new != *old {
            self.values.states[to] = Some(if new == state { state } else { new });
            self.growths[to] += 1;
            self.pending.insert(to);
        }
    }

    /// The ranges that hold all through a line, which may store a variable and then read it.
    fn during(&self, at: usize, mut state: State) -> State {
        let stored = match &self.checked.lines[at].statement {
            Statement::Let(..) | Statement::Next(_) => return state,
            Statement::For(head) => self.values.ranges(&state).of(&head.start),
            _ => Range::ANY,
        };
        for name in self.checked.writes(at).iter() {
            self.values.change(&mut state, name, |range| range.join(stored));
        }
        state
    }

    /// What a line gives its targets.
    fn stored(&self, at: usize, state: &State) -> Range {
        match &self.checked.lines[at].statement {
            Statement::Let(_, Value::Number(value)) => self.values.ranges(state).of(value),
            Statement::Matrix(
                _,
                MatrixValue::Zeros | MatrixValue::Ones | MatrixValue::Identity,
            ) => Range::whole(0.0, 1.0),
            Statement::Service(Service::Advance, ..) => Range::whole(0.0, 1e9),
            Statement::Service(..) | Statement::Chain { .. } => Range::whole(0.0, 8.0),
            _ => Range::ANY,
        }
    }

    /// `state`, given that all that a line read was defined and every subscript was in bounds.
    fn having_read(&self, at: usize, mut state: State) -> State {
        let statement = &self.checked.lines[at].statement;
        let mut subscripted = |array: Name, subscripts: &[Expr]| {
            let elements = self.checked.variables[&Variable::Array(array)].iter().product::<u16>();
            let allowed = Range { is_whole: false, ..Range::whole(0.5, f64::from(elements) + 0.5) };
            for subscript in subscripts {
                if let Expr::Variable(name) = *subscript {
                    self.values
                        .change(&mut state, name, |range| range.limited(Relation::Equal, allowed));
                }
            }
        };
        statement.walk(&mut |part| {
            if let Part::Number(Expr::Element(array, subscripts)) = part {
                subscripted(*array, subscripts);
            }
        });
        for target in statement.targets() {
            if let Target::Element(array, subscripts) = target {
                subscripted(*array, subscripts);
            }
        }
        for name in self.checked.reads(at).0.iter() {
            self.values.change(&mut state, name, Range::defined);
        }
        state
    }

    fn step(&mut self, at: usize) {
        let Some(before) = self.values.states[at].clone() else { return };
        let (checked, graph) = (self.checked, self.graph);
        let statement = &checked.lines[at].statement;
        let before = self.during(at, before);
        let mut state = match statement {
            Statement::Let(..) | Statement::If(..) => self.having_read(at, before.clone()),
            Statement::Print(print) if print.file.is_none() => self.having_read(at, before.clone()),
            _ => before.clone(),
        };
        let stored = self.stored(at, &before);
        for (position, target) in statement.targets().into_iter().enumerate() {
            // `ENTER` may leave its last variable as it was.
            let is_sure = !matches!(statement, Statement::Enter { timed: Some(_), port } if position > port.iter().len());
            match target.variable() {
                Variable::Number(name) if is_sure => {
                    self.values.change(&mut state, name, |_| stored)
                }
                Variable::Array(name) => self.store_element(name, stored),
                _ => {}
            }
        }
        match statement {
            Statement::If(test, line) => {
                self.flow(
                    at,
                    checked.position(*line),
                    self.values.assuming(state.clone(), test, true),
                );
                self.flow(at, at + 1, self.values.assuming(state, test, false));
            }
            Statement::For(head) => self.start_loop(at, head, state),
            Statement::Next(name) => self.step_loop(at, *name, state),
            Statement::Gosub(selector, _) => self.call(at, selector.is_some(), &state),
            Statement::Return => self.pending.extend(&self.dependents[at]),
            Statement::Convert(_, _, Some(line)) => {
                self.flow(at, checked.position(*line), before);
                self.flow(at, at + 1, state);
            }
            Statement::Read(Source::File(_), _) => {
                graph.resolved[at].iter().for_each(|&trap| self.flow(at, trap, before.clone()));
                self.flow(at, at + 1, state);
            }
            _ => graph.successors[at].iter().for_each(|&next| self.flow(at, next, state.clone())),
        }
    }

    fn store_element(&mut self, array: Name, stored: Range) {
        let (old, growths) =
            (self.values.arrays[array.index()], &mut self.array_growths[array.index()]);
        let new = if *growths >= PATIENCE { old.widened(stored) } else { old.join(stored) };
        if new != old {
            (self.values.arrays[array.index()], *growths) = (new, *growths + 1);
            self.pending.extend(&self.array_readers[array.index()]);
        }
    }

    fn call(&mut self, at: usize, may_skip: bool, state: &State) {
        if may_skip {
            self.flow(at, at + 1, state.clone());
        }
        for &entry in &self.graph.callees[at] {
            self.flow(at, entry, state.clone());
            for end in
                self.returns[entry].clone().into_iter().filter(|_| self.graph.falls_through[at])
            {
                let Some(returned) = self.values.states[end].clone() else { continue };
                let mut after = state.clone();
                for name in self.written[entry].iter() {
                    let range = self.values.ranges(&returned).variable(name);
                    self.values.change(&mut after, name, |old| Range {
                        may_be_undefined: old.may_be_undefined && range.may_be_undefined,
                        ..range
                    });
                }
                self.flow(at, at + 1, after);
            }
        }
    }

    /// The values with which a loop's body runs, and those with which the loop ends.
    fn split(value: Range, [limit, step]: [Range; 2]) -> [Range; 2] {
        let relation = match (step.least >= 0.0, step.most < 0.0) {
            (true, _) => Relation::AtMost,
            (_, true) => Relation::AtLeast,
            _ => return [value, value],
        };
        [relation, relation.negated()].map(|relation| {
            if value.may_pass_by_overflow(relation, limit) {
                value
            } else {
                value.limited(relation, limit)
            }
        })
    }

    fn start_loop(&mut self, at: usize, head: &For, mut state: State) {
        let ranges = self.values.ranges(&state);
        let [start, limit, step] =
            [&head.start, &head.limit, &head.step].map(|expr| ranges.of(expr));
        if self.bounds.insert(at, [limit, step]) != Some([limit, step]) {
            self.pending.extend(&self.dependents[at]);
        }
        let [inside, outside] = Self::split(start, [limit, step]);
        let mut skipped = state.clone();
        self.values.change(&mut state, head.variable, |_| inside);
        self.values.change(&mut skipped, head.variable, |_| outside);
        self.flow(at, at + 1, state);
        if outside != Range::NONE {
            self.flow(at, self.checked.partners[&at] + 1, skipped);
        }
    }

    fn step_loop(&mut self, at: usize, name: Name, state: State) {
        if self.loops[&self.checked.partners[&at]].form == Form::Listed {
            self.flow(at, at + 1, state.clone());
        }
        for &head in &self.graph.resolved[at] {
            let Some(&bounds) = self.bounds.get(&head) else { continue };
            let value =
                self.values.ranges(&state).variable(name).combined(Operator::Add, bounds[1]);
            for (to, range) in [head + 1, at + 1].into_iter().zip(Self::split(value, bounds)) {
                let mut state = state.clone();
                self.values.change(&mut state, name, |_| range);
                self.flow(at, to, state);
            }
        }
    }

    fn choose_integers(mut self) -> Values {
        let checked = self.checked;
        for at in 0..checked.lines.len() {
            self.values.states[at] =
                self.values.states[at].take().map(|state| self.during(at, state));
        }
        let mut reals: BTreeSet<Variable> = checked.common.iter().copied().collect();
        let mut stores = vec![Range::NONE; Name::COUNT];
        for (at, statement) in checked.statements().filter(|&(at, _)| self.graph.is_reached[at]) {
            let state =
                self.values.states[at].clone().unwrap_or_else(|| self.values.anywhere.clone());
            let ranges = self.values.ranges(&state);
            let (direct, indirect) = checked.reads(at);
            let unsure =
                (direct | indirect).iter().filter(|&name| ranges.variable(name).may_be_undefined);
            reals.extend(unsure.map(Variable::Number));
            let stored = self.stored(at, &state);
            for target in statement.targets() {
                let variable = target.variable();
                // `+=` on an element of integers would miss that it is undefined.
                let is_updated = matches!((variable, statement), (Variable::Array(_), Statement::Let(_, value))
                    if Part::from(value).mentions(variable));
                reals.extend((is_updated || !stored.is_small_whole()).then_some(variable));
                if let Variable::Number(name) = variable {
                    stores[name.index()] = stores[name.index()].join(stored);
                }
            }
            statement.walk(&mut |part| {
                reals.extend(part.variable().filter(|_| matches!(part, Part::Matrix(_))))
            });
            if let Some((head, found)) = checked.loop_head(at) {
                let stored = self.stored_by_loop(at, head, found);
                stores[found.variable.index()] = stores[found.variable.index()].join(stored);
            }
        }
        let is_integer = |variable: &Variable| match *variable {
            _ if reals.contains(variable) => false,
            Variable::Number(name) => stores[name.index()].is_small_whole(),
            Variable::Array(_) => true,
            Variable::Text(_) => false,
        };
        self.values.integers = checked.variables.keys().copied().filter(is_integer).collect();
        let mut anywhere = self.values.anywhere.clone();
        for name in
            Name::all().filter(|&name| self.values.integers.contains(&Variable::Number(name)))
        {
            self.values.change(&mut anywhere, name, |_| stores[name.index()]);
        }
        Values { anywhere, ..self.values }
    }

    /// What a `FOR` or a `NEXT` gives its variable's field.
    fn stored_by_loop(&mut self, at: usize, head: usize, found: &For) -> Range {
        let at_head = self.values.at(Some(head));
        let (start, step) = (at_head.of(&found.start), at_head.of(&found.step));
        let inside = self.values.at(Some(head + 1)).variable(found.variable).defined();
        match self.loops[&head].form {
            Form::Listed => Range::ANY,
            Form::Counted if !step.is_small_whole() => Range::ANY,
            Form::Counted if at == head => start,
            Form::Counted => self
                .values
                .at(Some(at))
                .variable(found.variable)
                .combined(Operator::Add, step)
                .defined(),
            form => {
                // A limit with a fraction is rounded one way or the other, by the step's sign.
                let has_last =
                    step.least >= 0.0 || step.most < 0.0 || at_head.of(&found.limit).is_whole;
                if has_last && [start, step, inside].iter().all(|range| range.is_small_whole()) {
                    self.values.integer_loops.insert(head);
                }
                if form == Form::Mirrored { inside } else { Range::NONE }
            }
        }
    }
}
