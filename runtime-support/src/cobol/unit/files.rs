//! Files that more than one program can reach: EXTERNAL and GLOBAL ones.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::Fault;

/// Where a file of type `T` is among the [`SharedFiles`].
#[derive(Debug)]
pub struct SharedFile<T>(Option<usize>, PhantomData<fn(&T)>);

impl<T> Default for SharedFile<T> {
    fn default() -> Self {
        Self(None, PhantomData)
    }
}

impl<T> Clone for SharedFile<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for SharedFile<T> {}

/// The files of a run unit that go by name, indexed by [`SharedFile`] handles.
#[derive(Debug, Default)]
pub struct SharedFiles(Vec<(&'static str, Option<Box<dyn Any + Send>>)>);

impl SharedFiles {
    /// The file known as `name`, which `declare` gives if it is new.
    pub fn named<T: Any + Send>(
        &mut self,
        name: &'static str,
        declare: impl FnOnce() -> T,
    ) -> SharedFile<T> {
        let at = self.0.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.0.push((name, None));
            self.0.len() - 1
        });
        self.0[at].1.get_or_insert_with(|| Box::new(declare()));
        SharedFile(Some(at), PhantomData)
    }

    /// Closes the files whose names start with `prefix`.
    pub(super) fn forget(&mut self, prefix: &str) {
        self.0
            .iter_mut()
            .filter(|(name, _)| name.starts_with(prefix))
            .for_each(|(_, file)| *file = None);
    }
}

#[cold]
#[track_caller]
fn absent() -> ! {
    Fault::new("the program that declares this file has been cancelled").raise()
}

impl<T: Any> Index<SharedFile<T>> for SharedFiles {
    type Output = T;

    #[track_caller]
    fn index(&self, handle: SharedFile<T>) -> &T {
        let Some(file) = handle.0.and_then(|at| self.0.get(at)?.1.as_ref()?.downcast_ref()) else {
            absent()
        };
        file
    }
}

impl<T: Any> IndexMut<SharedFile<T>> for SharedFiles {
    #[track_caller]
    fn index_mut(&mut self, handle: SharedFile<T>) -> &mut T {
        let Some(file) = handle.0.and_then(|at| self.0.get_mut(at)?.1.as_mut()?.downcast_mut())
        else {
            absent()
        };
        file
    }
}
