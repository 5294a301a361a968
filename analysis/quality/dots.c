#include "analysis/quality/dots.h"

#include <math.h>

#include "analysis/quality/fit.h"

enum { GROUND_BLOCKS = 6 /* on a side */, MOST_DOTS = 5000 };

/* A patch of dark pixels. */
typedef struct {
    Place centre;
    double pixels;
    bool is_numbered;
    int32_t column, row;
    Place steps[2]; /* to the next column and the next row, near here */
} Blob;

/* Dark is relative to the ground nearby, which shading dims. */
static bool *mark_dark(const Subject *subject, CcdtgRectangle area)
{
    bool *dark = g_new0(bool, (gsize)area.width *(gsize)area.height);
    for (int32_t i = 0; i < GROUND_BLOCKS * GROUND_BLOCKS; i++) {
        const int32_t left = i % GROUND_BLOCKS * area.width / GROUND_BLOCKS;
        const int32_t top = i / GROUND_BLOCKS * area.height / GROUND_BLOCKS;
        const int32_t right = (i % GROUND_BLOCKS + 1) * area.width / GROUND_BLOCKS;
        const int32_t bottom = (i / GROUND_BLOCKS + 1) * area.height / GROUND_BLOCKS;
        const CcdtgRectangle block = {area.x + left, area.y + top, right - left, bottom - top};
        const double threshold = 0.6 * subject_luminance_of(subject_mean(subject, block));
        for (int32_t y = top; y < bottom; y++) {
            for (int32_t x = left; x < right; x++)
                dark[y * area.width + x] =
                    subject_luminance(subject, area.x + x, area.y + y) < threshold;
        }
    }
    return dark;
}

/* Clears the patch from the marks. */
static Blob take_blob(bool *dark, CcdtgRectangle area, int32_t start, GArray *stack)
{
    Blob blob = {0};
    dark[start] = false;
    g_array_append_val(stack, start);
    while (stack->len > 0) {
        const int32_t at = g_array_index(stack, int32_t, stack->len - 1);
        g_array_set_size(stack, stack->len - 1);
        const int32_t x = at % area.width;
        const int32_t y = at / area.width;
        blob.centre = (Place){blob.centre.x + x, blob.centre.y + y};
        blob.pixels++;
        const int32_t around[4] = {at - (x > 0), at + (x + 1 < area.width),
                                   y > 0 ? at - area.width : at,
                                   y + 1 < area.height ? at + area.width : at};
        for (int32_t i = 0; i < 4; i++) {
            if (dark[around[i]])
                g_array_append_val(stack, around[i]);
            dark[around[i]] = false;
        }
    }
    blob.centre = (Place){area.x + 0.5 + blob.centre.x / blob.pixels,
                          area.y + 0.5 + blob.centre.y / blob.pixels};
    return blob;
}

/* Dots are alike, and hold most of the dark pixels. Specks of noise are far smaller. */
static GArray *find_blobs(const Subject *subject, CcdtgRectangle area)
{
    g_autofree bool *dark = mark_dark(subject, area);
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(int32_t));
    g_autoptr(GArray) sizes = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(Blob));
    const double least_pixels = fmax(3, 0.005 * area.width * area.height / MOST_DOTS);
    for (int32_t i = 0; i < area.width * area.height; i++) {
        const Blob blob = dark[i] ? take_blob(dark, area, i, stack) : (Blob){0};
        if (blob.pixels >= least_pixels) {
            g_array_append_val(all, blob);
            g_array_append_val(sizes, blob.pixels);
        }
    }
    const double usual = fit_median(sizes);
    GArray *blobs = g_array_new(FALSE, FALSE, sizeof(Blob));
    for (guint i = 0; all->len <= MOST_DOTS && i < all->len; i++) {
        const Blob *blob = &g_array_index(all, Blob, i);
        if (blob->pixels > usual / 3 && blob->pixels < usual * 3)
            g_array_append_vals(blobs, blob, 1);
    }
    return blobs;
}

/* `way` is 0 or 1 to look only along x or along y, and -1 for anywhere. NULL if there is none. */
static Blob *nearest_blob(const GArray *blobs, Place place, int32_t way)
{
    Blob *nearest = NULL;
    double least = INFINITY;
    for (guint i = 0; i < blobs->len; i++) {
        Blob *blob = &g_array_index(blobs, Blob, i);
        const double offsets[2] = {blob->centre.x - place.x, blob->centre.y - place.y};
        const double squared = offsets[0] * offsets[0] + offsets[1] * offsets[1];
        if (squared < least && (way < 0 || offsets[way] > fabs(offsets[!way]))) {
            least = squared;
            nearest = blob;
        }
    }
    return nearest;
}

static Place step_between(Place from, Place to, double sign)
{
    return (Place){sign * (to.x - from.x), sign * (to.y - from.y)};
}

/* Walks outwards from the first, each step as long as the last, and so follows any distortion. */
static void number_from(const GArray *blobs, Blob *first)
{
    GQueue waiting = G_QUEUE_INIT;
    first->is_numbered = true;
    for (const Blob *from = first; from; from = g_queue_pop_head(&waiting)) {
        const double tolerance = 0.3 * fmin(hypot(from->steps[0].x, from->steps[0].y),
                                            hypot(from->steps[1].x, from->steps[1].y));
        for (int32_t i = 0; i < 4; i++) {
            const int32_t way = i / 2;
            const int32_t sign = i % 2 ? 1 : -1;
            const Place expected = {from->centre.x + sign * from->steps[way].x,
                                    from->centre.y + sign * from->steps[way].y};
            Blob *next = nearest_blob(blobs, expected, -1);
            if (!next || next->is_numbered ||
                hypot(next->centre.x - expected.x, next->centre.y - expected.y) > tolerance)
                continue;
            *next = (Blob){next->centre,
                           next->pixels,
                           true,
                           from->column + sign * !way,
                           from->row + sign * way,
                           {from->steps[0], from->steps[1]}};
            next->steps[way] = step_between(from->centre, next->centre, sign);
            g_queue_push_tail(&waiting, next);
        }
    }
}

/* Within the window's inner ellipse. The ground is a plane through the rest, so that shading does
 * not pull it. */
static Place centroid_of(const Subject *subject, const CcdtgRegion *window, int32_t channel)
{
    const CcdtgRectangle area = subject_pixels(subject, window);
    const Place middle = {window->x + window->width / 2, window->y + window->height / 2};
    const int32_t pixels = area.width * area.height;
    Fit ground = {.terms = 3};
    Vector3 sums = {{0}};
    for (int32_t i = 0; i < 2 * pixels; i++) {
        const int32_t x = area.x + i % area.width;
        const int32_t y = area.y + i % pixels / area.width;
        const double terms[MOST_TERMS] = {1, x + 0.5 - middle.x, y + 0.5 - middle.y};
        const bool is_inside =
            pow(terms[1] / window->width, 2) + pow(terms[2] / window->height, 2) < 0.2;
        const double level = subject_colour(subject, x, y).v[channel];
        if (i == pixels)
            fit_solve(&ground);
        if (i < pixels && !is_inside)
            fit_add(&ground, terms, level, 1);
        if (i >= pixels && is_inside)
            sums = vector_add(sums, vector_scale((Vector3){{1, terms[1], terms[2]}},
                                                 1 - level / fit_value(&ground, terms)));
    }
    return sums.v[0] > 0
               ? (Place){middle.x + sums.v[1] / sums.v[0], middle.y + sums.v[2] / sums.v[0]}
               : (Place){NAN, NAN};
}

static void add_dot(const Subject *subject, CcdtgRectangle area, const Blob *blob, GArray *dots)
{
    const Place reach = {0.4 * fabs(blob->steps[0].x), 0.4 * fabs(blob->steps[1].y)};
    const CcdtgRegion box = {.x = blob->centre.x - reach.x,
                             .y = blob->centre.y - reach.y,
                             .width = 2 * reach.x,
                             .height = 2 * reach.y};
    if (box.x < area.x || box.y < area.y || box.x + box.width > area.x + area.width ||
        box.y + box.height > area.y + area.height)
        return;
    Dot dot = {.column = blob->column, .row = blob->row};
    for (int32_t i = 0; i < 3; i++) {
        dot.centres[i] = centroid_of(subject, &box, i);
        if (!isfinite(dot.centres[i].x))
            return;
    }
    g_array_append_val(dots, dot);
}

GArray *dots_find(const Subject *subject, CcdtgRectangle area)
{
    GArray *dots = g_array_new(FALSE, FALSE, sizeof(Dot));
    g_autoptr(GArray) blobs = find_blobs(subject, area);
    Blob *first =
        nearest_blob(blobs, (Place){area.x + area.width / 2.0, area.y + area.height / 2.0}, -1);
    for (int32_t way = 0; first && way < 2; way++) {
        const Blob *next = nearest_blob(blobs, first->centre, way);
        if (!next)
            return dots;
        first->steps[way] = step_between(first->centre, next->centre, 1);
    }
    if (first)
        number_from(blobs, first);
    for (guint i = 0; i < blobs->len; i++) {
        if (g_array_index(blobs, Blob, i).is_numbered)
            add_dot(subject, area, &g_array_index(blobs, Blob, i), dots);
    }
    return dots;
}
