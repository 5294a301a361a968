#include "tools/output/registers.h"

char *registers_text(const CcdtgRegisters *registers)
{
    GString *text = g_string_new(NULL);
    for (int32_t i = 0; i < registers->value_count; i++) {
        const uint32_t value = registers->values[i].value;
        g_string_append_printf(text, value < 10 ? "%s%s=%u" : "%s%s=%03Xh", i ? " " : "",
                               registers->values[i].name, value);
    }
    return g_string_free(text, FALSE);
}

JsonObject *registers_json(const CcdtgRegisters *registers)
{
    JsonObject *values = json_object_new();
    for (int32_t i = 0; i < registers->value_count; i++)
        json_object_set_int_member(values, registers->values[i].name, registers->values[i].value);
    return values;
}

JsonObject *registers_json_head(const CcdtgFormat *format, const CcdtgRegisters *registers)
{
    JsonObject *root = json_object_new();
    json_object_set_string_member(root, "sensor", format->sensor);
    json_object_set_string_member(root, "mode", format->mode);
    json_object_set_string_member(root, "standard", format->standard);
    json_object_set_string_member(root, "chip", registers->chip);
    json_object_set_int_member(root, "word-bits", registers->word_bits);
    return root;
}

char *registers_word_text(const CcdtgRegisters *registers, uint64_t word)
{
    return g_strdup_printf("0x%0*" G_GINT64_MODIFIER "X", registers->word_bits / 4, word);
}

char *registers_word_line(const CcdtgRegisters *registers, uint64_t word)
{
    g_autofree char *text = registers_word_text(registers, word);
    g_autofree char *bits = g_strnfill((gsize)registers->word_bits, '0');
    for (int32_t bit = 0; bit < registers->word_bits; bit++)
        bits[bit] = word >> bit & 1 ? '1' : '0';
    return g_strdup_printf("word       %s, sent from bit 0: %s\n", text, bits);
}

char *registers_exposure_text(uint64_t exposure_ns)
{
    const double seconds = (double)exposure_ns / 1e9;
    return seconds < 0.1 ? g_strdup_printf("%.3f us (1/%.0f)", seconds * 1e6, 1 / seconds)
                         : g_strdup_printf("%.6f s", seconds);
}
