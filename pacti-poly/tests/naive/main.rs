//! The kernel's fast paths against plain Fourier-Motzkin elimination on fractions, and the laws of the algebra.

mod chains;
mod choices;
mod horizons;
mod laws;
mod properties;
mod reference;
mod systems;
mod text;
