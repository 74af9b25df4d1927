//! What every exported function does around a generated monitor. `mstlo.h` is its other side.

use core::{ffi::c_void, mem::MaybeUninit};

use mstlo::{AlarmKind, RobustnessInterval, StepError};

/// Why a call is refused. The numbers are those of `mstlo_status`.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Refusal {
    NullPointer = 1,
    NotInitialized = 2,
    InCallback = 3,
    NotAState = 4,
    NanSignal = 5,
    Undefined = 6,
    TimeNotRising = 7,
    TooClose = 8,
    OffPeriod = 9,
    TimeOverflow = 10,
    Finished = 11,
    Other = 12,
    NoSampleYet = 13,
    BlockFull = 14,
}

impl From<StepError> for Refusal {
    #[inline(always)]
    fn from(error: StepError) -> Self {
        match error {
            StepError::NanSignal { .. } => Self::NanSignal,
            StepError::NanMargin { .. } | StepError::UndefinedOperand { .. } => Self::Undefined,
            StepError::TimeNotRising { .. } => Self::TimeNotRising,
            StepError::TooClose { .. } => Self::TooClose,
            StepError::OffPeriod { .. } => Self::OffPeriod,
            StepError::TimeOverflow { .. } => Self::TimeOverflow,
            StepError::Finished => Self::Finished,
            StepError::NoSampleYet { .. } => Self::NoSampleYet,
            StepError::BlockFull { .. } => Self::BlockFull,
            _ => Self::Other,
        }
    }
}

/// A value as C has it.
pub trait ToC {
    type C;
    fn to_c(self) -> Self::C;
}

macro_rules! same_in_c {
    ($($type:ty),*) => {$(
        impl ToC for $type {
            type C = Self;
            fn to_c(self) -> Self {
                self
            }
        }
    )*};
}
same_in_c!(bool, f32, f64);

impl<N> ToC for RobustnessInterval<N> {
    type C = [N; 2];
    fn to_c(self) -> [N; 2] {
        [self.lower, self.upper]
    }
}

/// A generated `Property`.
pub trait Property {
    fn index(self) -> i32;
}

#[repr(C)]
pub struct Verdict<V> {
    property: i32,
    time_ns: i64,
    value: V,
}

impl<V: ToC, P: Property> ToC for mstlo::Verdict<V, P> {
    type C = Verdict<V::C>;
    #[inline(always)]
    fn to_c(self) -> Self::C {
        Verdict {
            property: self.property.index(),
            time_ns: self.time.as_nanos(),
            value: self.value.to_c(),
        }
    }
}

#[repr(C)]
pub struct Span<V> {
    property: i32,
    start_ns: i64,
    end_ns: i64,
    value: V,
}

impl<V, P: Property> ToC for mstlo::Span<V, P> {
    type C = Span<V>;
    #[inline(always)]
    fn to_c(self) -> Self::C {
        Span {
            property: self.property.index(),
            start_ns: self.start.as_nanos(),
            end_ns: self.end.as_nanos(),
            value: self.value,
        }
    }
}

/// Its value is an `mstlo_alarm_kind`.
pub type Alarm = Span<i32>;

impl<P: Property> ToC for mstlo::Alarm<P> {
    type C = Alarm;
    #[inline(always)]
    fn to_c(self) -> Self::C {
        Span {
            property: self.property.index(),
            start_ns: self.start.as_nanos(),
            end_ns: self.end.as_nanos(),
            value: match self.kind {
                AlarmKind::Raised => 0,
                AlarmKind::Cleared => 1,
                AlarmKind::Unresolved => 2,
            },
        }
    }
}

pub type Callback<T> = Option<unsafe extern "C" fn(user: *mut c_void, report: *const T)>;

/// A C callback as a closure.
///
/// # Safety
/// `callback` may be called with `user` for as long as the closure lives.
#[inline(always)]
pub unsafe fn closure<T: ToC>(
    callback: Callback<T::C>,
    user: *mut c_void,
) -> Result<impl Fn(T), Refusal> {
    let callback = callback.ok_or(Refusal::NullPointer)?;
    // SAFETY: the caller's promise.
    Ok(move |report: T| unsafe { callback(user, &report.to_c()) })
}

/// A copy, since a callback may write to the original.
///
/// # Safety
/// `pointer` is null, or points to a `T`.
#[inline(always)]
pub unsafe fn read<T: Copy>(pointer: *const T) -> Result<T, Refusal> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }
        .copied()
        .ok_or(Refusal::NullPointer)
}

/// A signal of a partial row. `typed` fails for a value that is not of the signal's type, and what
/// a missing signal holds is never looked at.
#[inline(always)]
pub fn sample<C, T>(value: C, missing: u8, typed: impl Fn(C) -> Option<T>) -> Option<Option<T>> {
    match missing {
        0 => typed(value).map(Some),
        _ => Some(None),
    }
}

/// The array of what `element` gives for each index, unless one is `None`.
#[inline(always)]
pub fn try_array<T: Copy, const LEN: usize>(
    element: impl Fn(usize) -> Option<T>,
) -> Option<[T; LEN]> {
    let mut array = [element(0)?; LEN];
    for (index, place) in array.iter_mut().enumerate() {
        *place = element(index)?;
    }
    Some(array)
}

/// A property's part of a C block.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Series<V> {
    values: *const V,
    count: usize,
    first_time_ns: i64,
}

impl<V> Series<V> {
    #[inline(always)]
    pub fn new(values: &[V], first_time: Option<mstlo::Time>) -> Self {
        Self {
            values: values.as_ptr(),
            count: values.len(),
            first_time_ns: first_time.unwrap_or_default().as_nanos(),
        }
    }
}

/// What C reads of a block. The opaque part follows it.
#[repr(C)]
pub struct Block<V, const PROPERTIES: usize> {
    pub rows: usize,
    pub properties: [Series<V>; PROPERTIES],
    opaque: [u8; 0],
}

/// How long the opaque part must be to hold a `T`, as C does not align it.
pub const fn room_for<T>() -> usize {
    size_of::<T>() + align_of::<T>()
}

impl<V: Copy, const PROPERTIES: usize> Block<V, PROPERTIES> {
    /// Empties the block, and gives it with the place for a `T` in its opaque part.
    ///
    /// # Safety
    /// `this` is null, or points to memory for a C block, which has [`room_for`] a `T`.
    #[inline(always)]
    pub unsafe fn open<'a, T>(this: *mut Self) -> Option<(&'a mut Self, *mut T)> {
        if this.is_null() {
            return None;
        }
        // SAFETY: the caller's promise.
        unsafe {
            (*this).rows = 0;
            (*this).properties = [Series::new(&[], None); PROPERTIES];
            let opaque = (&raw mut (*this).opaque).cast::<u8>();
            let padding = opaque.addr().wrapping_neg() % align_of::<T>();
            Some((&mut *this, opaque.add(padding).cast()))
        }
    }
}

/// # Safety
/// `pointer` is null, or points to `count` of `T` that stay as they are during `'a`.
#[inline(always)]
pub unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T], Refusal> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(Refusal::NullPointer),
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { core::slice::from_raw_parts(pointer, count) }),
    }
}

/// The C monitor: its params, which C may write, and its opaque state.
///
/// A callback may use the whole of it while `monitor` is borrowed, so there is never a reference
/// to more than that field.
#[repr(C)]
pub struct Handle<P, M, const FINGERPRINT: u32> {
    params: P,
    state: State<M>,
}

#[repr(C)]
struct State<M> {
    /// `READY` between calls, `busy` during one, and anything else before `init`.
    phase: u32,
    monitor: MaybeUninit<M>,
}

impl<P: Copy, M, const FINGERPRINT: u32> Handle<P, M, FINGERPRINT> {
    /// It is odd and `busy` is even. Neither is all zeros or all ones, as fresh memory often is.
    const READY: u32 = FINGERPRINT & !2 | 1;

    /// Depends on the address, so that `init` takes a copy that was made during a call.
    #[inline(always)]
    fn busy(this: *mut Self) -> u32 {
        (this.addr() as u32 ^ FINGERPRINT) & !1 | 2
    }

    /// `marker`, then the state's size and alignment, a pointer's size, a time's alignment and
    /// the size of a block's opaque part.
    pub const fn layout<const LEN: usize>(marker: &str, block: usize) -> [u8; LEN] {
        let numbers = [
            (size_of::<State<M>>() as u32).to_le_bytes(),
            (align_of::<State<M>>() as u32).to_le_bytes(),
            (size_of::<usize>() as u32).to_le_bytes(),
            (align_of::<i64>() as u32).to_le_bytes(),
            (block as u32).to_le_bytes(),
        ];
        let mut record = [0; LEN];
        let (head, tail) = record.split_at_mut(marker.len());
        head.copy_from_slice(marker.as_bytes());
        tail.copy_from_slice(numbers.as_flattened());
        record
    }

    /// Has `build` fill the slot and give the params.
    ///
    /// # Safety
    /// `this` is null, or points to memory for a `Self` that no other thread is using.
    #[inline(always)]
    pub unsafe fn init(this: *mut Self, build: impl FnOnce(&mut MaybeUninit<M>) -> P) -> i32 {
        if this.is_null() {
            return Refusal::NullPointer as i32;
        }
        // SAFETY: the caller's promise; and unless it is busy, nothing borrows `monitor`.
        unsafe {
            if (&raw const (*this).state.phase).read_volatile() == Self::busy(this) {
                return Refusal::InCallback as i32;
            }
            (*this).params = build(&mut (*this).state.monitor);
            (*this).state.phase = Self::READY;
        }
        0
    }

    /// Runs `call` on the monitor and its params, unless it is not ready.
    ///
    /// # Safety
    /// As for `init`.
    #[inline(always)]
    pub unsafe fn enter(
        this: *mut Self,
        call: impl FnOnce(&mut M, P) -> Result<(), Refusal>,
    ) -> i32 {
        if this.is_null() {
            return Refusal::NullPointer as i32;
        }
        // SAFETY: the caller's promise; and `READY` says that `monitor` is built and not borrowed.
        unsafe {
            match (*this).state.phase {
                phase if phase == Self::READY => {}
                phase if phase == Self::busy(this) => return Refusal::InCallback as i32,
                _ => return Refusal::NotInitialized as i32,
            }
            (*this).state.phase = Self::busy(this);
            let result = call((*this).state.monitor.assume_init_mut(), (*this).params);
            (*this).state.phase = Self::READY;
            result.map_or_else(|refusal| refusal as i32, |()| 0)
        }
    }
}
