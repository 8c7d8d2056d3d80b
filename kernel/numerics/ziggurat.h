/* Ziggurats, after Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables".
 *
 * Layers of equal area cover a falling density f with f(0) = 1. Layer i is the rectangle from 0 to
 * edge[i] and from height[i] to height[i + 1], where height[i] = f(edge[i]). The bottom layer
 * starts at height 0, and its part beyond edge[1] stands for the tail of f, whose area it has. */
#ifndef PD_ZIGGURAT_H
#define PD_ZIGGURAT_H

enum { PD_ZIGGURAT_LAYERS = 256 };

typedef struct pd_ziggurat {
    double edge[PD_ZIGGURAT_LAYERS + 1];
    double height[PD_ZIGGURAT_LAYERS + 1];
} pd_ziggurat;

extern const pd_ziggurat pd_exponential_ziggurat; /* f(x) = exp(-x) */
extern const pd_ziggurat pd_normal_ziggurat;      /* f(x) = exp(-x^2 / 2) */

#endif
