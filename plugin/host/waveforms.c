/* What matters of a source's waveform before it is simulated. */
#include <stdlib.h>

#include "host/branches.h"

struct numbers {
    int count;
    const double *items;
};

static double number(struct numbers numbers, int i) {
    return i < numbers.count ? numbers.items[i] : 0;
}

static void note_time(struct element *element, double time) {
    if (time > 0 && isfinite(time) &&
        (element->shortest_time == 0 || time < element->shortest_time)) {
        element->shortest_time = time;
    }
}

static void read_corners(struct numbers numbers, struct element *element) {
    element->start_value = number(numbers, 1);
    for (int i = 2; i + 1 < numbers.count; i += 2) {
        if (numbers.items[i + 1] != numbers.items[i - 1]) {
            element->waveform = WITH_EDGES;
            note_time(element, numbers.items[i] - numbers.items[i - 2]);
        }
    }
}

void read_waveform(const struct live *live, struct ng_instance *instance, struct element *element) {
    const int function = ask(live, instance, "function").integer;
    element->start_value = element->value;
    if (function < NG_PULSE || function > NG_EXTERNAL) {
        return;
    }
    const union ng_value list = ask(live, instance, "coeffs");
    const struct numbers numbers = {list.vector.count, list.vector.items};
    if (function == NG_PULSE || function == NG_EXP) {
        element->start_value = number(numbers, 0);
        element->waveform = number(numbers, 0) != number(numbers, 1) ? WITH_EDGES : STEADY;
        note_time(element, number(numbers, 3));
        note_time(element, number(numbers, function == NG_PULSE ? 4 : 5));
    } else if (function == NG_SINE || function == NG_SFFM || function == NG_AM) {
        element->start_value = function == NG_AM ? 0 : number(numbers, 0);
        element->waveform = SMOOTH;
        note_time(element, 1 / (2 * M_PI * number(numbers, function == NG_AM ? 3 : 2)));
    } else if (function == NG_PWL) {
        read_corners(numbers, element);
    } else {
        element->waveform = WITH_EDGES;
        note_time(element, number(numbers, 1));
    }
    free(list.vector.items);
}
