//! Splits long procedures at the places that no jump crosses, so that paragraphs become methods
//! and code that several procedures run through is written once.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Part, Planner, Procedure, Transfer};

/// A procedure this light reads best whole.
const LIGHT_PROCEDURE: usize = 24;
/// A segment this light is not worth a method.
const LIGHT_SEGMENT: usize = 3;

/// The methods made so far, by their paragraphs and by what follows them.
type Extracted = HashMap<(Vec<usize>, Option<usize>, Option<usize>), usize>;

/// The first and last paragraphs of each procedure that returns.
type Ranges = BTreeSet<(usize, usize)>;

impl Planner<'_> {
    pub(super) fn extract_segments(&mut self) {
        let mut extracted = Extracted::new();
        let ranges: Ranges =
            self.keys.keys().filter_map(|&(first, last)| Some((first, last?))).collect();
        for index in 0..self.plan.procedures.len() {
            let whole = self.plan.procedures[index].clone();
            let members: Vec<usize> = whole.inline().collect();
            let segments = self.segments(&members, &whole);
            let segments = self.join_ranges(&members, &segments, index, &ranges);
            let is_divisible =
                segments.iter().filter(|segment| self.weight(segment) > 0).count() > 1;
            let is_heavy = is_divisible && self.weight(&members) > LIGHT_PROCEDURE;
            let mut parts = Vec::new();
            for (at, segment) in segments.iter().enumerate() {
                let next = segments.get(at + 1).map(|next| next[0]);
                let (first, last) = (segment[0], segment[segment.len() - 1]);
                let procedure = match self.is_closed(segment, &whole) && self.weight(segment) > 0 {
                    true if let Some(performed) =
                        self.performed(segment, next).filter(|&performed| performed != index) =>
                    {
                        performed
                    }
                    true if is_heavy && self.weight(segment) > LIGHT_SEGMENT => {
                        self.extract(segment, next, &whole, &mut extracted)
                    }
                    _ => {
                        parts.extend(self.inline_parts(segment, index));
                        continue;
                    }
                };
                let falls_outside = whole.outside.contains_key(&(last + 1))
                    && self.plan.procedures[procedure].exit == Some(last);
                parts.push(Part::Call {
                    first,
                    last,
                    procedure,
                    next: if falls_outside { Some(last + 1) } else { next },
                });
            }
            self.plan.procedures[index].parts = parts;
        }
    }

    fn weight(&self, paragraphs: &[usize]) -> usize {
        paragraphs.iter().map(|&paragraph| self.profiles[paragraph].weight).sum()
    }

    /// Cuts wherever the only edges across lead forward to the very next paragraph.
    fn segments<'m>(&self, members: &'m [usize], whole: &Procedure) -> Vec<&'m [usize]> {
        // Summed from the left, the number of edges that forbid a cut after each member.
        let mut crossings = vec![0_i64; members.len() + 1];
        for (from, &paragraph) in members.iter().enumerate() {
            for to in self
                .successors(paragraph, whole.exit)
                .filter_map(|to| members.binary_search(&to).ok())
            {
                let (start, end) = if to > from { (from, to - 1) } else { (to, from) };
                crossings[start] += 1;
                crossings[end] -= 1;
            }
        }
        let (mut open, mut crossings) = (0, crossings.into_iter());
        let is_cut = |_: &usize| {
            open += crossings.next().unwrap_or(0);
            open == 0
        };
        let ends: Vec<usize> = (0..members.len()).filter(is_cut).map(|last| last + 1).collect();
        std::iter::once(&0)
            .chain(&ends)
            .zip(&ends)
            .map(|(&start, &end)| &members[start..end])
            .collect()
    }

    /// Makes one segment of several, where together they are a range that is performed elsewhere.
    fn join_ranges<'m>(
        &self,
        members: &'m [usize],
        segments: &[&[usize]],
        within: usize,
        ranges: &Ranges,
    ) -> Vec<&'m [usize]> {
        let (mut joined, mut at, mut start) = (Vec::new(), 0, 0);
        while let Some(segment) = segments.get(at) {
            let mut lasts = ranges.range((segment[0], 0)..=(segment[0], usize::MAX)).rev();
            let whole_range = lasts.find_map(|&(_, last)| {
                let end = segments.binary_search_by_key(&Some(&last), |later| later.last()).ok()?;
                let run =
                    members.get(start..=members.binary_search(&last).ok()?).filter(|_| end > at)?;
                let performed = self.performed(run, segments.get(end + 1).map(|next| next[0]))?;
                (performed != within && self.is_closed(run, &self.plan.procedures[within]))
                    .then_some((end, run))
            });
            let (end, run) = whole_range.unwrap_or((at, &members[start..start + segment.len()]));
            joined.push(run);
            (at, start) = (end + 1, start + run.len());
        }
        joined
    }

    /// Whether control enters only at the top, and can come back out only one way.
    fn is_closed(&self, segment: &[usize], whole: &Procedure) -> bool {
        let mut targets =
            segment.iter().flat_map(|&paragraph| self.successors(paragraph, whole.exit));
        !segment[1..].contains(&whole.entry)
            && whole.exit.is_none_or(|exit| !segment[..segment.len() - 1].contains(&exit))
            && !targets.any(|target| matches!(whole.outside.get(&target), Some(Transfer::Tail(_))))
    }

    /// The procedure of a PERFORM that does just what `segment` does.
    fn performed(&self, segment: &[usize], next: Option<usize>) -> Option<usize> {
        let is_self_contained = |&paragraph: &usize| {
            self.profiles[paragraph]
                .jumps
                .iter()
                .all(|&target| Some(target) != next && segment.binary_search(&target).is_ok())
        };
        let is_unbroken = segment[segment.len() - 1] - segment[0] + 1 == segment.len();
        let key = (segment[0], segment.last().copied());
        self.keys
            .get(&key)
            .copied()
            .filter(|_| is_unbroken && segment.iter().all(is_self_contained))
    }

    /// The paragraphs in place, but for those without jumps that are methods already.
    fn inline_parts(&self, paragraphs: &[usize], within: usize) -> Vec<Part> {
        let part = |&paragraph: &usize| {
            let profile = &self.profiles[paragraph];
            match self.keys.get(&(paragraph, Some(paragraph))) {
                Some(&procedure)
                    if procedure != within && profile.jumps.is_empty() && profile.weight > 0 =>
                {
                    Part::Call {
                        first: paragraph,
                        last: paragraph,
                        procedure,
                        next: Some(paragraph + 1),
                    }
                }
                _ => Part::Inline(paragraph),
            }
        };
        paragraphs.iter().map(part).collect()
    }

    fn extract(
        &mut self,
        segment: &[usize],
        next: Option<usize>,
        whole: &Procedure,
        extracted: &mut Extracted,
    ) -> usize {
        let exit = whole.exit.filter(|exit| segment.last() == Some(exit));
        let targets = segment.iter().flat_map(|&paragraph| self.successors(paragraph, exit));
        let leaving = targets.filter(|target| segment.binary_search(target).is_err());
        let outside: BTreeMap<usize, Transfer> = leaving
            .map(|to| (to, whole.outside.get(&to).copied().unwrap_or(Transfer::Return)))
            .collect();
        let next = next.filter(|next| outside.contains_key(next));
        let new = self.plan.procedures.len();
        let procedure = *extracted.entry((segment.to_vec(), next, exit)).or_insert(new);
        if procedure == new {
            let (parts, never_returns) =
                (self.inline_parts(segment, new), next.is_none() && exit.is_none());
            self.plan.procedures.push(Procedure {
                entry: segment[0],
                exit,
                parts,
                outside,
                never_returns,
            });
        }
        procedure
    }
}
