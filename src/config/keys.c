#include "config/keys.h"

#include <limits.h>
#include <string.h>

#define SETTING(field) offsetof(sf_config, settings.field)
#define GROUP(field) offsetof(sf_group, field)
#define SUPPORT(field) offsetof(sf_support, field)
#define LOAD(field) offsetof(sf_load, field)
#define LINKER(field) offsetof(sf_crosslinker, field)
#define FLUID(field) offsetof(sf_config, fluid.field)
#define QUOTED(number) #number
#define SPELLED(macro) QUOTED(macro)
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

const char *const sf_integrator_names[] = {"brownian", "static", "dynamic", NULL};

// clang-format off
#define POSITIVE {1 / SF_LARGEST, SF_LARGEST}
#define NOT_NEGATIVE {0, SF_LARGEST}
#define ANY {-SF_LARGEST, SF_LARGEST}
#define LABEL {1, 200} // bytes
#define MAX_STEPS (0x1p40 - 1) // the random numbers' counter has 40 bits for the step

static const sf_key unit_keys[] = {
    {"length", SF_KEY_TEXT, SETTING(units.length), LABEL, .fallback = "um",
     .meaning = "label of lengths in the output"},
    {"force", SF_KEY_TEXT, SETTING(units.force), LABEL, .fallback = "pN",
     .meaning = "label of forces"},
    {"time", SF_KEY_TEXT, SETTING(units.time), LABEL, .fallback = "s",
     .meaning = "label of times"},
    {0}};

static const sf_key box_keys[] = {
    {"size", SF_KEY_VECTOR, SETTING(box.size), POSITIVE, .rule = "required",
     .meaning = "the corner opposite the origin"},
    {"shear", SF_KEY_EXPRESSION, offsetof(sf_config, shear), .rule = "none",
     .meaning = "the strain after t = 0, by which x grows along y; not for `dynamic`"},
    {0}};

static const sf_key line_keys[] = {
    {"from", SF_KEY_VECTOR, GROUP(line.from), ANY, .required = true,
     .meaning = "where the filament starts"},
    {"to", SF_KEY_VECTOR, GROUP(line.to), ANY, .required = true,
     .meaning = "where it ends"},
    {0}};

static const sf_key length_keys[] = {
    {"distribution", SF_KEY_CHOICE, GROUP(random.lengths.distribution),
     .choices = WORDS("exponential", "uniform", "normal", "lognormal"), .required = true,
     .meaning = "of the number of filaments over their length"},
    {"mean", SF_KEY_NUMBER, GROUP(random.lengths.mean), POSITIVE,
     .rule = "required unless `uniform`",
     .meaning = "of the length, before the bounds apply"},
    {"deviation", SF_KEY_NUMBER, GROUP(random.lengths.deviation), POSITIVE,
     .rule = "required for `normal` and `lognormal`",
     .meaning = "standard deviation of the length, likewise"},
    {"min", SF_KEY_NUMBER, GROUP(random.lengths.min), POSITIVE, .rule = "five diameters",
     .meaning = "no shorter filament is drawn"},
    {"max", SF_KEY_NUMBER, GROUP(random.lengths.max), POSITIVE,
     .rule = "what one in a million exceeds; required for `uniform`",
     .meaning = "no longer one is drawn"},
    {0}};

static const sf_key random_keys[] = {
    {"count", SF_KEY_COUNT, GROUP(random.count), {1, SF_MAX_NODES}, .rule = "one amount",
     .meaning = "number of filaments"},
    {"concentration", SF_KEY_NUMBER, GROUP(random.concentration), POSITIVE, .rule = "one amount",
     .meaning = "filament length / length³ in the region, which gives the count"},
    {"length", SF_KEY_NUMBER, GROUP(random.length), POSITIVE, .rule = "one length",
     .meaning = "length of each"},
    {"lengths", SF_KEY_OPTION, GROUP(random.lengths.given), .keys = length_keys,
     .rule = "one length",
     .meaning = "a distribution from which each draws its own"},
    {"region", SF_KEY_VECTOR, GROUP(random.region), POSITIVE,
     .rule = "the box; required without one",
     .meaning = "sides of the region around the origin that holds the midpoints"},
    {"first_at_centre", SF_KEY_FLAG, GROUP(random.first_at_centre), .fallback = "false",
     .meaning = "put the first midpoint at the centre of the region"},
    {"shape", SF_KEY_CHOICE, GROUP(random.shape), .choices = WORDS("straight", "thermal"),
     .fallback = "straight",
     .meaning = "`thermal` draws each from the wormlike chain"},
    {0}};

static const sf_key file_keys[] = {
    {"path", SF_KEY_TEXT, GROUP(file.path), {1, 4095}, .required = true, .incidental = true,
     .meaning = "of the geometry, relative to the configuration file"},
    {"format", SF_KEY_CHOICE, GROUP(file.extract.format), .choices = sf_format_names,
     .fallback = "auto", .incidental = true,
     .meaning = "`auto` goes by the contents"},
    {"frame", SF_KEY_INDEX, GROUP(file.extract.frame), {-INT_MAX, INT_MAX}, .rule = "the last",
     .meaning = "of a result or of Cytosim's report"},
    {"groups", SF_KEY_NAMES, GROUP(file.extract.groups), .rule = "all",
     .meaning = "the groups to take from a result, or the classes of Cytosim's fibres"},
    {"scale", SF_KEY_SCALE, GROUP(file.scale), POSITIVE, .fallback = "1",
     .meaning = "length of the file's unit, for all axes or for each"},
    {"checksum", SF_KEY_TEXT, GROUP(file.checksum), LABEL, .rule = "that of the file",
     .meaning = "of the points; a file with other points is refused"},
    {0}};

static const sf_key group_keys[] = {
    {"name", SF_KEY_TEXT, GROUP(name), LABEL, .rule = "`group0`, `group1`, ...",
     .meaning = "the group's own name"},
    {"radius", SF_KEY_NUMBER, GROUP(radius), POSITIVE, .required = true,
     .meaning = "R, of the cross-section and for contact"},
    {"youngs_modulus", SF_KEY_NUMBER, GROUP(youngs_modulus), POSITIVE, .rule = "one stiffness",
     .meaning = "E, force / length²"},
    {"persistence_length", SF_KEY_NUMBER, GROUP(persistence_length), POSITIVE,
     .rule = "one stiffness",
     .meaning = "gives EI = persistence_length · kT, and E = EI / I"},
    {"area", SF_KEY_NUMBER, GROUP(area), POSITIVE, .rule = "πR²",
     .meaning = "A, of the cross-section"},
    {"second_moment", SF_KEY_NUMBER, GROUP(second_moment), POSITIVE, .rule = "πR⁴ / 4",
     .meaning = "I, of the cross-section"},
    {"density", SF_KEY_NUMBER, GROUP(density), POSITIVE, .rule = "required for `dynamic`",
     .meaning = "mass / length³; the mass per length is density · A"},
    {"velocity", SF_KEY_VECTOR, GROUP(velocity), ANY, .rule = "at rest", .dynamic_only = true,
     .meaning = "of the whole filament at t = 0; only for `dynamic`"},
    {"drag_across", SF_KEY_NUMBER, GROUP(drag_across), POSITIVE, .rule = "the fluid's",
     .meaning = "the group's own drag per length and velocity, across the filament"},
    {"drag_along", SF_KEY_NUMBER, GROUP(drag_along), POSITIVE, .rule = "the fluid's",
     .meaning = "the same along it"},
    {"elements", SF_KEY_COUNT, GROUP(elements), {1, SF_MAX_NODES}, .rule = "one mesh",
     .meaning = "number of equal elements in each filament"},
    {"element_length", SF_KEY_NUMBER, GROUP(element_length), POSITIVE, .rule = "one mesh",
     .meaning = "use the fewest equal elements that are no longer than this"},
    {"nodes_at", SF_KEY_FRACTIONS, GROUP(nodes_at), {0, 1}, .rule = "one mesh",
     .meaning = "the nodes, as fractions of the length"},
    {"line", SF_KEY_OPTION, GROUP(line.given), .keys = line_keys, .rule = "one start",
     .meaning = "one straight filament"},
    {"random", SF_KEY_OPTION, GROUP(random.given), .keys = random_keys, .rule = "one start",
     .meaning = "filaments placed at random"},
    {"file", SF_KEY_OPTION, GROUP(file.given), .keys = file_keys, .rule = "one start",
     .meaning = "traced filaments, or a frame of an earlier result"},
    {0}};

#define PLACES WORDS("start", "end", "all")

static const sf_key move_keys[] = {
    {"x", SF_KEY_EXPRESSION, SUPPORT(move[0]), .rule = "no move",
     .meaning = "change of the position's x from its initial value"},
    {"y", SF_KEY_EXPRESSION, SUPPORT(move[1]), .rule = "no move", .meaning = "of its y"},
    {"z", SF_KEY_EXPRESSION, SUPPORT(move[2]), .rule = "no move", .meaning = "of its z"},
    {"tx", SF_KEY_EXPRESSION, SUPPORT(move[3]), .rule = "no move",
     .meaning = "change of the tangent's x from its initial value"},
    {"ty", SF_KEY_EXPRESSION, SUPPORT(move[4]), .rule = "no move", .meaning = "of its y"},
    {"tz", SF_KEY_EXPRESSION, SUPPORT(move[5]), .rule = "no move", .meaning = "of its z"},
    {0}};

static const sf_key support_keys[] = {
    {"filaments", SF_KEY_NAMES, SUPPORT(filaments), .rule = "all groups",
     .meaning = "the groups whose filaments are held"},
    {"at", SF_KEY_CHOICE, SUPPORT(at), .choices = PLACES, .required = true,
     .meaning = "the first node, the last, or every node"},
    {"fix", SF_KEY_CHOICES, SUPPORT(fix), .choices = sf_unknown_names, .rule = "those in `move`",
     .meaning = "components of the position and the tangent that are held"},
    {"move", SF_KEY_OPTION, SUPPORT(has_move), .keys = move_keys, .rule = "no move",
     .meaning = "components that are held and moved"},
    {0}};

static const sf_key load_keys[] = {
    {"filaments", SF_KEY_NAMES, LOAD(filaments), .rule = "all groups",
     .meaning = "the groups whose filaments each carry the load"},
    {"at", SF_KEY_CHOICE, LOAD(at), .choices = PLACES, .fallback = "all",
     .meaning = "an end for `force` and `moment`; `all` for loads per length"},
    {"force", SF_KEY_EXPRESSIONS, LOAD(force), .rule = "none",
     .meaning = "at that end"},
    {"moment", SF_KEY_EXPRESSIONS, LOAD(moment), .rule = "none",
     .meaning = "at that end, force · length"},
    {"force_per_length", SF_KEY_EXPRESSIONS, LOAD(force_per_length), .rule = "none",
     .meaning = "along the filament, per rest length"},
    {"moment_per_length", SF_KEY_EXPRESSIONS, LOAD(moment_per_length), .rule = "none",
     .meaning = "along the filament, per rest length"},
    {0}};

static const sf_key crosslinker_keys[] = {
    {"between", SF_KEY_NAMES, LINKER(between), .required = true,
     .meaning = "two groups, which may be the same"},
    {"length", SF_KEY_NUMBER, LINKER(linker.length), NOT_NEGATIVE, .required = true,
     .meaning = "at rest, between the centrelines"},
    {"stiffness", SF_KEY_NUMBER, LINKER(linker.stiffness), POSITIVE, .required = true,
     .meaning = "force / length"},
    {"site_spacing", SF_KEY_NUMBER, LINKER(site_spacing), POSITIVE, .required = true,
     .meaning = "of the binding sites, from each filament's start"},
    {"on_rate", SF_KEY_NUMBER, LINKER(linker.on_rate), NOT_NEGATIVE, .required = true,
     .meaning = "of a free pair of sites at the rest length, 1 / time"},
    {"off_rate", SF_KEY_NUMBER, LINKER(linker.off_rate), NOT_NEGATIVE, .required = true,
     .meaning = "of a link without load; 0 makes it permanent"},
    {"bell_length", SF_KEY_NUMBER, LINKER(linker.bell_length), NOT_NEGATIVE, .fallback = "0",
     .meaning = "a force F multiplies the off rate by exp(F · bell_length / kT)"},
    {"count", SF_KEY_COUNT, LINKER(linker.count), {0, INT_MAX}, .rule = "unlimited",
     .meaning = "the most links of this kind in a realization"},
    {"prelink", SF_KEY_NUMBER, LINKER(linker.prelink), NOT_NEGATIVE, .fallback = "0",
     .meaning = "before t = 0, link the sites whose distance is within this of `length`"},
    {0}};

static const sf_key fluid_keys[] = {
    {"viscosity", SF_KEY_NUMBER, FLUID(viscosity), POSITIVE,
     .rule = "required unless every drag is given, or for `static`",
     .meaning = "η, force · time / length²"},
    {"kT", SF_KEY_NUMBER, FLUID(kT), NOT_NEGATIVE, .required = true,
     .meaning = "thermal energy, force · length; 0 turns the noise off"},
    {"drag", SF_KEY_CHOICE, offsetof(sf_config, drag), .choices = WORDS("paper", "slender"),
     .fallback = "paper",
     .meaning = "`paper` is 4πη across and 2πη along; `slender` is that of a cylinder of each "
                "filament's length"},
    {"drag_across", SF_KEY_NUMBER, FLUID(drag_across), POSITIVE, .rule = "by `drag`",
     .meaning = "drag per length and velocity, across the filament"},
    {"drag_along", SF_KEY_NUMBER, FLUID(drag_along), POSITIVE, .rule = "by `drag`",
     .meaning = "the same along it"},
    {"noise", SF_KEY_CHOICE, offsetof(sf_config, noise), .choices = WORDS("paper", "corrected"),
     .rule = "`corrected` for `brownian`, else `paper`", .changed_in = 2, .former = "paper",
     .meaning = "`corrected` restores the bending that a long step damps; only for `brownian`"},
    {0}};

static const sf_key contact_keys[] = {
    {"formulation", SF_KEY_CHOICE, SETTING(contact.formulation),
     .choices = WORDS("none", "line", "point"), .fallback = "line",
     .meaning = "without a `contact` section it is `none`"},
    {"hard", SF_KEY_FLAG, SETTING(contact.hard),
     .rule = "`true` in a thermal run that gives no penalty, else `false`",
     .meaning = "filaments keep their true radius, and the penalty only backs that up"},
    {"step_correction", SF_KEY_FLAG, SETTING(contact.step_correction),
     .rule = "`true` with corrected noise, else `false`", .changed_in = 2,
     .meaning = "filaments rebound within a step, and so keep their excluded volume at a long "
                "one; only for `brownian`"},
    {"penalty", SF_KEY_NUMBER, SETTING(contact.penalty), POSITIVE,
     .rule = "if `hard`, " SPELLED(BACKING_PENALTY) " kT / smallest diameter³, or " SPELLED(HARD_PENALTY)
             " without the step correction; else required for `line`",
     .meaning = "ε of line contact, force / length²"},
    {"point_penalty", SF_KEY_NUMBER, SETTING(contact.point_penalty), POSITIVE,
     .rule = "8 · largest R · penalty",
     .meaning = "ε of point contact and of contact at a filament's end, force / length"},
    {"smoothing_gap", SF_KEY_NUMBER, SETTING(contact.smoothing_gap), NOT_NEGATIVE, .fallback = "0",
     .meaning = "gap at which the smoothed force sets in; 0 gives the linear law"},
    {"intervals", SF_KEY_COUNT, SETTING(contact.intervals), {1, SF_MAX_INTERVALS},
     .rule = "longest element / smallest diameter, at most 1000",
     .meaning = "integration intervals in an element"},
    {"gauss_points", SF_KEY_COUNT, SETTING(contact.gauss_points), {1, 16}, .fallback = "5",
     .meaning = "Gauss points in an interval"},
    {"segmentation", SF_KEY_FLAG, SETTING(contact.segmentation), .fallback = "true",
     .meaning = "cut an interval where the other filament ends"},
    {"endpoints", SF_KEY_FLAG, SETTING(contact.endpoints), .fallback = "true",
     .meaning = "let ends touch sides and other ends"},
    {"self", SF_KEY_FLAG, SETTING(contact.self), .fallback = "true",
     .meaning = "let a filament that loops back touch itself"},
    {"core", SF_KEY_NUMBER, SETTING(contact.core), {0, 1}, .fallback = "0.75",
     .meaning = "share of R₁ + R₂ below which the stiff core acts; 0 turns it off"},
    {"core_stiffness", SF_KEY_NUMBER, SETTING(contact.core_stiffness), POSITIVE,
     .rule = "160 · largest R · penalty, or without one 20 · point_penalty",
     .meaning = "of the core, force / length"},
    {0}};

static const sf_key time_keys[] = {
    {"integrator", SF_KEY_CHOICE, SETTING(time.integrator),
     .choices = sf_integrator_names, .fallback = "brownian",
     .meaning = "overdamped motion with noise, a series of equilibria, or motion with inertia"},
    {"step", SF_KEY_NUMBER, SETTING(time.step), POSITIVE, .required = true,
     .meaning = "Δt"},
    {"steps", SF_KEY_STEPS, SETTING(time.steps), {0, MAX_STEPS}, .required = true,
     .incidental = true,
     .meaning = "number of steps; 0 writes only the start"},
    {"rho_infinity", SF_KEY_NUMBER, SETTING(time.rho_infinity), {0, 1}, .fallback = "0.9",
     .dynamic_only = true,
     .meaning = "share of an unresolved vibration that outlives a step; only for `dynamic`"},
    {0}};

static const sf_key solver_keys[] = {
    {"tolerance", SF_KEY_NUMBER, SETTING(solver.tolerance), POSITIVE,
     .rule = "2e-4 · smallest diameter",
     .meaning = "on the largest correction of a node, a length"},
    {0}};

static const sf_key ensemble_keys[] = {
    {"realizations", SF_KEY_COUNT, SETTING(ensemble.realizations), {1, 1e6}, .fallback = "1",
     .incidental = true,
     .meaning = "number of independent runs"},
    {"seed", SF_KEY_SEED, offsetof(sf_config, seed), {0, 0x1p64}, .fallback = "1",
     .meaning = "of the starts and the noise"},
    {"geometry", SF_KEY_CHOICE, SETTING(ensemble.geometry),
     .choices = WORDS("independent", "shared"), .fallback = "independent",
     .meaning = "with `shared`, all start as realization 0 does"},
    {0}};

static const sf_key output_keys[] = {
    {"every", SF_KEY_STEPS, SETTING(output.every), {1, MAX_STEPS}, .fallback = "1",
     .meaning = "steps between frames; the first and the last state are always written"},
    {"contacts", SF_KEY_FLAG, SETTING(output.contacts), .rule = "`true` for `static`, else `false`",
     .meaning = "write each point of contact into every frame"},
    {0}};

static const sf_key top_keys[] = {
    {"units", SF_KEY_SECTION, .keys = unit_keys},
    {"box", SF_KEY_OPTION, offsetof(sf_config, has_box), .keys = box_keys, .rule = "open space",
     .meaning = "a box that repeats along x, y and z"},
    {"filaments", SF_KEY_RECORDS, offsetof(sf_config, groups), .keys = group_keys,
     .record_size = sizeof(sf_group), .required = true,
     .meaning = "groups of filaments that share a material, a mesh and a start"},
    {"fluid", SF_KEY_OPTION, offsetof(sf_config, has_fluid), .keys = fluid_keys,
     .rule = "required for `brownian`",
     .meaning = "drag and thermal noise"},
    {"contact", SF_KEY_SECTION, .keys = contact_keys},
    {"supports", SF_KEY_RECORDS, offsetof(sf_config, supports), .keys = support_keys,
     .record_size = sizeof(sf_support), .rule = "none",
     .meaning = "nodes that are held or moved"},
    {"loads", SF_KEY_RECORDS, offsetof(sf_config, loads), .keys = load_keys,
     .record_size = sizeof(sf_load), .rule = "none",
     .meaning = "forces and moments, which add up"},
    {"crosslinkers", SF_KEY_RECORDS, offsetof(sf_config, crosslinkers), .keys = crosslinker_keys,
     .record_size = sizeof(sf_crosslinker), .rule = "none",
     .meaning = "kinds of spring that bind two filaments"},
    {"time", SF_KEY_SECTION, .keys = time_keys, .required = true},
    {"solver", SF_KEY_SECTION, .keys = solver_keys},
    {"ensemble", SF_KEY_SECTION, .keys = ensemble_keys},
    {"output", SF_KEY_SECTION, .keys = output_keys},
    {0}};
// clang-format on

const sf_key sf_root_key = {"", SF_KEY_SECTION, .keys = top_keys};

const sf_key *sf_key_find(const sf_key *section, const char *name) {
    for (const sf_key *key = section->keys; key && key->name; key++)
        if (strcmp(key->name, name) == 0)
            return key;
    return NULL;
}

// A key with a fallback is always written, and so is a flag.
const char *sf_key_implied_value(const sf_key *key) {
    if (key->former)
        return key->former;
    return !key->fallback && key->type == SF_KEY_FLAG ? "false" : key->fallback;
}

static sf_phrase numbers_phrase(const char *before, const char *noun, sf_range range) {
    sf_phrase phrase = {""};
    sf_append(&phrase, "%s %s%s", before, range.low > 0 ? "positive " : "", noun);
    if (range.low == 0)
        sf_append(&phrase, " from 0");
    if (range.high < SF_LARGEST)
        sf_append(&phrase, " to %s", sf_number_phrase(range.high).text);
    return phrase;
}

static sf_phrase choices_phrase(const char *const *choices) {
    sf_phrase phrase = {""};
    sf_append(&phrase, "%s", choices[0]);
    for (int i = 1; choices[i]; i++)
        sf_append(&phrase, "%s%s", choices[i + 1] ? ", " : " or ", choices[i]);
    return phrase;
}

sf_phrase sf_key_expectation(const sf_key *key) {
    sf_phrase phrase = {""};
    switch (key->type) {
    case SF_KEY_NUMBER:
        return numbers_phrase("a", "number", key->range);
    case SF_KEY_VECTOR:
        return numbers_phrase("a list of three", "numbers", key->range);
    case SF_KEY_SCALE:
        return numbers_phrase("one or three", "numbers", key->range);
    case SF_KEY_COUNT:
    case SF_KEY_STEPS:
        sf_append(&phrase, "a whole number from %.0f to %.0f", key->range.low, key->range.high);
        return phrase;
    case SF_KEY_INDEX:
        return (sf_phrase){"a whole number from 0, or back from -1 for the last"};
    case SF_KEY_SEED:
        return (sf_phrase){"a whole number from 0 to 2^64 - 1"};
    case SF_KEY_FLAG:
        return (sf_phrase){"true or false"};
    case SF_KEY_TEXT:
        sf_append(&phrase, "a line of %.0f to %.0f bytes", key->range.low, key->range.high);
        return phrase;
    case SF_KEY_CHOICE:
        return choices_phrase(key->choices);
    case SF_KEY_FRACTIONS:
        return (sf_phrase){"a list that rises from 0 to 1"};
    case SF_KEY_NAMES:
        return (sf_phrase){"a name or a list of names"};
    case SF_KEY_CHOICES:
        sf_append(&phrase, "a list of %s", choices_phrase(key->choices).text);
        return phrase;
    case SF_KEY_EXPRESSION:
        return (sf_phrase){"a number or an expression"};
    case SF_KEY_EXPRESSIONS:
        return (sf_phrase){"a list of three numbers or expressions"};
    case SF_KEY_RECORDS:
        sf_append(&phrase, "a list of %ssections", key->required ? "one or more " : "");
        return phrase;
    default:
        return (sf_phrase){"a section of keys"};
    }
}
