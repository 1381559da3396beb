#include "montecarlo/codec.h"

#include <endian.h>
#include <limits.h>
#include <string.h>

#include "base/mix.h"

enum { WORD = sizeof(uint64_t) };

void code_word(struct codec *codec, uint64_t *word) {
    uint64_t stored = htole64(*word);
    if (codec->arena) {
        codec->failed = codec->failed || (fread_unlocked)(&stored, WORD, 1, codec->stream) != 1;
        codec->left -= WORD;
        *word = codec->failed ? 0 : le64toh(stored);
    } else if (codec->stream) {
        codec->failed |= (fwrite_unlocked)(&stored, WORD, 1, codec->stream) != 1;
    }
    codec->hash = mix(codec->hash ^ *word);
}

void code_real(struct codec *codec, double *value) {
    uint64_t word = 0;
    memcpy(&word, value, WORD);
    code_word(codec, &word);
    memcpy(value, &word, WORD);
}

long code_number(struct codec *codec, long value, long least, long most) {
    uint64_t word = (uint64_t)value;
    code_word(codec, &word);
    if (codec->arena && ((long)word < least || (long)word > most)) {
        codec->failed = true;
        return least;
    }
    return (long)word;
}

void code_text(struct codec *codec, const char **text) {
    const size_t length = (size_t)code_number(
        codec, codec->arena || !*text ? 0 : (long)strlen(*text), 0, codec->left);
    char *copy = codec->arena ? NEW(codec->arena, char, length + 1) : NULL;
    codec->failed |= codec->arena && !copy;
    for (size_t done = 0; done < length && !codec->failed; done += WORD) {
        const size_t size = length - done < WORD ? length - done : WORD;
        uint64_t bytes = 0;
        if (!copy && *text) {
            memcpy(&bytes, *text + done, size);
        }
        uint64_t word = le64toh(bytes);
        code_word(codec, &word);
        bytes = htole64(word);
        if (copy) {
            memcpy(copy + done, &bytes, size);
        }
    }
    if (codec->arena) {
        *text = copy ? copy : "";
    }
}

void code_array(struct codec *codec, void *items, int *count, size_t size) {
    CODE(codec, int, *count, 0, codec->left / WORD < INT_MAX ? codec->left / WORD : INT_MAX);
    if (codec->arena) {
        void *made = arena_allocate(codec->arena, (size_t)*count, size);
        memcpy(items, &made, sizeof made);
        codec->failed |= !made;
        *count = made ? *count : 0;
    }
}

void code_checksum(struct codec *codec) {
    const uint64_t expected = codec->hash;
    uint64_t word = expected;
    code_word(codec, &word);
    codec->failed |= word != expected;
}
