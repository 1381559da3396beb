/* Formulas as presentation MathML. */
#include <stdlib.h>
#include <string.h>

#include "report/notation.h"

/* <name opens an element, > closes one, and any other word is an operator. */
static const char *const scripts[TOKENS][6] = {
    [TOKEN_BEGIN] = {"<mtr", "<mtd"}, [TOKEN_EQUALS] = {">", "<mtd", "="},
    [TOKEN_END] = {">", ">"},         [TOKEN_PLUS] = {"+"},
    [TOKEN_MINUS] = {"\u2212"},       [TOKEN_NEGATE] = {"\u2212"},
    [TOKEN_TIMES] = {"\u2062"},       [TOKEN_OPEN] = {"<mrow", "("},
    [TOKEN_CLOSE] = {")", ">"},       [TOKEN_ROOT] = {"<msqrt"},
    [TOKEN_END_ROOT] = {">"},         [TOKEN_FRACTION] = {"<mfrac", "<mrow"},
    [TOKEN_OVER] = {">", "<mrow"},    [TOKEN_END_FRACTION] = {">", ">"},
};

static void leaf(struct xml *xml, const char *element, const char *text) {
    xml_open(xml, element);
    xml_content(xml, text);
    xml_close(xml);
}

static void pair(struct xml *xml, const char *element, const char *kinds[2], const char *base,
                 const char *script) {
    xml_open(xml, element);
    leaf(xml, kinds[0], base);
    leaf(xml, kinds[1], script);
    xml_close(xml);
}

static void put_number(struct xml *xml, const char *text) {
    const size_t length = strcspn(text, "e");
    char part[48];
    (void)snprintf(part, sizeof part, "%.*s", (int)length, text);
    leaf(xml, "mn", part);
    if (text[length]) {
        (void)snprintf(part, sizeof part, "%ld", strtol(text + length + 1, NULL, 10));
        leaf(xml, "mo", "\u22c5");
        pair(xml, "msup", (const char *[]){"mn", "mn"}, "10", part);
    }
}

static void put(struct writer *writer, enum token token, const char *text) {
    if (token == TOKEN_NUMBER) {
        put_number(writer->xml, text);
    } else if (token == TOKEN_POWER) {
        pair(writer->xml, "msup", (const char *[]){"mi", "mn"}, "s", text);
    } else if (token == TOKEN_NAME && text[1]) {
        pair(writer->xml, "msub", (const char *[]){"mi", "mtext"}, (char[]){text[0], '\0'},
             text + 1 + (text[1] == '_'));
    } else if (token == TOKEN_NAME) {
        leaf(writer->xml, "mi", text);
    }
    for (const char *const *word = scripts[token]; *word; word++) {
        if (**word == '<') {
            xml_open(writer->xml, *word + 1);
        } else if (**word == '>') {
            xml_close(writer->xml);
        } else {
            leaf(writer->xml, "mo", *word);
        }
    }
}

void write_mathml(struct writer *writer) {
    writer->put = put;
    xml_open(writer->xml, "math");
    xml_text(writer->xml, "xmlns", "http://www.w3.org/1998/Math/MathML");
    xml_text(writer->xml, "display", "block");
    xml_text(writer->xml, "alttext", writer->style.remark);
    xml_open(writer->xml, "mtable");
    xml_text(writer->xml, "columnalign", "right left");
    write_steps(writer);
}
