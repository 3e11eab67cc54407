#include "cli/print.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>

enum { LONGEST_LINE = 8192, LABEL_WIDTH = 22 }; // a line has room for a path and a message

// The bytes of the printable UTF-8 character at `text`, or 0 if there is none.
static int printable_bytes(const unsigned char *text) {
    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] != 0x7f;
    if (text[0] < 0xc2 || text[0] > 0xf4)
        return 0;
    const int bytes = 2 + (text[0] >= 0xe0) + (text[0] >= 0xf0);
    unsigned code = text[0] & (0x7fu >> bytes);
    for (int i = 1; i < bytes; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fu);
    }
    // Below these lie the second block of controls, and padded spellings of shorter characters.
    static const unsigned least[] = {[2] = 0xa0, [3] = 0x800, [4] = 0x10000};
    return code >= least[bytes] ? bytes : 0;
}

static void print_escaped(FILE *stream, const char *format, va_list arguments) {
    char line[LONGEST_LINE];
    const bool is_cut = vsnprintf(line, sizeof line, format, arguments) >= LONGEST_LINE;
    for (const unsigned char *text = (const unsigned char *)line; *text;) {
        const int bytes = printable_bytes(text);
        if (bytes > 0)
            fwrite(text, 1, (size_t)bytes, stream);
        else
            fprintf(stream, "\\x%02x", *text);
        text += bytes > 0 ? bytes : 1;
    }
    fputs(is_cut ? "...\n" : "\n", stream);
}

void print_line(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_escaped(stream, format, arguments);
    va_end(arguments);
}

void print_row(const char *label, const char *format, ...) {
    printf("%-*s ", LABEL_WIDTH, label);
    va_list arguments;
    va_start(arguments, format);
    print_escaped(stdout, format, arguments);
    va_end(arguments);
}

phrase duration_phrase(double seconds) {
    const double whole = round(seconds), minutes = floor(whole / 60), hours = floor(minutes / 60);
    phrase words;
    if (whole < 60)
        snprintf(words.text, sizeof words.text, "%.*f s", whole < 10 ? 1 : 0, seconds);
    else if (minutes < 60)
        snprintf(words.text, sizeof words.text, "%.0f min %02.0f s", minutes, fmod(whole, 60));
    else if (hours < 72)
        snprintf(words.text, sizeof words.text, "%.0f h %02.0f min", hours, fmod(minutes, 60));
    else
        snprintf(words.text, sizeof words.text, "%.3g days", hours / 24);
    return words;
}

phrase bytes_phrase(double bytes) {
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        bytes /= 1000;
    phrase words;
    snprintf(words.text, sizeof words.text, "%.3g %s", bytes, units[unit]);
    return words;
}

const char *plural(double count) {
    return count == 1 ? "" : "s";
}

void print_advice(const char *advice) {
    print_line(stderr, "advice: %s", advice);
}
