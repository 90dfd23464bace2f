// A Vulkan driver that passes every call on to the one in $TAPPED_DRIVER. It adds up that driver's processor time in
// recording and submitting, and with $TAP_COMMANDS set it prints the passes, draws and copies. board_log.py reads it.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vulkan/vulkan_core.h>

static bool prints_commands;
static int64_t driver_ns;
static int64_t timed_calls;

static int64_t thread_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

// Reading the clock takes longer than most commands do, so its cost is taken off.
static int64_t clock_cost_ns(void) {
    enum { READINGS = 200 };
    int64_t started_ns = thread_ns();
    for (int reading = 1; reading < READINGS; reading++) thread_ns();
    return (thread_ns() - started_ns) / READINGS;
}

#define TIMED(call) (driver_ns -= thread_ns(), call, driver_ns += thread_ns(), timed_calls++)
#define PRINT(...) (prints_commands ? printf(__VA_ARGS__) : 0)
#define HANDLE(object) ((uintptr_t)(object))

// COMMAND(name, parameters, arguments, what else to do)
#define COMMANDS(COMMAND) \
    COMMAND(BeginRenderPass, (VkCommandBuffer b, const VkRenderPassBeginInfo *info, VkSubpassContents contents), \
            (b, info, contents), print_begin(info)) \
    COMMAND(NextSubpass, (VkCommandBuffer b, VkSubpassContents contents), (b, contents), PRINT("next\n")) \
    COMMAND(EndRenderPass, (VkCommandBuffer b), (b), ) \
    COMMAND(BindPipeline, (VkCommandBuffer b, VkPipelineBindPoint point, VkPipeline pipeline), (b, point, pipeline), \
            PRINT("bind\t%" PRIuPTR "\n", HANDLE(pipeline))) \
    COMMAND(Draw, (VkCommandBuffer b, uint32_t count, uint32_t instances, uint32_t first, uint32_t first_instance), \
            (b, count, instances, first, first_instance), PRINT("draw\t%u\n", instances)) \
    COMMAND(DrawIndexed, (VkCommandBuffer b, uint32_t count, uint32_t instances, uint32_t first, int32_t offset, \
            uint32_t first_instance), (b, count, instances, first, offset, first_instance), \
            PRINT("draw\t%u\n", instances)) \
    COMMAND(CopyBufferToImage, (VkCommandBuffer b, VkBuffer from, VkImage to, VkImageLayout layout, uint32_t count, \
            const VkBufferImageCopy *regions), (b, from, to, layout, count, regions), print_copy(to, count, regions)) \
    COMMAND(CopyImageToBuffer, (VkCommandBuffer b, VkImage from, VkImageLayout layout, VkBuffer to, uint32_t count, \
            const VkBufferImageCopy *regions), (b, from, layout, to, count, regions), \
            print_copy(from, count, regions)) \
    COMMAND(ClearColorImage, (VkCommandBuffer b, VkImage image, VkImageLayout layout, const VkClearColorValue *value, \
            uint32_t count, const VkImageSubresourceRange *ranges), (b, image, layout, value, count, ranges), ) \
    COMMAND(ClearDepthStencilImage, (VkCommandBuffer b, VkImage image, VkImageLayout layout, \
            const VkClearDepthStencilValue *value, uint32_t count, const VkImageSubresourceRange *ranges), \
            (b, image, layout, value, count, ranges), ) \
    COMMAND(PipelineBarrier, (VkCommandBuffer b, VkPipelineStageFlags from, VkPipelineStageFlags to, \
            VkDependencyFlags flags, uint32_t memory_count, const VkMemoryBarrier *memory, uint32_t buffer_count, \
            const VkBufferMemoryBarrier *buffers, uint32_t image_count, const VkImageMemoryBarrier *images), \
            (b, from, to, flags, memory_count, memory, buffer_count, buffers, image_count, images), ) \
    COMMAND(BindDescriptorSets, (VkCommandBuffer b, VkPipelineBindPoint point, VkPipelineLayout layout, \
            uint32_t first, uint32_t count, const VkDescriptorSet *sets, uint32_t offset_count, \
            const uint32_t *offsets), (b, point, layout, first, count, sets, offset_count, offsets), ) \
    COMMAND(BindVertexBuffers, (VkCommandBuffer b, uint32_t first, uint32_t count, const VkBuffer *buffers, \
            const VkDeviceSize *offsets), (b, first, count, buffers, offsets), ) \
    COMMAND(BindIndexBuffer, (VkCommandBuffer b, VkBuffer buffer, VkDeviceSize offset, VkIndexType type), \
            (b, buffer, offset, type), ) \
    COMMAND(PushConstants, (VkCommandBuffer b, VkPipelineLayout layout, VkShaderStageFlags stages, uint32_t offset, \
            uint32_t size, const void *values), (b, layout, stages, offset, size, values), ) \
    COMMAND(SetViewport, (VkCommandBuffer b, uint32_t first, uint32_t count, const VkViewport *viewports), \
            (b, first, count, viewports), ) \
    COMMAND(SetScissor, (VkCommandBuffer b, uint32_t first, uint32_t count, const VkRect2D *scissors), \
            (b, first, count, scissors), ) \
    COMMAND(ResetQueryPool, (VkCommandBuffer b, VkQueryPool pool, uint32_t first, uint32_t count), \
            (b, pool, first, count), ) \
    COMMAND(WriteTimestamp, (VkCommandBuffer b, VkPipelineStageFlagBits stage, VkQueryPool pool, uint32_t query), \
            (b, stage, pool, query), )

// CALL(name, parameters, arguments) is timed as a command is, but has a result.
#define CALLS(CALL) \
    CALL(ResetCommandPool, (VkDevice device, VkCommandPool pool, VkCommandPoolResetFlags flags), \
         (device, pool, flags)) \
    CALL(BeginCommandBuffer, (VkCommandBuffer b, const VkCommandBufferBeginInfo *info), (b, info)) \
    CALL(EndCommandBuffer, (VkCommandBuffer b), (b))

static void print_begin(const VkRenderPassBeginInfo *info) {
    VkRect2D area = info->renderArea;
    PRINT("begin\t%" PRIuPTR "\t%" PRIuPTR "\t%d\t%d\t%u\t%u\n", HANDLE(info->renderPass), HANDLE(info->framebuffer),
          area.offset.x, area.offset.y, area.extent.width, area.extent.height);
}

static void print_copy(VkImage image, uint32_t count, const VkBufferImageCopy *regions) {
    for (const VkBufferImageCopy *region = regions; region < regions + count; region++) {
        PRINT("copy\t%" PRIuPTR "\t%u\n", HANDLE(image),
              region->imageExtent.width * region->imageExtent.height * region->imageSubresource.layerCount);
    }
}

#define DEFINE_COMMAND(name, parameters, arguments, also) \
    static PFN_vkCmd##name real_Cmd##name; \
    static void tap_Cmd##name parameters { \
        TIMED(real_Cmd##name arguments); \
        also; \
    }
COMMANDS(DEFINE_COMMAND)

#define DEFINE_CALL(name, parameters, arguments) \
    static PFN_vk##name real_##name; \
    static VkResult tap_##name parameters { \
        VkResult result; \
        TIMED(result = real_##name arguments); \
        return result; \
    }
CALLS(DEFINE_CALL)

// Prints the calling thread's time since the last submission: inside the driver, and outside it.
static PFN_vkQueueSubmit real_QueueSubmit;
static VkResult tap_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence) {
    static int64_t last_ns;
    VkResult result;
    TIMED(result = real_QueueSubmit(queue, count, submits, fence));
    int64_t outside_ns = thread_ns() - last_ns - driver_ns;
    int64_t clock_ns = timed_calls * clock_cost_ns();
    printf("submit\t%" PRId64 "\t%" PRId64 "\n", driver_ns - clock_ns, outside_ns - clock_ns);
    driver_ns = 0;
    timed_calls = 0;
    last_ns = thread_ns();
    return result;
}

// No GPU writes the results, so the driver would wait for ever.
static PFN_vkGetQueryPoolResults real_GetQueryPoolResults;
static VkResult tap_GetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                                        void *results, VkDeviceSize stride, VkQueryResultFlags flags) {
    memset(results, 0, size);
    return VK_SUCCESS;
}

static PFN_vkCreateImage real_CreateImage;
static VkResult tap_CreateImage(VkDevice device, const VkImageCreateInfo *info, const VkAllocationCallbacks *allocator,
                                VkImage *image) {
    VkResult result = real_CreateImage(device, info, allocator, image);
    PRINT("image\t%" PRIuPTR "\t%d\n", HANDLE(*image), info->format);
    return result;
}

static PFN_vkCreateFramebuffer real_CreateFramebuffer;
static VkResult tap_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                                      const VkAllocationCallbacks *allocator, VkFramebuffer *framebuffer) {
    VkResult result = real_CreateFramebuffer(device, info, allocator, framebuffer);
    PRINT("framebuffer\t%" PRIuPTR "\t%u\t%u\n", HANDLE(*framebuffer), info->width, info->height);
    return result;
}

static PFN_vkCreateRenderPass real_CreateRenderPass;
static VkResult tap_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *info,
                                     const VkAllocationCallbacks *allocator, VkRenderPass *pass) {
    VkResult result = real_CreateRenderPass(device, info, allocator, pass);
    PRINT("pass\t%" PRIuPTR "\n", HANDLE(*pass));
    for (uint32_t index = 0; index < info->attachmentCount; index++) {
        const VkAttachmentDescription *attachment = &info->pAttachments[index];
        PRINT("attachment\t%d\t%d\t%d\n", attachment->format, attachment->loadOp, attachment->samples);
    }
    // A subpass's row has each attachment that it binds, and the layout that it binds it in.
    for (uint32_t index = 0; index < info->subpassCount; index++) {
        const VkSubpassDescription *subpass = &info->pSubpasses[index];
        const VkAttachmentReference *colours = subpass->pColorAttachments;
        const VkAttachmentReference *depth = subpass->pDepthStencilAttachment;
        PRINT("subpass");
        for (uint32_t colour = 0; colour < subpass->colorAttachmentCount; colour++) {
            PRINT("\t%u\t%d", colours[colour].attachment, colours[colour].layout);
        }
        if (depth) PRINT("\t%u\t%d", depth->attachment, depth->layout);
        PRINT("\n");
    }
    return result;
}

// Only multisampled passes are made in this way. They have one subpass, which resolves all that it draws.
static PFN_vkCreateRenderPass2KHR real_CreateRenderPass2KHR;
static VkResult tap_CreateRenderPass2KHR(VkDevice device, const VkRenderPassCreateInfo2 *info,
                                         const VkAllocationCallbacks *allocator, VkRenderPass *pass) {
    VkResult result = real_CreateRenderPass2KHR(device, info, allocator, pass);
    PRINT("pass\t%" PRIuPTR "\n", HANDLE(*pass));
    for (uint32_t index = 0; index < info->attachmentCount; index++) {
        const VkAttachmentDescription2 *attachment = &info->pAttachments[index];
        PRINT("attachment\t%d\t%d\t%d\n", attachment->format, attachment->loadOp, attachment->samples);
    }
    const VkSubpassDescription2 *subpass = info->pSubpasses;
    const VkAttachmentReference2 *colours = subpass->pColorAttachments;
    PRINT("subpass");
    for (uint32_t colour = 0; colour < subpass->colorAttachmentCount; colour++) {
        PRINT("\t%u\t%d", colours[colour].attachment, colours[colour].layout);
    }
    PRINT("\t%u\t%d\n", subpass->pDepthStencilAttachment->attachment, subpass->pDepthStencilAttachment->layout);
    return result;
}

static void refuse_command(void) {
    fputs("offing used a Vulkan command that would go untimed. Add it to tools/lib/driver_tap.c.\n", stderr);
    abort();
}

static PFN_vkGetDeviceProcAddr real_GetDeviceProcAddr;
static PFN_vkVoidFunction tap_GetDeviceProcAddr(VkDevice device, const char *wanted) {
    PFN_vkVoidFunction real = real_GetDeviceProcAddr(device, wanted);
    if (!real) return NULL;
#define TAP(name, ...) \
    if (!strcmp(wanted, "vk" #name)) { \
        real_##name = (PFN_vk##name)real; \
        return (PFN_vkVoidFunction)tap_##name; \
    }
#define TAP_COMMAND(name, ...) TAP(Cmd##name)
    COMMANDS(TAP_COMMAND)
    CALLS(TAP)
    TAP(QueueSubmit)
    TAP(GetQueryPoolResults)
    TAP(CreateImage)
    TAP(CreateFramebuffer)
    TAP(CreateRenderPass)
    TAP(CreateRenderPass2KHR)
    TAP(GetDeviceProcAddr)
    return strncmp(wanted, "vkCmd", strlen("vkCmd")) ? real : refuse_command;
}

static void *driver_symbol(const char *name) {
    const char *path = getenv("TAPPED_DRIVER");
    void *driver = path ? dlopen(path, RTLD_NOW) : NULL;
    void *symbol = driver ? dlsym(driver, name) : NULL;
    if (!symbol) {
        fprintf(stderr, "No %s in $TAPPED_DRIVER: %s\n", name, path ? dlerror() : "it is not set");
        exit(1);
    }
    return symbol;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    prints_commands = getenv("TAP_COMMANDS");
    // Whole lines keep their order among offing's own.
    setlinebuf(stdout);
    VkResult (*negotiate)(uint32_t *) = driver_symbol(__func__);
    return negotiate(version);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *wanted) {
    if (!strcmp(wanted, "vk_icdNegotiateLoaderICDInterfaceVersion")) {
        return (PFN_vkVoidFunction)vk_icdNegotiateLoaderICDInterfaceVersion;
    }
    PFN_vkGetInstanceProcAddr find = driver_symbol(__func__);
    PFN_vkVoidFunction real = find(instance, wanted);
    if (real) TAP(GetDeviceProcAddr)
    return real;
}
