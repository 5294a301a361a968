#include "scene/studio.h"

#include "scene/colour_checker.h"

static const float TABLE_EDGE_Y = 820;
static const float RAIL_Y = 1140;
/* Slow, because the ICX252 exposes its red and its blue rows 120 ms apart. */
static const double TRAIN_SPEED = 40;
static const Point BULB = {1330, 262};
/* Bright enough to smear, and too dim to bloom. */
static const Rgb FILAMENT = {{60, 48, 30}};

/* The reds are muted: a purer one would fall outside what the ICX252AQ can see, and turn pink. */

/* The room goes on beyond the canvas, where a lens with barrel distortion sees it. */
static void draw_room(Drawing *drawing)
{
    const Paint wall =
        paint_gradient(rgb_hex(0x2F6878), (Point){0, 0}, rgb_hex(0x5FA3AA), (Point){500, 900});
    drawing_add(drawing, shape_box(-600, -500, 2200, -90), wall);
    drawing_add(drawing, shape_box(-600, -100, 2200, TABLE_EDGE_Y + 10), wall);
    const Paint wood = paint_wood(rgb_hex(0xF0C48C), rgb_hex(0xC48A50));
    drawing_add(drawing, shape_box(-600, 1290, 2200, 1770), wood);
    drawing_add(drawing, shape_box(-600, TABLE_EDGE_Y, 2200, 1300), wood);
    drawing_add(drawing,
                shape_soft(shape_box(-600, TABLE_EDGE_Y - 14, 2200, TABLE_EDGE_Y + 12), 36),
                paint_shadow(0.4F));
    drawing_add(drawing, shape_soft(shape_circle(BULB.x, BULB.y + 190, 300), 520),
                paint_lit_by(rgb_linear(2.2F, 0.7F, 0.15F)));
}

static void draw_ground_shadow(Drawing *drawing, float x, float y, float reach)
{
    drawing_add(drawing,
                shape_soft(shape_ellipse(x - reach / 3, y, reach * 1.2F, reach / 4), reach / 2.5F),
                paint_shadow(0.55F));
}

static void draw_frame(Drawing *drawing, float left, float top, float right, float bottom,
                       Rgb mount)
{
    drawing_add(drawing, shape_soft(shape_box(left - 14, top + 10, right - 6, bottom + 16), 24),
                paint_shadow(0.5F));
    drawing_fill(drawing, shape_box(left, top, right, bottom), rgb_hex(0x3A2A20));
    drawing_fill(drawing, shape_box(left + 12, top + 12, right - 12, bottom - 12), mount);
}

static void draw_resolution_charts(Drawing *drawing)
{
    const Rgb paper = rgb_grey(0.9F);
    const Rgb ink = rgb_grey(0.02F);
    draw_frame(drawing, 70, 70, 430, 430, paper);
    drawing_add(drawing, shape_circle(250, 250, 150), paint_siemens_star(paper, ink, 32));

    draw_frame(drawing, 490, 262, 1090, 388, paper);
    drawing_add(drawing, shape_box(516, 286, 1064, 330), paint_frequency_sweep(paper, ink, 60, 6));
    for (int32_t i = 0; i < 12; i++) {
        const float level = (float)i / 11;
        drawing_fill(drawing, shape_box(516 + 548 * (float)i / 12, 338, 1064, 364),
                     rgb_grey(0.02F + 0.88F * level * level));
    }
}

/* Each of its letters is made of rings and bars. */
static void draw_name_plate(Drawing *drawing)
{
    const Rgb board = rgb_hex(0x1C2430);
    const float y = 152;
    draw_frame(drawing, 490, 70, 1090, 232, board);

    static const struct {
        float x;
        uint32_t colour;
    } RINGS[] = {{606, 0x30D8E8}, {694, 0xF060C8}, {786, 0xFFE040}, {968, 0x60E070}};
    for (size_t i = 0; i < G_N_ELEMENTS(RINGS); i++) {
        drawing_fill(drawing, shape_circle(RINGS[i].x, y, 38), rgb_hex(RINGS[i].colour));
        drawing_fill(drawing, shape_circle(RINGS[i].x, y, 23), board);
    }
    for (size_t i = 0; i < 2; i++)
        drawing_fill(drawing,
                     shape_taper((Point){RINGS[i].x, y}, (Point){RINGS[i].x + 42, y}, 0, 56),
                     board);
    drawing_fill(drawing, shape_box(809, y - 62, 824, y + 38), rgb_hex(RINGS[2].colour));
    drawing_fill(drawing, shape_box(868, y - 56, 883, y + 38), rgb_grey(0.9F));
    drawing_fill(drawing, shape_box(848, y - 36, 910, y - 22), rgb_grey(0.9F));
    drawing_fill(drawing, shape_box(991, y - 38, 1006, y + 52), rgb_hex(RINGS[3].colour));
    drawing_fill(drawing, shape_rounded(shape_box(942, y + 46, 1006, y + 60), 7),
                 rgb_hex(RINGS[3].colour));
}

static void draw_lamp(Drawing *drawing)
{
    const float x = BULB.x;
    const float y = BULB.y;
    drawing_fill(drawing, shape_box(x - 3, -500, x + 3, -90), rgb_grey(0.015F));
    drawing_fill(drawing, shape_box(x - 3, -100, x + 3, y - 150), rgb_grey(0.015F));
    drawing_add(drawing, shape_rounded(shape_box(x - 22, y - 178, x + 22, y - 120), 8),
                paint_cylinder(rgb_hex(0xE8B860)));
    drawing_add(drawing, shape_taper((Point){x, y - 132}, (Point){x, y - 22}, 76, 290),
                paint_cylinder(rgb_hex(0xE06050)));
    drawing_fill(drawing, shape_ellipse(x, y - 22, 146, 24), rgb_hex(0xA84038));
    drawing_fill(drawing, shape_ellipse(x, y - 21, 139, 19), rgb_linear(1.5F, 1.1F, 0.6F));
    drawing_add(drawing, shape_soft(shape_circle(x, y, 70), 130),
                paint_glow(rgb_linear(0.9F, 0.6F, 0.25F)));
    drawing_fill(drawing, shape_circle(x, y - 4, 36), rgb_linear(3.5F, 3, 2.1F));
    drawing_add(drawing, shape_soft(shape_circle(x, y - 4, 15), 14), paint_glow(FILAMENT));
}

static void draw_standing_chart(Scene *scene)
{
    Drawing *drawing = scene->drawing;
    drawing_add(drawing, shape_soft(shape_box(440, 470, 1070, 880), 50), paint_shadow(0.45F));
    draw_ground_shadow(drawing, 580, 900, 70);
    draw_ground_shadow(drawing, 1000, 900, 70);
    colour_checker_draw(scene, (Point){790, 662}, 100);
    drawing_add(drawing, shape_rounded(shape_box(540, 864, 620, 902), 6),
                paint_cylinder(rgb_hex(0xA06838)));
    drawing_add(drawing, shape_rounded(shape_box(960, 864, 1040, 902), 6),
                paint_cylinder(rgb_hex(0xA06838)));
}

static void draw_plant(Drawing *drawing)
{
    static const Point TIPS[] = {{50, 610},  {400, 600}, {105, 500}, {345, 490}, {225, 450},
                                 {160, 540}, {292, 545}, {70, 710},  {385, 700}, {232, 590}};
    const Point root = {225, 790};
    draw_ground_shadow(drawing, root.x, 925, 100);
    for (size_t i = 0; i < G_N_ELEMENTS(TIPS); i++) {
        const Point base = {(3 * root.x + TIPS[i].x) / 4, (3 * root.y + TIPS[i].y) / 4};
        const float light = 0.55F + 0.07F * (float)i;
        drawing_add(drawing, shape_leaf(base, TIPS[i], 58),
                    paint_gradient(rgb_scaled(rgb_hex(0x1E6A30), light), base,
                                   rgb_scaled(rgb_hex(0x98DC50), light), TIPS[i]));
        drawing_fill(drawing, shape_taper(root, TIPS[i], 7, 0),
                     rgb_scaled(rgb_hex(0xB8E888), light));
    }
    drawing_add(drawing, shape_taper((Point){root.x, 790}, (Point){root.x, 928}, 170, 122),
                paint_cylinder(rgb_hex(0xF08850)));
    drawing_add(drawing, shape_rounded(shape_box(root.x - 96, 768, root.x + 96, 806), 7),
                paint_cylinder(rgb_hex(0xFF9C60)));
}

static void draw_books_and_pencils(Drawing *drawing)
{
    static const uint32_t COVERS[] = {0x3060C0, 0xF0C030, 0xC03860};
    static const uint32_t PENCILS[] = {0xD84C4C, 0xF89020, 0xF8E030, 0x30B850, 0x2878E8, 0x9040C8};
    draw_ground_shadow(drawing, 1400, 905, 150);
    for (size_t i = 0; i < G_N_ELEMENTS(COVERS); i++) {
        const float left = 1250 + (float)(i * 22 % 30);
        const float bottom = 908 - 44 * (float)i;
        drawing_fill(drawing, shape_rounded(shape_box(left, bottom - 43, left + 290, bottom), 7),
                     rgb_hex(COVERS[i]));
        drawing_fill(drawing, shape_box(left + 16, bottom - 36, left + 290, bottom - 7),
                     rgb_hex(0xF8F0DC));
        for (int32_t page = 1; page < 6; page++) {
            const float y = bottom - 7 - 4.8F * (float)page;
            drawing_add(drawing, shape_box(left + 16, y - 0.5F, left + 290, y + 0.5F),
                        paint_shadow(0.5F));
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(PENCILS); i++) {
        const float lean = (float)i - 2.5F;
        const Point foot = {1420 + 9 * lean, 740};
        const Point neck = {1420 + 27 * lean, 545 + 5 * lean * lean};
        const Point way = {(neck.x - foot.x) / 6, (neck.y - foot.y) / 6};
        const Point tip = {neck.x + way.x, neck.y + way.y};
        drawing_fill(drawing, shape_taper(foot, neck, 16, 16), rgb_hex(PENCILS[i]));
        drawing_fill(drawing, shape_taper(neck, tip, 16, 0), rgb_hex(0xF8DCB0));
        drawing_fill(drawing,
                     shape_taper((Point){neck.x + way.x * 0.6F, neck.y + way.y * 0.6F}, tip, 7, 0),
                     rgb_hex(PENCILS[i]));
    }
    drawing_add(drawing, shape_rounded(shape_box(1360, 642, 1480, 777), 12),
                paint_cylinder(rgb_grey(0.95F)));
    drawing_add(drawing, shape_box(1360, 672, 1480, 692), paint_cylinder(rgb_hex(0x2878E8)));
}

static void draw_fruit(Drawing *drawing, float x, float y, float radius, uint32_t colour)
{
    draw_ground_shadow(drawing, x, y + radius * 0.92F, radius);
    drawing_add(drawing, shape_circle(x, y, radius), paint_ball(rgb_hex(colour)));
    drawing_add(
        drawing,
        shape_soft(shape_circle(x + radius * 0.34F, y - radius * 0.44F, radius / 9), radius / 4),
        paint_glow(rgb_grey(0.75F)));
    const Point stalk = {x - radius * 0.12F, y - radius * 1.16F};
    drawing_fill(drawing, shape_taper((Point){x - radius * 0.04F, y - radius * 0.84F}, stalk, 4, 7),
                 rgb_hex(0x503018));
    drawing_fill(drawing,
                 shape_leaf(stalk, (Point){x + radius * 0.55F, y - radius * 1.3F}, radius / 4),
                 rgb_hex(0x48A038));
}

static void draw_track(Drawing *drawing)
{
    for (int32_t i = -10; i < 43; i++) {
        const float x = 50 * (float)i;
        drawing_fill(drawing, shape_box(x, RAIL_Y + 6, x + 26, RAIL_Y + 18), rgb_hex(0x6A4428));
    }
    drawing_add(drawing, shape_box(-600, RAIL_Y, 2200, RAIL_Y + 8),
                paint_gradient(rgb_grey(0.85F), (Point){0, RAIL_Y}, rgb_grey(0.05F),
                               (Point){0, RAIL_Y + 8}));
}

static void draw_train_wheel(Drawing *drawing, float x, float radius)
{
    drawing_fill(drawing, shape_circle(x, RAIL_Y - radius, radius), rgb_grey(0.02F));
    drawing_fill(drawing, shape_circle(x, RAIL_Y - radius, radius * 0.7F), rgb_grey(0.85F));
    drawing_fill(drawing, shape_circle(x, RAIL_Y - radius, radius * 0.3F), rgb_hex(0xD04848));
}

static Paint top_lit(uint32_t colour, float top, float bottom)
{
    return paint_gradient(rgb_hex(colour), (Point){0, top}, rgb_scaled(rgb_hex(colour), 0.35F),
                          (Point){0, bottom});
}

static void draw_train(Drawing *drawing, float x)
{
    const float y = RAIL_Y;
    drawing_fill(drawing, shape_box(x + 10, y - 36, x + 372, y - 24), rgb_grey(0.02F));
    drawing_add(drawing, shape_circle(x + 42, y - 84, 23), paint_ball(rgb_hex(0xF8E030)));
    drawing_add(drawing, shape_circle(x + 90, y - 84, 23), paint_ball(rgb_hex(0x30C860)));
    drawing_add(drawing, shape_rounded(shape_box(x, y - 78, x + 134, y - 26), 6),
                top_lit(0x2878F0, y - 78, y - 20));

    drawing_add(drawing, shape_taper((Point){x + 326, y - 128}, (Point){x + 326, y - 84}, 36, 20),
                paint_cylinder(rgb_grey(0.1F)));
    drawing_add(drawing, shape_circle(x + 274, y - 92, 15), paint_ball(rgb_hex(0xF8C850)));
    drawing_add(drawing, shape_rounded(shape_box(x + 210, y - 92, x + 364, y - 34), 20),
                top_lit(0xE45450, y - 85, y - 30));
    drawing_fill(drawing, shape_box(x + 298, y - 92, x + 305, y - 34), rgb_hex(0xF8C850));
    drawing_add(drawing, shape_box(x + 160, y - 120, x + 236, y - 34),
                top_lit(0x20A868, y - 120, y - 10));
    drawing_fill(drawing, shape_rounded(shape_box(x + 176, y - 108, x + 220, y - 76), 5),
                 rgb_hex(0xFFF4C8));
    drawing_fill(drawing, shape_rounded(shape_box(x + 150, y - 131, x + 246, y - 118), 5),
                 rgb_grey(0.03F));

    draw_train_wheel(drawing, x + 32, 19);
    draw_train_wheel(drawing, x + 102, 19);
    draw_train_wheel(drawing, x + 198, 29);
    draw_train_wheel(drawing, x + 276, 19);
    draw_train_wheel(drawing, x + 330, 19);
}

void studio_draw(Scene *scene)
{
    Drawing *drawing = scene->drawing;
    draw_room(drawing);
    draw_resolution_charts(drawing);
    draw_name_plate(drawing);
    draw_standing_chart(scene);
    draw_plant(drawing);
    draw_books_and_pencils(drawing);
    draw_fruit(drawing, 1135, 890, 66, 0xFFA438);
    draw_fruit(drawing, 1238, 958, 54, 0xDC5050);
    draw_fruit(drawing, 410, 925, 54, 0xA8DC38);
    draw_track(drawing);
    draw_lamp(drawing);
    draw_train(scene_add_motion(scene, (Motion){.kind = MOTION_SLIDE, .speed = TRAIN_SPEED}), 520);
}
