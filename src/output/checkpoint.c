#include "output/checkpoint.h"

#include "base/error.h"
#include "output/disk.h"
#include "output/hash.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// ---- What a checkpoint holds -------------------------------------------------------------------

typedef enum { TYPE_CHAR = 1, TYPE_INT32, TYPE_INT64, TYPE_DOUBLE } value_type;
static const size_t type_bytes[] = {
    [TYPE_CHAR] = 1, [TYPE_INT32] = 4, [TYPE_INT64] = 8, [TYPE_DOUBLE] = 8};

typedef enum { FORM_VALUE, FORM_TEXT, FORM_ARRAY } member_form;

typedef struct {
    const char *name; // shorter than NAME_BYTES
    size_t offset;    // of its member
    value_type type;
    member_form form;
    size_t
        count_offset; // of the int that counts an array's items, an earlier entry; 0 for one item
    size_t width;     // values in an item
    bool is_optional; // a file may lack it, and then it is 0 or NULL
} entry;

// clang-format off
#define MEMBER(name, member)                                                                       \
    #name, offsetof(sf_checkpoint, member),                                                        \
    _Generic(((sf_checkpoint *)0)->member,                                                         \
             const char *: TYPE_CHAR, int: TYPE_INT32, const int *: TYPE_INT32,                    \
             int64_t: TYPE_INT64, const int64_t *: TYPE_INT64,                                     \
             double: TYPE_DOUBLE, const double *: TYPE_DOUBLE)
#define VALUE(name) MEMBER(name, frame.name), .form = FORM_VALUE
#define ARRAY(name, count, values)                                                                 \
    MEMBER(name, frame.name), FORM_ARRAY, offsetof(sf_checkpoint, frame.count), .width = (values)

// An entry that is added must be optional, so that earlier files keep opening.
static const entry entries[] = {
    {MEMBER(configuration, configuration), .form = FORM_TEXT},
    {MEMBER(realization, realization), .form = FORM_VALUE},
    {VALUE(step)},
    {VALUE(newton_iterations)},
    {VALUE(step_cuts)},
    {VALUE(filament_count)},
    {VALUE(node_count)},
    {ARRAY(position, node_count, 3)},
    {ARRAY(tangent, node_count, 3)},
    {ARRAY(mean_step_length, filament_count, 1)},
    {ARRAY(mean_square_step, filament_count, 1)},
    {ARRAY(velocity, node_count, 6), .is_optional = true},
    {ARRAY(acceleration, node_count, 6), .is_optional = true},
    {ARRAY(reaction, node_count, 3), .is_optional = true},
    {ARRAY(reaction_moment, node_count, 3), .is_optional = true},
    {MEMBER(stress, frame.stress), FORM_ARRAY, .width = 9, .is_optional = true},
    {MEMBER(mean_stress, frame.mean_stress), FORM_ARRAY, .width = 9, .is_optional = true},
    {VALUE(link_count), .is_optional = true},
    {ARRAY(link_site, link_count, 2), .is_optional = true},
    {ARRAY(link_kind, link_count, 1), .is_optional = true},
    {ARRAY(link_image, link_count, 3), .is_optional = true},
};
// clang-format on

enum { ENTRY_COUNT = sizeof entries / sizeof *entries };

// NULL for an array that the checkpoint lacks, and for an optional count of zero.
static const void *values_of(const entry *which, const sf_checkpoint *checkpoint) {
    const void *member = (const char *)checkpoint + which->offset, *values;
    assert(member);
    if (which->form == FORM_VALUE)
        return which->is_optional && *(const int *)member == 0 ? NULL : member;
    memcpy((void *)&values, member, sizeof values);
    return values;
}

// In values. A text's includes its closing zero.
static size_t length_of(const entry *which, const sf_checkpoint *checkpoint) {
    if (which->form == FORM_ARRAY && which->count_offset == 0)
        return which->width;
    if (which->form == FORM_ARRAY)
        return which->width * *(const unsigned *)((const char *)checkpoint + which->count_offset);
    return which->form == FORM_TEXT ? strlen(values_of(which, checkpoint)) + 1 : 1;
}

// ---- Words -------------------------------------------------------------------------------------

static const char magic[] = "SEMIFLEX";

enum { FORMAT_VERSION = 1, WORD = 8, NAME_BYTES = 32 };

// Offsets in the file's head, and in each array's.
enum { VERSION_AT = WORD, ARRAYS_AT = 2 * WORD, FILE_HEAD = 3 * WORD };
enum { TYPE_AT = NAME_BYTES, LENGTH_AT = TYPE_AT + WORD, ARRAY_HEAD = LENGTH_AT + WORD };

// From the machine's order of bytes to little-endian, or back.
static void reorder(uint8_t *values, size_t bytes_each, size_t count) {
    const bool is_little_endian = *(const uint8_t *)&(uint16_t){1};
    for (size_t i = 0; i < count && !is_little_endian; i++)
        for (uint8_t *low = values + i * bytes_each, *high = low + bytes_each - 1; low < high;) {
            const uint8_t byte = *low;
            *low++ = *high;
            *high-- = byte;
        }
}

static uint64_t word_at(const uint8_t *place) {
    uint64_t word;
    memcpy(&word, place, WORD);
    reorder((uint8_t *)&word, WORD, 1);
    return word;
}

static void put_word(uint8_t *place, uint64_t word) {
    memcpy(place, &word, WORD);
    reorder(place, WORD, 1);
}

static uint64_t absorb_words(uint64_t hash, const uint8_t *words, size_t bytes) {
    for (size_t at = 0; at < bytes; at += WORD)
        hash = sf_hash_absorb(hash, word_at(words + at));
    return hash;
}

// With its head, and padded to whole words. Its checksum follows.
static size_t array_bytes(value_type type, size_t length) {
    return ARRAY_HEAD + (length * type_bytes[type] + WORD - 1) / WORD * WORD;
}

// Each checksum goes on from the one before, so no array can be lost, moved or swapped unnoticed.
typedef struct {
    uint8_t *next;
    uint64_t hash;
} cursor;

static cursor after_head(sf_image image) {
    return (cursor){image.bytes + FILE_HEAD, absorb_words(SF_HASH_START, image.bytes, FILE_HEAD)};
}

// Steps over an array, and gives the place of its checksum.
static uint8_t *pass_array(cursor *at, value_type type, size_t length) {
    const size_t bytes = array_bytes(type, length);
    at->hash = absorb_words(at->hash, at->next, bytes);
    at->next += bytes + WORD;
    return at->next - WORD;
}

// ---- Writing -----------------------------------------------------------------------------------

static void put_array(cursor *at, const entry *which, const sf_checkpoint *checkpoint) {
    const void *values = values_of(which, checkpoint);
    if (!values)
        return;
    const size_t length = length_of(which, checkpoint), bytes_each = type_bytes[which->type];
    strncpy((char *)at->next, which->name, NAME_BYTES - 1);
    put_word(at->next + TYPE_AT, which->type);
    put_word(at->next + LENGTH_AT, length);
    memcpy(at->next + ARRAY_HEAD, values, length * bytes_each);
    reorder(at->next + ARRAY_HEAD, bytes_each, length);
    uint8_t *checksum = pass_array(at, which->type, length);
    put_word(checksum, at->hash);
}

sf_status sf_checkpoint_encode(const sf_checkpoint *checkpoint, sf_image *image, sf_error *error) {
    size_t size = FILE_HEAD, arrays = 0;
    for (const entry *which = entries; which < entries + ENTRY_COUNT; which++)
        if (values_of(which, checkpoint)) {
            size += array_bytes(which->type, length_of(which, checkpoint)) + WORD;
            arrays++;
        }
    *image = (sf_image){calloc(size, 1), size};
    if (!image->bytes)
        return SF_OUT_OF_MEMORY(error);

    memcpy(image->bytes, magic, WORD);
    put_word(image->bytes + VERSION_AT, FORMAT_VERSION);
    put_word(image->bytes + ARRAYS_AT, arrays);
    cursor at = after_head(*image);
    for (const entry *which = entries; which < entries + ENTRY_COUNT; which++)
        put_array(&at, which, checkpoint);
    return SF_OK;
}

sf_status sf_checkpoint_write(const sf_path *path, const sf_checkpoint *checkpoint,
                              sf_error *error) {
    sf_image image;
    sf_status status = sf_checkpoint_encode(checkpoint, &image, error);
    if (status == SF_OK)
        status = sf_disk_replace(path, image.bytes, image.size, error);
    free(image.bytes);
    return status;
}

// ---- Reading -----------------------------------------------------------------------------------

// An array as the file has it. Its values are NULL if the file does not.
typedef struct {
    uint8_t *values;
    size_t length;
} found_array;

static sf_status check_head(sf_image image, sf_error *error) {
    if (image.size < FILE_HEAD || memcmp(image.bytes, magic, WORD) != 0)
        return SF_FAIL(error, SF_BAD_INPUT, "it does not begin as a checkpoint does");
    const unsigned long long version = word_at(image.bytes + VERSION_AT);
    if (version != FORMAT_VERSION)
        return SF_FAIL(error, SF_BAD_INPUT,
                       "it is in format %llu, and this program reads format %d", version,
                       FORMAT_VERSION);
    return SF_OK;
}

// No text of the file is repeated in a message, and no length is used before it is known to fit.
static sf_status find_array(cursor *at, const uint8_t *end, found_array *found, sf_error *error) {
    const size_t room = (size_t)(end - at->next) / WORD * WORD;
    if (room < ARRAY_HEAD + WORD)
        return SF_FAIL(error, SF_BAD_INPUT, "it is cut short");
    int index = 0;
    while (index < ENTRY_COUNT && strncmp((char *)at->next, entries[index].name, NAME_BYTES) != 0)
        index++;
    if (index == ENTRY_COUNT || word_at(at->next + TYPE_AT) != entries[index].type ||
        found[index].values)
        return SF_FAIL(error, SF_BAD_INPUT, "it has an array that this program does not expect");

    const entry *which = &entries[index];
    const uint64_t length = word_at(at->next + LENGTH_AT);
    if (length > (room - ARRAY_HEAD - WORD) / type_bytes[which->type])
        return SF_FAIL(error, SF_BAD_INPUT, "it is cut short in '%s'", which->name);
    found[index] = (found_array){at->next + ARRAY_HEAD, length};
    const uint64_t checksum = word_at(pass_array(at, which->type, length));
    if (checksum != at->hash)
        return SF_FAIL(error, SF_BAD_INPUT, "the checksum of '%s' is wrong", which->name);
    return SF_OK;
}

static bool has_right_length(const entry *which, found_array found,
                             const sf_checkpoint *checkpoint) {
    if (which->form == FORM_TEXT)
        return found.length > 0 && found.values[found.length - 1] == '\0';
    return found.length == length_of(which, checkpoint);
}

static sf_status take_array(const entry *which, found_array found, sf_checkpoint *checkpoint,
                            sf_error *error) {
    if (!found.values)
        return which->is_optional ? SF_OK
                                  : SF_FAIL(error, SF_BAD_INPUT, "it has no '%s'", which->name);
    if (!has_right_length(which, found, checkpoint))
        return SF_FAIL(error, SF_BAD_INPUT, "'%s' has the wrong length", which->name);
    reorder(found.values, type_bytes[which->type], found.length);
    void *member = (char *)checkpoint + which->offset;
    if (which->form == FORM_VALUE)
        memcpy(member, found.values, type_bytes[which->type]);
    else
        memcpy(member, (const void *)&found.values, sizeof found.values);
    return SF_OK;
}

sf_status sf_checkpoint_decode(sf_image image, sf_checkpoint *checkpoint, sf_error *error) {
    *checkpoint = (sf_checkpoint){0};
    SF_TRY(check_head(image, error));
    const uint8_t *end = image.bytes + image.size;
    found_array found[ENTRY_COUNT] = {0};
    cursor at = after_head(image);
    for (uint64_t left = word_at(image.bytes + ARRAYS_AT); left > 0; left--)
        SF_TRY(find_array(&at, end, found, error));
    if (at.next != end)
        return SF_FAIL(error, SF_BAD_INPUT, "it goes on after its last array");
    for (int index = 0; index < ENTRY_COUNT; index++)
        SF_TRY(take_array(&entries[index], found[index], checkpoint, error));
    return SF_OK;
}

// Makes the image `size` bytes long, or as long as the file goes on.
static sf_status read_up_to(int file, size_t size, sf_image *image, sf_error *error) {
    uint8_t *larger = realloc(image->bytes, size);
    if (!larger)
        return SF_OUT_OF_MEMORY(error);
    image->bytes = larger;
    for (ssize_t count = 1; count != 0 && image->size < size;) {
        count = read(file, image->bytes + image->size, size - image->size);
        if (count < 0 && errno != EINTR)
            return SF_FAIL(error, SF_BAD_INPUT, "%s", strerror(errno));
        image->size += count > 0 ? (size_t)count : 0;
    }
    return SF_OK;
}

// The head comes first, so that a large file of something else takes no memory.
static sf_status read_image(int file, sf_image *image, sf_error *error) {
    struct stat facts;
    if (file < 0 || fstat(file, &facts) != 0)
        return SF_FAIL(error, SF_BAD_INPUT, "%s", strerror(errno));
    SF_TRY(read_up_to(file, FILE_HEAD, image, error));
    SF_TRY(check_head(*image, error));
    return facts.st_size > FILE_HEAD ? read_up_to(file, (size_t)facts.st_size, image, error)
                                     : SF_OK;
}

sf_status sf_checkpoint_read(const sf_path *path, sf_image *image, sf_checkpoint *checkpoint,
                             sf_error *error) {
    *image = (sf_image){0};
    sf_error flaw;
    const int file = open(path->text, O_RDONLY | O_NONBLOCK | O_CLOEXEC); // a pipe would block
    sf_status status = read_image(file, image, &flaw);
    if (file >= 0)
        close(file);
    if (status == SF_OK)
        status = sf_checkpoint_decode(*image, checkpoint, &flaw);
    if (status != SF_OK)
        sf_describe(error, "%s is %s: %s", path->text,
                    status == SF_BAD_INPUT ? "damaged or unreadable" : "too large", flaw.message);
    return status;
}
