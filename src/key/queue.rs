//! A faster way through a long run of keys: confirming them two at a time.
//!
//! With four SIMD lanes or more, the rounds and the pairwise test of one key can leave its last
//! vector partly idle. Two keys together can then take one vector fewer than they would apart.

use super::PrivateKey;
use super::generate::{ATTEMPTS, Generator};
use crate::Result;
use crate::heap::*;
use crate::run::job::stuck;

/// How many keys are made one at a time before pairs begin. The caller may never ask for the second
/// key of the last pair, and only a long run saves enough to make up for that wasted key.
pub(super) const MADE_ALONE: usize = 16;

/// Hands out a generator's keys one by one.
pub(super) struct Queue<'a> {
    generator: Generator<'a>,
    made_alone: usize,
    /// Finished keys that have not been handed out, with the next one last.
    ready: Vec<PrivateKey>,
}

impl<'a> Queue<'a> {
    pub(super) fn new(generator: Generator<'a>) -> Self {
        Self { generator, made_alone: 0, ready: Vec::new() }
    }

    pub(super) fn next_key(&mut self) -> Result<PrivateKey> {
        // A key with safe primes takes so long to find that a wasted one is never made up for.
        let search = self.generator.search();
        let pairs_pay = search.job.backend.lanes() > 2 && !search.terms.safe;
        if pairs_pay && self.made_alone >= MADE_ALONE {
            return self.next_of_pair();
        }
        self.generator.generate().inspect(|_| self.made_alone = self.made_alone.saturating_add(1))
    }

    fn next_of_pair(&mut self) -> Result<PrivateKey> {
        self.generator.search().job.check()?;
        for _ in 0..ATTEMPTS {
            if self.ready.is_empty() {
                let drafts = [self.generator.next_draft()?, self.generator.next_draft()?];
                self.ready =
                    self.generator.confirm_and_test(drafts.into_iter().flatten().collect())?;
                self.ready.reverse();
            }
            if let Some(key) = self.ready.pop() {
                return Ok(self.generator.release(key));
            }
        }
        Err(stuck())
    }
}
