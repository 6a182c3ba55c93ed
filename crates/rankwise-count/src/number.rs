//! The two kinds of number that the recurrences run on.

use num_bigint::BigUint;

pub(crate) trait Number: Clone {
    fn of(value: u64) -> Self;
    fn add(&mut self, other: &Self);
    /// `other` must not be larger.
    fn subtract(&mut self, other: &Self);
    fn multiply(&mut self, factor: u64);
    /// `divisor` must divide the value.
    fn divide(&mut self, divisor: u64);
    fn square(&mut self);

    fn times(&self, factor: u64) -> Self {
        let mut product = self.clone();
        product.multiply(factor);
        product
    }
}

impl Number for BigUint {
    fn of(value: u64) -> Self {
        value.into()
    }
    fn add(&mut self, other: &Self) {
        *self += other;
    }
    fn subtract(&mut self, other: &Self) {
        *self -= other;
    }
    fn multiply(&mut self, factor: u64) {
        *self *= factor;
    }
    fn divide(&mut self, divisor: u64) {
        *self /= divisor;
    }
    fn square(&mut self) {
        *self = &*self * &*self;
    }
}

/// `mantissa × BASE^exponent`: a float that does not overflow, and needs no `exp` to add.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i32,
}

/// 2^256.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

impl Wide {
    pub(crate) fn ln(&self) -> f64 {
        self.mantissa.ln() + f64::from(self.exponent) * BASE.ln()
    }

    #[inline]
    fn mantissa_at(&self, exponent: i32) -> f64 {
        match exponent - self.exponent {
            0 => self.mantissa,
            lower_by => self.mantissa * BASE.powi(-lower_by),
        }
    }

    #[inline]
    fn set(&mut self, mantissa: f64, exponent: i32) {
        *self = if mantissa >= BASE {
            Self { mantissa: mantissa / BASE, exponent: exponent + 1 }
        } else {
            Self { mantissa, exponent }
        };
    }
}

impl Number for Wide {
    fn of(value: u64) -> Self {
        Self { mantissa: value as f64, exponent: 0 }
    }
    #[inline]
    fn add(&mut self, other: &Self) {
        let exponent = self.exponent.max(other.exponent);
        self.set(self.mantissa_at(exponent) + other.mantissa_at(exponent), exponent);
    }
    #[inline]
    fn subtract(&mut self, other: &Self) {
        self.mantissa -= other.mantissa_at(self.exponent);
    }
    fn multiply(&mut self, factor: u64) {
        self.set(self.mantissa * factor as f64, self.exponent);
    }
    fn divide(&mut self, divisor: u64) {
        self.mantissa /= divisor as f64;
    }
    fn square(&mut self) {
        self.set(self.mantissa * self.mantissa, 2 * self.exponent);
    }
}
