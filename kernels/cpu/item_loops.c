// The kernels that branch too much for lanes. The build defines SF_BUILD, and SF_TILE as its lanes.
#include "cpu/elimination.h"
#include "cpu/loops.h"
#include "stages/attempt.h"
#include "stages/binding.h"
#include "stages/cells.h"
#include "stages/contact_list.h"
#include "stages/dynamics.h"
#include "stages/group_blocks.h"
#include "stages/group_control.h"
#include "stages/grouping.h"
#include "stages/mending.h"
#include "stages/neighbours.h"
#include "stages/net_path.h"
#include "stages/path.h"
#include "stages/reports.h"
#include "stages/rescue.h"
#include "stages/springs.h"
#include "stages/stress.h"
#include "stages/sweeps.h"
#include "stages/ties.h"
#include "stages/whole.h"

SF_ITEM_KERNELS(SF_DEFINE_LOOP)

const sf_loop SF_IN_BUILD(sf_item_loops_,
                          SF_BUILD)[SF_KERNEL_COUNT] = {SF_ITEM_KERNELS(SF_LIST_LOOP)};

sf_elimination SF_IN_BUILD(sf_elimination_, SF_BUILD);
bool SF_IN_BUILD(sf_elimination_, SF_BUILD)(const sf_factor_arrays *arrays, bool is_symmetric,
                                            bool takes_any_pivot) {
    return eliminate_all(arrays, is_symmetric, takes_any_pivot);
}
