// Cholesky's method for the matrix of one filament, which is tridiagonal in blocks of 6 x 6.
//
// Each node has one row of storage: its diagonal block of the factor L, the block of L below that,
// and six numbers of the vector being solved for. The rows of SF_TILE filaments are interleaved, so
// that neighbouring lanes, or GPU threads, read neighbouring words.
#ifndef SF_PHYSICS_BAND_H
#define SF_PHYSICS_BAND_H

#include "physics/band_layout.h"
#include "physics/element.h"

#ifndef SF_TILE
#define SF_TILE SF_LANES
#endif

// The six unknowns of a node, or the forces on them.
typedef struct {
    real at[6];
} node_vector;

// What the nodes already eliminated leave to the next one.
typedef struct {
    real matrix[6][6]; // the lower triangle
    node_vector force;
} band_front;

SF_INLINE double *band_row(double *band, int node) {
    return band + (size_t)node * BAND_ROW * SF_TILE;
}

SF_INLINE real band_get(const double *row, int entry) {
    return load_lanes(row + (size_t)entry * SF_TILE);
}

// The same, or if `is_shared` the word of the one filament that `row` points to, in every lane.
SF_INLINE real band_word(const double *row, int entry, bool is_shared) {
    return is_shared ? splat(row[(size_t)entry * SF_TILE]) : band_get(row, entry);
}

SF_INLINE void band_set(double *row, int entry, real value) {
    store_lanes(row + (size_t)entry * SF_TILE, value);
}

// The diagonal itself is stored inverted.
SF_INLINE int diagonal_entry(int i, int j) {
    return BAND_DIAGONAL + i * (i + 1) / 2 + j;
}

SF_INLINE int below_entry(int i, int j) {
    return BAND_BELOW + 6 * i + j;
}

SF_INLINE node_vector band_vector(const double *row) {
    node_vector v;
    SF_UNROLL
    for (int i = 0; i < 6; i++)
        v.at[i] = band_get(row, BAND_VECTOR + i);
    return v;
}

SF_INLINE void band_set_vector(double *row, const node_vector *v) {
    SF_UNROLL
    for (int i = 0; i < 6; i++)
        band_set(row, BAND_VECTOR + i, v->at[i]);
}

// v = (diagonal block)^-1 v
SF_INLINE void divide_forward(const double *row, bool is_shared, real v[6]) {
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        SF_UNROLL
        for (int j = 0; j < i; j++)
            v[i] -= band_word(row, diagonal_entry(i, j), is_shared) * v[j];
        v[i] *= band_word(row, diagonal_entry(i, i), is_shared);
    }
}

// next -= (block below) v
SF_INLINE void carry_forward(const double *row, bool is_shared, const node_vector *v,
                             node_vector *next) {
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        SF_UNROLL
        for (int j = 0; j < 6; j++)
            next->at[i] -= band_word(row, below_entry(i, j), is_shared) * v->at[j];
    }
}

// One node of one filament's forward substitution, for a vector in each lane. `before` is the
// solution at the node before, or NULL.
SF_INLINE void solve_forward(double *band, int node, const node_vector *before, node_vector *v) {
    if (before)
        carry_forward(band_row(band, node - 1), true, before, v);
    divide_forward(band_row(band, node), true, v->at);
}

// Factors the front into the row, and solves forward for its force. Gives the lanes in which the
// matrix proves not to be positive definite.
SF_INLINE mask band_pivot(band_front *front, double *row) {
    mask failed = splat(0) > 0;
    SF_UNROLL
    for (int j = 0; j < 6; j++) {
        failed |= unless(front->matrix[j][j] > 0);
        const real inverse = 1 / front->matrix[j][j], inverse_root = root(inverse);
        band_set(row, diagonal_entry(j, j), inverse_root);
        SF_UNROLL
        for (int i = j + 1; i < 6; i++) {
            band_set(row, diagonal_entry(i, j), front->matrix[i][j] * inverse_root);
            SF_UNROLL
            for (int k = j + 1; k <= i; k++)
                front->matrix[i][k] -= front->matrix[i][j] * inverse * front->matrix[k][j];
        }
    }
    SF_RELOAD;
    divide_forward(row, false, front->force.at);
    band_set_vector(row, &front->force);
    return failed;
}

// Adds an element to the front, eliminates its first node into the row, and leaves the front at its
// second node.
SF_INLINE mask band_eliminate(const element_potential *element, band_front *front, double *row) {
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        front->force.at[i] -= component(element->gradient.at[i / 3], i % 3);
        SF_UNROLL
        for (int j = 0; j <= i; j++)
            front->matrix[i][j] += element->hessian[i][j];
    }
    const mask failed = band_pivot(front, row);
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        SF_RELOAD;
        real below[6];
        SF_UNROLL
        for (int k = 0; k < 6; k++)
            below[k] = element->hessian[6 + i][k];
        divide_forward(row, false, below);
        SF_UNROLL
        for (int k = 0; k < 6; k++)
            band_set(row, below_entry(i, k), below[k]);
    }
    SF_UNROLL
    for (int i = 0; i < 6; i++) {
        SF_RELOAD;
        SF_UNROLL
        for (int j = 0; j <= i; j++) {
            real sum = element->hessian[6 + i][6 + j];
            SF_UNROLL
            for (int k = 0; k < 6; k++)
                sum -= band_get(row, below_entry(i, k)) * band_get(row, below_entry(j, k));
            front->matrix[i][j] = sum;
        }
        real force = -component(element->gradient.at[2 + i / 3], i % 3);
        SF_UNROLL
        for (int k = 0; k < 6; k++)
            force -= band_get(row, below_entry(i, k)) * band_get(row, BAND_VECTOR + k);
        front->force.at[i] = force;
    }
    return failed;
}

// One node of the backward substitution. `next` is the solution at the following node, or NULL.
SF_INLINE node_vector solve_backward(const double *row, node_vector v, const node_vector *next) {
    SF_UNROLL
    for (int i = 5; i >= 0; i--) {
        SF_UNROLL
        for (int j = 0; j < 6; j++)
            if (next)
                v.at[i] -= band_get(row, below_entry(j, i)) * next->at[j];
        SF_UNROLL
        for (int j = 5; j > i; j--)
            v.at[i] -= band_get(row, diagonal_entry(j, i)) * v.at[j];
        v.at[i] *= band_get(row, diagonal_entry(i, i));
    }
    return v;
}

// The same for the band's own vector.
SF_INLINE node_vector band_substitute(const double *row, const node_vector *next) {
    return solve_backward(row, band_vector(row), next);
}

#endif
