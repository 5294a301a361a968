#include "gst/chip_writes.h"

void chip_write_free(ChipWrite *write)
{
    g_free(write->pin);
    ccdtg_settings_free(write->before);
    g_free(write);
}

static void enqueue(GstElement *element, const char *pin, guint64 value, GstClockTime time)
{
    Controls *controls = controls_of(element);
    ChipWrite *write = g_new(ChipWrite, 1);
    *write = (ChipWrite){g_strdup(pin), value,
                         GST_CLOCK_TIME_IS_VALID(time) ? (int64_t)MIN(time, G_MAXINT64) : CCDTG_NOW,
                         NULL};
    g_mutex_lock(&controls->lock);
    if (controls->changed && controls->running) {
        write->before = ccdtg_settings_copy(controls->settings);
        controls->changed = false;
    }
    g_queue_push_tail(&controls->writes, write);
    g_mutex_unlock(&controls->lock);
}

static void write_word(GstElement *element, guint64 word, GstClockTime time)
{
    enqueue(element, NULL, word, time);
}

static void set_pin(GstElement *element, const char *pin, gboolean high, GstClockTime time)
{
    enqueue(element, pin ? pin : "", high != FALSE, time);
}

void chip_writes_install(GObjectClass *klass)
{
    const GSignalFlags flags = G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION;
    g_signal_new_class_handler("write-word", G_TYPE_FROM_CLASS(klass), flags,
                               G_CALLBACK(write_word), NULL, NULL, NULL, G_TYPE_NONE, 2,
                               G_TYPE_UINT64, G_TYPE_UINT64);
    g_signal_new_class_handler("set-pin", G_TYPE_FROM_CLASS(klass), flags, G_CALLBACK(set_pin),
                               NULL, NULL, NULL, G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_BOOLEAN,
                               G_TYPE_UINT64);
}

ChipWrite *chip_writes_take(Controls *controls)
{
    g_mutex_lock(&controls->lock);
    ChipWrite *write = g_queue_pop_head(&controls->writes);
    g_mutex_unlock(&controls->lock);
    return write;
}
