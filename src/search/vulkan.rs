//! Runs a subdivision in a Vulkan compute shader.
//!
//! The survivors of a pass are appended to a buffer on the device, which the next pass reads. The
//! host reads only their count, and takes fewer parents at a time when a buffer would overflow.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use vulkano::VulkanLibrary;
use vulkano::buffer::{Buffer, BufferContents, BufferCreateInfo, BufferUsage, Subbuffer};
use vulkano::command_buffer::allocator::StandardCommandBufferAllocator;
use vulkano::command_buffer::{
    AutoCommandBufferBuilder, CommandBufferUsage, CopyBufferInfo, PrimaryAutoCommandBuffer,
    PrimaryCommandBufferAbstract,
};
use vulkano::descriptor_set::allocator::StandardDescriptorSetAllocator;
use vulkano::descriptor_set::{DescriptorSet, WriteDescriptorSet};
use vulkano::device::physical::{PhysicalDevice, PhysicalDeviceType};
use vulkano::device::{DeviceCreateInfo, Queue, QueueCreateInfo, QueueFlags};
use vulkano::instance::{Instance, InstanceCreateFlags, InstanceCreateInfo};
use vulkano::memory::allocator::{
    AllocationCreateInfo, GenericMemoryAllocatorCreateInfo, MemoryTypeFilter, StandardMemoryAllocator,
};
use vulkano::pipeline::compute::ComputePipelineCreateInfo;
use vulkano::pipeline::layout::PipelineDescriptorSetLayoutCreateInfo;
use vulkano::pipeline::{ComputePipeline, Pipeline, PipelineBindPoint, PipelineLayout, PipelineShaderStageCreateInfo};
use vulkano::sync::GpuFuture;

use super::device::device_error;
use super::job::Pass;
use super::{CellPair, Device, Job, Subdivider};
use crate::control::Meter;

mod shader {
    vulkano_shaders::shader! { ty: "compute", path: "glsl/subdivide.comp" }
}

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;
type Pairs = Subbuffer<[[u32; 4]]>;

/// The pairs that the buffer of one pass holds.
const CAPACITY: u32 = 1 << 18;

/// The most parents of one dispatch, which keeps it short enough for a cancel to be prompt.
const MOST_PARENTS: u32 = 2048;

/// The most control points on the device at once.
const MOST_POINTS: usize = 1 << 20;

/// The devices that can compute, best first, each with its queue family.
fn physical_devices() -> Fallible<Vec<(Arc<PhysicalDevice>, u32)>> {
    let settings = InstanceCreateInfo { flags: InstanceCreateFlags::ENUMERATE_PORTABILITY, ..Default::default() };
    let instance = Instance::new(VulkanLibrary::new()?, settings)?;
    let with_family = |device: Arc<PhysicalDevice>| {
        let family = device
            .queue_family_properties()
            .iter()
            .position(|family| family.queue_flags.contains(QueueFlags::COMPUTE))?;
        Some((device, family as u32))
    };
    let mut all: Vec<_> = instance.enumerate_physical_devices()?.filter_map(with_family).collect();
    all.sort_by_key(|(device, _)| rank(device).unwrap_or(u8::MAX));
    Ok(all)
}

/// Nothing for a device that is not known to be hardware.
fn rank(device: &PhysicalDevice) -> Option<u8> {
    match device.properties().device_type {
        PhysicalDeviceType::DiscreteGpu => Some(0),
        PhysicalDeviceType::IntegratedGpu => Some(1),
        PhysicalDeviceType::VirtualGpu => Some(2),
        _ => None,
    }
}

pub(super) fn list() -> Fallible<Vec<Device>> {
    let describe = |(device, _): (Arc<PhysicalDevice>, u32)| Device {
        name: device.properties().device_name.clone(),
        is_hardware: rank(&device).is_some(),
    };
    Ok(physical_devices()?.into_iter().map(describe).collect())
}

pub(super) fn open(index: usize) -> Fallible<Box<dyn Subdivider + Send>> {
    Ok(Box::new(Vulkan::open(index, CAPACITY)?))
}

pub(super) struct Vulkan {
    queue: Arc<Queue>,
    pipeline: Arc<ComputePipeline>,
    memory: Arc<StandardMemoryAllocator>,
    sets: Arc<StandardDescriptorSetAllocator>,
    commands: Arc<StandardCommandBufferAllocator>,
    capacity: u32,
    /// The survivors of each pass.
    levels: Vec<Pairs>,
}

/// The buffers of one part of a job.
struct Part {
    points: Subbuffer<[[f32; 4]]>,
    roots: Subbuffer<[shader::Root]>,
    pairs: Pairs,
    counter: Subbuffer<[u32]>,
    download: Pairs,
    first_root: u32,
    passes: Vec<Pass>,
}

impl Vulkan {
    /// `capacity` is at least the 256 children of one pair.
    pub fn open(index: usize, capacity: u32) -> Fallible<Self> {
        let (physical, queue_family_index) = physical_devices()?.into_iter().nth(index).ok_or("it has gone")?;
        let queue_create_infos = vec![QueueCreateInfo { queue_family_index, ..Default::default() }];
        let (device, mut queues) =
            vulkano::device::Device::new(physical, DeviceCreateInfo { queue_create_infos, ..Default::default() })?;
        let entry = shader::load(device.clone())?.entry_point("main").ok_or("the shader has no entry point")?;
        let stage = PipelineShaderStageCreateInfo::new(entry);
        let layout = PipelineDescriptorSetLayoutCreateInfo::from_stages([&stage])
            .into_pipeline_layout_create_info(device.clone())?;
        let layout = PipelineLayout::new(device.clone(), layout)?;
        // The allocator's usual blocks are far larger than all that is needed here.
        let block_sizes = vec![32 << 20; device.physical_device().memory_properties().memory_types.len()];
        let blocks = GenericMemoryAllocatorCreateInfo { block_sizes: &block_sizes, ..Default::default() };
        Ok(Self {
            queue: queues.next().ok_or("it has no queue")?,
            pipeline: ComputePipeline::new(
                device.clone(),
                None,
                ComputePipelineCreateInfo::stage_layout(stage, layout),
            )?,
            memory: Arc::new(StandardMemoryAllocator::new(device.clone(), blocks)),
            sets: Arc::new(StandardDescriptorSetAllocator::new(device.clone(), Default::default())),
            commands: Arc::new(StandardCommandBufferAllocator::new(device, Default::default())),
            capacity,
            levels: Vec::new(),
        })
    }

    fn buffer<T: BufferContents>(
        &self,
        length: usize,
        memory_type_filter: MemoryTypeFilter,
    ) -> Fallible<Subbuffer<[T]>> {
        let usage = BufferUsage::STORAGE_BUFFER | BufferUsage::TRANSFER_SRC | BufferUsage::TRANSFER_DST;
        let allocation = AllocationCreateInfo { memory_type_filter, ..Default::default() };
        Ok(Buffer::new_slice(
            self.memory.clone(),
            BufferCreateInfo { usage, ..Default::default() },
            allocation,
            length as u64,
        )?)
    }

    fn upload<T: BufferContents + Copy>(&self, values: &[T]) -> Fallible<Subbuffer<[T]>> {
        let buffer =
            self.buffer(values.len(), MemoryTypeFilter::PREFER_DEVICE | MemoryTypeFilter::HOST_SEQUENTIAL_WRITE)?;
        buffer.write()?.copy_from_slice(values);
        Ok(buffer)
    }

    /// Uploads as many roots from `first_root` on as fit, in single precision and at a size near one.
    fn part(&mut self, job: &Job, first_root: usize) -> Fallible<Part> {
        let extent = job.patches.iter().map(|patch| patch.enclosure.hull.spread()).fold(f64::MIN_POSITIVE, f64::max);
        let (mut points, mut roots, mut firsts) = (Vec::new(), Vec::new(), BTreeMap::new());
        for root in job.roots[first_root..].iter().take(MOST_PARENTS as usize) {
            if points.len() > MOST_POINTS {
                break;
            }
            let first = root.patches.map(|index| {
                *firsts.entry(index).or_insert_with(|| {
                    let first = points.len() as u32;
                    points.extend(
                        job.patches[index]
                            .centred()
                            .map(|[x, y, z, w]| [x / extent, y / extent, z / extent, w].map(|part| part as f32)),
                    );
                    first
                })
            });
            let degrees = root.patches.map(|index| job.patches[index].net().degree).map(|[p, q]| (p << 16 | q) as u32);
            // Values too large for a float belong to cells that a margin as large keeps.
            let shift_and_margin = [root.shift.x, root.shift.y, root.shift.z, root.margin]
                .map(|part| (part / extent).clamp(-1e18, 1e18) as f32);
            roots.push(shader::Root { shift_and_margin, first, degrees });
        }
        let passes = job.passes();
        while self.levels.len() < passes.len() {
            self.levels.push(self.buffer(self.capacity as usize, MemoryTypeFilter::PREFER_DEVICE)?);
        }
        let readable = MemoryTypeFilter::PREFER_HOST | MemoryTypeFilter::HOST_RANDOM_ACCESS;
        Ok(Part {
            points: self.upload(&points)?,
            pairs: self.upload(&(0..roots.len() as u32).map(|root| [root, 0, 0, 0]).collect::<Vec<_>>())?,
            roots: self.upload(&roots)?,
            counter: self.buffer(1, readable)?,
            download: self.buffer(self.capacity as usize, readable)?,
            first_root: first_root as u32,
            passes,
        })
    }

    fn submit(
        &self,
        record: impl FnOnce(&mut AutoCommandBufferBuilder<PrimaryAutoCommandBuffer>) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut builder = AutoCommandBufferBuilder::primary(
            self.commands.clone(),
            self.queue.queue_family_index(),
            CommandBufferUsage::OneTimeSubmit,
        )?;
        record(&mut builder)?;
        Ok(builder.build()?.execute(self.queue.clone())?.then_signal_fence_and_flush()?.wait(None)?)
    }

    /// Splits `parents` in pass `index`, and returns the number of children, which may be above the capacity.
    fn dispatch(&self, part: &Part, index: usize, parents: &Range<u32>) -> Fallible<u32> {
        let layout = self.pipeline.layout();
        let buffers = [
            WriteDescriptorSet::buffer(0, part.points.clone()),
            WriteDescriptorSet::buffer(1, part.roots.clone()),
            WriteDescriptorSet::buffer(
                2,
                index.checked_sub(1).map_or(&part.pairs, |before| &self.levels[before]).clone(),
            ),
            WriteDescriptorSet::buffer(3, self.levels[index].clone()),
            WriteDescriptorSet::buffer(4, part.counter.clone()),
        ];
        let set = DescriptorSet::new(self.sets.clone(), layout.set_layouts()[0].clone(), buffers, [])?;
        let Pass { levels, depths } = part.passes[index];
        part.counter.write()?[0] = 0;
        self.submit(|builder| {
            builder.bind_pipeline_compute(self.pipeline.clone())?;
            builder.bind_descriptor_sets(PipelineBindPoint::Compute, layout.clone(), 0, set)?;
            builder.push_constants(
                layout.clone(),
                0,
                shader::Pass { levels, depths, first_parent: parents.start, capacity: self.capacity },
            )?;
            // SAFETY: the shader reads the given parents, their roots and those roots' nets, all of
            // which were written, and it writes only below the capacity.
            unsafe { builder.dispatch([parents.len() as u32, 1, 1]) }?;
            Ok(())
        })?;
        Ok(part.counter.read()?[0])
    }

    /// Takes the first `count` parents of pass `index` through all later passes.
    fn descend(
        &self,
        part: &Part,
        index: usize,
        count: u32,
        meter: &mut Meter,
        take: &mut dyn FnMut(&[CellPair]),
    ) -> Fallible<()> {
        let (mut start, mut most) = (0, MOST_PARENTS);
        while start < count {
            let parents = start..count.min(start + most);
            if !meter.spend(Job::PARENT_COST * parents.len() as u64) {
                break;
            }
            let children = self.dispatch(part, index, &parents)?;
            if children > self.capacity {
                most = (parents.len() as u32 / 2).max(1);
                continue;
            }
            if index + 1 < part.passes.len() {
                self.descend(part, index + 1, children, meter, take)?;
            } else if children > 0 {
                let [from, to] =
                    [&self.levels[index], &part.download].map(|buffer| buffer.clone().slice(..u64::from(children)));
                self.submit(|builder| Ok(builder.copy_buffer(CopyBufferInfo::buffers(from, to.clone())).map(drop)?))?;
                let pair = |&[root, a, b, _]: &[u32; 4]| CellPair {
                    root: part.first_root + root,
                    cells: [a, b].map(|cell| [(cell >> 16) as u16, cell as u16]),
                };
                take(&to.read()?.iter().map(pair).collect::<Vec<_>>());
            }
            start = parents.end;
        }
        Ok(())
    }
}

impl Subdivider for Vulkan {
    fn subdivide(
        &mut self,
        job: &Job,
        meter: &mut Meter,
        take: &mut dyn FnMut(&[CellPair]),
    ) -> crate::error::Result<usize> {
        let failed = |cause| device_error(format_args!("the device failed: {cause}"));
        let mut done = 0;
        while done < job.roots.len() {
            let part = self.part(job, done).map_err(failed)?;
            self.descend(&part, 0, part.roots.len() as u32, meter, take).map_err(failed)?;
            if meter.is_out() {
                break;
            }
            done += part.roots.len() as usize;
        }
        Ok(done)
    }
}
