//! Facts about an API, and their text: each subject on a line, with its claims indented below it.

use std::collections::{BTreeMap, BTreeSet};

/// Starts a claim that a type has a trait. Such claims share a line.
pub const IS: &str = "is ";

/// Something that a user's code may rely on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub subject: String,
    pub claim: String,
}

#[derive(Default)]
pub struct Facts {
    pub stated: BTreeSet<Fact>,
    /// True as well, but not worth a line: a type's methods under each of its other paths.
    implied: BTreeSet<Fact>,
}

impl Fact {
    fn new(subject: &str, claim: impl Into<String>) -> Self {
        Self { subject: subject.to_owned(), claim: claim.into() }
    }
}

impl Facts {
    pub fn state(&mut self, subject: &str, claim: impl Into<String>) {
        self.stated.insert(Fact::new(subject, claim));
    }

    pub fn imply(&mut self, subject: &str, claim: impl Into<String>) {
        self.implied.insert(Fact::new(subject, claim));
    }

    pub fn holds(&self, fact: &Fact) -> bool {
        let has = |fact: &Fact| self.stated.contains(fact) || self.implied.contains(fact);
        // A function may become `const`.
        has(fact) || has(&Fact::new(&fact.subject, format!("const {}", fact.claim)))
    }
}

pub fn print(facts: &BTreeSet<Fact>) -> String {
    let mut claims_by_subject: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for fact in facts {
        claims_by_subject.entry(&fact.subject).or_default().push(&fact.claim);
    }
    let mut text = String::new();
    for (subject, claims) in claims_by_subject {
        text += &format!("{subject}\n");
        let traits: Vec<_> = claims.iter().filter_map(|claim| claim.strip_prefix(IS)).collect();
        if !traits.is_empty() {
            text += &format!("  {IS}{}\n", traits.join(", "));
        }
        for claim in claims.iter().filter(|claim| !claim.starts_with(IS)) {
            text += &format!("  {claim}\n");
        }
    }
    text
}

pub fn parse(text: &str) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    let mut subject = "";
    for line in text.lines() {
        let Some(claim) = line.strip_prefix("  ") else {
            subject = line;
            continue;
        };
        if let Some(traits) = claim.strip_prefix(IS) {
            facts.extend(traits.split(", ").map(|name| Fact::new(subject, format!("{IS}{name}"))));
        } else {
            facts.insert(Fact::new(subject, claim));
        }
    }
    facts
}

#[cfg(test)]
mod tests {
    use super::*;

    const LISTING: &str = "a::Cart\n  is Clone, Send\n  fn new() -> Self\n";

    #[test]
    fn a_listing_reads_back_with_a_fact_for_each_trait() {
        let facts = parse(LISTING);
        assert_eq!(facts.len(), 3);
        assert_eq!(print(&facts), LISTING);
    }

    #[test]
    fn an_api_may_gain_but_not_lose() {
        let mut today = Facts::default();
        for claim in ["is Clone", "is Debug", "const fn new() -> Self"] {
            today.state("a::Cart", claim);
        }
        let lost: Vec<_> = parse(LISTING).into_iter().filter(|fact| !today.holds(fact)).collect();
        assert_eq!(lost, [Fact::new("a::Cart", "is Send")]);
    }
}
