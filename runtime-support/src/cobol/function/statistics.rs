//! Functions of a list of numbers. An empty list gives zero.

use std::cmp::Ordering;

use super::{sqrt, whole};
use crate::cobol::{Exact, Numeric, Value, Wide};

const HALF: Wide = Wide::new(5, 1);

/// The first item that no other comes before, and its place from 1.
#[inline]
pub(super) fn first_by<T>(
    list: impl IntoIterator<Item = T>,
    order: impl Fn(&T, &T) -> Ordering,
) -> Option<(T, i64)> {
    list.into_iter().zip(1..).min_by(|(a, _), (b, _)| order(a, b))
}

/// MAX.
#[inline]
pub fn max<N: Numeric + Default>(list: impl IntoIterator<Item = N>) -> N {
    first_by(list, |a, b| b.compare(*a)).unwrap_or_default().0
}

/// MIN.
#[inline]
pub fn min<N: Numeric + Default>(list: impl IntoIterator<Item = N>) -> N {
    first_by(list, |a, b| a.compare(*b)).unwrap_or_default().0
}

/// ORD-MAX: the place of the first of the largest, from 1.
pub fn ord_max(list: impl IntoIterator<Item = impl Numeric>) -> Value {
    whole(first_by(list, |a, b| b.compare(*a)).map_or(0, |(_, place)| place))
}

/// ORD-MIN: the place of the first of the smallest, from 1.
pub fn ord_min(list: impl IntoIterator<Item = impl Numeric>) -> Value {
    whole(first_by(list, |a, b| a.compare(*b)).map_or(0, |(_, place)| place))
}

/// The place of the middle item by size, from 1.
pub fn ord_median(list: impl IntoIterator<Item = impl Numeric>) -> Value {
    let mut items: Vec<(Wide, i64)> = list.into_iter().map(Numeric::wide).zip(1..).collect();
    items.sort_by(|(a, _), (b, _)| a.order(b));
    whole(items.get(items.len() / 2).map_or(0, |(_, place)| *place))
}

/// SUM.
pub fn sum(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    list.into_iter().fold(Wide::ZERO, |total, item| total + item)
}

/// MEAN.
pub fn mean(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let mut count = 0;
    let total = sum(list.into_iter().inspect(|_| count += 1));
    total / count.max(1)
}

/// MEDIAN: the middle item, or the mean of the middle two.
pub fn median(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let mut items: Vec<Wide> = list.into_iter().map(Numeric::wide).collect();
    items.sort_unstable_by(Wide::order);
    match items.len() {
        0 => Wide::ZERO,
        count => (items[(count - 1) / 2] + items[count / 2]) * HALF,
    }
}

fn extremes(list: impl IntoIterator<Item = impl Numeric>) -> (Wide, Wide) {
    let pairs = list.into_iter().map(|item| (item.wide(), item.wide()));
    pairs.reduce(|a, b| (min([a.0, b.0]), max([a.1, b.1]))).unwrap_or_default()
}

/// MIDRANGE: the mean of the smallest and the largest.
pub fn midrange(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let (least, most) = extremes(list);
    (least + most) * HALF
}

/// RANGE: the largest less the smallest.
pub fn range(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let (least, most) = extremes(list);
    most - least
}

/// VARIANCE, of a whole population.
pub fn variance(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let (mut count, mut total, mut squares) = (0, Wide::ZERO, Wide::ZERO);
    for item in list {
        (count, total, squares) = (count + 1, total + item, squares + item.wide() * item);
    }
    (squares * count - total * total) / max([count.value() * count, 1.value()])
}

/// STANDARD-DEVIATION, of a whole population.
pub fn standard_deviation(list: impl IntoIterator<Item = impl Numeric>) -> Wide {
    sqrt(variance(list))
}
