// Semiflex: thermal networks of elastic filaments that cannot cross.
//
// Load a model from a configuration file, then either run its whole ensemble into a folder, or
// create a simulation and step it yourself. Quantities are in the configuration's own units. The
// library never prints, exits or handles signals.
#ifndef SEMIFLEX_H
#define SEMIFLEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The version of the library, such as "0.1.0".
const char *sf_version(void);

// ---- Errors ------------------------------------------------------------------------------------

// The values are the exit statuses of the `semiflex` command.
typedef enum sf_status {
    SF_OK = 0,
    SF_FAILED = 1,    // the solver, the memory, the disk or the device
    SF_BAD_INPUT = 2, // the arguments, the configuration or an input file
    SF_STOPPED = 75   // early, as the caller asked; the same call continues
} sf_status;

// Filled in by a call that does not return SF_OK.
typedef struct sf_error {
    char message[2048];
    bool too_large; // for the backend's memory or its lists, so that a smaller batch may succeed
} sf_error;

// ---- Models ------------------------------------------------------------------------------------

// A checked configuration with its geometry. It is constant, so threads may share it.
typedef struct sf_model sf_model;

// Each override is "dotted.key=value", with the value in YAML.
sf_status sf_model_load(const char *path, const char *const *overrides, int override_count,
                        sf_model **model, sf_error *error);
void sf_model_free(sf_model *model);

// What the user should be told about the input, such as traces that had to be cleaned.
int sf_model_note_count(const sf_model *model);
const char *sf_model_note(const sf_model *model, int index);

// ---- Backends ----------------------------------------------------------------------------------

typedef struct sf_gpu {
    char name[256];
    int major, minor; // the compute capability
    size_t memory_bytes;
} sf_gpu;

// Counts the visible GPUs. It fails, and says what to do, without a driver, the CUDA module or any.
sf_status sf_gpu_count(int *count, sf_error *error);

// Fails for a GPU that does not exist or is too old. The latter is described all the same.
sf_status sf_gpu_describe(int device, sf_gpu *gpu, sf_error *error);

// Whether this is a build for tests, whose "cuda" runs on the host.
bool sf_gpu_is_emulated(void);

// Where and how to compute. All zeros gives the defaults. A backend ignores the other's choices.
typedef struct sf_compute {
    const char *backend; // "cpu", "cuda" or "auto" (default): the first usable GPU, or else the CPU
    const char *vectors; // of the CPU: "auto" (default), or a name from sf_vectors_describe
    int threads;         // default: as many as OpenMP offers
    int device;          // the GPU, from 0 among the visible ones; any but 0 makes "auto" "cuda"
    const char *factors; // of filaments on a GPU: "auto" (default), "dense" or "banded"
    int batch;           // the most realizations of an ensemble that step together; by default
                         // a GPU takes all that fit, and each of the CPU's threads its own

    // Filled in by sf_compute_resolve.
    sf_gpu gpu;           // if the backend is "cuda"
    sf_error why_not_gpu; // if "auto" took the CPU although there is a driver; otherwise empty
} sf_compute;

// One build of the CPU's kernels.
typedef struct sf_vectors {
    const char *name;
    int lanes;   // doubles in a vector
    bool usable; // on this processor
} sf_vectors;

// The builds run from the widest to a single lane, and "auto" takes the first usable one.
int sf_vectors_count(void);
sf_vectors sf_vectors_describe(int index);

// Settles the backend, the device, the vectors and the threads, as a simulation would. The factors
// and the batch depend on the model, and stay as they are.
sf_status sf_compute_resolve(sf_compute *compute, sf_error *error);

// Of a resolved choice.
bool sf_compute_is_gpu(const sf_compute *compute);

// ---- Simulations -------------------------------------------------------------------------------

// A batch of realizations that step together and never touch. Each member has the same bits in any
// batch and with any number of threads.
typedef struct sf_simulation sf_simulation;

typedef enum {
    SF_POINT_LINE,
    SF_POINT_CLOSEST,
    SF_POINT_END,
    SF_POINT_CORE,
    SF_POINT_REBOUND
} sf_point_kind;

// A place where two filaments push each other: a Gauss point of line contact, a closest point of
// point contact, an end, a point of the core, or a rebound within the step before the frame. Each
// pair of values is the slave's, then the master's.
typedef struct sf_contact_point {
    sf_point_kind kind;
    int filament[2];      // in input order
    double arc_length[2]; // at rest, from the filament's start
    double position[3];   // of the slave's centreline
    double normal[3];     // the direction of the force on the slave
    double gap;           // between the surfaces
    double angle;         // degrees
    double force;         // its magnitude; where two ends face each other, a third one is negative
    double weight;        // the rest length of the slave that it stands for; 0 at a single point
} sf_contact_point;

// One realization at one step. The arrays belong to whoever filled in the frame.
typedef struct sf_frame {
    int filament_count;
    int node_count;

    // The state: all that is needed to continue.
    int64_t step;
    const double *position;         // [node][3]
    const double *tangent;          // [node][3], dr/ds by rest length
    const double *mean_step_length; // [filament], of the midpoint, over all steps so far
    const double *mean_square_step; // [filament]
    const double *velocity;     // [node][6], of the position and the tangent; NULL unless dynamic
    const double *acceleration; // [node][6], likewise
    const double *reaction;     // [node][3], the supports' force in the last step; NULL without any
    const double *reaction_moment; // [node][3], likewise
    int64_t newton_iterations;     // totals so far
    int64_t step_cuts;
    const double *mean_stress; // [3][3], over the steps since the last multiple of output.every;
                               // NULL without a box
    int link_count;            // bound cross-linkers; the three arrays are NULL without any kind
    const int *link_site;      // [link][2], the lower first; counted along the filaments in turn
    const int *link_kind;      // [link], its entry of `crosslinkers`
    const int *link_image;     // [link][3], the periodic image of the second site

    // Measured from the state.
    double time;
    double energy_internal;
    double energy_contact;
    double energy_kinetic;
    double energy_links;
    double shear_strain;
    const double *stress;   // [3][3], with tension positive; NULL without a box
    int64_t point_contacts; // closest points that carry a force
    int64_t line_contacts;  // Gauss points that carry a force
    int64_t end_contacts;   // endpoint-to-line and endpoint-to-endpoint contacts
    int64_t core_contacts;  // pairs of elements whose cores overlap
    double min_gap;         // between the surfaces of two filaments; infinite if there is only one
    double min_angle;       // degrees, over the line or point contacts; 90 if there are none
    double max_curvature;
    int contact_count; // 0 unless the configuration sets output.contacts
    const sf_contact_point *contacts;
} sf_frame;

// Starts the given realizations at step 0. `compute` may be NULL. The model must outlive it.
sf_status sf_simulation_create(const sf_model *model, const sf_compute *compute,
                               const int *realizations, int member_count,
                               sf_simulation **simulation, sf_error *error);

// Both free a simulation. The first also gives its backend's first failure, if there was one.
sf_status sf_simulation_close(sf_simulation *simulation, sf_error *error);
void sf_simulation_free(sf_simulation *simulation);

// How many of the model's realizations fit in the backend's free memory, with room for their lists
// to grow. It fails, with the bytes needed and free, if not even one does.
sf_status sf_simulation_capacity(const sf_model *model, const sf_compute *compute,
                                 int *member_count, sf_error *error);

// Advances each member that is not held by one time step. One that fails does not keep the others
// from finishing the step. Until it is held, the call gives SF_FAILED, and names the realization,
// the step and the filament.
sf_status sf_simulation_step(sf_simulation *simulation, sf_error *error);

// Has a member sit out the steps that follow, or take part again.
sf_status sf_simulation_hold(sf_simulation *simulation, int member, bool held, sf_error *error);

// Fails, with the cause, if a member can neither step nor give a frame any more. A failure of the
// backend is one of every member.
sf_status sf_simulation_check(const sf_simulation *simulation, int member, sf_error *error);

// The frame's arrays are valid until the simulation steps, or any member is restored.
sf_status sf_simulation_frame(sf_simulation *simulation, int member, sf_frame *frame,
                              sf_error *error);

// Puts a member in the state of an earlier frame, from which it repeats the same bits.
sf_status sf_simulation_restore(sf_simulation *simulation, int member, const sf_frame *frame,
                                sf_error *error);

// ---- Ensembles ---------------------------------------------------------------------------------

// What a model's configuration asks for. The text belongs to the model.
typedef struct sf_outline {
    const char *length_unit, *force_unit, *time_unit;
    int realizations;
    int64_t steps;  // of each realization
    int64_t frames; // of each realization
    double time_step;
    const char *integrator; // "brownian", "static" or "dynamic"
    bool has_supports;
    double rho_infinity; // NaN unless dynamic

    // In force / (length * velocity), and 0 where no fluid acts. Where filaments differ, it is the
    // mean over the first realization's length; sf_group_scales has each group's.
    double drag_across, drag_along;
} sf_outline;

sf_outline sf_ensemble_outline(const sf_model *model);

// The scales of one entry of the configuration's `filaments`.
typedef struct sf_group_scales {
    const char *name; // belongs to the model
    int filament_count;
    int element_count;
    double total_length;
    double shortest_element, longest_element;
    double radius;
    double axial_stiffness;   // EA, force
    double bending_stiffness; // EI, force * length^2
    int fixed_count;          // components of positions and tangents that supports hold
    double mass_per_length;   // 0 unless dynamic
    double bending_period;    // the longest of a free filament of the mean length; 0 unless dynamic
    double persistence_length; // infinite without noise
    double thermal_step;       // an estimate of a free midpoint's root mean square step, length
    double gauss_spacing;      // mean, on the longest element; 0 without line contact

    // Each is 0 without noise.
    double slowest_mode, fastest_mode; // relaxation times of bending: at the mean length, and of a
                                       // half wave on the shortest element
    double resolved_wavelength;        // of the bending that relaxes in one step
    double entanglement_length, tube_radius; // 0 unless contact holds the filaments in tubes

    // On a filament of the mean length, in force / (length * velocity); 0 where no fluid acts.
    double drag_across, drag_along;
} sf_group_scales;

// What a run would hold and cost, judged by its first realization. The memory and the disk allow
// for the others' lengths.
typedef struct sf_forecast {
    int group_count;
    sf_group_scales *groups;
    double box_size[3];              // zeros in open space
    double concentration, mesh_size; // length / length^3, and length; 0 unless it is a solution
    int advice_count;
    char **advice;       // a line for each setting that is too coarse, with a better value
    double memory_bytes; // for each realization that runs at a time
    double gpu_dense_bytes, gpu_banded_bytes; // for each on a GPU, with those factors
    double disk_bytes;                        // for the whole ensemble
    double contact_bytes; // on top, for each point of contact in each frame; 0 if none are written
} sf_forecast;

// Makes every check that sf_ensemble_run makes of a model, such as that each realization can start.
sf_status sf_ensemble_check(const sf_model *model, sf_forecast *forecast, sf_error *error);
void sf_forecast_free(sf_forecast *forecast);

// How far a shard has come. Steps are summed over realizations, and may not fit an integer.
typedef struct sf_progress {
    int realizations;
    int finished; // in this call or an earlier one
    int failed;
    double steps_planned;
    double steps_taken; // in this call alone, so that it gives the speed
    double steps_left;  // of the realizations that have not failed
} sf_progress;

// A mean over realizations. The mean of none and the standard error of fewer than two are NaN.
typedef struct sf_estimate {
    double mean;
    double standard_error;
} sf_estimate;

// Over the finished realizations.
typedef struct sf_statistics {
    sf_estimate mean_step_length, mean_square_step; // of the midpoints, over steps and filaments
    sf_estimate newton_iterations, step_cuts;       // totals of a realization

    // In the last frame. The reaction is the largest on any node, and 0 without supports.
    sf_estimate energy_internal, energy_contact, energy_kinetic, max_reaction;
} sf_statistics;

// The realizations whose number is `index` modulo `count`. All zeros is the whole ensemble.
typedef struct sf_shard {
    int index, count;
} sf_shard;

enum { SF_MOST_SHARDS = 1000000 };

typedef struct sf_run_options {
    const char *folder; // created if it is missing
    bool overwrite;     // remove the shard's results from the folder and start afresh
    sf_compute compute;
    sf_shard shard;

    // Of wall time. By default a minute, or 50 times as long as the last checkpoint took.
    double checkpoint_seconds;

    // Either may be NULL. They are called from any of the run's threads, but never two at once,
    // and only after the checks have passed and shown that there is work to do.
    void (*on_progress)(const sf_progress *progress, void *context);
    void (*on_note)(const char *note, void *context); // such as a repaired file or a failure

    // May be NULL. Asked before every step, by any threads at once; once true, it must stay so.
    bool (*should_stop)(void *context);
    void *context;

    // May be NULL. Given each line of the forecast's advice, before the first step.
    void (*on_advice)(const char *advice, void *context);
} sf_run_options;

// All zeros if the run ended before it came to the realizations.
typedef struct sf_run_report {
    bool up_to_date; // the shard was complete already, and no file was touched
    sf_progress progress;
    int finished; // in all shards: those that the statistics cover
    sf_statistics statistics;
    int batches, largest_batch; // that ran to their end in this call; 0 if it was not batched
} sf_run_report;

// Runs whatever the folder lacks of the shard, and brings the ensemble's summary up to date. Other
// processes may run other shards in the same folder at the same time.
//
// A folder that was begun under earlier defaults goes on with the values that it stores for the
// keys that the model's input leaves out, and a note names them. The model itself does not change.
//
// SF_BAD_INPUT means that nothing was written or removed. A realization that fails keeps its frames
// and does not stop the others: the call then gives SF_FAILED with the message of the one with the
// lowest number, and the report covers those that finished.
//
// SF_STOPPED means that `should_stop` ended the run, and that every step is saved. A failure of the
// disk or the backend outranks it. One of the solver does not, while others have work left.
//
// On a GPU, or with `compute.batch`, the realizations run in batches, and a failure of the backend
// ends the run. If not even one fits in the GPU's memory, nothing is written or removed. A batch
// that outgrows the memory is halved, with a note, and a realization that does so alone fails.
sf_status sf_ensemble_run(const sf_model *model, const sf_run_options *options,
                          sf_run_report *report, sf_error *error);

#ifdef __cplusplus
}
#endif

#endif
