//! Buffers of 32-bit words, each with memory of its own.

use std::ptr::NonNull;

use ash::vk::{self, MemoryPropertyFlags as Flags};

use super::{Fallible, failed};

/// Who uses a buffer besides the device.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Device,
    FromHost,
    ToHost,
}

impl Place {
    /// What the memory must be, and what it had better be and not be. Vulkan promises every buffer
    /// memory that is coherent with the host, but none that the host caches.
    fn flags(self) -> [Flags; 3] {
        let shared = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
        match self {
            Self::Device => [Flags::empty(), Flags::DEVICE_LOCAL, Flags::HOST_VISIBLE],
            Self::FromHost => [shared, Flags::empty(), Flags::DEVICE_LOCAL],
            Self::ToHost => [shared, Flags::HOST_CACHED, Flags::DEVICE_LOCAL],
        }
    }
}

#[derive(Default)]
pub struct Buffer {
    pub raw: vk::Buffer,
    memory: vk::DeviceMemory,
    mapped: Option<NonNull<[u32]>>,
}

// SAFETY: a mapping belongs to the process, and is reached only through its buffer.
unsafe impl Send for Buffer {}

pub fn bytes(words: usize) -> u64 {
    (words * size_of::<u32>()) as u64
}

impl Buffer {
    /// Makes an empty buffer real. If that fails, it must still be destroyed.
    pub fn allocate(
        &mut self,
        (device, memories): (&ash::Device, &vk::PhysicalDeviceMemoryProperties),
        words: usize,
        place: Place,
    ) -> Fallible<()> {
        use vk::BufferUsageFlags as Usage;
        let usage = match place {
            Place::Device => Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST,
            Place::FromHost => Usage::TRANSFER_SRC,
            Place::ToHost => Usage::STORAGE_BUFFER | Usage::TRANSFER_DST,
        };
        let [needed, wanted, unwanted] = place.flags();
        // SAFETY: the memory is of a type and size that the buffer asks for, and is mapped only if the host can see it.
        unsafe {
            let settings = vk::BufferCreateInfo::default().size(bytes(words)).usage(usage);
            self.raw = device.create_buffer(&settings, None).map_err(failed("vkCreateBuffer"))?;
            let needs = device.get_buffer_memory_requirements(self.raw);
            let kinds = memories.memory_types_as_slice().iter().map(|kind| kind.property_flags).zip(0..);
            let (_, kind) = kinds
                .filter(|&(flags, kind)| needs.memory_type_bits >> kind & 1 == 1 && flags.contains(needed))
                .min_by_key(|&(flags, _)| (!flags.contains(wanted), flags.intersects(unwanted)))
                .ok_or("it has no memory for a buffer")?;
            let settings = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(kind);
            self.memory = device.allocate_memory(&settings, None).map_err(failed("vkAllocateMemory"))?;
            device.bind_buffer_memory(self.raw, self.memory, 0).map_err(failed("vkBindBufferMemory"))?;
            if place != Place::Device {
                let start = device.map_memory(self.memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty());
                let start =
                    NonNull::new(start.map_err(failed("vkMapMemory"))?.cast()).ok_or("vkMapMemory gave null")?;
                self.mapped = Some(NonNull::slice_from_raw_parts(start, words));
            }
        }
        Ok(())
    }

    /// What the host sees of it.
    ///
    /// # Safety
    /// The device must be idle for as long as the words are used.
    pub unsafe fn words(&mut self) -> &mut [u32] {
        self.mapped.map_or(&mut [], |mut words| unsafe { words.as_mut() })
    }

    /// # Safety
    /// `device` made it, and is idle or lost.
    pub unsafe fn destroy(&mut self, device: &ash::Device) {
        let Self { raw, memory, .. } = std::mem::take(self);
        unsafe {
            device.destroy_buffer(raw, None);
            device.free_memory(memory, None);
        }
    }
}
