//! Adding a number times one word, in assembly, so that it is as fast in an unoptimised build as in
//! any other.

#![allow(unsafe_code)]

use core::arch::asm;

/// Adds `row * factor` to `sum` from word `start` on, and returns the word carried out.
#[inline(always)]
pub(super) fn add_row(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    assert!(start <= sum.len() && row.len() <= sum.len() - start);
    let mut carry: u64 = 0;
    // SAFETY: the loop reads `row`, and reads and writes as many words of `sum` from `start` on,
    // which the assertion has shown to be there. It changes only the declared registers and flags.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "lea {sum}, [{sum} + 8 * {low0}]",
            // Do one word at a time, until a multiple of four is left.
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
            // Do four products at a time. One chain of carries adds the words of `sum` to their low
            // halves, and a second chain adds the high half of each previous product.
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
