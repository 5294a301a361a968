/* Three-component colour arithmetic. "RGB" without more is linear sRGB, white D65. */
#pragma once

typedef struct {
    double v[3];
} Vector3;

typedef struct {
    Vector3 rows[3];
} Matrix3;

extern const Matrix3 RGB_TO_XYZ, IDENTITY_MATRIX;

double vector_dot(Vector3 a, Vector3 b);
Vector3 vector_scale(Vector3 vector, double factor);
Vector3 vector_add(Vector3 a, Vector3 b);

/* a + share * (b - a) */
Vector3 vector_mix(Vector3 a, Vector3 b, double share);

Vector3 matrix_apply(Matrix3 matrix, Vector3 column);
Vector3 vector_times_matrix(Vector3 row, Matrix3 matrix);
Matrix3 matrix_multiply(Matrix3 left, Matrix3 right);
double matrix_determinant(Matrix3 matrix);
Matrix3 matrix_invert(Matrix3 matrix);

/* For a matrix A whose rows are these vectors, the inverse of A'A. Multiplying row i by it gives
 * column i of A's pseudo-inverse, which solves A x = b by least squares. */
Matrix3 matrix_inverse_gram(const Vector3 *vectors, int count);

/* The same, damped just enough to hold for vectors that span fewer than three dimensions. */
Matrix3 matrix_damped_inverse_gram(const Vector3 *vectors, int count);

/* The signals that Bradford adaptation scales. For a very pure colour, one is below zero. */
Vector3 colour_cones(Vector3 xyz);

/* RGB to the XYZ that it has under that white, by Bradford adaptation. */
Matrix3 colour_to_xyz_with_white(Vector3 white_xyz);

/* RGB to the XYZ that it has under a black body of 1667 to 25000 K, by Bradford adaptation. */
Matrix3 colour_to_xyz_under(double kelvin);

/* Between two XYZ. Squared, in the CIE's chromaticity diagram of 1960. */
double colour_uv_distance(Vector3 a, Vector3 b);

Vector3 colour_from_lab_d50(Vector3 lab);

double colour_decode_srgb(double encoded);
