//! Statuses, messages and versions.

use std::cell::RefCell;
use std::ffi::{CString, c_char};

use super::guard::{guard, text};
use crate::{Error, ErrorKind, Status};

/// What every call that can fail returns. Failures are negative; finding nothing is none.
#[repr(i32)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum nurbsx_status {
    /// The call did all that was asked.
    NURBSX_OK = 0,
    /// The outputs are valid, and must be freed, but say that something is left undecided.
    NURBSX_PARTIAL = 1,
    /// An argument is null, out of range or malformed.
    NURBSX_ERROR_ARGUMENT = -1,
    /// The tolerance is finer than the coordinates can resolve.
    NURBSX_ERROR_TOLERANCE = -2,
    /// An input is past one of the stated limits.
    NURBSX_ERROR_LIMIT = -3,
    /// The GPU backend was asked for, and there is no device or it failed.
    NURBSX_ERROR_DEVICE = -4,
    /// The system refused a resource, such as a thread or a file; or the readers are not built in.
    NURBSX_ERROR_SYSTEM = -5,
    /// An output array is too short; nothing was written to it.
    NURBSX_ERROR_CAPACITY = -6,
    /// A fault in nurbsx. Every handle stays usable.
    NURBSX_ERROR_INTERNAL = -7,
}

use nurbsx_status::*;

impl From<Status> for nurbsx_status {
    fn from(status: Status) -> Self {
        if status == Status::Complete { NURBSX_OK } else { NURBSX_PARTIAL }
    }
}

impl From<()> for nurbsx_status {
    fn from((): ()) -> Self {
        NURBSX_OK
    }
}

/// A negative status and its message.
pub(super) struct Failure(pub nurbsx_status, pub String);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => NURBSX_ERROR_ARGUMENT,
            ErrorKind::ToleranceTooFine => NURBSX_ERROR_TOLERANCE,
            ErrorKind::LimitExceeded => NURBSX_ERROR_LIMIT,
            ErrorKind::Device => NURBSX_ERROR_DEVICE,
            ErrorKind::System => NURBSX_ERROR_SYSTEM,
        };
        Self(status, error.to_string())
    }
}

thread_local!(static MESSAGE: RefCell<CString> = RefCell::default());

impl Failure {
    /// Leaves the message for this thread.
    pub(super) fn report(self) -> nurbsx_status {
        // While a thread ends, it has no message.
        let _ =
            MESSAGE.try_with(|message| message.replace(CString::new(self.1.replace('\0', " ")).unwrap_or_default()));
        self.0
    }
}

/// The release, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn nurbsx_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The revision of the ABI that this header describes. It rises with every addition.
pub const NURBSX_HEADER_REVISION: i32 = 4;

/// The revision of the ABI that the library has. It serves every header up to that revision.
#[unsafe(no_mangle)]
pub extern "C" fn nurbsx_abi_revision() -> i32 {
    NURBSX_HEADER_REVISION
}

/// The argument and the cause of this thread's last failure, in UTF-8; empty if there was none.
/// The string belongs to nurbsx and lasts until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn nurbsx_error_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// For a wrapper in another language that refuses an argument itself: makes a copy of `message` this
/// thread's, and returns `NURBSX_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nurbsx_error_raise(message: *const c_char) -> nurbsx_status {
    guard::<()>(|| Err(Failure(NURBSX_ERROR_ARGUMENT, unsafe { text("message", message) }?.into())))
}
