//! The devices that can subdivide, and the choice among them.

use super::Subdivider;
#[cfg(feature = "gpu")]
use super::vulkan as driver;
use crate::error::{Error, ErrorKind, Result};

/// A Vulkan device with a compute queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// The driver's name for it.
    pub name: String,
    /// False for a driver that runs shaders on the processor.
    pub is_hardware: bool,
}

/// The devices, best first. There are none without Vulkan, or in a build without the `gpu` feature.
pub fn devices() -> Vec<Device> {
    list_devices().unwrap_or_default()
}

/// [`devices`], or why there is none.
pub(crate) fn list_devices() -> Result<Vec<Device>> {
    match driver::list() {
        Ok(all) if all.is_empty() => Err(device_error("there is no device: Vulkan lists none with a compute queue")),
        listed => listed.map_err(|cause| device_error(format_args!("there is no device: {cause}"))),
    }
}

/// Opens device `index` of [`devices`]; a software device only if `allow_software`.
pub(crate) fn open_device(index: usize, allow_software: bool) -> Result<Box<dyn Subdivider + Send>> {
    let all = list_devices()?;
    match all.get(index) {
        None => Err(device_error(format_args!("there is no device {index}; the last is {}", all.len() - 1))),
        Some(device) if !(device.is_hardware || allow_software) => Err(device_error("there is no hardware device")),
        Some(device) => {
            driver::open(index).map_err(|cause| device_error(format_args!("{} did not open: {cause}", device.name)))
        }
    }
}

pub(crate) fn device_error(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Device, format!("backend gpu: {cause}"))
}

#[cfg(not(feature = "gpu"))]
mod driver {
    const CAUSE: &str = "this build of nurbsx is without the gpu feature";

    pub fn list() -> Result<Vec<super::Device>, &'static str> {
        Err(CAUSE)
    }

    pub fn open(_index: usize) -> Result<Box<dyn super::Subdivider + Send>, &'static str> {
        Err(CAUSE)
    }
}
