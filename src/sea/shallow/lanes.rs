//! Four cells at a time. glam maps the single-precision kind to SSE2 or NEON; the tests use double precision too.

use std::ops::{Add, Div, Mul, Sub};

pub const LANES: usize = 4;

pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    type Number: Copy + Default;

    fn all(value: f64) -> Self;
    fn load(from: &[Self::Number], at: usize) -> Self;
    fn store(self, to: &mut [Self::Number], at: usize);
    fn least(self, other: Self) -> Self;
    fn most(self, other: Self) -> Self;
    fn root(self) -> Self;
    /// Zero in the lanes where `value` is not above `limit`.
    fn if_above(self, value: Self, limit: Self) -> Self;
}

macro_rules! lanes {
    ($vector:ty, $number:ty) => {
        impl Lanes for $vector {
            type Number = $number;

            #[inline(always)]
            fn all(value: f64) -> Self {
                Self::splat(value as $number)
            }

            #[inline(always)]
            fn load(from: &[$number], at: usize) -> Self {
                Self::from_slice(&from[at..at + LANES])
            }

            #[inline(always)]
            fn store(self, to: &mut [$number], at: usize) {
                self.write_to_slice(&mut to[at..at + LANES]);
            }

            #[inline(always)]
            fn least(self, other: Self) -> Self {
                self.min(other)
            }

            #[inline(always)]
            fn most(self, other: Self) -> Self {
                self.max(other)
            }

            #[inline(always)]
            fn root(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn if_above(self, value: Self, limit: Self) -> Self {
                Self::select(value.cmpgt(limit), self, Self::ZERO)
            }
        }
    };
}

lanes!(glam::Vec4, f32);
#[cfg(test)]
lanes!(glam::DVec4, f64);
