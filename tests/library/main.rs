//! The library, as a program calls it.

mod calls;
mod import;
mod jwe;
mod keygen;
mod layout;
mod methods;
mod numbers;
mod others;
mod rounding;
mod schemes;
mod secret_primes;
mod seeded;
mod weak;
