/* Numbers as SPICE users write them. The current locale must have a decimal point. */
#ifndef NGTOPO_BASE_NUMBER_H
#define NGTOPO_BASE_NUMBER_H

#include <stdbool.h>

/* Reads a finite decimal number with an optional scale (4.7k, 1meg, 10u, 2mil) from the start of
 * text. Gives the rest of the text, or NULL if there is no number. */
const char *number_scan(const char *text, double *value);

/* Like number_scan() for a whole word, which may end in `unit` (1kHz). */
bool number_parse(const char *text, const char *unit, double *value);

/* A number with a scale, followed by any unit in letters, as in 10ms or 3dB. */
bool number_parse_any(const char *text, double *value);

/* A share between 0 and 1, written as 0.95 or as 95%. */
bool number_parse_share(const char *text, double *share);

enum { NUMBER_ROOM = 32 };

/* The shortest text that reads back as this number. Gives `text`. */
const char *number_print(double value, char text[NUMBER_ROOM]);

/* A whole number within [least, most], scale allowed (10k). */
bool number_parse_count(const char *text, long least, long most, long *count);

#endif
