// Compaction of acceleration structures.

#include "shim.h"

VkResult createSizeQueries(const Driver* driver, uint32_t count, VkQueryPool* queries) {
    VkQueryPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
        .queryType = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
        .queryCount = count,
    };
    return driver->vkCreateQueryPool(driver->device, &info, NULL, queries);
}

void recordSizeQueries(const Driver* driver, VkCommandBuffer commands, VkQueryPool queries,
                       const VkAccelerationStructureKHR* structures, uint32_t count) {
    driver->vkCmdResetQueryPool(commands, queries, 0, count);
    driver->vkCmdWriteAccelerationStructuresPropertiesKHR(
        commands, count, structures, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR, queries, 0);
}

VkResult readSizeQueries(const Driver* driver, VkQueryPool queries, VkDeviceSize* sizes, uint32_t count) {
    return driver->vkGetQueryPoolResults(driver->device, queries, 0, count, count * sizeof *sizes, sizes, sizeof *sizes,
                                         VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

void recordCompactions(const Driver* driver, VkCommandBuffer commands, const Compaction* compactions, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        VkCopyAccelerationStructureInfoKHR info = {
            .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR,
            .src = compactions[i].from,
            .dst = compactions[i].to,
            .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR,
        };
        driver->vkCmdCopyAccelerationStructureKHR(commands, &info);
    }
}
