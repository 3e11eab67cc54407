// The cross-linkers' part of work.h.
#ifndef SF_STAGES_LINK_WORK_H
#define SF_STAGES_LINK_WORK_H

#include "physics/linker.h"
#include "stages/tie_work.h"

#include <stdbool.h>
#include <stdint.h>

// Sites are in the order of the elements. Of a link's two, the earlier is the slave.
typedef struct {
    int element;
    uint32_t roles; // see linker.h
    double u;
} sf_site;

// What a site holds.
typedef struct {
    int partner; // or -1
    int kind;
    int image[3];   // of the link's master
    double release; // when it lets go, as a share of the step; infinite if not within it
} sf_bond;

// A bound pair of sites.
typedef struct {
    sf_tie tie;
    int site[2];
    int kind;
    double jitter[3]; // of its master's end, in the attempt in hand; see jitter_link
} sf_link;

// A pair of sites whose next binding or release falls within the step.
typedef struct {
    double time;    // as a share of the step
    double on, off; // events a step
    int site[2], image[3];
    int kind;
    int draws; // so far
    bool is_bound;
} sf_event;

#endif
