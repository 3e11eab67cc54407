// The keys of a configuration. One table drives reading, checking, writing and the manual.
#ifndef SF_CONFIG_KEYS_H
#define SF_CONFIG_KEYS_H

#include "config/config.h"

// With the type of the field that each fills.
typedef enum {
    SF_KEY_NUMBER,      // double
    SF_KEY_COUNT,       // int
    SF_KEY_STEPS,       // int64_t
    SF_KEY_SEED,        // uint64_t
    SF_KEY_INDEX,       // sf_index
    SF_KEY_FLAG,        // bool
    SF_KEY_TEXT,        // const char *
    SF_KEY_CHOICE,      // an enum
    SF_KEY_VECTOR,      // double[3]
    SF_KEY_SCALE,       // double[3], from one number or three
    SF_KEY_FRACTIONS,   // sf_fractions
    SF_KEY_NAMES,       // sf_selection, from one name or a list
    SF_KEY_CHOICES,     // unsigned, with a bit for each choice
    SF_KEY_EXPRESSION,  // sf_expression
    SF_KEY_EXPRESSIONS, // sf_expression[3]
    SF_KEY_SECTION,     // none: its keys fill the same record, and take defaults if it is left out
    SF_KEY_OPTION,      // bool: a section that has no effect if it is left out
    SF_KEY_RECORDS,     // as sf_records: a list of sections, each with a record of its own
} sf_key_type;

typedef struct {
    double low, high; // both included
} sf_range;

// The layout of sf_groups and the other lists. Each record begins with its source.
typedef struct {
    int count;
    char *at;
} sf_records;

// Arrays of keys end with one that has no name, and arrays of words with NULL.
typedef struct sf_key {
    const char *name;
    sf_key_type type;
    unsigned offset; // of the field in its record, such as an sf_config or an sf_group
    sf_range range;
    const char *const *choices; // in the order of the enum
    const struct sf_key *keys;  // of a section
    size_t record_size;         // in a list of sections
    const char *meaning;

    // A key that is left out is refused if it is `required`, or else takes its `fallback`, or else
    // stays zero for the `rule` that config.c applies.
    const char *fallback;
    const char *rule;
    bool required;

    // For a key whose default has changed: the edition of the defaults that last changed it. Such a
    // key is one of a top section, and has no part in the filaments' start.
    int changed_in;
    const char *former; // what a stored text without the key stands for, if not its `fallback`

    bool incidental;   // it may change without changing any result
    bool dynamic_only; // it has no meaning for another integrator
} sf_key;

// The whole file, as a section.
extern const sf_key sf_root_key;

// NULL if the section has no such key.
const sf_key *sf_key_find(const sf_key *section, const char *name);

// What the key accepts, such as "a whole number from 1 to 16".
sf_phrase sf_key_expectation(const sf_key *key);

// What a stored text stands for if it is of a release that lacked the key; NULL for nothing.
const char *sf_key_implied_value(const sf_key *key);

// Fills the key's field in its record.
sf_status sf_key_read(const sf_key *key, const sf_node *node, sf_arena *arena, void *record,
                      sf_error *error);

// Fills a zeroed configuration from a tree, checking each value by itself.
sf_status sf_keys_read(const sf_node *root, sf_arena *arena, sf_config *config, sf_error *error);

#endif
