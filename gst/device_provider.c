/* Lists the cameras of the user's key files, so that applications find them as they do real ones.
 */
#include <string.h>

#include "camera/settings/key_file_format.h"
#include "gst/camera/camera_stream.h"
#include "gst/elements.h"

#define CAMERAS_VARIABLE "CCDTG_CAMERAS"

G_DECLARE_FINAL_TYPE(GstCcdtgDevice, gst_ccdtg_device, GST, CCDTG_DEVICE, GstDevice)
G_DECLARE_FINAL_TYPE(GstCcdtgDeviceProvider, gst_ccdtg_device_provider, GST, CCDTG_DEVICE_PROVIDER,
                     GstDeviceProvider)

struct _GstCcdtgDevice {
    GstDevice parent;
    char *path;
};

struct _GstCcdtgDeviceProvider {
    GstDeviceProvider parent;
};

G_DEFINE_TYPE(GstCcdtgDevice, gst_ccdtg_device, GST_TYPE_DEVICE)
G_DEFINE_TYPE(GstCcdtgDeviceProvider, gst_ccdtg_device_provider, GST_TYPE_DEVICE_PROVIDER)
GST_DEVICE_PROVIDER_REGISTER_DEFINE(ccdtgdeviceprovider, "ccdtgdeviceprovider", GST_RANK_SECONDARY,
                                    gst_ccdtg_device_provider_get_type())

static gboolean reconfigure_element(GstDevice *device, GstElement *element)
{
    if (!g_str_equal(G_OBJECT_TYPE_NAME(element), "GstCcdtgSrc"))
        return FALSE;
    g_object_set(element, "is-live", TRUE, "preset", GST_CCDTG_DEVICE(device)->path, NULL);
    return TRUE;
}

static GstElement *create_element(GstDevice *device, const char *name)
{
    GstElement *element = gst_element_factory_make("ccdtgsrc", name);
    if (element)
        reconfigure_element(device, element);
    return element;
}

static void finalize_device(GObject *object)
{
    g_free(GST_CCDTG_DEVICE(object)->path);
    G_OBJECT_CLASS(gst_ccdtg_device_parent_class)->finalize(object);
}

static void gst_ccdtg_device_init(G_GNUC_UNUSED GstCcdtgDevice *self)
{
}

static void gst_ccdtg_device_class_init(GstCcdtgDeviceClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize_device;
    GST_DEVICE_CLASS(klass)->create_element = create_element;
    GST_DEVICE_CLASS(klass)->reconfigure_element = reconfigure_element;
}

/* A provider has no way to report an error, so a bad file's goes to standard error. */
static GstDevice *device_of(const char *path)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    g_autofree char *shown = g_filename_display_name(path);
    CcdtgPlan plan;
    g_autoptr(CcdtgCamera) camera = ccdtg_settings_set(settings, "preset", path, &error)
                                        ? ccdtg_camera_new(settings, &error)
                                        : NULL;
    if (!camera || !ccdtg_plan(settings, &plan, &error)) {
        g_printerr("ccdtg: the camera \"%s\" is not listed: %s\n", shown, error->message);
        return NULL;
    }
    const OutputFormat output_format = camera_stream_output_format(settings, &plan.format);
    g_autoptr(GstCaps) caps = caps_offered(&output_format);
    g_autofree char *file = g_filename_display_basename(path);
    g_autofree char *name =
        g_strdup_printf("Virtual CCD camera (%s, %s)", plan.format.sensor, file);
    g_autoptr(GstStructure) properties = gst_structure_new(
        "ccdtg-properties", "device.api", G_TYPE_STRING, "ccdtg", "device.path", G_TYPE_STRING,
        shown, "ccdtg.sensor", G_TYPE_STRING, plan.format.sensor, NULL);
    GstCcdtgDevice *device =
        g_object_new(gst_ccdtg_device_get_type(), "display-name", name, "device-class",
                     "Video/Source", "caps", caps, "properties", properties, NULL);
    device->path = g_strdup(path);
    return GST_DEVICE(device);
}

static void add_path(GPtrArray *paths, const char *given)
{
    g_autofree char *path = g_canonicalize_filename(given, NULL);
    if (!g_ptr_array_find_with_equal_func(paths, path, g_str_equal, NULL))
        g_ptr_array_add(paths, g_steal_pointer(&path));
}

/* Sensor files, scripts and pictures may lie beside the key files, and are passed over. */
static bool is_key_file(const char *path)
{
    g_autoptr(GMappedFile) file =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new(path, FALSE, NULL) : NULL;
    const gsize bytes = file ? g_mapped_file_get_length(file) : 0;
    g_autofree char *text = bytes > 0 && bytes <= KEY_FILE_MOST_BYTES
                                ? g_ascii_strdown(g_mapped_file_get_contents(file), (gssize)bytes)
                                : NULL;
    return text && strstr(text, "[" KEY_FILE_GROUP "]");
}

static void add_folder(GPtrArray *paths, const char *folder)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    GList *found = NULL;
    for (const char *name = NULL; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (name[0] != '.' && !g_str_has_suffix(name, "~") && is_key_file(path))
            found = g_list_prepend(found, g_steal_pointer(&path));
    }
    found = g_list_sort(found, (GCompareFunc)g_strcmp0);
    for (const GList *each = found; each; each = each->next)
        add_path(paths, each->data);
    g_list_free_full(found, g_free);
}

static GList *probe(G_GNUC_UNUSED GstDeviceProvider *provider)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    const char *list = g_getenv(CAMERAS_VARIABLE);
    g_auto(GStrv) named = g_strsplit(list ? list : "", G_SEARCHPATH_SEPARATOR_S, -1);
    for (char **path = named; *path; path++) {
        if (**path)
            (g_file_test(*path, G_FILE_TEST_IS_DIR) ? add_folder : add_path)(paths, *path);
    }
    g_autofree char *folder = g_build_filename(g_get_user_config_dir(), "ccdtg", NULL);
    add_folder(paths, folder);

    GList *devices = NULL;
    for (guint i = 0; i < paths->len; i++) {
        GstDevice *device = device_of(paths->pdata[i]);
        if (device)
            devices = g_list_prepend(devices, device);
    }
    return g_list_reverse(devices);
}

static void gst_ccdtg_device_provider_init(G_GNUC_UNUSED GstCcdtgDeviceProvider *self)
{
}

static void gst_ccdtg_device_provider_class_init(GstCcdtgDeviceProviderClass *klass)
{
    GstDeviceProviderClass *provider = GST_DEVICE_PROVIDER_CLASS(klass);
    provider->probe = probe;
    gst_device_provider_class_set_static_metadata(
        provider, "Virtual CCD camera provider", "Source/Video",
        "Lists the cameras that key files describe", ELEMENT_AUTHOR);
}
