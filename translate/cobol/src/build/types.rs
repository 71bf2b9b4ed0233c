//! The type of each item.

use rekindle_middle::ir::{Builtin, Expr, Literal, Symbol, Type, TypeArgument};
use rekindle_rust::prelude;

use super::{Catalogue, Given};
use crate::builtins::types::{self, editing};
use crate::data::{ItemId, Kind, Number, Representation, Scope};
use crate::storage::Form;

fn number_type(number: Number, form: Form) -> Type {
    let sizes = [number.digits.into(), number.scale.into()];
    let sized =
        |row: Builtin| row.over([], sizes.into_iter().take(if number.scale == 0 { 1 } else { 2 }));
    let by_sign = |signed, unsigned| sized(if number.is_signed { signed } else { unsigned });
    let zoned_with = |sign: Builtin| {
        let sizes = sizes.map(|size| TypeArgument::Value(Expr::int(size)));
        Type::Builtin(
            types::SIGNED_ZONED,
            sizes.into_iter().chain([TypeArgument::Type(sign.plain())]).collect(),
        )
    };
    match number.representation {
        _ if form != Form::Bytes => by_sign(types::SIGNED, types::UNSIGNED),
        Representation::Zoned { is_leading, is_separate } => match (is_leading, is_separate) {
            (false, false) => by_sign(types::SIGNED_ZONED, types::ZONED),
            (false, true) => zoned_with(types::TRAILING_SEPARATE),
            (true, false) => zoned_with(types::LEADING),
            (true, true) => zoned_with(types::LEADING_SEPARATE),
        },
        Representation::Packed => by_sign(types::SIGNED_PACKED, types::PACKED),
        Representation::UnsignedPacked => sized(types::COMP_6),
        Representation::Binary => by_sign(types::SIGNED_BINARY, types::BINARY),
        Representation::NativeBinary => by_sign(types::SIGNED_NATIVE_BINARY, types::NATIVE_BINARY),
        Representation::Compact => sized(types::COMPACT),
        Representation::Integer { bytes } => {
            let (signed, unsigned) = match bytes {
                1 => (prelude::I8, prelude::U8),
                2 => (prelude::I16, prelude::U16),
                4 => (prelude::I32, prelude::U32),
                _ => (prelude::I64, prelude::U64),
            };
            types::INT.over([if number.is_signed { signed } else { unsigned }.plain()], [])
        }
        Representation::Float { bytes: 4 } => types::FLOAT.plain(),
        Representation::Float { .. } => types::DOUBLE.plain(),
    }
}

fn edited_type(picture: &str, is_blank_when_zero: bool, program: &Scope) -> Type {
    let mut arguments = vec![TypeArgument::Value(Expr::string(picture))];
    if program.decimal_comma {
        arguments.push(TypeArgument::Value(editing::DECIMAL_COMMA.constant()));
    }
    if let Some(sign) = program.currency.filter(|_| picture.contains('$')) {
        arguments
            .push(TypeArgument::Setting(editing::CURRENCY, Expr::Literal(Literal::Byte(sign))));
    }
    if is_blank_when_zero {
        arguments.push(TypeArgument::Value(editing::BLANK_WHEN_ZERO.constant()));
    }
    Type::Builtin(types::EDITED, arguments)
}

impl Catalogue {
    /// The type of one occurrence.
    fn element_type(&self, Given { data, storage, .. }: Given<'_>, id: ItemId) -> Type {
        let item = &data[id];
        let form = storage.form(id);
        match &item.kind {
            Kind::Group if let Some(name) = self.kind(id).filter(|_| !item.is_renaming) => {
                Type::Named(name)
            }
            Kind::Text { .. } if form == Form::Flag => prelude::BOOL.plain(),
            Kind::Text { .. } | Kind::Group => types::TEXT.over([], [item.size.into()]),
            Kind::EditedText { picture } => {
                Type::Builtin(types::EDITED_TEXT, vec![TypeArgument::Value(Expr::string(picture))])
            }
            Kind::EditedNumber { picture, is_blank_when_zero, .. } => {
                edited_type(picture, *is_blank_when_zero, &data[item.program])
            }
            Kind::Number(_) | Kind::IndexName if form == Form::Counter => prelude::I64.plain(),
            Kind::Number(number) => number_type(*number, form),
            Kind::IndexName if form == Form::Bytes => types::INT.over([prelude::I32.plain()], []),
            Kind::IndexName => prelude::I64.plain(),
            Kind::Pointer => types::POINTER.plain(),
            Kind::AnyLength => types::CHARS.plain(),
        }
    }

    /// The type of the whole item, with its occurrences.
    pub(crate) fn item_type(&self, given: Given<'_>, id: ItemId) -> Type {
        let Given { data, storage, .. } = given;
        let mut kind = self.element_type(given, id);
        if let Some(occurs) = &data[id].occurs {
            let table =
                if storage.is_heap_table(id, data) { types::HEAP_TABLE } else { types::TABLE_OF };
            kind = table.over([kind], [occurs.most.into()]);
        }
        if storage.is_boxed(id, data) { types::LARGE.over([kind], []) } else { kind }
    }

    /// The name of the type through which an item is viewed, unless that is a struct or a getter's.
    pub(super) fn alias(&self, Given { data, .. }: Given<'_>, id: ItemId) -> Option<Symbol> {
        let item = &data[id];
        let is_struct = item.kind == Kind::Group && !item.is_renaming;
        self.kind(id).filter(|_| !item.has_storage() && !item.is_member_overlay() && !is_struct)
    }

    /// The type through which an overlay is viewed.
    pub(super) fn view_type(&self, given: Given<'_>, id: ItemId) -> Type {
        self.alias(given, id).map_or_else(|| self.item_type(given, id), Type::Named)
    }
}
