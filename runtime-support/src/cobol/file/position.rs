//! The file position indicator: which record a sequential READ comes to next.

use super::status::{Attempt, Status};

/// How START compares the keys in the file with the program's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// The first record with an equal key.
    Equal,
    /// The first record with a greater key.
    Greater,
    /// The first record whose key is not less.
    GreaterOrEqual,
    /// The last record with a lesser key.
    Less,
    /// The last record whose key is not greater.
    LessOrEqual,
    /// The first record of the file.
    First,
    /// The last record of the file.
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Next,
    Previous,
}

/// The position, relative to a key that each organisation keeps in its own form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Position {
    #[default]
    Opened,
    /// START found the key, and its record is still to be read.
    Found,
    /// The key's record has been read.
    Read,
    /// A READ in this direction met the end of the file.
    Ended(Direction),
    /// A READ or START failed.
    Lost,
}

impl Position {
    /// How the record that a READ wants relates to the key. The position becomes the end of the
    /// file, until the caller finds that record.
    #[inline]
    pub(super) fn step(&mut self, direction: Direction) -> Attempt<Relation> {
        use Direction::{Next, Previous};
        let wanted = match (*self, direction) {
            (Self::Lost, _) | (Self::Ended(Next), Next) | (Self::Ended(Previous), Previous) => {
                return Err(Status::NO_NEXT_RECORD.into());
            }
            (Self::Opened, Previous) => Err(Status::AT_END.into()),
            (Self::Opened | Self::Ended(_), Next) => Ok(Relation::First),
            (Self::Ended(_), Previous) => Ok(Relation::Last),
            (Self::Found, Next) => Ok(Relation::GreaterOrEqual),
            (Self::Found, Previous) => Ok(Relation::LessOrEqual),
            (Self::Read, Next) => Ok(Relation::Greater),
            (Self::Read, Previous) => Ok(Relation::Less),
        };
        *self = Self::Ended(direction);
        wanted
    }
}
