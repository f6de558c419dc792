//! The kernel's fast paths against plain Fourier-Motzkin elimination on fractions.

mod properties;
mod reference;
mod systems;
mod text;
