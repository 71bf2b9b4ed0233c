//! Rust's operators on numbers.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, Sub, SubAssign};

use super::encoding::Encoding;
use super::{Exact, Field, Floating, Formula, Number, Numeric, Quotient, Value, Wide};

/// `operator!([generics] Left, Trait method, Right => Output, |left, right| result)`
macro_rules! operator {
    ([$($generics:tt)*] $left:ty, $name:ident $method:ident, $right:ty => $output:ty,
        |$a:ident, $b:ident| $result:expr) => {
        impl<$($generics)*> $name<$right> for $left {
            type Output = $output;

            #[inline]
            fn $method(self, $b: $right) -> $output {
                let $a = self;
                $result
            }
        }
    };
}

macro_rules! exact_operators {
    ($generics:tt $left:ty, $right:ty) => {
        operator!($generics $left, Add add, $right => Value, |a, b| a.value().plus(b.value()));
        operator!($generics $left, Sub sub, $right => Value, |a, b| a.value().minus(b.value()));
        operator!($generics $left, Mul mul, $right => Value, |a, b| a.value().times(b.value()));
        operator!($generics $left, Rem rem, $right => Value, |a, b| a.value().remainder(b.value()));
        operator!($generics $left, Div div, $right => Quotient, |a, b| {
            Quotient::new(a.value(), b.value())
        });
    };
}

exact_operators!([E: Encoding, const S: i32, R: Exact] Number<E, S>, R);
exact_operators!([R: Exact] Value, R);
exact_operators!([E: Encoding, const S: i32] i64, Number<E, S>);
exact_operators!([] i64, Value);

macro_rules! sums_with_quotient {
    ($generics:tt $left:ty) => {
        operator!($generics $left, Add add, Quotient => Quotient, |a, b| b.plus(a.value()));
        operator!($generics $left, Sub sub, Quotient => Quotient, |a, b| b.negated().plus(a.value()));
    };
}

sums_with_quotient!([E: Encoding, const S: i32] Number<E, S>);
sums_with_quotient!([] Value);
sums_with_quotient!([] i64);
operator!([R: Exact] Quotient, Add add, R => Quotient, |a, b| a.plus(b.value()));
operator!([R: Exact] Quotient, Sub sub, R => Quotient, |a, b| a.plus(b.value().negated()));

macro_rules! wide_operators {
    ($generics:tt $left:ty) => {
        operator!($generics $left, Add add, R => Wide, |a, b| a.wide().plus(&b.wide()));
        operator!($generics $left, Sub sub, R => Wide, |a, b| a.wide().minus(&b.wide()));
        operator!($generics $left, Mul mul, R => Wide, |a, b| a.wide().times(&b.wide()));
        operator!($generics $left, Div div, R => Wide, |a, b| a.wide().over(&b.wide()));
        operator!($generics $left, Rem rem, R => Wide, |a, b| a.wide().remainder(&b.wide()));
    };
}

wide_operators!([R: Numeric] Wide);
wide_operators!([const N: usize, R: Numeric] Floating<N>);

macro_rules! negation {
    ($([$($generics:tt)*] $name:ty => $output:ty, $convert:path;)*) => {$(
        impl<$($generics)*> Neg for $name {
            type Output = $output;

            #[inline]
            fn neg(self) -> $output {
                $convert(self).negated()
            }
        }
    )*};
}

negation! {
    [E: Encoding, const S: i32] Number<E, S> => Value, Exact::value;
    [] Value => Value, Exact::value;
    [] Quotient => Quotient, std::convert::identity;
    [] Wide => Wide, Numeric::wide;
    [const N: usize] Floating<N> => Wide, Numeric::wide;
}

macro_rules! assignments {
    ($($name:ident $method:ident, $has_room:ident, $exact:path, $wide:ident, $is_sum:literal;)*) => {$(
        impl<E: Encoding, const S: i32, R: Numeric> $name<R> for Number<E, S> {
            #[inline]
            fn $method(&mut self, right: R) {
                match right.as_value() {
                    Some(right) if self.value().$has_room(right) => {
                        let result = $exact(self.value(), right);
                        if const { $is_sum && Self::WRAPS && R::SMALL_WHOLE } {
                            self.assign_wrapping(result);
                        } else {
                            self.assign(result);
                        }
                    }
                    Some(right) => self.assign_wide(Wide::$wide, right),
                    None => self.assign(self.wide().$wide(&right.wide())),
                }
            }
        }

        impl<const N: usize, R: Numeric> $name<R> for Floating<N> {
            fn $method(&mut self, right: R) {
                self.set(self.wide().$wide(&right.wide()));
            }
        }
    )*};
}

assignments! {
    AddAssign add_assign, can_add, Value::plus, plus, true;
    SubAssign sub_assign, can_add, Value::minus, minus, true;
    MulAssign mul_assign, can_multiply, Value::times, times, false;
    DivAssign div_assign, can_divide, Quotient::new, over, false;
}

macro_rules! comparisons {
    ($([$($generics:tt)*] $left:ty, $right:ty;)*) => {$(
        impl<$($generics)*> PartialEq<$right> for $left {
            #[inline]
            fn eq(&self, other: &$right) -> bool {
                self.compare(*other).is_eq()
            }
        }

        impl<$($generics)*> PartialOrd<$right> for $left {
            #[inline]
            fn partial_cmp(&self, other: &$right) -> Option<Ordering> {
                Some(self.compare(*other))
            }
        }
    )*};
}

comparisons! {
    [E: Encoding, const S: i32, R: Numeric] Number<E, S>, R;
    [const N: usize, R: Numeric] Floating<N>, R;
    [R: Numeric] Value, R;
    [R: Numeric] Quotient, R;
    [R: Numeric] Wide, R;
    [N: Numeric, R: Numeric] Formula<N>, R;
    [N: Numeric] i64, Formula<N>;
    [E: Encoding, const S: i32] i64, Number<E, S>;
    [const N: usize] i64, Floating<N>;
    [] i64, Value;
    [] i64, Quotient;
    [] i64, Wide;
}
