//! Types and signatures as text that stays the same when an item moves or a parameter is renamed.

use rustdoc_types::{
    AssocItemConstraintKind, Crate, Function, FunctionSignature, GenericArg, GenericArgs,
    GenericBound, GenericParamDef, GenericParamDefKind, Generics, Id, Impl, Path, Term,
    TraitBoundModifier, Type, WherePredicate,
};

pub struct Writer<'a> {
    krate: &'a Crate,
    /// Each type and trait that has been written.
    pub mentioned: Vec<Id>,
}

impl<'a> Writer<'a> {
    pub fn new(krate: &'a Crate) -> Self {
        Self { krate, mentioned: Vec::new() }
    }

    pub fn function(&mut self, name: &str, function: &Function) -> String {
        let constant = if function.header.is_const { "const " } else { "" };
        let safety = if function.header.is_unsafe { "unsafe " } else { "" };
        let parameters = self.parameters(&function.generics);
        let signature = self.signature(&function.sig);
        let conditions = self.conditions(&function.generics);
        format!("{constant}{safety}fn {name}{parameters}{signature}{conditions}")
    }

    pub fn impl_header(&mut self, block: &Impl) -> String {
        let parameters = self.parameters(&block.generics);
        let of_trait = block.trait_.as_ref().map(|path| format!("{} for ", self.path(path)));
        let for_type = self.type_(&block.for_);
        let conditions = self.conditions(&block.generics);
        format!("impl{parameters} {}{for_type}{conditions}", of_trait.unwrap_or_default())
    }

    pub fn type_(&mut self, type_: &Type) -> String {
        match type_ {
            Type::ResolvedPath(path) => self.path(path),
            Type::Generic(name) | Type::Primitive(name) => name.clone(),
            Type::DynTrait(object) => {
                let traits: Vec<_> =
                    object.traits.iter().map(|one| self.path(&one.trait_)).collect();
                format!("dyn {}", traits.join(" + "))
            }
            Type::FunctionPointer(pointer) => format!("fn{}", self.signature(&pointer.sig)),
            Type::Tuple(types) if types.len() == 1 => format!("({},)", self.types(types)),
            Type::Tuple(types) => format!("({})", self.types(types)),
            Type::Slice(element) => format!("[{}]", self.type_(element)),
            Type::Array { type_, len } => format!("[{}; {len}]", self.type_(type_)),
            Type::Pat { type_, .. } => self.type_(type_),
            Type::ImplTrait(bounds) => format!("impl {}", self.bounds(bounds)),
            Type::Infer => "_".to_owned(),
            Type::RawPointer { is_mutable, type_ } => {
                format!("*{} {}", if *is_mutable { "mut" } else { "const" }, self.type_(type_))
            }
            Type::BorrowedRef { lifetime, is_mutable, type_ } => {
                let lifetime = lifetime.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
                format!("&{lifetime}{}{}", if *is_mutable { "mut " } else { "" }, self.type_(type_))
            }
            Type::QualifiedPath { name, self_type, .. } => {
                format!("{}::{name}", self.type_(self_type))
            }
        }
    }

    pub fn types<'t>(&mut self, types: impl IntoIterator<Item = &'t Type>) -> String {
        let types: Vec<_> = types.into_iter().map(|type_| self.type_(type_)).collect();
        types.join(", ")
    }

    /// `<T: Bound, const N: usize>`, or nothing.
    pub fn parameters(&mut self, generics: &Generics) -> String {
        angled(generics.params.iter().filter_map(|parameter| self.parameter(parameter)).collect())
    }

    /// `: Bound + Other`, or nothing.
    pub fn colon_bounds(&mut self, bounds: &[GenericBound]) -> String {
        if bounds.is_empty() { String::new() } else { format!(": {}", self.bounds(bounds)) }
    }

    /// ` where T: Bound`, or nothing.
    pub fn conditions(&mut self, generics: &Generics) -> String {
        let mut conditions = Vec::new();
        for predicate in &generics.where_predicates {
            conditions.push(match predicate {
                WherePredicate::BoundPredicate { type_, bounds, .. } => {
                    self.type_(type_) + &self.colon_bounds(bounds)
                }
                WherePredicate::LifetimePredicate { lifetime, outlives } => {
                    format!("{lifetime}: {}", outlives.join(" + "))
                }
                WherePredicate::EqPredicate { lhs, rhs } => {
                    format!("{} = {}", self.type_(lhs), self.term(rhs))
                }
            });
        }
        if conditions.is_empty() {
            String::new()
        } else {
            format!(" where {}", conditions.join(", "))
        }
    }

    pub fn path(&mut self, path: &Path) -> String {
        self.mentioned.push(path.id);
        let segments = self.krate.paths.get(&path.id).map(|summary| summary.path.as_slice());
        let name = match segments {
            // The standard library has several of each.
            Some([root, module, .., name])
                if ["core", "std"].contains(&root.as_str())
                    && ["Error", "Result"].contains(&name.as_str()) =>
            {
                format!("{module}::{name}")
            }
            Some([.., name]) => name.clone(),
            _ => path.path.rsplit("::").next().unwrap_or_default().to_owned(),
        };
        name + &path.args.as_deref().map(|args| self.arguments(args)).unwrap_or_default()
    }

    fn signature(&mut self, signature: &FunctionSignature) -> String {
        let mut inputs = Vec::new();
        for (name, type_) in &signature.inputs {
            let text = self.type_(type_);
            inputs.push(if name == "self" { text.replace("Self", "self") } else { text });
        }
        format!("({}){}", inputs.join(", "), self.output(signature.output.as_ref()))
    }

    fn output(&mut self, output: Option<&Type>) -> String {
        output.map(|type_| format!(" -> {}", self.type_(type_))).unwrap_or_default()
    }

    fn parameter(&mut self, parameter: &GenericParamDef) -> Option<String> {
        let name = &parameter.name;
        let (declaration, default) = match &parameter.kind {
            GenericParamDefKind::Lifetime { .. } => (name.clone(), None),
            // `impl Trait` is written where it stands.
            GenericParamDefKind::Type { is_synthetic: true, .. } => return None,
            GenericParamDefKind::Type { bounds, default, .. } => {
                let default = default.as_ref().map(|type_| self.type_(type_));
                (format!("{name}{}", self.colon_bounds(bounds)), default)
            }
            GenericParamDefKind::Const { type_, default } => {
                (format!("const {name}: {}", self.type_(type_)), default.clone())
            }
        };
        Some(declaration + &default.map(|value| format!(" = {value}")).unwrap_or_default())
    }

    fn arguments(&mut self, arguments: &GenericArgs) -> String {
        let (args, constraints) = match arguments {
            GenericArgs::AngleBracketed { args, constraints } => (args, constraints),
            GenericArgs::Parenthesized { inputs, output } => {
                return format!("({}){}", self.types(inputs), self.output(output.as_ref()));
            }
            GenericArgs::ReturnTypeNotation => return "(..)".to_owned(),
        };
        let mut parts = Vec::new();
        for argument in args {
            parts.push(match argument {
                GenericArg::Lifetime(name) => name.clone(),
                GenericArg::Type(type_) => self.type_(type_),
                GenericArg::Const(constant) => constant.expr.clone(),
                GenericArg::Infer => "_".to_owned(),
            });
        }
        for constraint in constraints {
            let binding = match &constraint.binding {
                AssocItemConstraintKind::Equality(term) => format!(" = {}", self.term(term)),
                AssocItemConstraintKind::Constraint(bounds) => self.colon_bounds(bounds),
            };
            parts.push(format!("{}{binding}", constraint.name));
        }
        angled(parts)
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Type(type_) => self.type_(type_),
            Term::Constant(constant) => constant.expr.clone(),
        }
    }

    fn bounds(&mut self, bounds: &[GenericBound]) -> String {
        let mut parts = Vec::new();
        for bound in bounds {
            parts.push(match bound {
                GenericBound::TraitBound {
                    trait_, modifier: TraitBoundModifier::Maybe, ..
                } => format!("?{}", self.path(trait_)),
                GenericBound::TraitBound { trait_, .. } => self.path(trait_),
                GenericBound::Outlives(lifetime) => lifetime.clone(),
                GenericBound::Use(captured) => format!("use<{} captured>", captured.len()),
            });
        }
        parts.join(" + ")
    }
}

fn angled(parts: Vec<String>) -> String {
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(", ")) }
}
