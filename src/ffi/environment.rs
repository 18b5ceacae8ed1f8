//! Keeps the host's floating-point environment out of a call, and the call's out of the host.

use libc::c_int;

/// Room for any platform's `fenv_t`.
#[repr(C, align(16))]
struct Saved([u8; 128]);

unsafe extern "C" {
    fn feholdexcept(saved: *mut Saved) -> c_int;
    fn fegetenv(saved: *mut Saved) -> c_int;
    fn fesetenv(saved: *const Saved) -> c_int;
    fn fesetround(mode: c_int) -> c_int;
}

/// `FE_TONEAREST` on every supported platform.
const TO_NEAREST: c_int = 0;

thread_local!(static HOST: std::cell::Cell<*const Saved> = const { std::cell::Cell::new(std::ptr::null()) });

/// Runs `work` with no traps, rounding to nearest and gradual underflow. Threads that it starts inherit that.
pub(super) fn with_default<T>(work: impl FnOnce() -> T) -> T {
    let mut saved = Saved([0; 128]);
    // SAFETY: `saved` is large enough, and is restored before it goes away; `work` does not unwind.
    unsafe {
        feholdexcept(&mut saved);
        fesetround(TO_NEAREST);
        keep_denormals();
        let outer = HOST.replace(&saved);
        let result = apart(work);
        HOST.set(outer);
        fesetenv(&saved);
        result
    }
}

/// Runs a callback of the host, from within [`with_default`], in the host's own environment.
pub(super) fn with_hosts<T>(callback: impl FnOnce() -> T) -> T {
    let mut own = Saved([0; 128]);
    // SAFETY: a pointer in `HOST` is to the frame of a `with_default` that is still running on this thread.
    unsafe {
        fegetenv(&mut own);
        fesetenv(HOST.get().as_ref().unwrap_or(&own));
        let result = apart(callback);
        fesetenv(&own);
        result
    }
}

/// A call of its own, so that no arithmetic is moved across a change of the environment.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    std::hint::black_box(work())
}

/// Turns flush-to-zero off, for which C has no call.
unsafe fn keep_denormals() {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: this loads the power-on state of the vector unit.
    unsafe {
        std::arch::asm!("ldmxcsr [{}]", in(reg) &0x1F80_u32, options(nostack));
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: this loads the default state of the floating-point unit.
    unsafe {
        std::arch::asm!("msr fpcr, xzr", options(nostack));
    }
}
