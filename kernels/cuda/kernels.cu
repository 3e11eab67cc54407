// Every kernel as a __global__ function with a thread for each item, and its launch.
#include <cuda_runtime.h>

extern "C" {
#include "cuda/gpu.h"
}

#include "cuda/contact_parts.h"
#include "cuda/filament_matrices.h"
#include "cuda/group_matrices.h"
#include "cuda/jacobian_slices.h"
#include "stages/attempt.h"
#include "stages/beam_stress.h"
#include "stages/binding.h"
#include "stages/cells.h"
#include "stages/contact_list.h"
#include "stages/contacts.h"
#include "stages/dynamics.h"
#include "stages/filaments.h"
#include "stages/gauges.h"
#include "stages/group_blocks.h"
#include "stages/group_control.h"
#include "stages/grouping.h"
#include "stages/mending.h"
#include "stages/neighbours.h"
#include "stages/net_path.h"
#include "stages/path.h"
#include "stages/reports.h"
#include "stages/rescue.h"
#include "stages/responses.h"
#include "stages/search.h"
#include "stages/spreading.h"
#include "stages/springs.h"
#include "stages/stress.h"
#include "stages/sweeps.h"
#include "stages/ties.h"
#include "stages/whole.h"

// Small blocks spread a short list over many multiprocessors, and fit with any number of registers.
constexpr unsigned BLOCK = 64;

template <typename... Own>
static void launch(sf_cuda_backend *gpu, void (*kernel)(int, sf_work, Own...), int64_t items,
                   const sf_work *work, const Own *...own) {
    if (items == 0 || !sf_check_count(gpu, items))
        return;
    gpu->table.traffic.launches++;
    cudaLaunchConfig_t config = {};
    config.gridDim = static_cast<unsigned>((items + BLOCK - 1) / BLOCK);
    config.blockDim = BLOCK;
    config.stream = gpu->stream;
    (void)SF_RUNTIME(gpu, cudaLaunchKernelEx, &config, kernel, static_cast<int>(items), *work,
                     *own...);
}

static __device__ int own_item() {
    return static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
}

// Without __grid_constant__, taking a parameter's address copies it for every thread.
#define DEFINE_SHARED(name, ...)                                                                   \
    __global__ void __launch_bounds__(BLOCK)                                                       \
        on_gpu_##name(int items, const __grid_constant__ sf_work work) {                           \
        if (own_item() < items)                                                                    \
            name(&work, own_item());                                                               \
    }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define DEFINE_OWN(name, type)                                                                     \
    __global__ void __launch_bounds__(BLOCK) on_gpu_##name(                                        \
        int items, const __grid_constant__ sf_work work, const __grid_constant__ type own) {       \
        if (own_item() < items)                                                                    \
            name(&work, &own, own_item());                                                         \
    }                                                                                              \
    void sf_launch_##name(sf_cuda_backend *gpu, const sf_work *work, const type *own,              \
                          int64_t items) {                                                         \
        launch(gpu, on_gpu_##name, items, work, own);                                              \
    }
// NOLINTEND(bugprone-macro-parentheses)

SF_LANE_KERNELS(DEFINE_SHARED)
SF_ITEM_KERNELS(DEFINE_SHARED)
SF_CUDA_KERNELS(DEFINE_OWN)

void sf_launch_shared(sf_cuda_backend *gpu, sf_kernel kernel, const sf_work *work, int count) {
#define LIST_SHARED(name, width, team, cost) {on_gpu_##name, team},
    static const struct {
        void (*function)(int, sf_work);
        int64_t team;
    } kernels[] = {SF_LANE_KERNELS(LIST_SHARED) SF_ITEM_KERNELS(LIST_SHARED)};
    launch(gpu, kernels[kernel].function, count * kernels[kernel].team, work);
}

// The driver would grow the stacks at a kernel's first launch, long after a batch was planned.
void sf_load_kernels(sf_cuda_backend *gpu) {
#define LIST_ADDRESS(name, ...) reinterpret_cast<const void *>(on_gpu_##name),
    static const void *const kernels[] = {
        SF_LANE_KERNELS(LIST_ADDRESS) SF_ITEM_KERNELS(LIST_ADDRESS) SF_CUDA_KERNELS(LIST_ADDRESS)};
    size_t stack_bytes = 1024; // the default
    for (const void *kernel : kernels) {
        cudaFuncAttributes attributes = {};
        if (SF_RUNTIME(gpu, cudaFuncGetAttributes, &attributes, kernel) &&
            attributes.localSizeBytes > stack_bytes)
            stack_bytes = attributes.localSizeBytes;
    }
    (void)SF_RUNTIME(gpu, cudaDeviceSetLimit, cudaLimitStackSize, stack_bytes);
}
