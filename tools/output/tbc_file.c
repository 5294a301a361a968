#include "tools/output/tbc_file.h"

#include <math.h>

#include "composite/standard.h"
#include "tools/output/json.h"

typedef struct {
    CcdtgCamera *camera;
    FrameSource next_frame;
    void *user;
    GError **error;
    const CompositeStandard *standard;
    JsonArray *fields;
} Recording;

/* NTSC's decoder takes the subcarrier's phase from this number, 1 to 4, so it is read from a burst.
 * PAL's finds the phase itself. */
static int32_t first_phase_id(const CompositeStandard *standard, const uint16_t *samples)
{
    const ptrdiff_t line = 20;
    const ptrdiff_t in_burst = 108;
    const uint16_t *cycle = samples + line * standard->stored_width + in_burst;
    return cycle[0] > cycle[2] ? 1 : 3;
}

static void add_fields(const Recording *recording, const uint16_t *samples)
{
    for (int32_t i = 0; i < 2; i++) {
        JsonObject *field = json_object_new();
        json_object_set_int_member(field, "seqNo", json_array_get_length(recording->fields) + 1);
        json_object_set_boolean_member(field, "isFirstField", i == 0);
        json_object_set_int_member(
            field, "fieldPhaseID",
            recording->standard->is_pal ? 0 : first_phase_id(recording->standard, samples) + i);
        json_array_add_object_element(recording->fields, field);
    }
}

static bool write_frames(FILE *file, const void *content)
{
    Recording *recording = *(Recording *const *)content;
    g_autofree uint16_t *samples = NULL;
    while (recording->next_frame(recording->user, recording->error)) {
        const CompositeStandard *standard = recording->standard;
        const size_t count = (size_t)standard->stored_width * (size_t)standard->stored_height;
        samples = samples ? samples : g_new(uint16_t, count);
        CcdtgImage image;
        ccdtg_image_init(&image, CCDTG_PIXELS_RAW16, standard->stored_width,
                         standard->stored_height, samples);
        if (!ccdtg_camera_read(recording->camera, CCDTG_OUTPUT_COMPOSITE, CCDTG_AREA_AUTO, &image,
                               NULL, recording->error))
            return false;
        add_fields(recording, samples);
        for (size_t i = 0; i < count; i++)
            samples[i] = GUINT16_TO_LE(samples[i]);
        if (fwrite(samples, sizeof *samples, count, file) != count)
            return false;
    }
    return !*recording->error;
}

static char *describe(const Recording *recording)
{
    const CompositeStandard *standard = recording->standard;
    const double burst =
        standard->first_sync + composite_samples(standard, standard->burst_start_us);
    const double active =
        standard->first_sync + composite_samples(standard, standard->active_start_us);
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"numberOfSequentialFields", json_array_get_length(recording->fields)},
                   {"fieldWidth", standard->stored_width},
                   {"fieldHeight", standard->stored_height / 2.0},
                   {"black16bIre", standard->black},
                   {"white16bIre", standard->white},
                   {"colourBurstStart", burst},
                   {"colourBurstEnd", burst + 4 * standard->burst_cycles},
                   {"activeVideoStart", active},
                   {"activeVideoEnd", active + composite_samples(standard, standard->active_us)}};
    JsonObject *parameters = json_object_new();
    json_object_set_string_member(parameters, "system", standard->is_pal ? "PAL" : "NTSC");
    json_object_set_double_member(parameters, "sampleRate", standard->sample_hz);
    json_object_set_boolean_member(parameters, "isSubcarrierLocked", TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        json_object_set_int_member(parameters, numbers[i].name, lround(numbers[i].value));
    JsonObject *object = json_object_new();
    json_object_set_object_member(object, "videoParameters", parameters);
    json_object_set_array_member(object, "fields", json_array_ref(recording->fields));
    return json_text(object, true);
}

/* As with a frame and its facts, the samples are never left beside another recording's JSON. */
bool tbc_file_save(const char *folder, const CcdtgFormat *format, CcdtgCamera *camera,
                   FrameSource next_frame, void *user, GError **error)
{
    g_autoptr(JsonArray) fields = json_array_new();
    Recording *recording = &(Recording){
        camera,
        next_frame,
        user,
        error,
        composite_standard(g_str_equal(format->standard, "pal") ? STANDARD_PAL : STANDARD_NTSC),
        fields};
    g_autofree char *path = g_build_filename(folder, "video.tbc", NULL);
    g_autofree char *json_path = g_strconcat(path, ".json", NULL);
    g_autoptr(OutputFile) video =
        output_file_make_folder(folder, error) ? output_file_open(path, error) : NULL;
    g_autoptr(OutputFile) json_file = video ? output_file_open(json_path, error) : NULL;
    if (!json_file || !output_file_write(video, write_frames, &recording, error))
        return false;
    g_autofree char *json = describe(recording);
    return output_file_write(json_file, output_file_put_text, json, error) &&
           output_file_withdraw(json_file, error) && output_file_commit(video, error) &&
           output_file_commit(json_file, error);
}
