#include "tools/waveforms/trace_text.h"

/* A microvolt is well below a code. */
#define VOLTS "%.6f"

static void write_vcd_header(const TraceText *text)
{
    fprintf(text->file, "$version ccdtg %s $end\n$comment %s $end\n$timescale 1 ns $end\n",
            ccdtg_version(), text->waveform->title);
    const char *chip = NULL;
    for (guint i = 0; i < text->declared->len; i++) {
        const Lane *lane = text->declared->pdata[i];
        if (g_strcmp0(chip, lane->wire.chip) != 0)
            fprintf(text->file, "%s$scope module %s $end\n", chip ? "$upscope $end\n" : "",
                    lane->wire.chip);
        chip = lane->wire.chip;
        fprintf(text->file, "$var %s %c %s $end\n", lane->is_analogue ? "real 64" : "wire 1",
                lane->code, lane->wire.name);
    }
    fprintf(text->file, "$upscope $end\n$enddefinitions $end\n");
}

static void write_vcd_level(FILE *file, const Lane *lane, double level)
{
    if (lane->is_analogue)
        fprintf(file, "r" VOLTS " %c\n", level, lane->code);
    else
        fprintf(file, "%d%c\n", level != 0, lane->code);
}

static void write_row(const TraceText *text)
{
    fprintf(text->file, "%" G_GINT64_FORMAT, text->time_ns);
    for (guint i = 0; i < text->waveform->lanes->len; i++) {
        const Lane *lane = text->waveform->lanes->pdata[i];
        fprintf(text->file, lane->is_analogue ? "," VOLTS : ",%.0f", lane->level);
    }
    fputc('\n', text->file);
}

void trace_text_begin(TraceText *text)
{
    const GPtrArray *lanes = text->waveform->lanes;
    text->time_ns = text->waveform->first_ns;
    if (text->is_csv) {
        fputs("time_ns", text->file);
        for (guint i = 0; i < lanes->len; i++)
            fprintf(text->file, ",%s", ((const Lane *)lanes->pdata[i])->wire.name);
        fputc('\n', text->file);
        return;
    }
    write_vcd_header(text);
    fprintf(text->file, "#%" G_GINT64_FORMAT "\n", text->time_ns);
    for (guint i = 0; i < text->declared->len; i++) {
        const Lane *lane = text->declared->pdata[i];
        write_vcd_level(text->file, lane, lane->level);
    }
}

/* A row is written once all changes at its time are in. */
static void move_to(TraceText *text, int64_t time_ns)
{
    if (time_ns <= text->time_ns)
        return;
    if (text->is_csv)
        write_row(text);
    else
        fprintf(text->file, "#%" G_GINT64_FORMAT "\n", time_ns);
    text->time_ns = time_ns;
}

void trace_text_change(TraceText *text, int64_t time_ns, const Lane *lane, double level)
{
    move_to(text, time_ns);
    if (!text->is_csv)
        write_vcd_level(text->file, lane, level);
}

void trace_text_end(TraceText *text)
{
    move_to(text, text->waveform->last_ns);
    if (text->is_csv)
        write_row(text);
}
