//! The multipliers' peak rates, from loops of nothing but independent multiplications.

/// Nanoseconds for a product of two limbs in every lane of the back end called `name`.
#[cfg(target_arch = "x86_64")]
pub fn nanoseconds_per_product(name: &str) -> Option<f64> {
    const TURNS: u64 = 20_000;
    macro_rules! repeat {
        ($($line:literal),*) => {
            // SAFETY: the caller names only back ends that the CPU has. The loop touches no
            // memory, and only registers that a C function may change.
            unsafe {
                std::arch::asm!(
                    "2:", ".irp i, 0,1,2,3,4,5,6,7,8,9,10,11", $($line,)* ".endr", "dec rcx", "jnz 2b",
                    inout("rcx") TURNS => _, clobber_abi("sysv64"), options(nomem, nostack),
                )
            }
        };
    }
    let start = std::time::Instant::now();
    match name {
        "ifma" => repeat!("vpmadd52luq zmm\\i, zmm30, zmm31", "vpmadd52huq zmm\\i, zmm30, zmm31"),
        "avx2" => repeat!("vpmuludq ymm\\i, ymm14, ymm15"),
        _ => repeat!("mov rax, rsi", "mul rdi"),
    }
    Some(start.elapsed().as_secs_f64() * 1e9 / (12 * TURNS) as f64)
}

#[cfg(not(target_arch = "x86_64"))]
pub fn nanoseconds_per_product(_name: &str) -> Option<f64> {
    None
}
