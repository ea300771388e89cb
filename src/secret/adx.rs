//! Rows of products with two chains of carries, for x86-64 CPUs that have ADX and BMI2.
//!
//! `adcx` and `adox` each carry in a flag of their own, and `mulx` touches neither. So one chain
//! joins the halves of the products while the other adds them to the sum.

#![allow(unsafe_code)]
#![cfg_attr(not(all(target_arch = "x86_64", target_pointer_width = "64")), allow(unused))]

/// Proof that the CPU has the instructions: only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy)]
pub(super) struct Adx(());

impl Adx {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64", not(rsakit_portable)))]
        {
            static USABLE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
                let listed = is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2");
                !cfg!(miri) && listed && Adx(()).keeps_its_carries()
            });
            if *USABLE {
                return Some(Self(()));
            }
        }
        None
    }

    /// Whether a row that carries in both chains comes out right. Some emulators, such as Bochs
    /// 2.7, list these instructions and then lose their carries.
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64", not(rsakit_portable)))]
    fn keeps_its_carries(self) -> bool {
        let row = [u64::MAX, 2, u64::MAX, 2];
        let (mut sum, mut expected) = ([u64::MAX; 4], [u64::MAX; 4]);
        let carry = super::word::add_row_plainly(&mut expected, 0, &row, u64::MAX);
        self.add_row(&mut sum, 0, &row, u64::MAX) == carry && sum == expected
    }

    /// Adds `row * factor` to `sum` from word `start` on, and returns the word carried out.
    #[inline(always)]
    pub(super) fn add_row(self, sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
        /// The instructions for the two words at each of these byte offsets. Both carry flags must
        /// be clear at the start, and both are added into `carry` at the end.
        macro_rules! pairs {
            ($($at:literal)*) => { concat!(
                $(
                    "mulx {high}, {low}, [{row} + ", $at, "]; adcx {low}, {carry};",
                    "adox {low}, [{sum} + ", $at, "]; mov [{sum} + ", $at, "], {low};",
                    "mulx {carry}, {low}, [{row} + 8 + ", $at, "]; adcx {low}, {high};",
                    "adox {low}, [{sum} + 8 + ", $at, "]; mov [{sum} + 8 + ", $at, "], {low};",
                )*
                "adcx {carry}, {zero}; adox {carry}, {zero}",
            ) };
        }
        assert!(start <= sum.len() && row.len() <= sum.len() - start);
        let mut carry: u64 = 0;
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
        // SAFETY: `self` proves that the CPU has the instructions. They read `row`, and read and
        // write as many words of `sum` from `start` on, which the assertion has shown to be there.
        // They change only the declared registers and flags.
        unsafe {
            core::arch::asm!(
                // Do one, two and four words as needed, until a multiple of eight is left. `test`
                // and `and` clear both carry flags.
                "test {count}, 7; jz 4f",
                "test {count}, 1; jz 2f",
                "mulx {carry}, {low}, [{row}]; add [{sum}], {low}; adc {carry}, 0",
                "add {row}, 8; add {sum}, 8",
                "2: test {count}, 2; jz 3f",
                pairs!(0),
                "add {row}, 16; add {sum}, 16",
                "3: test {count}, 4; jz 4f",
                pairs!(0 16),
                "add {row}, 32; add {sum}, 32",
                "4: and {count}, -8; jz 6f",
                // The count never falls below zero, so `sub` clears both flags too.
                "5:",
                pairs!(0 16 32 48),
                "add {row}, 64; add {sum}, 64; sub {count}, 8; jnz 5b",
                "6:",
                sum = inout(reg) sum.as_mut_ptr().add(start) => _,
                row = inout(reg) row.as_ptr() => _,
                count = inout(reg) row.len() => _,
                carry = inout(reg) carry,
                low = out(reg) _,
                high = out(reg) _,
                zero = in(reg) 0u64,
                in("rdx") factor,
                options(nostack),
            );
        }
        carry
    }

    /// Doubles `sum`, and adds the square of each word i of `x` at word 2i. The result must fit.
    #[inline(always)]
    pub(super) fn add_diagonal(self, sum: &mut [u64], x: &[u64]) {
        assert!(!x.is_empty() && x.len() <= sum.len() / 2);
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
        // SAFETY: `self` proves that the CPU has the instructions. They read `x`, and read and
        // write twice as many words of `sum`, which the assertion has shown to be there. They
        // change only the declared registers and flags.
        unsafe {
            core::arch::asm!(
                "xor eax, eax",
                "2: mov rdx, [{x}]; mulx {high}, {low}, rdx",
                "mov rax, [{sum}]; adcx rax, rax; adox rax, {low}; mov [{sum}], rax",
                "mov rax, [{sum} + 8]; adcx rax, rax; adox rax, {high}; mov [{sum} + 8], rax",
                // `lea` and `jrcxz` count without touching either flag.
                "lea {x}, [{x} + 8]; lea {sum}, [{sum} + 16]; lea rcx, [rcx - 1]",
                "jrcxz 3f; jmp 2b",
                "3:",
                sum = inout(reg) sum.as_mut_ptr() => _,
                x = inout(reg) x.as_ptr() => _,
                low = out(reg) _,
                high = out(reg) _,
                inout("rcx") x.len() => _,
                out("rax") _,
                out("rdx") _,
                options(nostack),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64", not(rsakit_portable)))]
    fn a_real_cpu_that_lists_adx_uses_it() {
        let listed = is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2");
        assert_eq!(Adx::detect().is_some(), listed);
    }

    #[test]
    fn a_row_agrees_with_big_numbers_with_adx_and_without() {
        let number = |words: &[u64]| {
            words.iter().rfold(num_bigint::BigUint::ZERO, |n, &word| (n << 64) + word)
        };
        for fill in [u64::MAX, 0x9e37_79b9_7f4a_7c15, 1 << 63] {
            let words: Vec<u64> = (0..26).map(|i| fill.rotate_left(7 * i)).collect();
            for (length, factor) in (0..=24).flat_map(|n| [(n, 1), (n, fill), (n, u64::MAX)]) {
                let (row, before) = (&words[1..=length], &words[..length + 2]);
                for adx in [None, Adx::detect()] {
                    let mut sum = before.to_vec();
                    let carry = match adx {
                        Some(adx) => adx.add_row(&mut sum, 2, row, factor),
                        None => crate::secret::word::add_row(&mut sum, 2, row, factor),
                    };
                    sum.push(carry);
                    assert_eq!(number(&sum), number(before) + ((number(row) * factor) << 128));
                }
            }
        }
    }
}
