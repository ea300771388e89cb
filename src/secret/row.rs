//! A row of products in assembly, which costs the same with and without the optimiser.

#![allow(unsafe_code)]

use core::arch::asm;

/// Adds `row * factor` to `sum` from word `start` on, and returns the word carried out.
#[inline(always)]
pub(super) fn add_row(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    // Without the optimiser, asking what the CPU has would cost more than it saves.
    #[cfg(all(target_arch = "x86_64", not(rsakit_unoptimised)))]
    if is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2") {
        // SAFETY: the CPU has both.
        return unsafe { with_two_carries(sum, start, row, factor) };
    }
    on_any_cpu(sum, start, row, factor)
}

/// [`add_row`] for a CPU that has ADX and BMI2, which the caller must have checked.
///
/// `adcx` and `adox` each carry in a flag of their own, and `mulx` touches neither. So one chain of
/// carries joins the halves of the products while the other adds them to `sum`.
#[cfg(all(target_arch = "x86_64", not(rsakit_unoptimised)))]
#[inline(always)]
unsafe fn with_two_carries(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    /// The two words at each of these offsets. Both flags start clear, and end in `carry`.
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
    // SAFETY: the code reads `row`, and reads and writes as many words of `sum` from `start` on,
    // which the assertion has shown to be there. It changes only the declared registers and flags.
    unsafe {
        asm!(
            // One, two and four words, down to a multiple of eight. `test` and `and` clear both flags.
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

#[inline(always)]
fn on_any_cpu(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    assert!(start <= sum.len() && row.len() <= sum.len() - start);
    let mut carry: u64 = 0;
    // SAFETY: the loop reads `row`, and reads and writes as many words of `sum` from `start` on,
    // which the assertion has shown to be there. It changes only the declared registers and flags.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "lea {sum}, [{sum} + 8 * {low0}]",
            // One word at a time, down to a multiple of four.
            "test {count}, 3",
            "jz 3f",
            "2:",
            "mov rax, [{row}]",
            "mul {factor}",
            "add rax, [{sum}]",
            "adc rdx, 0",
            "add rax, {carry}",
            "adc rdx, 0",
            "mov [{sum}], rax",
            "mov {carry}, rdx",
            "add {row}, 8",
            "add {sum}, 8",
            "dec {count}",
            "test {count}, 3",
            "jnz 2b",
            "3:",
            "shr {count}, 2",
            "jz 5f",
            // Four products, whose low words take the sum and then the high words before them.
            ".p2align 4",
            "4:",
            "mov rax, [{row}]; mul {factor}; mov {low0}, rax; mov {high0}, rdx",
            "mov rax, [{row} + 8]; mul {factor}; mov {low1}, rax; mov {high1}, rdx",
            "mov rax, [{row} + 16]; mul {factor}; mov {low2}, rax; mov {high2}, rdx",
            "mov rax, [{row} + 24]; mul {factor}",
            "add {low0}, [{sum}]; adc {low1}, [{sum} + 8]; adc {low2}, [{sum} + 16]",
            "adc rax, [{sum} + 24]; adc rdx, 0",
            "add {low0}, {carry}; adc {low1}, {high0}; adc {low2}, {high1}",
            "adc rax, {high2}; adc rdx, 0",
            "mov [{sum}], {low0}; mov [{sum} + 8], {low1}; mov [{sum} + 16], {low2}",
            "mov [{sum} + 24], rax; mov {carry}, rdx",
            "add {row}, 32",
            "add {sum}, 32",
            "dec {count}",
            "jnz 4b",
            "5:",
            sum = inout(reg) sum.as_mut_ptr() => _,
            row = inout(reg) row.as_ptr() => _,
            count = inout(reg) row.len() => _,
            factor = inout(reg) factor => _,
            low0 = inout(reg) start => _,
            low1 = out(reg) _,
            low2 = out(reg) _,
            high0 = out(reg) _,
            high1 = out(reg) _,
            high2 = out(reg) _,
            carry = inout(reg) carry,
            out("rax") _,
            out("rdx") _,
            options(nostack),
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "add {sum}, {sum}, {start}, lsl 3",
            "cbz {count}, 3f",
            "2:",
            "ldr {high}, [{row}], 8",
            "ldr {word}, [{sum}]",
            "mul {low}, {high}, {factor}",
            "umulh {high}, {high}, {factor}",
            "adds {low}, {low}, {word}",
            "adc {high}, {high}, xzr",
            "adds {low}, {low}, {carry}",
            "adc {carry}, {high}, xzr",
            "str {low}, [{sum}], 8",
            "sub {count}, {count}, 1",
            "cbnz {count}, 2b",
            "3:",
            sum = inout(reg) sum.as_mut_ptr() => _,
            row = inout(reg) row.as_ptr() => _,
            count = inout(reg) row.len() => _,
            start = inout(reg) start => _,
            factor = inout(reg) factor => _,
            carry = inout(reg) carry,
            low = out(reg) _,
            high = out(reg) _,
            word = out(reg) _,
            options(nostack),
        );
    }
    carry
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_agrees_with_big_numbers_on_this_cpu_and_on_any() {
        let number = |words: &[u64]| {
            words.iter().rfold(num_bigint::BigUint::ZERO, |n, &word| (n << 64) + word)
        };
        for fill in [u64::MAX, 0x9e37_79b9_7f4a_7c15, 1 << 63] {
            let words: Vec<u64> = (0..26).map(|i| fill.rotate_left(7 * i)).collect();
            for (length, factor) in (0..=24).flat_map(|n| [(n, 1), (n, fill), (n, u64::MAX)]) {
                let (row, before) = (&words[1..=length], &words[..length + 2]);
                for add in [add_row, on_any_cpu] {
                    let mut sum = before.to_vec();
                    let carry = add(&mut sum, 2, row, factor);
                    sum.push(carry);
                    assert_eq!(number(&sum), number(before) + ((number(row) * factor) << 128));
                }
            }
        }
    }
}
