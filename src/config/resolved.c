// The resolved text of a configuration: writing it, and comparing two.
#include "config/keys.h"

#include "base/error.h"
#include "config/edition.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// ---- Writing -----------------------------------------------------------------------------------

// Decodes one character of UTF-8 and steps over it. A stray byte stands for itself.
static uint32_t next_character(const unsigned char **text) {
    const uint32_t lead = *(*text)++;
    const int following = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    uint32_t character = following ? lead & 0x3Fu >> following : lead;
    for (int i = 0; i < following; i++) {
        if (((*text)[i] & 0xC0) != 0x80)
            return lead;
        character = character << 6 | ((*text)[i] & 0x3Fu);
    }
    *text += following;
    return character;
}

// In ASCII, which survives any reader of the result files.
static void write_text(FILE *out, const char *text) {
    fputc('"', out);
    for (const unsigned char *rest = (const unsigned char *)text; *rest;) {
        const uint32_t character = next_character(&rest);
        if (character < ' ' || character > '~')
            fprintf(out, character > 0xFFFF ? "\\U%08" PRIX32 : "\\u%04" PRIX32, character);
        else
            fprintf(out, character == '"' || character == '\\' ? "\\%c" : "%c", (int)character);
    }
    fputc('"', out);
}

// Readers of YAML 1.1, such as PyYAML, take 1e-06 for text but 1.0e-06 for a number.
static void write_number(FILE *out, double value) {
    const sf_phrase number = sf_number_phrase(value);
    const int digits = (int)strcspn(number.text, ".e");
    fprintf(out, "%.*s%s%s", digits, number.text, number.text[digits] == 'e' ? ".0" : "",
            number.text + digits);
}

static void write_numbers(FILE *out, const double *values, int count) {
    for (int i = 0; i < count; i++) {
        fputs(i == 0 ? "[" : ", ", out);
        write_number(out, values[i]);
    }
    fputc(']', out);
}

static void write_names(FILE *out, const sf_selection *selection) {
    const sf_node *name = sf_selection_names(selection);
    for (int i = 0; i < selection->count; i++, name = name->next) {
        fputs(i == 0 ? "[" : ", ", out);
        write_text(out, name->text);
    }
    fputc(']', out);
}

static void write_choices(FILE *out, const char *const *choices, unsigned chosen) {
    for (int i = 0, written = 0; choices[i]; i++)
        if (chosen >> i & 1)
            fprintf(out, "%s%s", written++ == 0 ? "[" : ", ", choices[i]);
    fputc(']', out);
}

static void write_expression(FILE *out, const sf_expression *expression) {
    if (expression->text)
        write_text(out, expression->text);
    else
        write_number(out, expression->constant);
}

static void write_expressions(FILE *out, const sf_expression *expressions) {
    for (int i = 0; i < 3; i++) {
        fputs(i == 0 ? "[" : ", ", out);
        write_expression(out, &expressions[i]);
    }
    fputc(']', out);
}

static void write_value(FILE *out, const sf_key *key, const void *field) {
    const sf_fractions *fractions = key->type == SF_KEY_FRACTIONS ? field : NULL;
    if (fractions)
        write_numbers(out, fractions->values, fractions->count);
    else if (key->type == SF_KEY_NUMBER)
        write_number(out, *(const double *)field);
    else if (key->type == SF_KEY_COUNT)
        fprintf(out, "%d", *(const int *)field);
    else if (key->type == SF_KEY_STEPS || key->type == SF_KEY_SEED)
        fprintf(out, "%" PRIu64, *(const uint64_t *)field);
    else if (key->type == SF_KEY_INDEX)
        fprintf(out, "%d", ((const sf_index *)field)->value);
    else if (key->type == SF_KEY_FLAG)
        fputs(*(const bool *)field ? "true" : "false", out);
    else if (key->type == SF_KEY_TEXT)
        write_text(out, *(const char *const *)field);
    else if (key->type == SF_KEY_CHOICE)
        fputs(key->choices[*(const int *)field], out);
    else if (key->type == SF_KEY_NAMES)
        write_names(out, field);
    else if (key->type == SF_KEY_CHOICES)
        write_choices(out, key->choices, *(const unsigned *)field);
    else if (key->type == SF_KEY_EXPRESSION)
        write_expression(out, field);
    else if (key->type == SF_KEY_EXPRESSIONS)
        write_expressions(out, field);
    else
        write_numbers(out, field, 3);
}

static sf_records records_at(const void *field) {
    sf_records records;
    memcpy(&records, field, sizeof records);
    return records;
}

typedef struct {
    FILE *out;
    bool dynamic;
} writer;

// False for an alternative that was not chosen, and for a key that nothing needed.
static bool in_force(const writer *w, const sf_key *key, const void *field) {
    if (key->dynamic_only)
        return w->dynamic;
    switch (key->type) {
    case SF_KEY_NUMBER:
        return !key->rule || *(const double *)field != 0;
    case SF_KEY_VECTOR:
        return key->range.low <= 0 || *(const double *)field != 0;
    case SF_KEY_COUNT:
        return key->range.low == 0 || *(const int *)field != 0;
    case SF_KEY_INDEX:
        return ((const sf_index *)field)->given;
    case SF_KEY_FRACTIONS:
        return ((const sf_fractions *)field)->count != 0;
    case SF_KEY_NAMES:
        return ((const sf_selection *)field)->source != NULL;
    case SF_KEY_EXPRESSION:
    case SF_KEY_EXPRESSIONS:
        return ((const sf_expression *)field)->source != NULL;
    case SF_KEY_OPTION:
        return *(const bool *)field;
    case SF_KEY_RECORDS:
        return records_at(field).count != 0;
    default:
        return true;
    }
}

static void write_section(const writer *w, const sf_key *section, const char *record, int indent);

static void write_entry(const writer *w, const sf_key *key, const char *record, int indent) {
    const void *field = record + key->offset;
    fprintf(w->out, key->keys ? "%s:\n" : "%s: ", key->name);
    if (!key->keys) {
        write_value(w->out, key, field);
        fputc('\n', w->out);
    } else if (key->type == SF_KEY_RECORDS) {
        const sf_records records = records_at(field);
        for (int i = 0; i < records.count; i++)
            write_section(w, key, records.at + (size_t)i * key->record_size, indent + 4);
    } else {
        write_section(w, key, record, indent + 2);
    }
}

static void write_section(const writer *w, const sf_key *section, const char *record, int indent) {
    const char *bullet = section->type == SF_KEY_RECORDS ? "- " : "";
    for (const sf_key *key = section->keys; key->name; key++)
        if (in_force(w, key, record + key->offset)) {
            fprintf(w->out, "%*s", indent, bullet);
            write_entry(w, key, record, indent);
            bullet = "";
        }
}

sf_status sf_config_resolve(const sf_config *config, sf_arena *arena, const char **text,
                            sf_error *error) {
    char *written = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&written, &size);
    if (!out)
        return SF_OUT_OF_MEMORY(error);
    const writer w = {out, config->settings.time.integrator == SF_DYNAMIC};
    fprintf(out, SF_EDITION_MARK "%d\n", config->edition);
    write_section(&w, &sf_root_key, (const char *)config, 0);
    const bool whole = !ferror(out);
    *text = fclose(out) == 0 && whole ? sf_arena_print(arena, "%s", written) : NULL;
    free(written);
    return *text ? SF_OK : SF_OUT_OF_MEMORY(error);
}

// ---- Comparing ---------------------------------------------------------------------------------

// `place` is whichever of the two is not NULL.
static sf_status report_difference(const sf_node *place, const sf_node *now, const sf_node *then,
                                   sf_error *error) {
    const sf_phrase unset = {"not set"};
    const bool points = place->key && strcmp(place->key, "checksum") == 0;
    return SF_FAIL(error, SF_BAD_INPUT, "%s was %s and is now %s%s",
                   place->parent ? sf_node_path(place).text : "the configuration",
                   then ? sf_node_phrase(then).text : unset.text,
                   now ? sf_node_phrase(now).text : unset.text,
                   points ? ": the points in the geometry file have changed" : "");
}

static sf_status compare(const sf_key *key, const sf_node *now, const sf_node *then,
                         sf_error *error);

static bool is_same_value(const char *one, const char *other) {
    double a, b;
    return strcmp(one, other) == 0 ||
           (sf_parse_number(one, &a) && sf_parse_number(other, &b) && a == b);
}

// Whether the entry says what a text without it stands for.
static bool is_default(const sf_key *key, const sf_node *entry) {
    const char *fallback = sf_key_implied_value(key);
    if (entry->kind == SF_NODE_SCALAR)
        return fallback && is_same_value(entry->text, fallback);
    bool is = key->type == SF_KEY_SECTION || fallback;
    for (const sf_node *part = entry->first; part && is; part = part->next)
        is = is_default(key->keys ? sf_key_find(key, part->key) : key, part);
    return is;
}

static sf_status compare_maps(const sf_key *section, const sf_node *now, const sf_node *then,
                              sf_error *error) {
    for (const sf_node *entry = now->first; entry; entry = entry->next) {
        const sf_key *key = sf_key_find(section, entry->key);
        const sf_node *earlier = sf_node_find(then, entry->key);
        if (!key->incidental && (earlier || !is_default(key, entry)))
            SF_TRY(compare(key, entry, earlier, error));
    }
    for (const sf_node *entry = then->first; entry; entry = entry->next)
        if (!sf_node_find(now, entry->key))
            return report_difference(entry, NULL, entry, error);
    return SF_OK;
}

// The writer spells each value in one way, so equal values have equal text.
static sf_status compare(const sf_key *key, const sf_node *now, const sf_node *then,
                         sf_error *error) {
    if (!then || now->kind != then->kind)
        return report_difference(now, now, then, error);
    if (now->kind == SF_NODE_MAP)
        return compare_maps(key, now, then, error);
    if (now->kind == SF_NODE_SCALAR ? strcmp(now->text, then->text) != 0
                                    : sf_node_count(now) != sf_node_count(then))
        return report_difference(now, now, then, error);
    for (const sf_node *a = now->first, *b = then->first; a && b; a = a->next, b = b->next)
        SF_TRY(compare(key, a, b, error));
    return SF_OK;
}

sf_status sf_resolved_parse(const char *current, const char *earlier, sf_arena *arena,
                            sf_node **now, sf_node **then, sf_error *error) {
    SF_TRY(sf_tree_parse(current, strlen(current), "the configuration", true, arena, now, error));
    return sf_tree_parse(earlier, strlen(earlier), "the stored configuration", true, arena, then,
                         error);
}

static sf_status compare_texts(const char *current, const char *earlier, sf_arena *arena,
                               sf_error *error) {
    sf_node *now = NULL, *then = NULL;
    SF_TRY(sf_resolved_parse(current, earlier, arena, &now, &then, error));
    return compare(&sf_root_key, now, then, error);
}

sf_status sf_config_check_same(const char *current, const char *earlier, sf_error *error) {
    if (strcmp(current, earlier) == 0)
        return SF_OK;
    sf_arena arena = {0};
    const sf_status status = compare_texts(current, earlier, &arena, error);
    sf_arena_free(&arena);
    return status;
}
