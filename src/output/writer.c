#include "output/writer.h"

#include "base/error.h"
#include "model/model.h"
#include "output/patch.h"
#include "output/provenance.h"
#include "output/replan.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// The format counts records in a signed 32-bit word, and allows a variable under 4 GiB in each.
enum { MOST_RECORDS = INT32_MAX, MOST_NODES = UINT32_MAX / (3 * sizeof(double)) };

// About what a header takes, without the configuration.
enum { HEADER_BYTES = 400, HEADER_BYTES_FOR_A_VARIABLE = 128 };

static bool has_contacts(const sf_writer *writer) {
    return writer->dataset.shape.features & SF_WITH_CONTACT_OUTPUT;
}

// ---- Sizes -------------------------------------------------------------------------------------

sf_status sf_writer_check_size(const sf_realization *realization, int64_t frames, sf_error *error) {
    if (frames > MOST_RECORDS)
        return SF_FAIL(error, SF_BAD_INPUT,
                       "time.steps and output.every give %" PRId64
                       " frames, and a file holds at most %d",
                       frames, MOST_RECORDS);
    if (realization->network.node_count > MOST_NODES)
        return SF_FAIL(error, SF_BAD_INPUT,
                       "the filaments have %d nodes, and a file holds at most %d",
                       realization->network.node_count, MOST_NODES);
    return SF_OK;
}

static size_t definition_bytes(const sf_variable *table, const sf_shape *shape) {
    size_t bytes = 0;
    for (const sf_variable *variable = table; variable->name; variable++)
        if (sf_variable_is_present(variable, shape))
            bytes += HEADER_BYTES_FOR_A_VARIABLE;
    return bytes;
}

double sf_writer_file_bytes(const sf_realization *realization, int64_t frames) {
    const sf_shape shape = sf_realization_shape(realization);
    const size_t header = HEADER_BYTES + strlen(sf_model_resolved_text(realization->model));
    size_t fixed = header + definition_bytes(sf_mesh_variables, &shape) +
                   definition_bytes(sf_frame_variables, &shape) +
                   sf_record_bytes(sf_mesh_variables, &shape);
    if (shape.features & SF_WITH_CONTACT_OUTPUT)
        fixed += header + definition_bytes(sf_contact_variables, &sf_contact_shape);
    return (double)fixed + (double)frames * (double)sf_record_bytes(sf_frame_variables, &shape);
}

double sf_writer_contact_bytes(const sf_model *model) {
    const size_t bytes = sf_record_bytes(sf_contact_variables, &sf_contact_shape);
    return sf_model_settings(model)->output.contacts ? (double)bytes : 0;
}

int sf_writer_file_count(const sf_model *model) {
    return sf_model_settings(model)->output.contacts ? 2 : 1;
}

// ---- Opening -----------------------------------------------------------------------------------

static sf_status status_of(const sf_writer *writer, sf_error *error) {
    SF_TRY(sf_dataset_status(&writer->contacts, error));
    return sf_dataset_status(&writer->dataset, error);
}

static sf_status release(sf_writer *writer, sf_error *error) {
    free(writer->record.velocity);
    writer->record = (sf_frame_record){0};
    (void)sf_dataset_close(&writer->contacts, NULL);
    (void)sf_dataset_close(&writer->dataset, NULL);
    return status_of(writer, error);
}

// Releases a writer that did not open well, since the caller will not.
static sf_status opened(sf_writer *writer, sf_status status, sf_error *error) {
    writer->frame_layout = sf_dataset_layout(&writer->dataset, sf_frame_variables);
    if (has_contacts(writer) && status == SF_OK)
        writer->contact_layout = sf_dataset_layout(&writer->contacts, sf_contact_variables);
    if (status == SF_OK)
        status = status_of(writer, error);
    if (status == SF_OK)
        status = sf_frame_record_reserve(&writer->record, &writer->dataset.shape, error);
    if (status != SF_OK)
        (void)release(writer, NULL);
    return status;
}

// A file that was begun without it holds the beams' virial, which is biased in a thermal run.
enum { STRESS_VERSION = 2 };

static void write_attributes(sf_dataset *dataset, const sf_realization *realization,
                             const sf_compute *compute) {
    sf_provenance_write(dataset, realization->model, compute, sf_backends_of(compute));
    sf_dataset_set_int(dataset, "realization", realization->number);
    sf_dataset_set_int(dataset, "stress_version", STRESS_VERSION);
}

static sf_status create_trajectory(sf_dataset *dataset, const sf_path *path,
                                   const sf_realization *realization, const sf_compute *compute,
                                   sf_error *error) {
    const sf_shape shape = sf_realization_shape(realization);
    const sf_unit_settings *labels = &sf_model_settings(realization->model)->units;
    sf_dataset_create(dataset, path, &shape, SF_DIM_FRAME);
    write_attributes(dataset, realization, compute);
    sf_dataset_define(dataset, sf_mesh_variables, labels);
    sf_dataset_define(dataset, sf_frame_variables, labels);
    sf_dataset_end_definitions(dataset);

    sf_mesh_record mesh;
    const sf_status status = sf_mesh_record_make(realization, &mesh, error);
    if (status == SF_OK)
        sf_dataset_put(dataset, sf_mesh_variables, 0, &mesh);
    sf_mesh_record_free(&mesh);
    return status;
}

static void create_contacts(sf_dataset *dataset, const sf_path *beside,
                            const sf_realization *realization, const sf_compute *compute) {
    const sf_path path = sf_path_contacts(beside, realization->number);
    sf_dataset_create(dataset, &path, &sf_contact_shape, SF_DIM_CONTACT);
    write_attributes(dataset, realization, compute);
    sf_dataset_define(dataset, sf_contact_variables, &sf_model_settings(realization->model)->units);
    sf_dataset_end_definitions(dataset);
}

sf_status sf_writer_create(sf_writer *writer, const sf_path *path,
                           const sf_realization *realization, const sf_compute *compute,
                           sf_error *error) {
    *writer = (sf_writer){0};
    const sf_status status = create_trajectory(&writer->dataset, path, realization, compute, error);
    if (has_contacts(writer))
        create_contacts(&writer->contacts, path, realization, compute);
    return opened(writer, status, error);
}

// How many points of contact the first `frames` frames have.
static size_t records_of(sf_dataset *dataset, size_t frames) {
    sf_frame_record last = {0};
    sf_dataset_get_one(dataset, sf_variable_named(sf_frame_variables, "contact_records"),
                       frames - 1, &last);
    return (size_t)last.contact_records;
}

// The frames go first, so that none is ever without its points.
sf_status sf_writer_replan(const sf_path *path, const sf_realization *realization, size_t frames,
                           const sf_run_options *options, sf_error *error) {
    SF_TRY(sf_replan(path, realization->model, frames, options, error));
    const sf_shape shape = sf_realization_shape(realization);
    if (!(shape.features & SF_WITH_CONTACT_OUTPUT))
        return SF_OK;
    sf_dataset dataset;
    sf_dataset_open(&dataset, path, &shape, SF_DATASET_READ);
    const size_t records = records_of(&dataset, frames);
    SF_TRY(sf_dataset_close(&dataset, error));
    const sf_path contacts = sf_path_contacts(path, realization->number);
    return sf_replan(&contacts, realization->model, records, options, error);
}

static sf_status reopen(sf_dataset *dataset, const sf_path *path, const sf_shape *shape,
                        size_t records, sf_error *error) {
    SF_TRY(sf_patch_record_count(path, records, error));
    sf_dataset_open(dataset, path, shape, SF_DATASET_APPEND);
    return sf_dataset_status(dataset, error);
}

static sf_status continue_contacts(sf_writer *writer, int realization, sf_error *error) {
    writer->synced_records = writer->contact_records = records_of(&writer->dataset, writer->frames);
    SF_TRY(sf_dataset_status(&writer->dataset, error));
    const sf_path path = sf_path_contacts(&writer->dataset.path, realization);
    return reopen(&writer->contacts, &path, &sf_contact_shape, writer->contact_records, error);
}

sf_status sf_writer_continue(sf_writer *writer, const sf_path *path,
                             const sf_realization *realization, size_t frames, sf_error *error) {
    const sf_shape shape = sf_realization_shape(realization);
    *writer = (sf_writer){.frames = frames, .synced_frames = frames, .needs_sync = true};
    sf_status status = reopen(&writer->dataset, path, &shape, frames, error);
    if (status == SF_OK && has_contacts(writer))
        status = continue_contacts(writer, realization->number, error);
    return opened(writer, status, error);
}

void sf_writer_mark_mixed(sf_writer *writer) {
    sf_provenance_mark_mixed(&writer->dataset);
    if (has_contacts(writer))
        sf_provenance_mark_mixed(&writer->contacts);
}

// ---- Frames ------------------------------------------------------------------------------------

static sf_status append_contacts(sf_writer *writer, const sf_frame *frame, sf_error *error) {
    const size_t first = writer->contact_records, count = (size_t)frame->contact_count;
    if (first + count > MOST_RECORDS)
        return SF_FAIL(
            error, SF_FAILED,
            "cannot write %s: a file holds at most %d points of contact, and step %" PRId64
            " needs more; raise output.every",
            writer->contacts.path.text, MOST_RECORDS, frame->step);
    const sf_variable *table = writer->contact_layout.variables;
    for (size_t done = 0; done < count; done += SF_BLOCK_RECORDS) {
        sf_contact_record block[SF_BLOCK_RECORDS];
        size_t size = 0;
        for (; size < SF_BLOCK_RECORDS && done + size < count; size++)
            block[size] = sf_contact_record_make(table, frame, done + size, first + done + size);
        sf_dataset_put_block(&writer->contacts, table, first + done, block, sizeof *block, size);
    }
    sf_dataset_publish(&writer->contacts);
    return sf_dataset_status(&writer->contacts, error);
}

static void mark_synced(sf_writer *writer) {
    writer->synced_frames = writer->frames;
    writer->synced_records = writer->contact_records;
    writer->needs_sync = false;
}

// The contacts go first, so that a reader who sees a frame finds all of its points.
sf_status sf_writer_append(sf_writer *writer, const sf_frame *frame, sf_error *error) {
    sf_dataset *dataset = &writer->dataset;
    sf_frame_record *record = &writer->record;
    record->frame = *frame;
    if (has_contacts(writer)) {
        SF_TRY(append_contacts(writer, frame, error));
        record->contact_records = (int64_t)writer->contact_records + frame->contact_count;
    }
    if (dataset->shape.features & SF_WITH_INERTIA)
        sf_frame_record_split_rates(record);
    const sf_variable *table = writer->frame_layout.variables;
    record->checksum = sf_record_checksum(table, record, &dataset->shape, writer->frames);
    sf_dataset_put(dataset, table, writer->frames, record);
    sf_dataset_publish(dataset);
    SF_TRY(sf_dataset_status(dataset, error));
    writer->frames++;
    writer->contact_records = (size_t)record->contact_records;
    writer->needs_sync = true;
    if (writer->frames == 1) // by ceasing to be drafts
        mark_synced(writer);
    return SF_OK;
}

// After a failure Linux goes on showing what it could not store, and does not try again. So those
// frames are given up, and a later run writes them anew.
sf_status sf_writer_sync(sf_writer *writer, sf_error *error) {
    if (!writer->needs_sync)
        return SF_OK;
    if (has_contacts(writer))
        sf_dataset_sync(&writer->contacts);
    sf_dataset_sync(&writer->dataset);
    const sf_status status = status_of(writer, error);
    if (status == SF_OK)
        mark_synced(writer);
    writer->frames = writer->synced_frames;
    writer->contact_records = writer->synced_records;
    return status;
}

// The library counts a record once it is begun. Should this fail too, the checksums still tell.
static void forget_torn_frame(const sf_writer *writer) {
    (void)sf_patch_record_count(&writer->dataset.path, writer->frames, NULL);
    if (has_contacts(writer))
        (void)sf_patch_record_count(&writer->contacts.path, writer->contact_records, NULL);
}

sf_status sf_writer_close(sf_writer *writer, sf_error *error) {
    const sf_status status = release(writer, error);
    if (status != SF_OK && writer->frames > 0)
        forget_torn_frame(writer);
    return status;
}
