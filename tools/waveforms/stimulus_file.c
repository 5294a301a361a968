#include "tools/waveforms/stimulus_file.h"

#include <errno.h>

#include "tools/cli/command.h"
#include "tools/scripts/script.h"
#include "tools/waveforms/vcd.h"

Stimulus *stimulus_file_open(FILE *file, const char *sensor, const CaptureOptions *options,
                             GError **error)
{
    int first = getc(file);
    if (first == 0xFF || first == 0xFE) {
        error_value(error, "line 1: the file is in UTF-16; save it as UTF-8");
        return NULL;
    }
    /* Skip a UTF-8 byte order mark. No script or VCD starts with that byte otherwise. */
    for (int32_t i = first == 0xEF ? 3 : 0; i > 0; i--)
        first = getc(file);
    gint64 line = 1;
    for (; first != EOF && g_ascii_isspace(first); first = getc(file))
        line += first == '\n';
    if (first == EOF) {
        error_value(error, "%s", ferror(file) ? g_strerror(errno) : "the file is empty");
        return NULL;
    }
    ungetc(first, file);

    /* A VCD starts with "$", or with text that sigrok-cli put before the header. No line of a
     * script starts with a letter. */
    if (first == '$' || g_ascii_isalpha(first))
        return vcd_open(file, line, sensor, options, error);
    if (!options->maps && !options->timescale && !options->drives_sensor)
        return script_open(file, line, sensor);
    const char *option = options->maps ? "--map" : "--timescale";
    error_value(error, "%s is for VCD files, and this one starts like a script",
                options->drives_sensor ? "--drive-sensor" : option);
    return NULL;
}
