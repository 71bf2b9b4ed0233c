//! A program as a struct, with its entries, its methods and its place in the run unit.

use std::collections::BTreeMap;
use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_rust::declare::{field, implementation, structure};
use rekindle_rust::flow::{Label, Node};
use rekindle_rust::methods::{self, Method, Threaded};
use rekindle_rust::{Names, build, marker};
use syn::{Expr, Field, FnArg, Ident, ImplItem, Item, Stmt, Type, parse_quote};

use super::Emitter;
use crate::analysis::{Part, Plan, Transfer};
use crate::checked::{CallSite, Entry};
use crate::data::{ItemId, ProgramId, Section};

impl Emitter<'_> {
    pub(super) fn items(mut self) -> Vec<Item> {
        let (unit, name) = (self.unit, self.unit.names.program(self.id));
        let records = &unit.data[self.id].records;
        let (mut field_names, mut method_names) = unit.names.taken(self.id);
        let mut items = Vec::new();
        for (name, kind, value) in &self.program.constants {
            let (name, kind, value) = (build::ident(name), build::ident(kind), self.term(value));
            items.push(parse_quote!(pub static #name: #kind = #value;));
        }
        records.iter().for_each(|&record| self.declare(record, &mut items));
        let mut extra_fields = self.declare_switches(&mut field_names, &mut items);
        let mut members = self.condition_methods(records);
        self.flow.labels =
            self.program.paragraphs.iter().map(|paragraph| Label::fresh(&paragraph.name)).collect();
        let mut methods = match Plan::of(self.program).filter(|_| !self.job.options.plain) {
            Some(plan) => self.planned(Rc::new(plan), &mut method_names, &mut items),
            None => self.dispatched(&mut method_names, &mut items, &mut extra_fields),
        };
        self.open_entries(&mut methods);
        let entry_names: Vec<Ident> = methods
            .iter()
            .filter(|method| method.is_entry)
            .map(|method| method.name.clone())
            .collect();
        let threaded: Vec<Threaded> =
            self.references().map(|(name, kind)| Threaded { name: name.clone(), kind }).collect();
        let mut finished = methods::finish(methods, &threaded);
        mark_unused_parameters(&mut finished[0]);
        members.splice(..0, finished);
        let state = self.state(extra_fields, &mut items);
        items.extend([state, implementation(name, members), self.program_impl(&entry_names)]);
        items
    }

    /// The parameters that are passed down as references.
    fn references(&self) -> impl Iterator<Item = (&Ident, Type)> {
        let parameters = self.program.entries[0]
            .parameters
            .iter()
            .filter(|&&item| !self.unit.storage.is_shared(item));
        parameters.map(|&item| {
            let kind = self.item_type(item);
            (self.unit.names.field(item), parse_quote!(&mut #kind))
        })
    }

    /// The program's struct. Its LOCAL-STORAGE is a struct of its own, added to `items`.
    fn state(&mut self, extra_fields: Vec<Field>, items: &mut Vec<Item>) -> Item {
        let (unit, mut comments) = (self.unit, Vec::new());
        let mut fields = vec![field(Vec::new(), &build::ident("unit"), parse_quote!(RunUnit))];
        for (file, declaration) in &self.program.files {
            let declared = &unit.data[*file];
            let mut attrs = marker::documentation(
                &[&declared.control.comments[..], &declared.description.comments].concat(),
            );
            if !unit.storage.is_shared_file(*file) {
                let declaration = self.term(declaration);
                attrs.push(parse_quote!(#[value(#declaration)]));
            }
            fields.push(field(attrs, unit.names.file(*file), self.file_type(*file)));
        }
        let foreign = self.files.iter().filter(|&&file| unit.data[file].program != self.id);
        fields.extend(
            foreign.map(|&file| field(Vec::new(), unit.names.file(file), self.file_type(file))),
        );
        let own = unit.data[self.id]
            .records
            .iter()
            .copied()
            .filter(|&record| !unit.storage.is_shared(record));
        let in_section = |wanted: fn(Section) -> bool| {
            own.clone().filter(move |&record| wanted(unit.data[record].section))
        };
        fields.extend(self.fields(
            in_section(|section| !matches!(section, Section::Local | Section::Linkage)),
            &mut comments,
        ));
        let locals = self.fields(in_section(|section| section == Section::Local), &mut comments);
        if self.has_locals() {
            let name =
                unit.names.new_type(unit.data, self.id, &format!("{}-LOCALS", self.program.name));
            items.push(structure(vec![parse_quote!(#[derive(Storage)])], &name, locals));
            fields.push(field(Vec::new(), &build::ident("local"), parse_quote!(#name)));
        }
        for record in self.shared_records() {
            let attrs = if unit.data[record].children.is_empty() {
                marker::documentation(&unit.data[record].comments)
            } else {
                Vec::new()
            };
            fields.push(field(attrs, unit.names.field(record), self.handle_type(record)));
        }
        fields.extend(extra_fields);
        if unit.data[self.id].parent.is_some() {
            comments.splice(..0, self.program.comments.iter().cloned());
        }
        let mut attrs = marker::documentation(&comments);
        attrs.push(parse_quote!(#[derive(Storage)]));
        structure(attrs, unit.names.program(self.id), fields)
    }

    fn file_type(&self, file: crate::data::FileId) -> Type {
        let plain: Type = if self.unit.data[file].description.is_sort {
            parse_quote!(SortFile)
        } else {
            parse_quote!(File)
        };
        if self.unit.storage.is_shared_file(file) {
            parse_quote!(SharedFile<#plain>)
        } else {
            plain
        }
    }

    fn has_locals(&self) -> bool {
        let (data, storage) = (self.unit.data, self.unit.storage);
        data[self.id].records.iter().any(|&record| {
            data[record].section == Section::Local && !storage.is_shared(data.root(record))
        })
    }

    /// Its own shared records, and those of its containers that it uses.
    fn shared_records(&self) -> Vec<ItemId> {
        let own = self.unit.data[self.id]
            .records
            .iter()
            .copied()
            .filter(|&record| self.unit.storage.is_shared(record));
        own.chain(
            self.records
                .iter()
                .copied()
                .filter(|&record| self.unit.data[record].program != self.id),
        )
        .collect()
    }

    /// What must happen on every entry, before the first statement.
    fn prologue(&mut self) -> Vec<Stmt> {
        let (unit, mut stores) = (self.unit, Vec::new());
        let key = |owner: ProgramId, name: &Ident| {
            let owner = &unit.programs[owner.0];
            // A program may have the same name as a function.
            let mark = if owner.is_function { "()" } else { "" };
            build::string(&format!("{}{mark}/{name}", owner.name))
        };
        if self.has_locals() {
            stores.push((build::own("local"), build::call("Default::default", [])));
        }
        for record in self.shared_records() {
            let (item, name) = (&unit.data[record], unit.names.field(record));
            let (method, key) = match (item.section, &item.external) {
                (Section::Linkage, _) => continue,
                (Section::Local | Section::Temporary, _) => ("local", None),
                (_, Some(external)) => ("external", Some(build::string(external))),
                _ => ("lasting", Some(key(item.program, name))),
            };
            stores.push((
                build::own(&name.to_string()),
                build::method(super::place::unit_field("memory"), method, key),
            ));
        }
        for file in self.files.clone() {
            let (declared, name) = (&unit.data[file], unit.names.file(file));
            let key = if declared.description.is_external {
                build::string(&declared.control.name.text)
            } else {
                key(declared.program, name)
            };
            let declarations =
                unit.programs[declared.program.0].files.iter().filter(|(own, _)| *own == file);
            let make: Vec<Expr> = declarations
                .map(|(_, declaration)| build::closure(&[], self.term(declaration)))
                .collect();
            stores.push((
                build::own(&name.to_string()),
                build::method(
                    super::place::unit_field("files"),
                    "named",
                    [key].into_iter().chain(make),
                ),
            ));
        }
        stores
            .into_iter()
            .map(|(place, value)| build::statement(build::assign(place, value)))
            .collect()
    }

    /// Gives the entry methods, which come first, their parameters and their prologue.
    fn open_entries(&mut self, methods: &mut [Method]) {
        let prologue = self.prologue();
        let linkage = self.unit.data[self.id].records.iter().map(|&record| &self.unit.data[record]);
        let plain = linkage.filter(|item| {
            item.section == Section::Linkage && item.children.is_empty() && item.has_storage()
        });
        let comments: Vec<String> = plain.flat_map(|item| item.comments.iter().cloned()).collect();
        if self.references().next().is_some() {
            methods[0].attributes.splice(..0, marker::remarks(&comments));
        }
        methods[0].parameters =
            self.references().map(|(name, kind)| -> FnArg { parse_quote!(#name: #kind) }).collect();
        for method in &mut methods[..self.program.entries.len()] {
            method.is_entry = true;
            method.statements.splice(..0, prologue.iter().cloned());
        }
    }

    fn entry_name(&self, number: usize, names: &mut Names) -> Ident {
        if number == 0 {
            build::ident("run")
        } else {
            names.method(&format!("ENTER-{}", self.program.entries[number].name))
        }
    }

    /// The methods of a program whose PERFORMs are calls.
    fn planned(&mut self, plan: Rc<Plan>, names: &mut Names, items: &mut Vec<Item>) -> Vec<Method> {
        let paragraphs = &self.program.paragraphs;
        plan.unreachable.iter().for_each(|&paragraph| {
            self.job.report(Diagnostic::unreachable(paragraphs[paragraph].span))
        });
        let transfers = plan
            .procedures
            .iter()
            .flat_map(|procedure| procedure.outside.values())
            .chain(plan.performs.values());
        let is_called =
            transfers.into_iter().any(|transfer| *transfer == Transfer::Escape(plan.entries[0]));
        // The first entry is its procedure, unless something else must call that too.
        let merged = Some(plan.entries[0]).filter(|_| !is_called && plan.resumed.is_empty());
        let mut order: Vec<usize> =
            (0..plan.procedures.len()).filter(|&index| Some(index) != merged).collect();
        order.sort_by_key(|&index| {
            let procedure = &plan.procedures[index];
            (
                procedure.entry,
                matches!(procedure.parts[..], [Part::Call { .. }, ..]),
                procedure.exit.is_none(),
            )
        });
        self.flow.methods = vec![build::ident("run"); plan.procedures.len()];
        let mut before = String::new();
        for &index in &order {
            let (procedure, title) =
                (&plan.procedures[index], self.title(&plan.procedures[index]).to_owned());
            let name = match procedure.exit {
                _ if title != before => title.clone(),
                Some(exit) => format!("{title}-THRU-{}", paragraphs[exit].name),
                None => format!("{title}-ONWARD"),
            };
            (self.flow.methods[index], before) = (names.method(&name), title);
        }
        if !plan.resumed.is_empty() {
            let titles: Vec<(usize, String)> = plan
                .resumed
                .iter()
                .map(|&index| (index, self.title(&plan.procedures[index]).to_owned()))
                .collect();
            self.declare_places(&titles, items);
        }
        for &index in &plan.resumed {
            let why = "control comes back here by leaving a PERFORM that never finishes";
            self.job
                .report(Diagnostic::dispatcher(paragraphs[plan.procedures[index].entry].span, why));
        }
        self.flow.plan = Some(plan.clone());
        let mut methods = Vec::new();
        for (number, &index) in plan.entries.iter().enumerate() {
            let mut heading = Vec::new();
            if number == 0 {
                self.skipped(0, &plan);
            }
            self.flow.is_entry = number == 0 && merged.is_some();
            if self.flow.is_entry {
                heading = self.procedure(index, &plan)
            } else {
                self.start_at(index, &plan)
            }
            let name = self.entry_name(number, names);
            methods.push(self.method(name, &heading));
        }
        self.flow.is_entry = false;
        for index in order {
            let heading = self.procedure(index, &plan);
            let method = self.method(self.flow.methods[index].clone(), &heading);
            methods.push(Method { gives_result: plan.procedures[index].never_returns, ..method });
        }
        methods
    }

    /// Runs a procedure, and then each one that is resumed at.
    fn start_at(&mut self, procedure: usize, plan: &Plan) {
        let first = self.call(procedure);
        if plan.resumed.is_empty() {
            return self.out.push(Node::give(first, None));
        }
        let arms = plan.resumed.iter().map(|&index| -> syn::Arm {
            let (place, call) = (self.place_named(index), self.call(index));
            parse_quote!(Err(Stop::Jump(to)) if to == #place as usize => #call,)
        });
        let resume =
            parse_quote!(loop { outcome = match outcome { #(#arms)* ended => return ended, }; });
        self.out.extend([
            Node::Do(Box::new(parse_quote!(let mut outcome = #first;)), None),
            Node::Leave(Box::new(resume), None),
        ]);
    }

    fn declare_places(&mut self, titles: &[(usize, String)], items: &mut Vec<Item>) {
        let kind = self.unit.names.new_type(self.unit.data, self.id, "PARAGRAPH");
        let variants = Names::variants(titles.iter().map(|(_, title)| title.as_str()));
        items.push(
            parse_quote!(#[derive(Clone, Copy, PartialEq)] pub enum #kind { #(#variants),* }),
        );
        self.flow.places = Some((
            kind,
            titles.iter().map(|(key, _)| *key).zip(variants).collect::<BTreeMap<_, _>>(),
        ));
    }

    /// The methods of a program that one dispatcher runs: a method for each paragraph, and `perform`.
    fn dispatched(
        &mut self,
        names: &mut Names,
        items: &mut Vec<Item>,
        fields: &mut Vec<Field>,
    ) -> Vec<Method> {
        let (program, end) = (self.program, self.program.paragraphs.len());
        self.job.report(Diagnostic::dispatcher(
            program.span,
            "its PERFORM ranges overlap too much to be methods",
        ));
        let titles = program
            .paragraphs
            .iter()
            .map(|paragraph| paragraph.name.clone())
            .chain(["END-OF-PROGRAM".to_owned()]);
        self.declare_places(&titles.enumerate().collect::<Vec<_>>(), items);
        self.flow.methods =
            program.paragraphs.iter().map(|paragraph| names.method(&paragraph.name)).collect();
        let kind = self.flow.places.as_ref().map(|(kind, _)| kind.clone());
        fields.push(field(Vec::new(), &build::ident("jump"), parse_quote!(Option<#kind>)));
        let mut methods = Vec::new();
        for (number, Entry { paragraph, .. }) in program.entries.iter().enumerate() {
            self.perform(crate::checked::Range { first: *paragraph, last: end });
            let name = self.entry_name(number, names);
            methods.push(self.method(name, &[]));
        }
        let arms = program.paragraphs.iter().enumerate().map(|(at, paragraph)| -> syn::Arm {
            let (place, call, next) = (
                self.place_named(at),
                self.call(at),
                self.place_named(if paragraph.is_last { end } else { at + 1 }),
            );
            parse_quote!(#place => { #call?; #next })
        });
        let end = self.place_named(end);
        let dispatch = parse_quote!(loop {
            let following = match at { #(#arms)* #end => return Err(Stop::Return), };
            at = match self.jump.take() { Some(to) => to, None if at == last => return, None => following };
        });
        self.check_depth();
        self.out.push(Node::Leave(Box::new(dispatch), None));
        let parameters = vec![parse_quote!(mut at: #kind), parse_quote!(last: #kind)];
        methods.push(Method { parameters, ..self.method(build::ident("perform"), &[]) });
        for (at, paragraph) in program.paragraphs.iter().enumerate() {
            self.out = self.sequence(&paragraph.body);
            methods.push(self.method(self.flow.methods[at].clone(), &paragraph.comments));
        }
        methods
    }

    /// `impl Program`, through which the run unit makes, enters and cancels it.
    fn program_impl(&self, entry_names: &[Ident]) -> Item {
        let (unit, program) = (self.unit, self.program);
        let (name, title) = (unit.names.program(self.id), &program.name);
        let mut members: Vec<ImplItem> = vec![parse_quote!(const NAME: &str = #title;)];
        members.extend(program.is_initial.then(|| {
            parse_quote!(
                const IS_INITIAL: bool = true;
            )
        }));
        members.extend(program.takes_parm.then(|| {
            parse_quote!(
                const TAKES_PARM: bool = true;
            )
        }));
        members.extend(unit.storage.is_recursive(self.id).then(|| {
            parse_quote!(
                const IS_RECURSIVE: bool = true;
            )
        }));
        members.extend(unit.data[self.id].parent.map(|_| {
            parse_quote!(
                const IS_CONTAINED: bool = true;
            )
        }));
        let ids = || (0..unit.programs.len()).map(ProgramId);
        let callee = |id: ProgramId| -> Vec<Expr> {
            let kind = self.program_type(id);
            let others = unit.programs[id.0].entries.iter().enumerate().skip(1).map(
                |(number, Entry { name, .. })| {
                    let number = build::int(number as i128);
                    parse_quote!(Callee::of::<#kind>().entry(#number, #name))
                },
            );
            std::iter::once(parse_quote!(Callee::of::<#kind>())).chain(others).collect()
        };
        let contained: Vec<Expr> =
            ids().filter(|&id| unit.data[id].parent == Some(self.id)).flat_map(callee).collect();
        members.extend(
            (!contained.is_empty())
                .then(|| parse_quote!(const CONTAINED: &[Callee] = &[#(#contained),*];)),
        );
        if self.id == unit.main
            && unit.programs.iter().flat_map(|program| &program.calls).any(CallSite::is_by_name)
        {
            let mut outermost: Vec<_> =
                ids().filter(|&id| unit.data[id].parent.is_none()).collect();
            // A CALL reaches a function only if no program has its name.
            outermost.sort_by_key(|id| unit.programs[id.0].is_function);
            let all = outermost.into_iter().flat_map(callee);
            members.push(parse_quote!(const CALLEES: &[Callee] = &[#(#all),*];));
        }
        if !program.nested_callees.is_empty() {
            let all = program.nested_callees.iter().copied().flat_map(callee);
            members.push(parse_quote!(const NESTED_CALLEES: &[Callee] = &[#(#all),*];));
        }
        if let Some(charset) = unit.data[self.id].charset {
            let kind = self.runtime_path("Charset");
            let page = self.runtime_path(&format!("Charset::{charset:?}"));
            members.push(parse_quote!(const CHARSET: Option<#kind> = Some(#page);));
        }
        members.push(parse_quote!(
            fn unit(&mut self) -> &mut RunUnit {
                &mut self.unit
            }
        ));
        let bodies: Vec<Vec<Stmt>> = program
            .entries
            .iter()
            .zip(entry_names)
            .map(|(entry, name)| self.entering(entry, name))
            .collect();
        let arguments =
            build::ident(if bodies.len() == 1 && program.entries[0].parameters.is_empty() {
                "_"
            } else {
                "arguments"
            });
        let body = match &bodies[..] {
            [only] => only.clone(),
            _ => {
                let (numbers, first, others) = (
                    (1..bodies.len()).map(|number| build::int(number as i128)),
                    &bodies[0],
                    &bodies[1..],
                );
                parse_quote!(match arguments.entry() { #(#numbers => { #(#others)* })* _ => { #(#first)* } })
            }
        };
        members.push(build::with_body(
            parse_quote!(fn enter(&mut self, #arguments: &mut Arguments) -> Result<()> {}),
            body,
        ));
        Item::Impl(syn::ItemImpl { items: members, ..parse_quote!(impl Program for #name {}) })
    }

    /// Takes an entry's parameters from the arguments, and calls its method.
    fn entering(&self, entry: &Entry, method: &Ident) -> Vec<Stmt> {
        let names: Vec<&Ident> =
            entry.parameters.iter().map(|&item| self.unit.names.field(item)).collect();
        match entry.parameters.first() {
            None => parse_quote!(self.#method()),
            Some(&first) if self.unit.storage.is_shared(first) => {
                let numbers = (1..=names.len()).map(|number| build::int(number as i128));
                parse_quote!(#(self.#names = arguments.address(#numbers, &mut self.unit);)* self.#method())
            }
            Some(_) => {
                parse_quote!(let (#(#names,)*) = arguments.records(&self.unit)?; self.#method(#(#names),*))
            }
        }
    }
}

/// Starts the name of each parameter that a method never uses with an underscore.
fn mark_unused_parameters(method: &mut ImplItem) {
    let ImplItem::Fn(method) = method else { return };
    if method.sig.inputs.len() == 1 {
        return;
    }
    let body = build::block_expression(method.block.stmts.clone());
    for input in &mut method.sig.inputs {
        if let FnArg::Typed(parameter) = input
            && let syn::Pat::Ident(name) = &mut *parameter.pat
            && !build::contains(
                &body,
                &|e| matches!(e, Expr::Path(used) if used.path.is_ident(&name.ident)),
            )
        {
            name.ident = quote::format_ident!("_{}", name.ident);
        }
    }
}
