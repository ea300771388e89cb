//! A row of products in assembly, which costs the same with and without the optimiser.

#![allow(unsafe_code)]

use std::arch::asm;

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
            "lea {sum}, [{sum} + 8 * {start}]",
            "lea {sum}, [{sum} + 8 * {count}]",
            "lea {row}, [{row} + 8 * {count}]",
            "neg {count}",
            "jz 3f",
            ".p2align 4",
            "2:",
            "mov rax, [{row} + 8 * {count}]",
            "mul {factor}",
            "add rax, [{sum} + 8 * {count}]",
            "adc rdx, 0",
            "add rax, {carry}",
            "adc rdx, 0",
            "mov [{sum} + 8 * {count}], rax",
            "mov {carry}, rdx",
            "inc {count}",
            "jnz 2b",
            "3:",
            sum = inout(reg) sum.as_mut_ptr() => _,
            row = inout(reg) row.as_ptr() => _,
            count = inout(reg) row.len() => _,
            start = inout(reg) start => _,
            factor = inout(reg) factor => _,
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
