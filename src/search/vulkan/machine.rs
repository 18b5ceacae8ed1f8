//! An open device with all that the shaders need, and one round on it.

use std::io::Cursor;
use std::mem::ManuallyDrop;

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stage};

use super::buffer::{Buffer, Place, bytes};
use super::instance::Instance;
use super::part::{HEAD_WORDS, MOST_POINTS, MOST_ROOTS, PAIR_WORDS, PASS_WORDS, POINT_WORDS, Part, ROOT_WORDS, Report};
use super::{Fallible, failed};
use crate::search::job::MOST_PASSES;

const SCHEDULE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/schedule.spv"));
const SUBDIVIDE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/subdivide.spv"));

/// The storage buffers of the shaders. Vulkan promises no more.
const BINDINGS: u32 = 4;

/// After an error it may only be dropped.
pub struct Machine {
    pub name: String,
    instance: ManuallyDrop<Instance>,
    device: ash::Device,
    queue: vk::Queue,
    capacity: u32,
    buffers: Buffers,
    objects: Objects,
}

#[derive(Default)]
struct Buffers {
    /// The four that are bound, in their order.
    points: Buffer,
    roots: Buffer,
    stacks: Buffer,
    survivors: Buffer,
    /// A part on its way to the device, and the head of the stacks on its way back.
    upload: Buffer,
    report: Buffer,
}

/// Each is null until it is made, and a null one may be destroyed.
#[derive(Default)]
struct Objects {
    set_layout: vk::DescriptorSetLayout,
    set_pool: vk::DescriptorPool,
    set: vk::DescriptorSet,
    layout: vk::PipelineLayout,
    schedule: vk::Pipeline,
    subdivide: vk::Pipeline,
    command_pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    fence: vk::Fence,
}

fn as_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_ne_bytes()).collect()
}

impl Machine {
    pub fn open(index: usize, capacity: u32) -> Fallible<Self> {
        let instance = Instance::new()?;
        let adapter = instance.adapters()?.into_iter().nth(index).ok_or("it has gone")?;
        let device = instance.open(&adapter)?;
        // SAFETY: the instance listed the device, which was opened with this queue.
        let (memories, queue) = unsafe {
            (
                instance.raw.get_physical_device_memory_properties(adapter.physical),
                device.get_device_queue(adapter.queue_family, 0),
            )
        };
        let (instance, buffers, objects) = (ManuallyDrop::new(instance), Buffers::default(), Objects::default());
        let mut machine = Self { name: adapter.device.name, instance, device, queue, capacity, buffers, objects };
        machine.make_buffers(&memories)?;
        machine.bind_buffers()?;
        machine.objects.schedule = machine.pipeline(SCHEDULE)?;
        machine.objects.subdivide = machine.pipeline(SUBDIVIDE)?;
        machine.make_commands(adapter.queue_family)?;
        Ok(machine)
    }

    fn make_buffers(&mut self, memories: &vk::PhysicalDeviceMemoryProperties) -> Fallible<()> {
        let (on, own) = ((&self.device, memories), &mut self.buffers);
        let [points, roots, stack] =
            [MOST_POINTS * POINT_WORDS, MOST_ROOTS * ROOT_WORDS, self.capacity as usize * PAIR_WORDS];
        own.points.allocate(on, points, Place::Device)?;
        own.roots.allocate(on, roots, Place::Device)?;
        own.stacks.allocate(on, HEAD_WORDS + (MOST_PASSES - 1) * stack, Place::Device)?;
        own.survivors.allocate(on, stack, Place::ToHost)?;
        own.upload.allocate(on, points + roots + HEAD_WORDS, Place::FromHost)?;
        own.report.allocate(on, HEAD_WORDS, Place::ToHost)
    }

    fn bind_buffers(&mut self) -> Fallible<()> {
        let (device, own) = (&self.device, &mut self.objects);
        let (kind, stage) = (vk::DescriptorType::STORAGE_BUFFER, vk::ShaderStageFlags::COMPUTE);
        let binding =
            vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(1).stage_flags(stage);
        let bindings: Vec<_> = (0..BINDINGS).map(|number| binding.binding(number)).collect();
        let sizes = [vk::DescriptorPoolSize { ty: kind, descriptor_count: BINDINGS }];
        let constants = [vk::PushConstantRange { stage_flags: stage, offset: 0, size: bytes(PASS_WORDS) as u32 }];
        let Buffers { points, roots, stacks, survivors, .. } = &self.buffers;
        // SAFETY: every handle is this device's, and every pointer in the settings outlives its call.
        unsafe {
            let settings = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            own.set_layout =
                device.create_descriptor_set_layout(&settings, None).map_err(failed("vkCreateDescriptorSetLayout"))?;
            let layouts = [own.set_layout];
            let settings =
                vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts).push_constant_ranges(&constants);
            own.layout = device.create_pipeline_layout(&settings, None).map_err(failed("vkCreatePipelineLayout"))?;
            let settings = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
            own.set_pool = device.create_descriptor_pool(&settings, None).map_err(failed("vkCreateDescriptorPool"))?;
            let settings = vk::DescriptorSetAllocateInfo::default().descriptor_pool(own.set_pool).set_layouts(&layouts);
            own.set = device.allocate_descriptor_sets(&settings).map_err(failed("vkAllocateDescriptorSets"))?[0];
            for (number, buffer) in (0..BINDINGS).zip([points, roots, stacks, survivors]) {
                let whole = [vk::DescriptorBufferInfo { buffer: buffer.raw, offset: 0, range: vk::WHOLE_SIZE }];
                let write =
                    vk::WriteDescriptorSet::default().dst_set(own.set).dst_binding(number).descriptor_type(kind);
                device.update_descriptor_sets(&[write.buffer_info(&whole)], &[]);
            }
        }
        Ok(())
    }

    fn pipeline(&self, spirv: &[u8]) -> Fallible<vk::Pipeline> {
        let code =
            ash::util::read_spv(&mut Cursor::new(spirv)).map_err(|cause| format!("a shader is damaged: {cause}"))?;
        // SAFETY: the build compiled the code for Vulkan 1.0 and this layout. A pipeline outlives its module.
        unsafe {
            let module = self.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None);
            let module = module.map_err(failed("vkCreateShaderModule"))?;
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE);
            let settings = vk::ComputePipelineCreateInfo::default().stage(stage.module(module).name(c"main"));
            let made = self.device.create_compute_pipelines(
                vk::PipelineCache::null(),
                &[settings.layout(self.objects.layout)],
                None,
            );
            self.device.destroy_shader_module(module, None);
            made.map(|pipelines| pipelines[0]).map_err(|(_, code)| failed("vkCreateComputePipelines")(code))
        }
    }

    fn make_commands(&mut self, queue_family: u32) -> Fallible<()> {
        let (device, own) = (&self.device, &mut self.objects);
        // SAFETY: the device has a queue of this family.
        unsafe {
            let settings = vk::CommandPoolCreateInfo::default().queue_family_index(queue_family);
            own.command_pool = device.create_command_pool(&settings, None).map_err(failed("vkCreateCommandPool"))?;
            let settings =
                vk::CommandBufferAllocateInfo::default().command_pool(own.command_pool).command_buffer_count(1);
            own.commands = device.allocate_command_buffers(&settings).map_err(failed("vkAllocateCommandBuffers"))?[0];
            own.fence = device.create_fence(&vk::FenceCreateInfo::default(), None).map_err(failed("vkCreateFence"))?;
        }
        Ok(())
    }

    /// Splits up to `most_parents` pairs in each pass. Returns the report, and the words of the survivors.
    pub fn round(&mut self, part: &Part, is_first: bool, most_parents: u32) -> Fallible<(Report, Vec<u32>)> {
        let Objects { command_pool, commands, fence, .. } = self.objects;
        // SAFETY: the device is idle before the submission and after the wait. The first round of a part
        // writes all that the shaders read, and the schedule keeps what they write within the capacity.
        unsafe {
            self.buffers.report.words().fill(0);
            self.device
                .reset_command_pool(command_pool, vk::CommandPoolResetFlags::empty())
                .map_err(failed("vkResetCommandPool"))?;
            let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            self.device.begin_command_buffer(commands, &once).map_err(failed("vkBeginCommandBuffer"))?;
            if is_first {
                self.record_upload(part);
            }
            self.record_passes(part, most_parents);
            self.record_report();
            self.device.end_command_buffer(commands).map_err(failed("vkEndCommandBuffer"))?;

            self.device.reset_fences(&[fence]).map_err(failed("vkResetFences"))?;
            let submission = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&commands));
            self.device.queue_submit(self.queue, &[submission], fence).map_err(failed("vkQueueSubmit"))?;
            self.device.wait_for_fences(&[fence], true, u64::MAX).map_err(failed("vkWaitForFences"))?;

            let report = part.report(self.buffers.report.words(), self.capacity)?;
            // One copy in order is the quick way out of memory that is not cached.
            let survivors = self.buffers.survivors.words()[..report.survivors * PAIR_WORDS].to_vec();
            Ok((report, survivors))
        }
    }

    /// Makes all that the device has done so far, also in earlier rounds, visible to `stages`.
    unsafe fn record_barrier(&self, stages: Stage, access: Access) {
        let before = Stage::TRANSFER | Stage::DRAW_INDIRECT | Stage::COMPUTE_SHADER;
        let writes = vk::MemoryBarrier::default().src_access_mask(Access::TRANSFER_WRITE | Access::SHADER_WRITE);
        let (barriers, flags) = ([writes.dst_access_mask(access)], vk::DependencyFlags::empty());
        unsafe { self.device.cmd_pipeline_barrier(self.objects.commands, before, stages, flags, &barriers, &[], &[]) }
    }

    unsafe fn record_upload(&mut self, part: &Part) {
        unsafe { self.record_barrier(Stage::TRANSFER, Access::TRANSFER_WRITE) };
        let (Buffers { points, roots, stacks, upload, .. }, mut start) = (&mut self.buffers, 0);
        for (words, to) in [(&part.points[..], points), (&part.roots[..], roots), (&part.head()[..], stacks)] {
            let region = vk::BufferCopy { src_offset: bytes(start), dst_offset: 0, size: bytes(words.len()) };
            unsafe {
                upload.words()[start..][..words.len()].copy_from_slice(words);
                self.device.cmd_copy_buffer(self.objects.commands, upload.raw, to.raw, &[region]);
            }
            start += words.len();
        }
    }

    unsafe fn record_passes(&self, part: &Part, most_parents: u32) {
        let (device, Objects { commands, layout, set, schedule, subdivide, .. }) = (&self.device, &self.objects);
        let (compute, shaders) = (vk::PipelineBindPoint::COMPUTE, Access::SHADER_READ | Access::SHADER_WRITE);
        unsafe {
            device.cmd_bind_descriptor_sets(*commands, compute, *layout, 0, &[*set], &[]);
            for index in 0..part.passes.len() {
                let constants = as_bytes(&part.constants(index, self.capacity, most_parents));
                device.cmd_push_constants(*commands, *layout, vk::ShaderStageFlags::COMPUTE, 0, &constants);
                self.record_barrier(Stage::COMPUTE_SHADER, shaders);
                device.cmd_bind_pipeline(*commands, compute, *schedule);
                device.cmd_dispatch(*commands, 1, 1, 1);
                self.record_barrier(
                    Stage::DRAW_INDIRECT | Stage::COMPUTE_SHADER,
                    Access::INDIRECT_COMMAND_READ | shaders,
                );
                device.cmd_bind_pipeline(*commands, compute, *subdivide);
                device.cmd_dispatch_indirect(*commands, self.buffers.stacks.raw, 0);
            }
        }
    }

    unsafe fn record_report(&self) {
        let head = vk::BufferCopy::default().size(bytes(HEAD_WORDS));
        unsafe {
            self.record_barrier(Stage::TRANSFER, Access::TRANSFER_READ | Access::TRANSFER_WRITE);
            self.device.cmd_copy_buffer(
                self.objects.commands,
                self.buffers.stacks.raw,
                self.buffers.report.raw,
                &[head],
            );
            // A fence alone does not make the device's writes visible to the host.
            self.record_barrier(Stage::HOST, Access::HOST_READ);
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        let (device, own) = (&self.device, &self.objects);
        let Buffers { points, roots, stacks, survivors, upload, report } = &mut self.buffers;
        // SAFETY: a device that is idle or lost uses none of these. One that may still be at work keeps them all.
        unsafe {
            if !matches!(device.device_wait_idle(), Ok(()) | Err(vk::Result::ERROR_DEVICE_LOST)) {
                return;
            }
            device.destroy_fence(own.fence, None);
            device.destroy_command_pool(own.command_pool, None);
            device.destroy_pipeline(own.subdivide, None);
            device.destroy_pipeline(own.schedule, None);
            device.destroy_descriptor_pool(own.set_pool, None);
            device.destroy_pipeline_layout(own.layout, None);
            device.destroy_descriptor_set_layout(own.set_layout, None);
            [points, roots, stacks, survivors, upload, report].into_iter().for_each(|buffer| buffer.destroy(device));
            device.destroy_device(None);
            ManuallyDrop::drop(&mut self.instance);
        }
    }
}
