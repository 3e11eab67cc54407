// Defaults change between releases, and results go on with those that they were begun with.
#ifndef SF_CONFIG_EDITION_H
#define SF_CONFIG_EDITION_H

#include "config/config.h"

// Raise it with any change of a default, and give that key the new number as its `changed_in`.
enum { SF_EDITION = 2 };

// A resolved text begins with this comment and its edition. Those of edition 1 may lack it.
#define SF_EDITION_MARK "# edition of the defaults: "

int sf_edition_of(const char *resolved_text);

// Gives a configuration the edition of an `earlier` resolved text, and that text's value for each
// key that the input left out and whose default has changed since. `current` is its own resolved
// text. Each value that this alters is added to `kept`, as "section.key: value".
sf_status sf_keep_edition(sf_config *config, const char *current, const char *earlier,
                          sf_arena *arena, sf_phrase *kept, sf_error *error);

#endif
