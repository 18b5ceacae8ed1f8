//! The Vulkan loader, and the devices that it lists. Nothing beyond Vulkan 1.0 is needed.

use std::ffi::{CStr, c_char};

use ash::vk;

use super::{Fallible, failed};
use crate::search::Device;

pub struct Instance {
    pub raw: ash::Instance,
    /// Keeps the loader loaded.
    _entry: ash::Entry,
}

/// A device that can compute, and is not yet open.
pub struct Adapter {
    pub device: Device,
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
}

/// Those of `wanted` that are on offer.
fn among(wanted: &[&'static CStr], offered: &[vk::ExtensionProperties]) -> Vec<*const c_char> {
    let is_offered =
        |name: &&&CStr| offered.iter().any(|own| own.extension_name_as_c_str().is_ok_and(|own| own == **name));
    wanted.iter().filter(is_offered).map(|name| name.as_ptr()).collect()
}

impl Instance {
    pub fn new() -> Fallible<Self> {
        // SAFETY: the system's loader is trusted, and every pointer in the settings outlives its call.
        unsafe {
            let entry = ash::Entry::load().map_err(|cause| format!("the Vulkan loader did not load: {cause}"))?;
            let offered = entry
                .enumerate_instance_extension_properties(None)
                .map_err(failed("vkEnumerateInstanceExtensionProperties"))?;
            // A driver on top of another interface, as on macOS, is listed only on request.
            let mut settings = vk::InstanceCreateInfo::default();
            let mut extensions = among(&[vk::KHR_PORTABILITY_ENUMERATION_NAME], &offered);
            if !extensions.is_empty() {
                settings.flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
            }
            extensions.extend(among(&[vk::KHR_GET_PHYSICAL_DEVICE_PROPERTIES2_NAME], &offered));
            let raw = entry.create_instance(&settings.enabled_extension_names(&extensions), None);
            Ok(Self { raw: raw.map_err(failed("vkCreateInstance"))?, _entry: entry })
        }
    }

    /// Best first.
    pub fn adapters(&self) -> Fallible<Vec<Adapter>> {
        const HARDWARE: [vk::PhysicalDeviceType; 3] = [
            vk::PhysicalDeviceType::DISCRETE_GPU,
            vk::PhysicalDeviceType::INTEGRATED_GPU,
            vk::PhysicalDeviceType::VIRTUAL_GPU,
        ];
        let ranked = |physical| {
            // SAFETY: this instance listed the device.
            let (about, families) = unsafe {
                (
                    self.raw.get_physical_device_properties(physical),
                    self.raw.get_physical_device_queue_family_properties(physical),
                )
            };
            let queue_family =
                families.iter().position(|own| own.queue_flags.contains(vk::QueueFlags::COMPUTE))? as u32;
            let rank = HARDWARE.iter().position(|&kind| kind == about.device_type);
            let name = about.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned();
            let device = Device { name, is_hardware: rank.is_some() };
            Some((rank.unwrap_or(HARDWARE.len()), Adapter { device, physical, queue_family }))
        };
        // SAFETY: the instance is alive.
        let listed = unsafe { self.raw.enumerate_physical_devices() }.map_err(failed("vkEnumeratePhysicalDevices"))?;
        let mut all: Vec<_> = listed.into_iter().filter_map(ranked).collect();
        all.sort_by_key(|own| own.0);
        Ok(all.into_iter().map(|own| own.1).collect())
    }

    /// Opens one of [`Self::adapters`] with one queue. The caller destroys it before the instance.
    pub fn open(&self, adapter: &Adapter) -> Fallible<ash::Device> {
        let queue = vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family);
        let queues = [queue.queue_priorities(&[0.5])];
        // SAFETY: this instance listed the device, and every pointer in the settings outlives its call.
        unsafe {
            let offered = self.raw.enumerate_device_extension_properties(adapter.physical);
            let offered = offered.map_err(failed("vkEnumerateDeviceExtensionProperties"))?;
            let extensions = among(&[vk::KHR_PORTABILITY_SUBSET_NAME], &offered);
            let settings =
                vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
            self.raw.create_device(adapter.physical, &settings, None).map_err(failed("vkCreateDevice"))
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: a device holds its instance, and is destroyed first.
        unsafe { self.raw.destroy_instance(None) }
    }
}
