//! Vectors of floats in one register, each defined by a table of its instructions.

/// Defines a type that implements [`Floats`](super::floats::Floats) for every instruction set with the trait `$proof`.
///
/// Each entry is an intrinsic, or an expression in raw registers. It may use only instructions that `$proof` vouches
/// for. A value of the type can be made only from such a proof, and so is one itself.
///
/// `load_first` makes padded loads quick, and may be left out. It reads `count` values, up to a register, and no more.
macro_rules! register {
    (
        $name:ident($raw:ty): [$scalar:ty; $lanes:literal] where S: $proof:ident;
        mask: $mask:ty,
        splat: $splat:ident,
        load: $load:ident,
        $(load_first: |$address:ident, $count:ident| $load_first:expr,)?
        store: $store:ident,
        add: $add:ident,
        sub: $sub:ident,
        mul: $mul:ident,
        min: $min:ident,
        max: $max:ident,
        sqrt: $sqrt:ident,
        abs: |$signed:ident| $abs:expr,
        mul_add: |$term:ident, $factor:ident, $addend:ident| $mul_add:expr,
        less_than: |$left:ident, $right:ident| $less_than:expr,
        select: |$chosen:ident, $then:ident, $otherwise:ident| $select:expr,
        $($reduce:ident: |$whole:ident| $reduction:expr,)+
    ) => {
        #[derive(Clone, Copy)]
        pub struct $name(pub(super) $raw);

        register!(@operator $name, Add, add, $add);
        register!(@operator $name, Sub, sub, $sub);
        register!(@operator $name, Mul, mul, $mul);

        impl<S: $proof> Floats<S> for $name {
            type Scalar = $scalar;
            type Mask = $mask;
            const LANES: usize = $lanes;

            register!(@method min(self, other) => Self($min(self.0, other.0)));
            register!(@method max(self, other) => Self($max(self.0, other.0)));
            register!(@method sqrt(self) => Self($sqrt(self.0)));

            #[inline(always)]
            fn splat(_: S, value: $scalar) -> Self {
                // SAFETY: the first argument proves the instruction set.
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn load(_: S, values: &[$scalar]) -> Self {
                // SAFETY: the first argument proves the instruction set, and the slice covers what is read.
                Self(unsafe { $load(values[..$lanes].as_ptr()) })
            }

            $(#[inline(always)]
            fn load_padded(_: S, values: &[$scalar], start: usize) -> Self {
                let $address = values.as_ptr().wrapping_add(start);
                let $count = values.len().saturating_sub(start).min($lanes);
                // SAFETY: the first argument proves the instruction set, and the values that are read are in the slice.
                Self(unsafe { $load_first })
            })?

            #[inline(always)]
            fn store(self, values: &mut [$scalar]) {
                // SAFETY: `self` proves the instruction set, and the slice covers what is written.
                unsafe { $store(values[..$lanes].as_mut_ptr(), self.0) }
            }

            #[inline(always)]
            fn abs(self) -> Self {
                let Self($signed) = self;
                // SAFETY: `self` proves the instruction set.
                Self(unsafe { $abs })
            }

            #[inline(always)]
            fn mul_add(self, Self($factor): Self, Self($addend): Self) -> Self {
                let Self($term) = self;
                // SAFETY: `self` proves the instruction set.
                Self(unsafe { $mul_add })
            }

            #[inline(always)]
            fn less_than(self, Self($right): Self) -> $mask {
                let Self($left) = self;
                // SAFETY: `self` proves the instruction set.
                unsafe { $less_than }
            }

            #[inline(always)]
            fn select($chosen: $mask, Self($then): Self, Self($otherwise): Self) -> Self {
                // SAFETY: each vector proves the instruction set.
                Self(unsafe { $select })
            }

            $(#[inline(always)]
            fn $reduce(self) -> $scalar {
                let Self($whole) = self;
                // SAFETY: `self` proves the instruction set.
                unsafe { $reduction }
            })+
        }
    };

    (@operator $name:ident, $trait:ident, $method:ident, $instruction:ident) => {
        impl std::ops::$trait for $name {
            type Output = Self;

            register!(@method $method(self, other) => Self($instruction(self.0, other.0)));
        }
    };

    (@method $method:ident($self:ident $(, $other:ident)?) => $value:expr) => {
        #[inline(always)]
        fn $method($self $(, $other: Self)?) -> Self {
            // SAFETY: `self` proves the instruction set.
            unsafe { $value }
        }
    };
}

pub(super) use register;
