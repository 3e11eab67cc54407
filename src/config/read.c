// From a tree to the fields of a configuration, as the table of keys directs.
#include "config/keys.h"

#include "base/error.h"
#include "base/spelling.h"

#include <math.h>
#include <string.h>
#include <strings.h>

_Static_assert(sizeof(sf_formulation) == sizeof(int), "a choice is stored as an int");

typedef struct {
    sf_arena *arena;
    sf_error *error;
} reader;

static sf_status refuse_value(const reader *r, const sf_key *key, const sf_node *node) {
    const bool numeric = node->kind == SF_NODE_SCALAR && key->range.high > 0;
    return SF_REFUSE(node, r->error, "expected %s, found %s%s", sf_key_expectation(key).text,
                     sf_node_phrase(node).text, numeric ? sf_number_advice(node->text) : "");
}

// ---- Single values -----------------------------------------------------------------------------

static sf_status read_number(const reader *r, const sf_key *key, const sf_node *node,
                             double *value) {
    if (node->kind != SF_NODE_SCALAR || !sf_parse_number(node->text, value))
        return refuse_value(r, key, node);
    if (fabs(*value) > SF_LARGEST || (*value > 0 && *value < key->range.low))
        return SF_REFUSE(node, r->error, "expected a magnitude from %g to %g, found %s",
                         fmax(key->range.low, 0), key->range.high, sf_node_phrase(node).text);
    if (*value < key->range.low || *value > key->range.high)
        return refuse_value(r, key, node);
    return SF_OK;
}

static sf_status read_whole(const reader *r, const sf_key *key, const sf_node *node, void *field) {
    uint64_t value = 0;
    if (node->kind != SF_NODE_SCALAR || !sf_parse_whole(node->text, &value) ||
        (double)value < key->range.low || (double)value > key->range.high)
        return refuse_value(r, key, node);
    if (key->type == SF_KEY_COUNT)
        *(int *)field = (int)value;
    else
        *(uint64_t *)field = value;
    return SF_OK;
}

static sf_status read_index(const reader *r, const sf_key *key, const sf_node *node,
                            sf_index *index) {
    double value = 0;
    if (node->kind != SF_NODE_SCALAR || !sf_parse_number(node->text, &value) ||
        value != floor(value) || value < key->range.low || value > key->range.high)
        return refuse_value(r, key, node);
    *index = (sf_index){true, (int)value};
    return SF_OK;
}

static sf_status read_flag(const reader *r, const sf_key *key, const sf_node *node, bool *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; node->kind == SF_NODE_SCALAR && i < sizeof words / sizeof *words; i++)
        if (strcasecmp(node->text, words[i]) == 0) {
            *value = i % 2 == 1;
            return SF_OK;
        }
    return refuse_value(r, key, node);
}

static sf_status read_text(const reader *r, const sf_key *key, const sf_node *node,
                           const char **value) {
    if (node->kind != SF_NODE_SCALAR)
        return refuse_value(r, key, node);
    int length = 0;
    while ((unsigned char)node->text[length] >= ' ')
        length++;
    if (node->text[length] != '\0' || length < key->range.low || length > key->range.high)
        return refuse_value(r, key, node);
    *value = node->text;
    return SF_OK;
}

static int index_of(const char *const *words, const char *word) {
    for (int i = 0; words && words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}

static sf_status read_choice(const reader *r, const sf_key *key, const sf_node *node, int *value) {
    if (node->kind != SF_NODE_SCALAR)
        return refuse_value(r, key, node);
    *value = index_of(key->choices, node->text);
    if (*value >= 0)
        return SF_OK;
    sf_spelling search = sf_spelling_of(node->text);
    for (int i = 0; key->choices[i]; i++)
        sf_spelling_consider(&search, key->choices[i]);
    return SF_REFUSE(node, r->error, "expected %s, found %s; did you mean '%s'?",
                     sf_key_expectation(key).text, sf_node_phrase(node).text, search.nearest);
}

// ---- Lists of numbers --------------------------------------------------------------------------

static sf_status read_numbers(const reader *r, const sf_key *key, const sf_node *list,
                              double *values) {
    const sf_key item_key = {.type = SF_KEY_NUMBER, .range = key->range};
    for (const sf_node *item = list->first; item; item = item->next)
        SF_TRY(read_number(r, &item_key, item, values++));
    return SF_OK;
}

static sf_status read_vector(const reader *r, const sf_key *key, const sf_node *node,
                             double *values) {
    if (node->kind == SF_NODE_LIST && sf_node_count(node) == 3)
        return read_numbers(r, key, node, values);
    if (key->type != SF_KEY_SCALE)
        return refuse_value(r, key, node);
    SF_TRY(read_number(r, key, node, values));
    values[1] = values[2] = values[0];
    return SF_OK;
}

static sf_status read_fractions(const reader *r, const sf_key *key, const sf_node *node,
                                sf_fractions *fractions) {
    const int count = sf_node_count(node);
    if (node->kind != SF_NODE_LIST || count < 2)
        return refuse_value(r, key, node);
    double *values = sf_arena_allocate(r->arena, (size_t)count, sizeof *values);
    if (!values)
        return SF_OUT_OF_MEMORY(r->error);
    SF_TRY(read_numbers(r, key, node, values));
    int i = 0;
    for (const sf_node *item = node->first; item; item = item->next, i++) {
        const bool rises = i == 0 ? values[i] == 0 : values[i] > values[i - 1];
        if (!rises || (!item->next && values[i] != 1))
            return refuse_value(r, key, item);
    }
    *fractions = (sf_fractions){count, values};
    return SF_OK;
}

// ---- Lists of words ----------------------------------------------------------------------------

static sf_status read_names(const reader *r, const sf_key *key, const sf_node *node,
                            sf_selection *selection) {
    *selection = (sf_selection){.source = node,
                                .count = node->kind == SF_NODE_LIST ? sf_node_count(node) : 1};
    if (selection->count == 0)
        return refuse_value(r, key, node);
    const sf_node *name = sf_selection_names(selection);
    for (int i = 0; i < selection->count; i++, name = name->next)
        if (name->kind != SF_NODE_SCALAR)
            return refuse_value(r, key, name);
    return SF_OK;
}

static sf_status add_choice(const reader *r, const sf_key *key, const sf_node *node,
                            unsigned *chosen) {
    const sf_key item_key = {.type = SF_KEY_CHOICE, .choices = key->choices};
    int choice = 0;
    SF_TRY(read_choice(r, &item_key, node, &choice));
    if (*chosen >> choice & 1)
        return SF_REFUSE(node, r->error, "'%s' is listed twice", node->text);
    *chosen |= 1u << choice;
    return SF_OK;
}

static sf_status read_choices(const reader *r, const sf_key *key, const sf_node *node,
                              unsigned *chosen) {
    if (node->kind == SF_NODE_SCALAR && index_of(key->choices, node->text) >= 0)
        return add_choice(r, key, node, chosen);
    if (node->kind != SF_NODE_LIST)
        return refuse_value(r, key, node);
    for (const sf_node *item = node->first; item; item = item->next)
        SF_TRY(add_choice(r, key, item, chosen));
    return SF_OK;
}

// ---- Expressions -------------------------------------------------------------------------------

static int open_parentheses(const char *text) {
    int depth = 0;
    for (; *text; text++)
        depth += (*text == '(') - (*text == ')');
    return depth;
}

// YAML reads [0, min(t, 1), 0] as four values, and {z: min(t, 1)} as two keys.
static sf_status check_commas(const reader *r, const sf_node *values) {
    const sf_node *opened = NULL;
    for (const sf_node *item = values->first; item; item = item->next) {
        const char *text = item->kind == SF_NODE_SCALAR ? item->text : item->key ? item->key : "";
        if (opened && open_parentheses(text) < 0)
            return SF_REFUSE(opened, r->error,
                             "a comma ends the value after %s; inside [ ] or { }, put an "
                             "expression with a comma in quotes",
                             sf_node_phrase(opened).text);
        if (!opened && item->kind == SF_NODE_SCALAR && open_parentheses(text) > 0)
            opened = item;
    }
    return SF_OK;
}

static sf_status read_expression(const reader *r, const sf_key *key, const sf_node *node,
                                 sf_expression *expression) {
    if (node->kind != SF_NODE_SCALAR)
        return refuse_value(r, key, node);
    return sf_expression_read(node, r->arena, expression, r->error);
}

static sf_status read_expressions(const reader *r, const sf_key *key, const sf_node *node,
                                  sf_expression *expressions) {
    SF_TRY(check_commas(r, node));
    if (node->kind != SF_NODE_LIST || sf_node_count(node) != 3)
        return refuse_value(r, key, node);
    const sf_key item_key = {.type = SF_KEY_EXPRESSION};
    for (const sf_node *item = node->first; item; item = item->next)
        SF_TRY(read_expression(r, &item_key, item, expressions++));
    return SF_OK;
}

// ---- Sections ----------------------------------------------------------------------------------

static sf_status refuse_unknown(const reader *r, const sf_key *section, const sf_node *entry) {
    if (section->keys->type == SF_KEY_EXPRESSION)
        SF_TRY(check_commas(r, entry->parent));
    if (strstr(entry->key, "\u00A0"))
        return SF_REFUSE(entry, r->error, "a no-break space; YAML needs an ordinary one");
    uint64_t digits = 0;
    if (sf_parse_whole(entry->key, &digits) && entry->kind == SF_NODE_NULL)
        return SF_REFUSE(entry, r->error,
                         "unknown key; a comma ends a value, so write numbers like 1234.5");
    sf_spelling search = sf_spelling_of(entry->key);
    sf_phrase valid = {""};
    for (const sf_key *key = section->keys; key->name; key++) {
        sf_spelling_consider(&search, key->name);
        sf_append(&valid, "%s%s", *valid.text ? ", " : "", key->name);
    }
    return SF_REFUSE(entry, r->error, "unknown key %s; did you mean '%s'? The keys here are %s",
                     sf_quoted_phrase(entry->key).text, search.nearest, valid.text);
}

static sf_status check_names(const reader *r, const sf_key *section, const sf_node *map) {
    for (const sf_node *entry = map->first; entry; entry = entry->next) {
        const sf_key *key = sf_key_find(section, entry->key);
        if (!key)
            return refuse_unknown(r, section, entry);
        const sf_node *first = sf_node_find(map, entry->key);
        if (first != entry && first->line > 0)
            return SF_REFUSE(entry, r->error, "duplicate key, first given on line %d", first->line);
        if (first != entry)
            return SF_REFUSE(entry, r->error, "duplicate key");
    }
    return SF_OK;
}

static sf_status read_value(const reader *r, const sf_key *key, const sf_node *node, char *record);

static sf_status read_default(const reader *r, const sf_key *key, const sf_node *map,
                              char *record) {
    if (key->required)
        return SF_REFUSE(map, r->error, "the key '%s' is missing; expected %s", key->name,
                         sf_key_expectation(key).text);
    if (!key->fallback && key->type != SF_KEY_SECTION)
        return SF_OK;
    const sf_node stand_in = {.kind = key->fallback ? SF_NODE_SCALAR : SF_NODE_NULL,
                              .origin = map->origin,
                              .text = key->fallback};
    return read_value(r, key, &stand_in, record);
}

static sf_status read_section(const reader *r, const sf_key *section, const sf_node *map,
                              char *record) {
    if (map->kind != SF_NODE_MAP && map->kind != SF_NODE_NULL)
        return refuse_value(r, &sf_root_key, map);
    SF_TRY(check_names(r, section, map));
    for (const sf_key *key = section->keys; key->name; key++) {
        const sf_node *entry = sf_node_find(map, key->name);
        SF_TRY(entry ? read_value(r, key, entry, record) : read_default(r, key, map, record));
    }
    return SF_OK;
}

static sf_status read_records(const reader *r, const sf_key *key, const sf_node *list,
                              void *field) {
    sf_records records = {.count = sf_node_count(list)};
    if (list->kind == SF_NODE_SCALAR || list->kind == SF_NODE_MAP ||
        (key->required && records.count == 0))
        return refuse_value(r, key, list);
    records.at = sf_arena_allocate(r->arena, (size_t)records.count, key->record_size);
    if (!records.at)
        return SF_OUT_OF_MEMORY(r->error);
    memcpy(field, &records, sizeof records);
    char *record = records.at;
    for (const sf_node *item = list->first; item; item = item->next, record += key->record_size) {
        *(const sf_node **)record = item;
        SF_TRY(read_section(r, key, item, record));
    }
    return SF_OK;
}

static sf_status read_value(const reader *r, const sf_key *key, const sf_node *node, char *record) {
    void *field = record + key->offset;
    switch (key->type) {
    case SF_KEY_NUMBER:
        return read_number(r, key, node, field);
    case SF_KEY_COUNT:
    case SF_KEY_STEPS:
    case SF_KEY_SEED:
        return read_whole(r, key, node, field);
    case SF_KEY_INDEX:
        return read_index(r, key, node, field);
    case SF_KEY_FLAG:
        return read_flag(r, key, node, field);
    case SF_KEY_TEXT:
        return read_text(r, key, node, field);
    case SF_KEY_CHOICE:
        return read_choice(r, key, node, field);
    case SF_KEY_VECTOR:
    case SF_KEY_SCALE:
        return read_vector(r, key, node, field);
    case SF_KEY_FRACTIONS:
        return read_fractions(r, key, node, field);
    case SF_KEY_NAMES:
        return read_names(r, key, node, field);
    case SF_KEY_CHOICES:
        return read_choices(r, key, node, field);
    case SF_KEY_EXPRESSION:
        return read_expression(r, key, node, field);
    case SF_KEY_EXPRESSIONS:
        return read_expressions(r, key, node, field);
    case SF_KEY_RECORDS:
        return read_records(r, key, node, field);
    case SF_KEY_OPTION:
        *(bool *)field = true;
        return read_section(r, key, node, record);
    default:
        return read_section(r, key, node, record);
    }
}

sf_status sf_key_read(const sf_key *key, const sf_node *node, sf_arena *arena, void *record,
                      sf_error *error) {
    return read_value(&(reader){arena, error}, key, node, record);
}

sf_status sf_keys_read(const sf_node *root, sf_arena *arena, sf_config *config, sf_error *error) {
    const reader r = {arena, error};
    config->source = root;
    return read_section(&r, &sf_root_key, root, (char *)config);
}
