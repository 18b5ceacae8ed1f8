/* A libvulkan.so.1 in front of the real one. It shows each device as a discrete GPU with the least memory types that
 * Vulkan promises, watches what is asked of it, and loses it on request. It serves one device at a time. */
#define VK_NO_PROTOTYPES
#include "vulkan_shim.h"

#include <dlfcn.h>
#include <string.h>
#include <vulkan/vulkan.h>

struct shim shim;

#define CALLS(each)                                                                                                   \
    each(GetDeviceProcAddr) each(GetPhysicalDeviceProperties) each(GetPhysicalDeviceMemoryProperties)                 \
    each(GetBufferMemoryRequirements) each(CreateDevice) each(DestroyDevice) each(AllocateMemory) each(FreeMemory)    \
    each(MapMemory) each(BindBufferMemory) each(CreateDescriptorSetLayout) each(BeginCommandBuffer) each(CmdDispatch) \
    each(CmdDispatchIndirect) each(CmdCopyBuffer) each(CmdPipelineBarrier) each(QueueSubmit) each(WaitForFences)      \
    each(DeviceWaitIdle)
#define DECLARE(name) static PFN_vk##name real_##name;
CALLS(DECLARE)

enum { ON_DEVICE, ON_HOST, MOST_OBJECTS = 64 };

/* The real memory type behind each of the two. */
static uint32_t real_types[2];
static VkDeviceMemory device_memories[MOST_OBJECTS];
static VkBuffer device_buffers[MOST_OBJECTS];
static int memory_count, buffer_count, indirect_dispatches, is_seen_by_host;
static enum fault loss;

static int strikes(int is_its_kind) { return is_its_kind && shim.delay-- == 0; }

static int is_on_device(VkDeviceMemory memory) {
    for (int i = 0; i < memory_count; i++)
        if (device_memories[i] == memory) return 1;
    return 0;
}

static void GetPhysicalDeviceProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties *about) {
    real_GetPhysicalDeviceProperties(device, about);
    about->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

static void GetPhysicalDeviceMemoryProperties(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties *about) {
    const VkMemoryPropertyFlags flags[2] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                            VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT};
    real_GetPhysicalDeviceMemoryProperties(device, about);
    for (uint32_t real = about->memoryTypeCount; real-- > 0;)
        for (int own = 0; own < 2; own++)
            if ((about->memoryTypes[real].propertyFlags & flags[own]) == flags[own]) real_types[own] = real;
    about->memoryTypeCount = 2;
    for (int own = 0; own < 2; own++) about->memoryTypes[own] = (VkMemoryType){flags[own], 0};
}

static void GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements *needs) {
    real_GetBufferMemoryRequirements(device, buffer, needs);
    needs->memoryTypeBits = 1 << ON_DEVICE | 1 << ON_HOST;
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *settings,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    shim.devices_opened++, shim.devices_alive++;
    loss = NO_FAULT, memory_count = buffer_count = 0;
    return real_CreateDevice(physical, settings, allocator, device);
}

static void DestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    shim.devices_alive--;
    real_DestroyDevice(device, allocator);
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *settings,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    if (strikes(shim.fault == NO_MEMORY) || memory_count == MOST_OBJECTS) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    VkMemoryAllocateInfo real = *settings;
    real.memoryTypeIndex = real_types[settings->memoryTypeIndex];
    VkResult result = real_AllocateMemory(device, &real, allocator, memory);
    if (settings->memoryTypeIndex == ON_DEVICE) device_memories[memory_count++] = *memory;
    shim.allocations_alive++;
    return result;
}

static void FreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator) {
    shim.allocations_alive -= memory != VK_NULL_HANDLE;
    real_FreeMemory(device, memory, allocator);
}

static VkResult MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                          VkMemoryMapFlags flags, void **start) {
    return is_on_device(memory) ? VK_ERROR_MEMORY_MAP_FAILED : real_MapMemory(device, memory, offset, size, flags, start);
}

static VkResult BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    if (is_on_device(memory) && buffer_count < MOST_OBJECTS) device_buffers[buffer_count++] = buffer;
    return real_BindBufferMemory(device, buffer, memory, offset);
}

static VkResult CreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo *settings,
                                          const VkAllocationCallbacks *allocator, VkDescriptorSetLayout *layout) {
    int count = 0;
    for (uint32_t i = 0; i < settings->bindingCount; i++)
        if (settings->pBindings[i].descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
            count += (int)settings->pBindings[i].descriptorCount;
    if (count > shim.most_storage_buffers) shim.most_storage_buffers = count;
    return real_CreateDescriptorSetLayout(device, settings, allocator, layout);
}

static VkResult BeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo *settings) {
    indirect_dispatches = 0;
    return real_BeginCommandBuffer(commands, settings);
}

static void CmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    is_seen_by_host = 0;
    real_CmdDispatch(commands, x, y, z);
}

static void CmdDispatchIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset) {
    int is_local = 0;
    for (int i = 0; i < buffer_count; i++) is_local |= device_buffers[i] == buffer;
    shim.sized_across_the_bus += !is_local;
    if (++indirect_dispatches > shim.most_indirect_dispatches) shim.most_indirect_dispatches = indirect_dispatches;
    is_seen_by_host = 0;
    real_CmdDispatchIndirect(commands, buffer, offset);
}

static void CmdCopyBuffer(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count, const VkBufferCopy *regions) {
    is_seen_by_host = 0;
    real_CmdCopyBuffer(commands, from, to, count, regions);
}

static void CmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags before, VkPipelineStageFlags after,
                               VkDependencyFlags flags, uint32_t count, const VkMemoryBarrier *barriers,
                               uint32_t buffers, const VkBufferMemoryBarrier *buffer_barriers, uint32_t images,
                               const VkImageMemoryBarrier *image_barriers) {
    const VkPipelineStageFlags writers = VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT;
    const VkAccessFlags writes = VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT;
    for (uint32_t i = 0; i < count; i++)
        is_seen_by_host |= (before & writers) == writers && (barriers[i].srcAccessMask & writes) == writes &&
                           (after & VK_PIPELINE_STAGE_HOST_BIT) && (barriers[i].dstAccessMask & VK_ACCESS_HOST_READ_BIT);
    real_CmdPipelineBarrier(commands, before, after, flags, count, barriers, buffers, buffer_barriers, images, image_barriers);
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *submissions, VkFence fence) {
    shim.submissions++;
    shim.unseen_by_host += !is_seen_by_host;
    if (loss == LOST_AT_WAIT) return VK_ERROR_DEVICE_LOST;
    if (strikes(shim.fault != NO_FAULT && shim.fault != NO_MEMORY)) loss = shim.fault;
    if (loss == LOST_AT_SUBMIT) return VK_ERROR_DEVICE_LOST;
    return loss == LOST_IN_SILENCE ? VK_SUCCESS : real_QueueSubmit(queue, count, submissions, fence);
}

static VkResult after_waiting(VkResult result) {
    return loss == LOST_AT_SUBMIT || loss == LOST_AT_WAIT ? VK_ERROR_DEVICE_LOST : result;
}

static VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all, uint64_t timeout) {
    return after_waiting(loss == NO_FAULT ? real_WaitForFences(device, count, fences, all, timeout) : VK_SUCCESS);
}

static VkResult DeviceWaitIdle(VkDevice device) { return after_waiting(real_DeviceWaitIdle(device)); }

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction in_front_of(PFN_vkVoidFunction real, const char *wanted) {
#define REPLACE(name) \
    if (real && strcmp(wanted, "vk" #name) == 0) return real_##name = (PFN_vk##name)real, (PFN_vkVoidFunction)name;
    CALLS(REPLACE)
    return real;
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name) {
    return in_front_of(real_GetDeviceProcAddr(device, name), name);
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    static PFN_vkGetInstanceProcAddr real;
    if (!real) {
        void *address = dlsym(dlopen(LOADER, RTLD_NOW | RTLD_LOCAL), "vkGetInstanceProcAddr");
        memcpy(&real, &address, sizeof real);
    }
    return in_front_of(real(instance, name), name);
}
