//! The calls to Windows that the standard library does not offer: all of the command's `unsafe`.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::ptr::null_mut;

use windows_sys::Win32::Foundation::{GENERIC_WRITE, INVALID_HANDLE_VALUE, LocalFree};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE,
    GetVolumeInformationByHandleW,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

/// Creates a file that only this user can open. The access list is part of the creation, so there
/// is no moment at which another could open it and keep the handle.
pub fn create_private(path: &Path) -> io::Result<File> {
    // In SDDL: the user is the owner (O). The access list (D) inherits nothing from the folder (P),
    // and has one entry, which allows (A) the user full access (FA).
    let rules = format!("O:{0}D:P(A;;FA;;;{0})\0", user_sid()?);
    let rules: Vec<u16> = rules.encode_utf16().collect();
    let name: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut descriptor = Local(null_mut());
    // SAFETY: `rules` ends in a zero, and the size, which is optional, is not asked for.
    succeeded(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            rules.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor.0,
            null_mut(),
        )
    })?;
    let security = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.0,
        bInheritHandle: 0,
    };
    // SAFETY: `name` ends in a zero, and `security` and its descriptor outlive the call.
    let handle = unsafe {
        CreateFileW(
            name.as_ptr(),
            GENERIC_WRITE | FILE_READ_ATTRIBUTES,
            FILE_SHARE_DELETE,
            &security,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            null_mut(),
        )
    };
    succeeded((handle != INVALID_HANDLE_VALUE).into())?;
    // SAFETY: the handle is open, and nothing else owns it.
    Ok(unsafe { File::from_raw_handle(handle) })
}

/// The user's security identifier (SID), as text. It is needed because files that an administrator
/// creates are owned by a group by default.
fn user_sid() -> io::Result<String> {
    let mut token = null_mut();
    // SAFETY: the process's own handle is always valid, and `token` is ours to write.
    succeeded(unsafe { OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token) })?;
    // SAFETY: the handle is open, and nothing else owns it.
    let token = unsafe { OwnedHandle::from_raw_handle(token) };
    // Room for a `TOKEN_USER` and the SID after it, which has at most 68 bytes. Using `u64` aligns
    // the buffer for a pointer.
    let (mut buffer, mut used) = ([0u64; 16], 0);
    let (size, user) = (size_of_val(&buffer) as u32, buffer.as_mut_ptr().cast::<TOKEN_USER>());
    // SAFETY: `user` points to `size` bytes.
    succeeded(unsafe {
        GetTokenInformation(token.as_raw_handle(), TokenUser, user.cast(), size, &mut used)
    })?;
    let mut text = null_mut();
    // SAFETY: the call above filled `user`, whose identifier lies in `buffer`.
    succeeded(unsafe { ConvertSidToStringSidW((*user).User.Sid, &mut text) })?;
    let _freed = Local(text.cast());
    // SAFETY: the text ends in a zero, and nothing past that is read.
    let units = (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
    Ok(String::from_utf16_lossy(&units.collect::<Vec<u16>>()))
}

/// Whether the volume that holds `file` enforces access lists. One that does not ignores them.
pub fn keeps_access_lists(file: &File) -> io::Result<bool> {
    /// `FILE_PERSISTENT_ACLS`
    const PERSISTENT_ACLS: u32 = 8;
    let mut flags: u32 = 0;
    // SAFETY: the handle is open, `flags` is ours to write, and every other result is optional.
    succeeded(unsafe {
        GetVolumeInformationByHandleW(
            file.as_raw_handle(),
            null_mut(),
            0,
            null_mut(),
            null_mut(),
            &mut flags,
            null_mut(),
            0,
        )
    })?;
    Ok(flags & PERSISTENT_ACLS != 0)
}

fn succeeded(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Memory that Windows allocated for us.
struct Local(*mut c_void);

impl Drop for Local {
    fn drop(&mut self) {
        // SAFETY: the pointer is either null, which `LocalFree` ignores, or came from a call whose
        // result must be freed with `LocalFree`.
        unsafe { LocalFree(self.0) };
    }
}
