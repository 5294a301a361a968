/* Runs the Verilog timing generator under Verilator, with its pins on the sensor. It prints what
 * they do, and writes the second frame to frame.ppm. docs/cosimulation.md says how to build it. */
#include <ccdtg.h>
#include <cstdio>
#include <vector>

#include "Vicx057ak_timing.h"

static const double CLOCK_HZ = 56.75e6;
static const int64_t LONGEST_NS = 200000000;
static const char *const PINS[] = {"XV1", "XV2", "XV3", "XV4", "XSG1", "XSG2", "XSUB",
                                   "H1",  "H2",  "RG",  "HD",  "VD",   nullptr};

static void print_breach(void *, const CcdtgBreach *breach)
{
    std::printf("at %.6f ms: %s\n", static_cast<double>(breach->time_ns) / 1e6, breach->text);
}

static void print_field(void *, const CcdtgFieldSummary *field)
{
    std::printf("field %d: %d transfers, %d readout%s\n", static_cast<int>(field->number),
                field->transfers, field->readouts, field->readouts == 1 ? "" : "s");
}

/* Returns the second frame, or nullptr if none comes. */
static const CcdtgFrame *simulate(CcdtgDrive *drive)
{
    Vicx057ak_timing timing;
    const CData *const wires[] = {&timing.xv1,  &timing.xv2,  &timing.xv3,  &timing.xv4,
                                  &timing.xsg1, &timing.xsg2, &timing.xsub, &timing.h1,
                                  &timing.h2,   &timing.rg,   &timing.hd,   &timing.vd};
    std::vector<int> levels(G_N_ELEMENTS(wires), -1);
    for (int64_t cycle = 0, time_ns = 0; time_ns < LONGEST_NS; cycle++) {
        time_ns = static_cast<int64_t>(static_cast<double>(cycle) * 1e9 / CLOCK_HZ);
        for (timing.clk = 0; timing.clk < 2; timing.clk++)
            timing.eval();
        for (size_t pin = 0; pin < levels.size(); pin++) {
            if (*wires[pin] != levels[pin])
                ccdtg_drive_set_pin(drive, pin, *wires[pin] != 0, time_ns);
            levels[pin] = *wires[pin];
        }
        const CcdtgFrame *frame = ccdtg_drive_next_frame(drive);
        if (frame && frame->sequence > 0 && !frame->gap)
            return frame;
    }
    ccdtg_drive_end(drive, LONGEST_NS);
    return nullptr;
}

static bool save(CcdtgCamera *camera, const CcdtgFrame *frame, GError **error)
{
    const CcdtgRectangle size = frame->format.picture;
    std::vector<unsigned char> bgrx(4 * static_cast<size_t>(size.width * size.height));
    CcdtgImage image;
    ccdtg_image_init(&image, CCDTG_PIXELS_BGRX, size.width, size.height, bgrx.data());
    if (!ccdtg_camera_read(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, &image, nullptr,
                           error))
        return false;
    g_autoptr(GString) ppm = g_string_new(nullptr);
    g_string_printf(ppm, "P6 %d %d 255\n", size.width, size.height);
    for (size_t i = 0; i < bgrx.size(); i += 4) {
        for (size_t channel = 3; channel-- > 0;)
            g_string_append_c(ppm, static_cast<char>(bgrx[i + channel]));
    }
    return g_file_set_contents("frame.ppm", ppm->str, static_cast<gssize>(ppm->len), error) != 0;
}

int main()
{
    g_autoptr(GError) error = nullptr;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    CcdtgDriveListener listener = {};
    listener.breach = print_breach;
    listener.field = print_field;
    g_autoptr(CcdtgDrive) drive = ccdtg_drive_new(settings, PINS, 1, &listener, &error);
    const CcdtgFrame *frame = drive ? simulate(drive) : nullptr;
    if (!frame || !save(ccdtg_drive_camera(drive), frame, &error)) {
        g_printerr("%s\n", error ? error->message : "no picture came");
        return 2;
    }
    return ccdtg_drive_breach_at(drive, 0) ? 1 : 0;
}
