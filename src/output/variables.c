#include "output/variables.h"

#include <string.h>

// clang-format off
#define MEMBER(type, member)                                                                       \
    offsetof(type, member),                                                                        \
    _Generic(((type *)0)->member,                                                                  \
             double: SF_HOLDS_DOUBLE, int: SF_HOLDS_INT, int64_t: SF_HOLDS_INT64,                  \
             double *: SF_HOLDS_DOUBLES, const double *: SF_HOLDS_DOUBLES,                         \
             int *: SF_HOLDS_INTS, const int *: SF_HOLDS_INTS, char *: SF_HOLDS_CHARS)

#define MESH(name, ...) #name, MEMBER(sf_mesh_record, name), {__VA_ARGS__}
#define FRAME(name) #name, MEMBER(sf_frame_record, frame.name), {SF_DIM_FRAME}
#define FRAME_ARRAY(name, ...)                                                                     \
    #name, MEMBER(sf_frame_record, frame.name), {SF_DIM_FRAME, __VA_ARGS__}
#define BESIDE_FRAME(name) #name, MEMBER(sf_frame_record, name), {SF_DIM_FRAME}
#define RATE(name) #name, MEMBER(sf_frame_record, name), {SF_DIM_FRAME, SF_DIM_NODE, SF_DIM_XYZ}
#define POINT(name, member) #name, MEMBER(sf_contact_record, point.member), {SF_DIM_CONTACT}
#define POINT_VECTOR(name)                                                                         \
    #name, MEMBER(sf_contact_record, point.name[0]), {SF_DIM_CONTACT, SF_DIM_XYZ}
#define BESIDE_POINT(name) #name, MEMBER(sf_contact_record, name), {SF_DIM_CONTACT}
#define SUMMARY(name) #name, MEMBER(sf_summary, name), {SF_DIM_REALIZATION}
#define STATISTIC(name, part)                                                                      \
    #name "_" #part, offsetof(sf_statistics, name) + offsetof(sf_estimate, part),                  \
    SF_HOLDS_DOUBLE, {SF_DIM_NONE}
#define ESTIMATE(name, units, needs)                                                               \
    {STATISTIC(name, mean), units, "mean of " #name, needs},                                       \
    {STATISTIC(name, standard_error), units, "standard error of " #name "_mean", needs}

const sf_variable sf_mesh_variables[] = {
    {MESH(node_count, SF_DIM_FILAMENT), "1", "nodes of the filament", SF_ALWAYS},
    {MESH(radius, SF_DIM_FILAMENT), "length", "radius of the cross-section", SF_ALWAYS},
    {MESH(group, SF_DIM_FILAMENT), "1", "index of the filament's group", SF_ALWAYS},
    {MESH(group_name, SF_DIM_GROUP_INDEX, SF_DIM_NAME_LENGTH), "1",
     "name of the group", SF_ALWAYS},
    {MESH(arc_length, SF_DIM_NODE), "length", "rest length from the filament's start", SF_ALWAYS},
    {MESH(box_size, SF_DIM_XYZ), "length", "sides of the periodic box", SF_WITH_BOX},
    {MESH(site_filament, SF_DIM_SITE), "1", "index of the binding site's filament", SF_WITH_LINKS},
    {MESH(site_arc_length, SF_DIM_SITE), "length",
     "rest length from that filament's start", SF_WITH_LINKS},
    {0},
};

const sf_variable sf_frame_variables[] = {
    {FRAME(time), "time", "time", SF_ALWAYS},
    {FRAME(step), "1", "steps taken", SF_ALWAYS},
    {FRAME_ARRAY(position, SF_DIM_NODE, SF_DIM_XYZ), "length",
     "position of the node", SF_ALWAYS},
    {FRAME_ARRAY(tangent, SF_DIM_NODE, SF_DIM_XYZ), "1",
     "dr/ds by rest length, not normalised", SF_ALWAYS},
    {RATE(velocity), "length/time", "velocity of the node", SF_WITH_INERTIA},
    {RATE(tangent_velocity), "1/time", "rate of change of the tangent", SF_WITH_INERTIA},
    {RATE(acceleration), "length/time^2", "acceleration of the node", SF_WITH_INERTIA},
    {RATE(tangent_acceleration), "1/time^2", "rate of change of tangent_velocity", SF_WITH_INERTIA},
    {FRAME_ARRAY(reaction, SF_DIM_NODE, SF_DIM_XYZ), "force",
     "force that the supports exert on the node", SF_WITH_SUPPORTS},
    {FRAME_ARRAY(reaction_moment, SF_DIM_NODE, SF_DIM_XYZ), "force length",
     "moment that the supports exert on the node", SF_WITH_SUPPORTS},
    {FRAME_ARRAY(mean_step_length, SF_DIM_FILAMENT), "length",
     "mean length of the midpoint's steps so far", SF_ALWAYS},
    {FRAME_ARRAY(mean_square_step, SF_DIM_FILAMENT), "length^2",
     "mean square of the midpoint's steps so far", SF_ALWAYS},
    {FRAME(energy_internal), "force length", "energy of stretching and bending", SF_ALWAYS},
    {FRAME(energy_contact), "force length", "energy of contact", SF_ALWAYS},
    {FRAME(energy_kinetic), "force length", "kinetic energy", SF_ALWAYS},
    {FRAME(energy_links), "force length", "energy of cross-linkers", SF_ALWAYS},
    {FRAME(line_contacts), "1", "Gauss points that carry a contact force", SF_ALWAYS},
    {FRAME(point_contacts), "1", "active point contacts", SF_ALWAYS},
    {FRAME(end_contacts), "1", "active contacts of filament ends", SF_ALWAYS},
    {FRAME(core_contacts), "1", "pairs of elements whose cores overlap", SF_ALWAYS},
    {FRAME(min_gap), "length", "least gap between the surfaces of two filaments", SF_ALWAYS},
    {FRAME(min_angle), "degree", "least angle of a line or point contact", SF_ALWAYS},
    {FRAME(max_curvature), "1/length", "greatest curvature", SF_ALWAYS},
    {FRAME(newton_iterations), "1", "Newton iterations so far", SF_ALWAYS},
    {FRAME(step_cuts), "1", "times that a step was halved so far", SF_ALWAYS},
    {FRAME(shear_strain), "1", "shear strain of the box", SF_WITH_BOX},
    {FRAME_ARRAY(stress, SF_DIM_XYZ, SF_DIM_XYZ2), "force/length^2",
     "stress, with tension positive", SF_WITH_BOX},
    {FRAME_ARRAY(mean_stress, SF_DIM_XYZ, SF_DIM_XYZ2), "force/length^2",
     "mean stress of the steps since the frame before", SF_WITH_BOX},
    {"links", MEMBER(sf_frame_record, frame.link_count), {SF_DIM_FRAME}, "1",
     "bound cross-linkers", SF_WITH_LINKS},
    {FRAME_ARRAY(link_site, SF_DIM_LINK, SF_DIM_END), "1",
     "indices of the link's sites, or -1 beyond `links`", SF_WITH_LINKS},
    {FRAME_ARRAY(link_kind, SF_DIM_LINK), "1",
     "index of its entry of `crosslinkers`, or -1", SF_WITH_LINKS},
    {FRAME_ARRAY(link_image, SF_DIM_LINK, SF_DIM_XYZ), "1",
     "periodic image of its second site", SF_WITH_LINKS},
    {BESIDE_FRAME(contact_records), "1", "records in the file of contacts so far",
     SF_WITH_CONTACT_OUTPUT},
    {BESIDE_FRAME(checksum), "1", "odd hash of the frame's other values", SF_ALWAYS}, // stays last
    {0},
};

const sf_variable sf_contact_variables[] = {
    {BESIDE_POINT(time), "time", "time", SF_ALWAYS},
    {BESIDE_POINT(step), "1", "steps taken", SF_ALWAYS},
    {BESIDE_POINT(kind), "1", "kind of contact: 0 line, 1 point, 2 end, 3 core, 4 rebound", SF_ALWAYS},
    {POINT(slave, filament[0]), "1", "index of the slave filament", SF_ALWAYS},
    {POINT(master, filament[1]), "1", "index of the master filament", SF_ALWAYS},
    {POINT(slave_arc_length, arc_length[0]), "length",
     "rest length from the slave's start", SF_ALWAYS},
    {POINT(master_arc_length, arc_length[1]), "length",
     "rest length from the master's start", SF_ALWAYS},
    {POINT_VECTOR(position), "length", "position on the slave's centreline", SF_ALWAYS},
    {POINT_VECTOR(normal), "1", "direction of the force on the slave", SF_ALWAYS},
    {POINT(gap, gap), "length", "gap between the surfaces", SF_ALWAYS},
    {POINT(angle, angle), "degree", "angle between the filaments", SF_ALWAYS},
    {POINT(force, force), "force", "force on the slave along the normal", SF_ALWAYS},
    {POINT(weight, weight), "length",
     "rest length of the slave that the point stands for", SF_ALWAYS},
    {BESIDE_POINT(force_per_length), "force/length", "force over weight", SF_ALWAYS},
    {BESIDE_POINT(checksum), "1", "odd hash of the record's other values", SF_ALWAYS}, // stays last
    {0},
};

const sf_variable sf_summary_variables[] = {
    {SUMMARY(realization), "1", "number of the realization", SF_ALWAYS},
    {SUMMARY(steps), "1", "steps taken", SF_ALWAYS},
    {SUMMARY(mean_step_length), "length",
     "mean length of a midpoint's step, over steps and filaments", SF_ALWAYS},
    {SUMMARY(mean_square_step), "length^2",
     "mean square of a midpoint's step, over steps and filaments", SF_ALWAYS},
    {SUMMARY(newton_iterations), "1", "Newton iterations", SF_ALWAYS},
    {SUMMARY(step_cuts), "1", "times that a step was halved", SF_ALWAYS},
    {SUMMARY(min_gap), "length", "least gap in any frame", SF_ALWAYS},
    {SUMMARY(min_angle), "degree",
     "least angle of a line or point contact in any frame", SF_ALWAYS},
    {SUMMARY(max_curvature), "1/length", "greatest curvature in any frame", SF_ALWAYS},
    {SUMMARY(energy_internal), "force length",
     "energy of stretching and bending in the last frame", SF_WITHOUT_FLUID},
    {SUMMARY(energy_contact), "force length",
     "energy of contact in the last frame", SF_WITHOUT_FLUID},
    {SUMMARY(energy_kinetic), "force length", "kinetic energy in the last frame", SF_WITH_INERTIA},
    {SUMMARY(max_reaction), "force",
     "largest reaction on a node in the last frame", SF_WITH_SUPPORTS},
    {0},
};

const sf_variable sf_statistics_variables[] = {
    ESTIMATE(mean_step_length, "length", SF_ALWAYS),
    ESTIMATE(mean_square_step, "length^2", SF_ALWAYS),
    ESTIMATE(newton_iterations, "1", SF_ALWAYS),
    ESTIMATE(step_cuts, "1", SF_ALWAYS),
    ESTIMATE(energy_internal, "force length", SF_WITHOUT_FLUID),
    ESTIMATE(energy_contact, "force length", SF_WITHOUT_FLUID),
    ESTIMATE(energy_kinetic, "force length", SF_WITH_INERTIA),
    ESTIMATE(max_reaction, "force", SF_WITH_SUPPORTS),
    {0},
};
// clang-format on

const char *sf_dimension_name(sf_dimension dimension) {
    static const char *const names[SF_DIM_COUNT] = {
        [SF_DIM_FRAME] = "frame",
        [SF_DIM_REALIZATION] = "realization",
        [SF_DIM_CONTACT] = "contact",
        [SF_DIM_NODE] = "node",
        [SF_DIM_FILAMENT] = "filament",
        [SF_DIM_XYZ] = "xyz",
        [SF_DIM_GROUP_INDEX] = "group_index",
        [SF_DIM_NAME_LENGTH] = "name_length",
        [SF_DIM_XYZ2] = "xyz2",
        [SF_DIM_SITE] = "site",
        [SF_DIM_LINK] = "link",
        [SF_DIM_END] = "end",
    };
    return names[dimension];
}

bool sf_dimension_grows(sf_dimension dimension) {
    return dimension == SF_DIM_FRAME || dimension == SF_DIM_REALIZATION ||
           dimension == SF_DIM_CONTACT;
}

const sf_variable *sf_variable_named(const sf_variable *table, const char *name) {
    while (strcmp(table->name, name) != 0)
        table++;
    return table;
}

int sf_variable_rank(const sf_variable *variable) {
    int rank = 0;
    while (rank < SF_MAX_RANK && variable->dimensions[rank] != SF_DIM_NONE)
        rank++;
    return rank;
}

bool sf_variable_is_present(const sf_variable *variable, const sf_shape *shape) {
    return (variable->needs & ~shape->features) == 0;
}

size_t sf_variable_size(const sf_variable *variable, const sf_shape *shape) {
    size_t size = sf_variable_is_present(variable, shape) ? 1 : 0;
    for (int axis = 0; axis < sf_variable_rank(variable); axis++)
        if (!sf_dimension_grows(variable->dimensions[axis]))
            size *= shape->length[variable->dimensions[axis]];
    return size;
}

void *sf_variable_data(const sf_variable *variable, const void *record) {
    void *member = (char *)record + variable->offset;
    switch (variable->holding) {
    case SF_HOLDS_DOUBLES:
        return *(double **)member;
    case SF_HOLDS_INTS:
        return *(int **)member;
    case SF_HOLDS_CHARS:
        return *(char **)member;
    default:
        return member;
    }
}

double sf_variable_value(const sf_variable *variable, const void *record, size_t index) {
    const void *data = sf_variable_data(variable, record);
    switch (variable->holding) {
    case SF_HOLDS_INT:
    case SF_HOLDS_INTS:
        return ((const int *)data)[index];
    case SF_HOLDS_INT64:
        return (double)((const int64_t *)data)[index];
    case SF_HOLDS_CHARS:
        return ((const unsigned char *)data)[index];
    default:
        return ((const double *)data)[index];
    }
}

size_t sf_record_bytes(const sf_variable *table, const sf_shape *shape) {
    static const size_t stored_bytes[] = {
        [SF_HOLDS_DOUBLE] = 8,  [SF_HOLDS_INT] = 4,  [SF_HOLDS_INT64] = 8,
        [SF_HOLDS_DOUBLES] = 8, [SF_HOLDS_INTS] = 4, [SF_HOLDS_CHARS] = 1,
    };
    size_t bytes = 0;
    for (const sf_variable *variable = table; variable->name; variable++)
        bytes += sf_variable_size(variable, shape) * stored_bytes[variable->holding];
    return bytes;
}
