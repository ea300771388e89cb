//! The back end for unoptimised builds.

use super::portable::NATIVE;
use crate::heap::*;
use crate::lanes::task::{Divisors, Kernels, Powers, Task};
use crate::lanes::words;

pub(super) struct Words;

impl Kernels for Words {
    fn name(&self) -> &'static str {
        "words"
    }

    fn lanes(&self) -> usize {
        1
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        Some(words::raise(task))
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        NATIVE.divisors(primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        // Trial division is generic code, which is very slow without the optimiser, while screening
        // is not. So only a few primes are worth trying.
        1 << 11
    }
}
