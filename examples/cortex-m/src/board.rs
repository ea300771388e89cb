//! What rsakit needs of a board, a heap and randomness, and what it took of the memory.

use core::alloc::{GlobalAlloc, Layout};
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use cortex_m_semihosting::{debug, hprintln, nr, syscall};
use embedded_alloc::LlffHeap;

const HEAP_BYTES: usize = 64 * 1024;

/// The stack, as `memory.x` places it, and what its unused words hold.
const STACK: core::ops::Range<usize> = 0x2000_0000..0x2000_8000;
const PAINT: u32 = 0xcccc_cccc;

/// A heap, and the most of it that has been in use.
struct Heap(LlffHeap, AtomicUsize);

#[global_allocator]
static HEAP: Heap = Heap(LlffHeap::empty(), AtomicUsize::new(0));

// SAFETY: the inner heap does the work.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        let block = unsafe { self.0.alloc(layout) };
        self.1.fetch_max(self.0.used(), Relaxed);
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { self.0.dealloc(block, layout) }
    }
}

/// Call it once, first of all.
pub fn start() {
    static mut MEMORY: [MaybeUninit<u8>; HEAP_BYTES] = [MaybeUninit::uninit(); HEAP_BYTES];
    // SAFETY: nothing else names this memory.
    unsafe { HEAP.0.init(&raw mut MEMORY as usize, HEAP_BYTES) }
    for address in (STACK.start..cortex_m::register::msp::read() as usize - 256).step_by(4) {
        // SAFETY: this part of the stack is not yet in use.
        unsafe { (address as *mut u32).write_volatile(PAINT) }
    }
}

pub fn most_heap() -> usize {
    HEAP.1.load(Relaxed)
}

pub fn most_stack() -> usize {
    // SAFETY: every word of the stack can be read.
    let is_used = |&address: &usize| unsafe { (address as *const u32).read_volatile() != PAINT };
    STACK.step_by(4).find(is_used).map_or(0, |deepest| STACK.end - deepest)
}

/// QEMU's board has no random generator, so this reads the host's. **Use your chip's here.**
#[unsafe(no_mangle)]
unsafe extern "Rust" fn __getrandom_v03_custom(
    bytes: *mut u8,
    length: usize,
) -> Result<(), getrandom::Error> {
    let path = c"/dev/urandom";
    // SAFETY: the host reads the path, and writes only the bytes that the caller lends.
    let missing = unsafe {
        let file = syscall!(OPEN, path.as_ptr(), nr::open::R_BINARY, path.count_bytes());
        let missing = syscall!(READ, file, bytes, length);
        syscall!(CLOSE, file);
        missing
    };
    if missing == 0 { Ok(()) } else { Err(getrandom::Error::UNEXPECTED) }
}

pub fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    hprintln!("{}", info);
    exit(debug::EXIT_FAILURE)
}
