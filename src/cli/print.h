// Text for people.
#ifndef SF_CLI_PRINT_H
#define SF_CLI_PRINT_H

#include <stdio.h>

// Prints one line. Control characters and broken UTF-8 appear as \xNN, so that no name, label or
// path can drive the terminal or forge a line of a log.
void print_line(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

// The same for a row of the two-column tables on standard output.
void print_row(const char *label, const char *format, ...) __attribute__((format(printf, 2, 3)));

typedef struct {
    char text[32];
} phrase;

phrase duration_phrase(double seconds); // "0.42 s", "3 min 07 s", "2 h 05 min"
phrase bytes_phrase(double bytes);      // "12.3 MB"

// The ending of a noun that follows this count.
const char *plural(double count);

// A line of a forecast's advice, to standard error.
void print_advice(const char *advice);

#endif
