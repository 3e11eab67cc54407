// Between the backend's links and those of a frame.
#include "base/error.h"
#include "solver/simulation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void clear_list(sf_link_list *list, int room) {
    list->count = 0;
    memset(list->site, -1, sizeof(int[3]) * room); // with the kinds
    memset(list->image, 0, sizeof(int[3]) * room);
}

void sf_download_links(sf_simulation *simulation) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    if (work->linker_count == 0)
        return;
    sf_link *links = calloc((size_t)work->link_count + 1, sizeof *links);
    if (!links) {
        sf_device_out_of_memory(device);
        return;
    }
    SF_DOWNLOAD(device, links, links, work->link_count);
    const sf_link *link = links, *end = links + (sf_device_works(device) ? work->link_count : 0);
    for (int member = 0; member < work->member_count; member++) {
        sf_member_record *record = &simulation->records[member];
        sf_link_list *list = &record->links;
        clear_list(list, sf_link_room(sf_model_config(simulation->model), record->sites.count));
        for (; link < end && link->site[0] < record->first_site + record->sites.count; link++) {
            const size_t place = (size_t)list->count++;
            for (int side = 0; side < 2; side++)
                list->site[2 * place + side] = link->site[side] - record->first_site;
            list->kind[place] = link->kind;
            memcpy(list->image + 3 * place, link->tie.image, sizeof link->tie.image);
        }
    }
    free(links);
}

static bool is_possible(const sf_config *config, const sf_sites *sites, const int site[2],
                        int kind) {
    return site[0] >= 0 && site[0] < site[1] && site[1] < sites->count && kind >= 0 &&
           kind < config->crosslinkers.count &&
           sites->at[site[0]].filament != sites->at[site[1]].filament &&
           SF_FITS(kind, sites->at[site[0]].roles, sites->at[site[1]].roles);
}

static sf_status fill_bonds(const sf_config *config, const sf_member_record *record,
                            const sf_frame *frame, sf_bond *bonds, int *bound, sf_error *error) {
    for (int site = 0; site < record->sites.count; site++)
        bonds[site] = (sf_bond){.partner = -1, .release = INFINITY};
    if (frame->link_count > 0 && (!frame->link_site || !frame->link_kind || !frame->link_image))
        return SF_FAIL(error, SF_BAD_INPUT, "the frame counts links, but does not list them");
    for (int link = 0; link < frame->link_count; link++) {
        const int *site = frame->link_site + (size_t)2 * link, kind = frame->link_kind[link];
        if (!is_possible(config, &record->sites, site, kind) || bonds[site[0]].partner >= 0 ||
            bonds[site[1]].partner >= 0 ||
            bound[kind]++ == config->crosslinkers.at[kind].linker.count)
            return SF_FAIL(error, SF_BAD_INPUT, "link %d of the frame is not possible in the model",
                           link);
        for (int side = 0; side < 2; side++) {
            sf_bond *bond = &bonds[site[side]];
            bond->partner = record->first_site + site[1 - side];
            bond->kind = kind;
            memcpy(bond->image, frame->link_image + (size_t)3 * link, sizeof bond->image);
        }
    }
    return SF_OK;
}

sf_status sf_upload_links(sf_simulation *simulation, int member, const sf_frame *frame,
                          sf_error *error) {
    sf_device *device = &simulation->device;
    const sf_work *work = &device->work;
    const sf_member_record *record = &simulation->records[member];
    int bound[SF_MOST_LINKERS] = {0};
    sf_bond *bonds = calloc((size_t)record->sites.count + 1, sizeof *bonds);
    if (!bonds)
        return SF_OUT_OF_MEMORY(error);
    const sf_status status =
        fill_bonds(sf_model_config(simulation->model), record, frame, bonds, bound, error);
    if (status == SF_OK && work->linker_count > 0) {
        sf_upload(device, work->bonds + record->first_site, bonds,
                  sizeof *bonds * record->sites.count);
        sf_upload(device, work->bound + (size_t)member * work->linker_count, bound,
                  sizeof *bound * work->linker_count);
    }
    free(bonds);
    return status;
}
