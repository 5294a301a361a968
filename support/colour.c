#include "support/colour.h"

#include "support/portable_math.h"

const Matrix3 RGB_TO_XYZ = {{{{0.4124564, 0.3575761, 0.1804375}},
                             {{0.2126729, 0.7151522, 0.0721750}},
                             {{0.0193339, 0.1191920, 0.9503041}}}};

const Matrix3 IDENTITY_MATRIX = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

static const Matrix3 BRADFORD = {
    {{{0.8951, 0.2664, -0.1614}}, {{-0.7502, 1.7135, 0.0367}}, {{0.0389, -0.0685, 1.0296}}}};

static const Vector3 D50 = {{0.96422, 1, 0.82521}};

double vector_dot(Vector3 a, Vector3 b)
{
    return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

Vector3 vector_scale(Vector3 vector, double factor)
{
    return (Vector3){{vector.v[0] * factor, vector.v[1] * factor, vector.v[2] * factor}};
}

Vector3 vector_add(Vector3 a, Vector3 b)
{
    return (Vector3){{a.v[0] + b.v[0], a.v[1] + b.v[1], a.v[2] + b.v[2]}};
}

Vector3 vector_mix(Vector3 a, Vector3 b, double share)
{
    return vector_add(a, vector_scale(vector_add(b, vector_scale(a, -1)), share));
}

static Vector3 vector_cross(Vector3 a, Vector3 b)
{
    return (Vector3){{a.v[1] * b.v[2] - a.v[2] * b.v[1], a.v[2] * b.v[0] - a.v[0] * b.v[2],
                      a.v[0] * b.v[1] - a.v[1] * b.v[0]}};
}

Vector3 matrix_apply(Matrix3 matrix, Vector3 column)
{
    return (Vector3){{vector_dot(matrix.rows[0], column), vector_dot(matrix.rows[1], column),
                      vector_dot(matrix.rows[2], column)}};
}

Vector3 vector_times_matrix(Vector3 row, Matrix3 matrix)
{
    Vector3 sum = {{0}};
    for (int i = 0; i < 3; i++)
        sum = vector_add(sum, vector_scale(matrix.rows[i], row.v[i]));
    return sum;
}

Matrix3 matrix_multiply(Matrix3 left, Matrix3 right)
{
    Matrix3 product;
    for (int i = 0; i < 3; i++)
        product.rows[i] = vector_times_matrix(left.rows[i], right);
    return product;
}

double matrix_determinant(Matrix3 matrix)
{
    return vector_dot(matrix.rows[0], vector_cross(matrix.rows[1], matrix.rows[2]));
}

Matrix3 matrix_invert(Matrix3 matrix)
{
    const double determinant = matrix_determinant(matrix);
    Matrix3 inverse;
    for (int column = 0; column < 3; column++) {
        const Vector3 cofactors =
            vector_cross(matrix.rows[(column + 1) % 3], matrix.rows[(column + 2) % 3]);
        for (int row = 0; row < 3; row++)
            inverse.rows[row].v[column] = cofactors.v[row] / determinant;
    }
    return inverse;
}

static Matrix3 gram_of(const Vector3 *vectors, int count)
{
    Matrix3 gram = {0};
    for (int i = 0; i < count; i++) {
        for (int row = 0; row < 3; row++)
            gram.rows[row] =
                vector_add(gram.rows[row], vector_scale(vectors[i], vectors[i].v[row]));
    }
    return gram;
}

Matrix3 matrix_inverse_gram(const Vector3 *vectors, int count)
{
    return matrix_invert(gram_of(vectors, count));
}

Matrix3 matrix_damped_inverse_gram(const Vector3 *vectors, int count)
{
    Matrix3 gram = gram_of(vectors, count);
    const double trace = gram.rows[0].v[0] + gram.rows[1].v[1] + gram.rows[2].v[2];
    for (int i = 0; i < 3; i++)
        gram.rows[i].v[i] += trace > 0 ? 1e-6 * trace : 1;
    return matrix_invert(gram);
}

Vector3 colour_cones(Vector3 xyz)
{
    return matrix_apply(BRADFORD, xyz);
}

Matrix3 colour_to_xyz_with_white(Vector3 white_xyz)
{
    const Vector3 from = matrix_apply(BRADFORD, matrix_apply(RGB_TO_XYZ, (Vector3){{1, 1, 1}}));
    const Vector3 to = matrix_apply(BRADFORD, white_xyz);
    Matrix3 cones = matrix_multiply(BRADFORD, RGB_TO_XYZ);
    for (int i = 0; i < 3; i++)
        cones.rows[i] = vector_scale(cones.rows[i], to.v[i] / from.v[i]);
    return matrix_multiply(matrix_invert(BRADFORD), cones);
}

static double cubic(double x, double a, double b, double c, double d)
{
    return ((a * x + b) * x + c) * x + d;
}

/* The usual cubic splines for the Planckian locus in CIE 1931 xy. */
Matrix3 colour_to_xyz_under(double kelvin)
{
    const double t = 1000 / kelvin;
    const double x = kelvin < 4000 ? cubic(t, -0.2661239, -0.2343589, 0.8776956, 0.179910)
                                   : cubic(t, -3.0258469, 2.1070379, 0.2226347, 0.240390);
    double y = cubic(x, 3.0817580, -5.87338670, 3.75112997, -0.37001483);
    if (kelvin < 2222)
        y = cubic(x, -1.1063814, -1.34811020, 2.18555832, -0.20219683);
    else if (kelvin < 4000)
        y = cubic(x, -0.9549476, -1.37418593, 2.09137015, -0.16748867);
    return colour_to_xyz_with_white((Vector3){{x / y, 1, (1 - x - y) / y}});
}

double colour_uv_distance(Vector3 a, Vector3 b)
{
    const Vector3 divisor = {{1, 15, 3}};
    const Vector3 apart = vector_add(vector_scale(a, 1 / vector_dot(a, divisor)),
                                     vector_scale(b, -1 / vector_dot(b, divisor)));
    return 16 * apart.v[0] * apart.v[0] + 36 * apart.v[1] * apart.v[1];
}

Vector3 colour_from_lab_d50(Vector3 lab)
{
    const double knee = 6.0 / 29;
    const double fy = (lab.v[0] + 16) / 116;
    const double f[3] = {fy + lab.v[1] / 500, fy, fy - lab.v[2] / 200};
    Vector3 xyz;
    for (int i = 0; i < 3; i++)
        xyz.v[i] =
            D50.v[i] * (f[i] > knee ? f[i] * f[i] * f[i] : 3 * knee * knee * (f[i] - 4.0 / 29));
    return matrix_apply(matrix_invert(colour_to_xyz_with_white(D50)), xyz);
}

double colour_decode_srgb(double encoded)
{
    return encoded <= 0.04045 ? encoded / 12.92 : portable_pow((encoded + 0.055) / 1.055, 2.4);
}
