//! Records that more than one name can reach, and pointers to them.
//!
//! A pointer is a region's number and an offset, never a machine address, so whatever a program
//! does with one stays safe: a null, stale or stray pointer is a fault when it is used.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use super::{Argument, Parameter, by_address};
use crate::Fault;
use crate::cobol::{Buffer, Chars, Field, Int, Numeric, Record, Source, record};

/// The low bits of a region's number say which slot it is in; the rest count the slot's tenants.
const SLOT_BITS: u32 = 22;
const LARGEST_REGION: usize = 1 << 30;

/// USAGE POINTER.
#[record]
pub struct Pointer {
    offset: Int<i32>,
    region: Int<u32>,
}

impl Pointer {
    /// NULL.
    #[must_use]
    pub fn null() -> Self {
        Self::default()
    }

    /// Whether it is NULL.
    #[must_use]
    pub fn is_null(self) -> bool {
        self.region == 0 && self.offset == 0
    }

    /// `SET pointer TO other`.
    pub fn point_to(&mut self, other: Self) {
        *self = other;
    }

    /// `SET pointer UP BY distance`.
    pub fn advance(&mut self, distance: impl Numeric) {
        self.offset.set(
            (self.offset.to_i64().saturating_add(distance.to_i64()))
                .clamp(i32::MIN.into(), i32::MAX.into()),
        );
    }

    /// The pointer `distance` bytes further on.
    #[must_use]
    pub fn offset(mut self, distance: impl Numeric) -> Self {
        self.advance(distance);
        self
    }

    /// What DISPLAY prints for it.
    #[must_use]
    pub fn shown(self) -> String {
        format!("0x{:08x}{:08x}", self.region.to_i64(), self.offset.to_i64() as u32)
    }

    pub(super) fn program_number(self) -> Option<Int<i32>> {
        (self.region == 0).then_some(self.offset)
    }
}

/// Where a record of type `T` is in [`Memory`]. The default is null.
pub struct Based<T: ?Sized> {
    region: u32,
    offset: i32,
    /// For `Chars`, which has no size of its own.
    length: u32,
    kind: PhantomData<fn(&T)>,
}

impl<T: ?Sized> Based<T> {
    fn at(pointer: Pointer) -> Self {
        let (region, offset) = (pointer.region.to_i64() as u32, pointer.offset.to_i64() as i32);
        Self { region, offset, length: 0, kind: PhantomData }
    }

    pub(super) fn with_length(self, length: usize) -> Self {
        Self { length: length as u32, ..self }
    }

    /// ADDRESS OF.
    #[must_use]
    pub fn address(self) -> Pointer {
        Pointer {
            offset: Int::new(i64::from(self.offset)),
            region: Int::new(i64::from(self.region)),
        }
    }
}

impl<T: ?Sized> Default for Based<T> {
    fn default() -> Self {
        Self::at(Pointer::null())
    }
}

impl<T: ?Sized> Clone for Based<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Based<T> {}

/// The regions of a run unit, indexed by [`Based`] handles.
#[derive(Debug, Default)]
pub struct Memory {
    /// Slot 0 is never used, so that no region has the number 0.
    slots: Vec<Slot>,
    vacant: Vec<usize>,
    named: HashMap<&'static str, Pointer>,
    /// Regions that end with the CALL during which they were made.
    temporaries: Vec<Pointer>,
}

#[derive(Debug, Default)]
struct Slot {
    region: u32,
    bytes: Vec<u8>,
    /// Made by ALLOCATE, so FREE may end it.
    is_allocated: bool,
}

#[cold]
#[track_caller]
fn unreachable_data(region: u32, is_live: bool) -> ! {
    Fault::new(match (region, is_live) {
        (0, _) => "this item has no address: its pointer is null, or its argument was not given",
        (_, false) => "this item's storage has been freed, or its pointer was never valid",
        (_, true) => "this item lies outside the storage that its pointer leads into",
    })
    .raise()
}

/// Adds zeros. A record that is moved along its region asks for a few more at each step.
#[cold]
fn grow(bytes: &mut Vec<u8>, length: usize) {
    if length - bytes.len() <= bytes.len() {
        return bytes.resize(length, 0);
    }
    // Fresh zeros cost nothing until they are touched.
    let mut grown = vec![0; length];
    grown[..bytes.len()].copy_from_slice(bytes);
    *bytes = grown;
}

impl Memory {
    #[track_caller]
    fn add(&mut self, bytes: Vec<u8>, is_allocated: bool) -> Pointer {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            let slot = self.slots.len().max(1);
            self.slots.resize_with(slot + 1, Slot::default);
            self.slots[slot].region = slot as u32;
            slot
        });
        if slot >> SLOT_BITS > 0 {
            Fault::new(format!(
                "a program can hold {} pieces of allocated storage",
                1 << SLOT_BITS
            ))
            .raise();
        }
        (self.slots[slot].bytes, self.slots[slot].is_allocated) = (bytes, is_allocated);
        Based::<Chars> { region: self.slots[slot].region, ..Based::default() }.address()
    }

    #[inline]
    fn slot(&self, region: u32) -> Option<usize> {
        let slot = (region & ((1 << SLOT_BITS) - 1)) as usize;
        (region != 0 && self.slots.get(slot)?.region == region).then_some(slot)
    }

    fn remove(&mut self, pointer: Pointer) {
        let Some(slot) = self.slot(Based::<Chars>::at(pointer).region) else { return };
        // A slot that has run out of numbers is retired, so that no old pointer ever comes back to life.
        let next = self.slots[slot].region.checked_add(1 << SLOT_BITS);
        self.slots[slot] = Slot { region: next.unwrap_or(0), ..Slot::default() };
        self.vacant.extend(next.map(|_| slot));
    }

    /// The bytes from a pointer to the end of its region; none if it leads nowhere.
    pub(super) fn onward(&self, pointer: Pointer) -> &[u8] {
        let at = Based::<Chars>::at(pointer);
        self.slot(at.region)
            .and_then(|slot| self.slots[slot].bytes.get(usize::try_from(at.offset).ok()?..))
            .unwrap_or_default()
    }

    pub(super) fn onward_mut(&mut self, pointer: Pointer) -> &mut [u8] {
        let at = Based::<Chars>::at(pointer);
        let slot = self.slot(at.region);
        slot.and_then(|slot| self.slots[slot].bytes.get_mut(usize::try_from(at.offset).ok()?..))
            .unwrap_or_default()
    }

    /// `SET ADDRESS OF record TO pointer`. Programs declare a record as large as it might ever be,
    /// so a region that is too short for it grows.
    pub fn based<T: Parameter + ?Sized>(&mut self, pointer: Pointer) -> Based<T> {
        let based = Based::at(pointer).with_length(self.onward(pointer).len());
        if let Some(slot) = self.slot(based.region)
            && (1..T::SIZE).contains(&(based.length as usize))
        {
            grow(&mut self.slots[slot].bytes, based.offset as usize + T::SIZE);
        }
        based
    }

    /// ADDRESS OF `item`, which is a part of `record`.
    #[must_use]
    #[track_caller]
    pub fn address_of<T: Parameter + ?Sized>(
        &self,
        record: Based<T>,
        item: &(impl AsRef<[u8]> + ?Sized),
    ) -> Pointer {
        let (slot, range) = self.locate(record);
        let whole = &self.slots[slot].bytes[range];
        let distance = item.as_ref().as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
        if distance > whole.len() {
            Fault::new("this item is not a part of the record").raise();
        }
        record.address().offset(distance as i64)
    }

    /// BY REFERENCE, for `item`, which is a part of `record`.
    #[must_use]
    #[track_caller]
    pub fn lend<T: Parameter + ?Sized>(
        &self,
        record: Based<T>,
        item: &(impl AsRef<[u8]> + ?Sized),
    ) -> Argument<'static> {
        by_address(self.address_of(record, item), item.as_ref().len() as i64)
    }

    fn fresh<T: Record>(&mut self) -> Based<T> {
        let based = Based::at(self.add(vec![0; size_of::<T>()], false));
        T::reset(&mut self[based]);
        based
    }

    /// The record of a program's own that is known as `name`, in its initial state if it is new.
    /// It lasts until that program is cancelled.
    pub fn lasting<T: Record>(&mut self, name: &'static str) -> Based<T> {
        if let Some(&known) = self.named.get(name) {
            return self.based(known);
        }
        let based = self.fresh();
        self.named.insert(name, based.address());
        based
    }

    /// The EXTERNAL record called `name`, which starts as zero bytes.
    pub fn external<T: Record>(&mut self, name: &'static str) -> Based<T> {
        let pointer = self
            .named
            .get(name)
            .copied()
            .unwrap_or_else(|| self.add(vec![0; size_of::<T>()], false));
        self.named.insert(name, pointer);
        self.based(pointer)
    }

    /// A record in its initial state, which lasts until the running program returns.
    pub fn local<T: Record>(&mut self) -> Based<T> {
        let based = self.fresh();
        self.temporaries.push(based.address());
        based
    }

    pub(super) fn temporary(&mut self, bytes: &[u8]) -> Pointer {
        let pointer = self.add(bytes.to_vec(), false);
        self.temporaries.push(pointer);
        pointer
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.temporaries.len()
    }

    /// Ends the temporary regions that were made since `mark`.
    #[inline]
    pub(super) fn release(&mut self, mark: usize) {
        while self.temporaries.len() > mark {
            let pointer = self.temporaries.pop();
            pointer.into_iter().for_each(|pointer| self.remove(pointer));
        }
    }

    /// Ends the regions whose names start with `prefix`.
    pub(super) fn forget(&mut self, prefix: &str) {
        let ended: Vec<_> = self.named.extract_if(|name, _| name.starts_with(prefix)).collect();
        ended.into_iter().for_each(|(_, pointer)| self.remove(pointer));
    }

    /// ALLOCATE: `size` zero bytes, or null if that is less than one or more than a gigabyte.
    #[track_caller]
    pub fn allocate(&mut self, size: impl Numeric) -> Pointer {
        match usize::try_from(size.to_i64()) {
            Ok(size @ 1..=LARGEST_REGION) => self.add(vec![0; size], true),
            _ => Pointer::null(),
        }
    }

    /// FUNCTION CONTENT-LENGTH: how many bytes `pointer` leads to before a zero byte.
    #[must_use]
    pub fn content_length(&self, pointer: Pointer) -> i64 {
        self.onward(pointer).iter().take_while(|&&byte| byte != 0).count() as i64
    }

    /// How many bytes lie between `pointer` and the end of its storage.
    #[must_use]
    pub fn room(&self, pointer: Pointer) -> i64 {
        self.onward(pointer).len() as i64
    }

    /// FUNCTION CONTENT-OF: `length` bytes, or for 0 those before a zero byte.
    #[must_use]
    #[track_caller]
    pub fn content(&self, pointer: Pointer, length: impl Numeric) -> Buffer {
        let length = match length.to_i64() {
            _ if pointer.is_null() => 0,
            ..=0 => self.content_length(pointer),
            length => length.min(LARGEST_REGION as i64 + 1),
        };
        if length == 0 {
            return Buffer::default();
        }
        Buffer::new(self[Based::<Chars>::at(pointer).with_length(length as usize)].as_bytes())
    }

    /// INITIALIZED TO: moves `value` to all that `pointer` leads to.
    pub fn fill(&mut self, pointer: Pointer, value: impl Source) {
        Chars::new_mut(self.onward_mut(pointer)).set(value);
    }

    /// FREE. A null pointer is left alone; any other that ALLOCATE did not give is a fault.
    #[track_caller]
    pub fn free(&mut self, pointer: Pointer) {
        let at = Based::<Chars>::at(pointer);
        if self.slot(at.region).is_some_and(|slot| self.slots[slot].is_allocated) && at.offset == 0
        {
            self.remove(pointer);
        } else if !pointer.is_null() {
            Fault::new("FREE of storage that ALLOCATE did not give, or that is already freed")
                .raise();
        }
    }

    #[inline]
    #[track_caller]
    fn locate<T: Parameter + ?Sized>(&self, at: Based<T>) -> (usize, std::ops::Range<usize>) {
        let Some(slot) = self.slot(at.region) else { unreachable_data(at.region, false) };
        let (start, length) =
            (at.offset as u32 as usize, if T::SIZE == 0 { at.length as usize } else { T::SIZE });
        if start.saturating_add(length) > self.slots[slot].bytes.len() {
            unreachable_data(at.region, true);
        }
        (slot, start..start + length)
    }
}

impl<T: Parameter + ?Sized> Index<Based<T>> for Memory {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, at: Based<T>) -> &T {
        let (slot, range) = self.locate(at);
        T::from_bytes(&self.slots[slot].bytes[range])
    }
}

impl<T: Parameter + ?Sized> IndexMut<Based<T>> for Memory {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, at: Based<T>) -> &mut T {
        let (slot, range) = self.locate(at);
        T::from_bytes_mut(&mut self.slots[slot].bytes[range])
    }
}
