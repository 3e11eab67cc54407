#include "config/edition.h"

#include "base/error.h"
#include "config/keys.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

int sf_edition_of(const char *resolved_text) {
    const size_t mark = strlen(SF_EDITION_MARK);
    if (strncmp(resolved_text, SF_EDITION_MARK, mark) != 0)
        return 1;
    const long edition = strtol(resolved_text + mark, NULL, 10);
    return edition < 1 ? 1 : edition > INT_MAX ? INT_MAX : (int)edition;
}

// NULL if the text lacks it.
static const sf_node *entry_in(const sf_node *root, const sf_key *section, const sf_key *key) {
    const sf_node *map = root->kind == SF_NODE_MAP ? sf_node_find(root, section->name) : NULL;
    return map && map->kind == SF_NODE_MAP ? sf_node_find(map, key->name) : NULL;
}

typedef struct {
    sf_config *config;
    sf_node *now, *then;
    sf_arena *arena;
    sf_phrase *kept;
} heritage;

static sf_status keep_value(const heritage *h, const sf_key *section, const sf_key *key,
                            sf_error *error) {
    const sf_node implied = {
        .kind = SF_NODE_SCALAR, .origin = h->then->origin, .text = sf_key_implied_value(key)};
    const sf_node *now = entry_in(h->now, section, key), *stored = entry_in(h->then, section, key);
    const sf_node *then = stored ? stored : &implied;
    if (!now || then->kind != SF_NODE_SCALAR || !then->text || strcmp(now->text, then->text) == 0)
        return SF_OK;
    sf_append(h->kept, "%s%s.%s: %s", h->kept->text[0] ? ", " : "", section->name, key->name,
              then->text);
    return sf_key_read(key, then, h->arena, h->config, error);
}

sf_status sf_keep_edition(sf_config *config, const char *current, const char *earlier,
                          sf_arena *arena, sf_phrase *kept, sf_error *error) {
    heritage h = {.config = config, .arena = arena, .kept = kept};
    SF_TRY(sf_resolved_parse(current, earlier, arena, &h.now, &h.then, error));
    config->edition = sf_edition_of(earlier);
    for (const sf_key *section = sf_root_key.keys; section->name; section++)
        for (const sf_key *key = section->keys; key && key->name; key++)
            if (key->changed_in > config->edition && !entry_in(config->source, section, key))
                SF_TRY(keep_value(&h, section, key, error));
    sf_apply_noise(config);
    return SF_OK;
}
