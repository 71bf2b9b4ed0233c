//! The arithmetic of `MAT` statements.
//!
//! Sums, and products of small whole numbers, have quick forms with no branches in their loops.
//! They give the same results as working a [`Real`] at a time.

use std::ops::{Add, Mul, Sub};

use super::errors::{Error, undefined};
use super::real::{LARGEST, SMALLEST, nearest, two_to};
use super::{Matrix, Real, abs, real};

/// The right side of a `MAT` assignment, for [`Matrix::set`].
#[derive(Clone, Debug)]
pub struct Values {
    elements: Vec<Real>,
    columns: usize,
}

#[derive(Clone, Copy)]
struct View<'a> {
    elements: &'a [Real],
    columns: usize,
}

impl<const ROWS: usize, const COLUMNS: usize> Matrix<ROWS, COLUMNS> {
    fn view(&self) -> View<'_> {
        View { elements: &self.elements, columns: self.columns }
    }

    /// Takes values of the same shape.
    #[track_caller]
    pub fn set(&mut self, values: Values) {
        let view = View { elements: &values.elements, columns: values.columns };
        self.view().require(view, self.shape() == view.shape());
        self.elements = values.elements;
    }

    /// The array itself, as in `MAT B=A`.
    #[must_use]
    #[track_caller]
    pub fn copied(&self) -> Values {
        Values { elements: self.view().defined().elements.to_vec(), columns: self.columns }
    }

    /// `TRN`.
    #[must_use]
    #[track_caller]
    pub fn transposed(&self) -> Values {
        self.view().defined().transposed()
    }

    /// `INV`.
    #[must_use]
    #[track_caller]
    pub fn inverse(&self) -> Values {
        self.view().defined().inverse()
    }

    /// `(factor)*A`.
    #[must_use]
    #[track_caller]
    pub fn times(&self, factor: impl Into<Real>) -> Values {
        let (factor, mut values) = (factor.into(), self.copied());
        for element in &mut values.elements {
            *element *= factor;
        }
        values
    }
}

macro_rules! operator {
    ($kind:ident $name:ident, |$left:ident, $right:ident| $result:expr) => {
        impl<const A: usize, const B: usize, const C: usize, const D: usize> $kind<&Matrix<C, D>>
            for &Matrix<A, B>
        {
            type Output = Values;

            #[track_caller]
            fn $name(self, other: &Matrix<C, D>) -> Values {
                let ($left, $right) = (self.view(), other.view());
                $result
            }
        }
    };
}

operator!(Add add, |left, right| left.combined(right, f64::add));
operator!(Sub sub, |left, right| left.combined(right, f64::sub));
operator!(Mul mul, |left, right| left.product(right));

impl View<'_> {
    fn shape(self) -> (usize, usize) {
        (self.elements.len() / self.columns, self.columns)
    }

    #[track_caller]
    fn require(self, other: View, fits: bool) {
        if !fits {
            let ((a, b), (c, d)) = (self.shape(), other.shape());
            Error::Dimensions.raise(format_args!("{a} by {b}, and {c} by {d}"));
        }
    }

    /// Tests every element without stopping early, which lets it use vector instructions.
    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        self.elements.iter().map(|element| u64::from(!test(element.0))).fold(0, |a, b| a | b) == 0
    }

    fn is_in_range(self) -> bool {
        self.all(|x| (x.abs() <= LARGEST) & ((x.abs() >= SMALLEST) | (x == 0.0)))
    }

    #[track_caller]
    fn defined(self) -> Self {
        if !self.all(|element| !element.is_nan()) {
            undefined()
        }
        self
    }

    #[track_caller]
    fn combined(self, other: View, exact: impl Fn(f64, f64) -> f64) -> Values {
        self.require(other, self.shape() == other.shape());
        let pairs = self.elements.iter().zip(other.elements);
        let mut elements: Vec<Real> = pairs.map(|(a, b)| Real(nearest(exact(a.0, b.0)))).collect();
        if !(View { elements: &elements, ..self }).is_in_range() {
            for element in &mut elements {
                *element = Real::rounded(element.0);
            }
        }
        Values { elements, columns: self.columns }
    }

    fn transposed(self) -> Values {
        let mut elements = Vec::with_capacity(self.elements.len());
        for column in 0..self.columns {
            elements.extend(self.elements.chunks_exact(self.columns).map(|row| row[column]));
        }
        Values { elements, columns: self.shape().0 }
    }

    /// The elements as `f32`s, if all are whole and no larger than `most`.
    fn small_whole(self, most: f32) -> Option<Vec<f32>> {
        /// Adding this and taking it away again rounds a small number to a whole one.
        const ROUNDER: f64 = 1.5 * two_to(52);
        let fits = |x: f64| (x.abs() <= f64::from(most)) & (x + ROUNDER - ROUNDER == x);
        self.all(fits).then(|| self.elements.iter().map(|element| element.0 as f32).collect())
    }

    #[track_caller]
    fn product(self, other: View) -> Values {
        let (inner, columns) = other.shape();
        self.require(other, self.columns == inner);
        // No sum of products of whole numbers this small passes 23 bits, so none is rounded.
        let most = ((1 << 23) / inner).isqrt() as f32;
        let elements = if let Some(left) = self.small_whole(most)
            && let Some(right) = other.small_whole(most)
        {
            let sums = multiply(&left, &right, columns);
            sums.into_iter().map(|sum| Real(sum.into())).collect()
        } else {
            self.plain_product(other)
        };
        Values { elements, columns }
    }

    #[track_caller]
    fn plain_product(self, other: View) -> Vec<Real> {
        let mut elements = Vec::new();
        for row in self.elements.chunks_exact(self.columns) {
            for column in 0..other.columns {
                let mut sum = Real::ZERO;
                for (&a, right) in row.iter().zip(other.elements.chunks_exact(other.columns)) {
                    sum += a * right[column];
                }
                elements.push(sum);
            }
        }
        elements
    }

    /// Gauss-Jordan elimination with the largest pivot of each column, as the HP did it.
    #[track_caller]
    fn inverse(self) -> Values {
        let (size, columns) = self.shape();
        if size != columns {
            Error::Dimensions.raise(format_args!("INV of {size} by {columns}"));
        }
        let largest = self.elements.iter().fold(0.0, |most, element| element.0.abs().max(most));
        let tolerance = Real(largest) * 1e-6;
        let augmented = |(at, row): (usize, &[Real])| {
            row.iter().copied().chain((0..size).map(|column| real(column == at))).collect()
        };
        let mut rows: Vec<Vec<Real>> =
            self.elements.chunks(size).enumerate().map(augmented).collect();
        for at in 0..size {
            let larger =
                |a: usize, b: usize| if abs(rows[b][at]).0 > abs(rows[a][at]).0 { b } else { a };
            let best = (at..size).fold(at, larger);
            rows.swap(at, best);
            let mut pivot = std::mem::take(&mut rows[at]);
            if abs(pivot[at]).0 < tolerance.0 || pivot[at] == 0 {
                Error::Singular.raise(format_args!("column {} has no pivot", at + 1));
            }
            let scale = 1 / pivot[at];
            for element in &mut pivot[at + 1..] {
                *element *= scale;
            }
            for row in rows.iter_mut().filter(|row| !row.is_empty()) {
                let factor = row[at];
                for (element, &above) in row.iter_mut().zip(&pivot).skip(at + 1) {
                    *element -= factor * above;
                }
            }
            rows[at] = pivot;
        }
        Values { elements: rows.iter().flat_map(|row| &row[size..]).copied().collect(), columns }
    }
}

/// Works on blocks of the product that are small enough to stay in registers.
fn multiply(left: &[f32], right: &[f32], columns: usize) -> Vec<f32> {
    const HEIGHT: usize = 4;
    const WIDTH: usize = 8;
    let inner = right.len() / columns;
    let rows = left.len() / inner;
    let mut product = vec![0.0; rows * columns];
    let mut strip = vec![[0.0; WIDTH]; inner];
    for first in (0..columns).step_by(WIDTH) {
        let width = WIDTH.min(columns - first);
        for (part, row) in strip.iter_mut().zip(right.chunks_exact(columns)) {
            match row[first..].first_chunk() {
                Some(whole) => *part = *whole,
                None => part[..width].copy_from_slice(&row[first..]),
            }
        }
        for top in (0..rows).step_by(HEIGHT) {
            // A block that hangs over the bottom repeats the last row.
            let row_at = |offset: usize| (top + offset).min(rows - 1);
            let factors: [&[f32]; HEIGHT] =
                std::array::from_fn(|offset| &left[row_at(offset) * inner..][..strip.len()]);
            let mut sums = [[0.0; WIDTH]; HEIGHT];
            for (at, part) in strip.iter().enumerate() {
                for (sums, factors) in sums.iter_mut().zip(factors) {
                    *sums = std::array::from_fn(|lane| sums[lane] + factors[at] * part[lane]);
                }
            }
            for (offset, sums) in sums.iter().enumerate() {
                let place = &mut product[row_at(offset) * columns + first..][..width];
                match place.first_chunk_mut() {
                    Some(whole) => *whole = *sums,
                    None => place.copy_from_slice(&sums[..width]),
                }
            }
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_products_agree_with_the_plain_one() {
        let mut random = fastrand::Rng::with_seed(40);
        for round in 0..600 {
            let [rows, inner, columns] = [(); 3].map(|()| random.usize(1..14));
            let mut draw = |count| -> Vec<Real> {
                let element = |_| match round % 4 {
                    0 => real(random.i32(-700..700)),
                    1 => real(random.i32(-3000..3000)),
                    2 => real(random.f64() - 0.5),
                    _ => real((random.f64() - 0.5) * two_to(random.i32(-70..70))),
                };
                (0..count).map(element).collect()
            };
            let (left, right) = (draw(rows * inner), draw(inner * columns));
            let left = View { elements: &left, columns: inner };
            let right = View { elements: &right, columns };
            assert_eq!(left.product(right).elements, left.plain_product(right));
            let doubled: Vec<Real> = left.elements.iter().map(|&x| x + x).collect();
            assert_eq!(left.combined(left, f64::add).elements, doubled);
        }
    }
}
