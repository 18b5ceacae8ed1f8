/* What a test tells the shim in front of the Vulkan loader, and what the shim has seen. */
#ifndef NURBSX_VULKAN_SHIM_H
#define NURBSX_VULKAN_SHIM_H

enum fault {
    NO_FAULT,
    LOST_AT_SUBMIT,
    LOST_AT_WAIT,
    /* The work is dropped, and every call reports success, as Vulkan allows. */
    LOST_IN_SILENCE,
    NO_MEMORY,
};

struct shim {
    /* It strikes once this many more submissions, or allocations, have gone well. A lost device stays lost. */
    enum fault fault;
    int delay;

    int devices_opened, devices_alive, allocations_alive;
    int submissions, most_storage_buffers, most_indirect_dispatches;
    /* Submissions that do not end in a barrier to the host, and dispatches sized from the host's memory. */
    int unseen_by_host, sized_across_the_bus;
};

#endif
