#include "scene/clip.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/error.h"

#define SIGNATURE "YUV4MPEG2 "

enum { LONGEST_HEADERS = 2048, LONGEST_SIDE = 8192, FASTEST_PER_S = 1000, NO_CHROMA = 128 };

struct Clip {
    int descriptor;
    CcdtgFootage footage;
    CcdtgFraction rate;
    int32_t chroma_across, chroma_down; /* luma samples for each of the file's; 0 without chroma */
    off_t first_frame, frame_bytes, header_bytes; /* the last is each frame's own */
    int64_t frames;
    uint8_t *stored, *samples;
};

bool clip_is_at(const char *path)
{
    char start[sizeof SIGNATURE] = "";
    const int descriptor =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const bool was_read = descriptor >= 0 && read(descriptor, start, strlen(SIGNATURE)) > 0;
    if (descriptor >= 0)
        close(descriptor);
    return was_read && g_str_equal(start, SIGNATURE);
}

/* 0 unless it is a number from 1 up. */
static int32_t parse_count(const char *text)
{
    const gint64 number = g_ascii_strtoll(text, NULL, 10);
    return number > 0 && number <= INT32_MAX ? (int32_t)number : 0;
}

static CcdtgFraction parse_ratio(const char *text)
{
    return (CcdtgFraction){parse_count(text),
                           strchr(text, ':') ? parse_count(strchr(text, ':') + 1) : 0};
}

static bool parse_chroma(Clip *clip, const char *name, GError **error)
{
    const bool is_420 = g_strv_contains(
        (const char *const[]){"420", "420jpeg", "420mpeg2", "420paldv", NULL}, name);
    clip->chroma_across = g_str_equal(name, "444") ? 1 : is_420 || g_str_equal(name, "422") ? 2 : 0;
    clip->chroma_down = is_420 ? 2 : 1;
    g_autofree char *shown = g_utf8_make_valid(name, -1);
    return clip->chroma_across > 0 || g_str_equal(name, "mono") ||
           error_file(error,
                      "its samples are %s, and not 8 bits of 420, 422, 444 or mono; " CLIP_ADVICE,
                      shown);
}

static bool parse_header(Clip *clip, const char *header, GError **error)
{
    CcdtgFootage *footage = &clip->footage;
    g_auto(GStrv) words = g_strsplit(header + strlen(SIGNATURE), " ", -1);
    const char *chroma = "420";
    for (char **word = words; *word; word++) {
        if (**word == 'W' || **word == 'H')
            *(**word == 'W' ? &footage->image.width : &footage->image.height) =
                parse_count(*word + 1);
        else if (**word == 'F' || **word == 'A')
            *(**word == 'F' ? &clip->rate : &footage->pixel_aspect) = parse_ratio(*word + 1);
        else if (**word == 'C')
            chroma = *word + 1;
        footage->full_range |= g_str_equal(*word, "XCOLORRANGE=FULL");
    }
    if (footage->pixel_aspect.numerator == 0 || footage->pixel_aspect.denominator == 0)
        footage->pixel_aspect = (CcdtgFraction){1, 1};
    if (MIN(footage->image.width, footage->image.height) < 1 ||
        MAX(footage->image.width, footage->image.height) > LONGEST_SIDE)
        return error_file(error, "a video's sides must be from 1 to %d pixels", LONGEST_SIDE);
    const double per_s = (double)clip->rate.numerator / MAX(clip->rate.denominator, 1);
    if (clip->rate.denominator == 0 || per_s < 1.0 / FASTEST_PER_S || per_s > FASTEST_PER_S)
        return error_file(error, "it needs a frame rate, of up to %d a second", FASTEST_PER_S);
    return parse_chroma(clip, chroma, error);
}

static ptrdiff_t chroma_samples(int32_t luma_samples, int32_t step)
{
    return step ? (luma_samples + step - 1) / step : 0;
}

static bool read_headers(Clip *clip, GError **error)
{
    char headers[LONGEST_HEADERS + 1] = "";
    struct stat status;
    if (clip->descriptor < 0 || fstat(clip->descriptor, &status) != 0 ||
        pread(clip->descriptor, headers, LONGEST_HEADERS, 0) < 0)
        return error_file(error, "%s", g_strerror(errno));
    char *end = strchr(headers, '\n');
    const char *frame_end =
        end && g_str_has_prefix(end + 1, "FRAME") ? strchr(end + 1, '\n') : NULL;
    if (!frame_end || !g_str_has_prefix(headers, SIGNATURE))
        return error_file(error, "it has no frame after its Y4M header");
    *end = '\0';
    if (!parse_header(clip, headers, error))
        return false;
    const CcdtgImage *image = &clip->footage.image;
    clip->first_frame = end + 1 - headers;
    clip->header_bytes = frame_end - end;
    clip->frame_bytes = clip->header_bytes + (off_t)image->width * image->height +
                        2 * chroma_samples(image->width, clip->chroma_across) *
                            chroma_samples(image->height, clip->chroma_down);
    clip->frames = (status.st_size - clip->first_frame) / clip->frame_bytes;
    char last[sizeof "FRAME"] = "";
    if (clip->frames == 0)
        return error_file(error, "it ends within its first frame");
    return (pread(clip->descriptor, last, strlen("FRAME"),
                  clip->first_frame + (clip->frames - 1) * clip->frame_bytes) > 0 &&
            g_str_equal(last, "FRAME")) ||
           error_file(error, "its frames differ in length; " CLIP_ADVICE);
}

Clip *clip_open(const char *path, GError **error)
{
    Clip *clip = g_new0(Clip, 1);
    clip->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (!read_headers(clip, error)) {
        clip_free(clip);
        return NULL;
    }
    CcdtgImage *image = &clip->footage.image;
    clip->stored = g_malloc0((gsize)clip->frame_bytes);
    clip->samples =
        g_malloc(ccdtg_image_init(image, CCDTG_PIXELS_I420, image->width, image->height, NULL));
    ccdtg_image_init(image, CCDTG_PIXELS_I420, image->width, image->height, clip->samples);
    return clip;
}

void clip_free(Clip *clip)
{
    if (clip->descriptor >= 0)
        close(clip->descriptor);
    g_free(clip->stored);
    g_free(clip->samples);
    g_free(clip);
}

CcdtgFraction clip_rate(const Clip *clip)
{
    return clip->rate;
}

/* Each sample is the mean of the file's in its two by two pixels. */
static void take_chroma(const Clip *clip, const uint8_t *stored, uint8_t *plane)
{
    const CcdtgImage *image = &clip->footage.image;
    const ptrdiff_t stride = chroma_samples(image->width, clip->chroma_across);
    for (int32_t y = 0; y < image->height; y += 2) {
        const uint8_t *upper = stored + y / clip->chroma_down * stride;
        const uint8_t *lower = stored + MIN(y + 1, image->height - 1) / clip->chroma_down * stride;
        for (int32_t x = 0; x < image->width; x += 2) {
            const int32_t left = clip->chroma_across == 1 ? x : x / 2;
            const int32_t right = clip->chroma_across == 1 ? MIN(x + 1, image->width - 1) : left;
            *plane++ =
                stride
                    ? (uint8_t)((upper[left] + upper[right] + lower[left] + lower[right] + 2) / 4)
                    : NO_CHROMA;
        }
    }
}

CcdtgFootage clip_read(Clip *clip, int64_t index)
{
    const CcdtgImage *image = &clip->footage.image;
    const off_t offset = clip->first_frame + MAX(index, 0) % clip->frames * clip->frame_bytes;
    /* If the file has been cut short since it was opened, the last picture stays. */
    (void)!pread(clip->descriptor, clip->stored, (size_t)clip->frame_bytes, offset);
    const size_t luma_bytes = (size_t)image->width * (size_t)image->height;
    const uint8_t *chroma = clip->stored + clip->header_bytes + luma_bytes;
    memcpy(clip->samples, clip->stored + clip->header_bytes, luma_bytes);
    take_chroma(clip, chroma, image->planes[1]);
    take_chroma(clip, chroma + (clip->stored + clip->frame_bytes - chroma) / 2, image->planes[2]);
    return clip->footage;
}
