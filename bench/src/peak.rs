//! The CPU's peak rates, from loops of nothing but independent products and their additions.

/// Nanoseconds to add a product of two limbs to a sum, in every lane of the back end called `name`.
#[cfg(target_arch = "x86_64")]
pub fn nanoseconds_per_product(name: &str) -> Option<f64> {
    const TURNS: u64 = 20_000;
    /// Each turn runs the lines with `i` from 0 to 5 and `j` from 6 to 11, for two products.
    macro_rules! repeat {
        ($($line:literal),*) => {
            // SAFETY: the caller names only back ends that the CPU has. The loop touches no
            // memory, and only registers that a C function may change.
            unsafe {
                std::arch::asm!(
                    ".macro pair i, j", $($line,)* ".endm",
                    "2:", "pair 0, 6", "pair 1, 7", "pair 2, 8", "pair 3, 9", "pair 4, 10", "pair 5, 11",
                    "dec rcx", "jnz 2b", ".purgem pair",
                    inout("rcx") TURNS => _, clobber_abi("sysv64"), options(nomem, nostack),
                )
            }
        };
    }
    let start = std::time::Instant::now();
    match name {
        "ifma" => repeat!(
            "vpmadd52luq zmm\\i, zmm30, zmm31",
            "vpmadd52huq zmm\\j, zmm30, zmm31",
            "vpmadd52luq zmm2\\i, zmm30, zmm31",
            "vpmadd52huq zmm2\\i, zmm30, zmm31"
        ),
        "avx2" => {
            // SAFETY: as above. Whatever the registers held might be subnormal, and slow.
            unsafe { std::arch::asm!("vzeroall", clobber_abi("sysv64"), options(nomem, nostack)) }
            // No register is left for more sums of words, and a single one would wait for itself.
            repeat!(
                "vfmadd231pd ymm\\i, ymm14, ymm15",
                "vfmadd231pd ymm\\j, ymm14, ymm15",
                "vpmulld ymm12, ymm14, ymm15",
                "vpaddd ymm13, ymm14, ymm12"
            );
        }
        "avx2-integer" => repeat!(
            "vpmuludq ymm12, ymm14, ymm15",
            "vpaddq ymm\\i, ymm\\i, ymm12",
            "vpmuludq ymm13, ymm14, ymm15",
            "vpaddq ymm\\j, ymm\\j, ymm13"
        ),
        _ => repeat!(
            "mov rax, rsi",
            "mul rdi",
            "add r8, rax",
            "adc r9, rdx",
            "mov rax, rsi",
            "mul rdi",
            "add r10, rax",
            "adc r11, rdx"
        ),
    }
    Some(start.elapsed().as_secs_f64() * 1e9 / (12 * TURNS) as f64)
}

#[cfg(not(target_arch = "x86_64"))]
pub fn nanoseconds_per_product(_name: &str) -> Option<f64> {
    None
}
