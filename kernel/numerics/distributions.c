/* Non-uniform variates.
 *
 * The exponential, the normal, the Erlang and the gamma of shape 1 or more take their values from
 * arithmetic that IEEE 754 fixes. They use exp() and log() only to accept or reject, so a maths
 * library that rounds these differently all but never changes a stream. */
#include "base/compiler.h"
#include "numerics/generator.h"
#include "numerics/ziggurat.h"

#include <float.h>
#include <math.h>

/* Up to here, adding up an Erlang's phases is faster than drawing a gamma variate. */
enum { MOST_PHASES_SUMMED = 4 };

static bool is_size(double value)
{
    return value >= 0 && value <= DBL_MAX;
}

static bool is_shape(double value)
{
    return value > 0 && value <= DBL_MAX;
}

/* A point in a layer of a ziggurat, of which only the abscissa has been drawn. */
typedef struct point {
    size_t layer;
    double x;
} point;

static point point_from(const pd_ziggurat *ziggurat, uint64_t bits)
{
    const size_t layer = bits % PD_ZIGGURAT_LAYERS;
    return (point){layer, pd_fraction(bits) * ziggurat->edge[layer]};
}

/* Whether the point is under the density at any height, as 98 in 100 are. */
static bool is_covered(const pd_ziggurat *ziggurat, point at)
{
    return at.x < ziggurat->edge[at.layer + 1];
}

static double draw_height(pdes_random *random, const pd_ziggurat *ziggurat, point at)
{
    const double *const height = &ziggurat->height[at.layer];
    return height[0] + (height[1] - height[0]) * pd_fraction(pd_next_bits(random));
}

static NOINLINE double exponential_near_edge(pdes_random *random, point at)
{
    const pd_ziggurat *const ziggurat = &pd_exponential_ziggurat;
    double offset = 0;
    do {
        if (at.layer == 0)
            offset += ziggurat->edge[1]; /* the tail is the whole, shifted */
        else if (draw_height(random, ziggurat, at) < exp(-at.x))
            break;
        at = point_from(ziggurat, pd_next_bits(random));
    } while (!is_covered(ziggurat, at));
    return offset + at.x;
}

static inline double standard_exponential(pdes_random *random)
{
    const point at = point_from(&pd_exponential_ziggurat, pd_next_bits(random));
    return is_covered(&pd_exponential_ziggurat, at) ? at.x : exponential_near_edge(random, at);
}

/* Marsaglia, "Generating a Variable from the Tail of the Normal Distribution". */
static double normal_beyond(pdes_random *random, double start)
{
    for (;;) {
        const double excess = standard_exponential(random) / start;
        if (excess * excess < 2 * standard_exponential(random))
            return start + excess;
    }
}

static NOINLINE double half_normal_near_edge(pdes_random *random, point at)
{
    const pd_ziggurat *const ziggurat = &pd_normal_ziggurat;
    do {
        if (at.layer == 0)
            return normal_beyond(random, ziggurat->edge[1]);
        if (draw_height(random, ziggurat, at) < exp(-at.x * at.x / 2))
            break;
        at = point_from(ziggurat, pd_next_bits(random));
    } while (!is_covered(ziggurat, at));
    return at.x;
}

static double standard_normal(pdes_random *random)
{
    const uint64_t bits = pd_next_bits(random);
    const point at = point_from(&pd_normal_ziggurat, bits);
    /* From a bit that the point does not use. A branch on it would be mispredicted half the time.
     */
    const int sign = 1 - 2 * (int)(bits / PD_ZIGGURAT_LAYERS % 2);
    return sign * (is_covered(&pd_normal_ziggurat, at) ? at.x : half_normal_near_edge(random, at));
}

/* Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables". `shape` is at least 1. */
static double standard_gamma(pdes_random *random, double shape)
{
    const double centre = shape - 1.0 / 3;
    const double spread = 1 / (3 * sqrt(centre));
    for (;;) {
        const double normal = standard_normal(random);
        const double root = 1 + spread * normal;
        if (root <= 0)
            continue;
        const double cube = root * root * root;
        const double square = normal * normal;
        const double unit = 1 - pd_fraction(pd_next_bits(random));
        if (unit < 1 - 0.0331 * square * square ||
            log(unit) < square / 2 + centre * (1 - cube + log(cube)))
            return centre * cube;
    }
}

double pdes_random_exponential(pdes_random *random, double mean)
{
    return is_size(mean) ? mean * standard_exponential(random) : NAN;
}

double pdes_random_normal(pdes_random *random, double mean, double deviation)
{
    return isfinite(mean) && is_size(deviation) ? mean + deviation * standard_normal(random) : NAN;
}

double pdes_random_lognormal(pdes_random *random, double mu, double sigma)
{
    return exp(pdes_random_normal(random, mu, sigma));
}

double pdes_random_erlang(pdes_random *random, uint32_t phases, double mean)
{
    if (phases == 0 || !is_size(mean))
        return NAN;
    if (phases > MOST_PHASES_SUMMED)
        return mean / phases * standard_gamma(random, phases);
    double sum = 0;
    for (uint32_t phase = 0; phase < phases; phase++)
        sum += standard_exponential(random);
    return mean / phases * sum;
}

double pdes_random_gamma(pdes_random *random, double shape, double scale)
{
    if (!is_shape(shape) || !is_size(scale))
        return NAN;
    if (shape >= 1)
        return scale * standard_gamma(random, shape);
    /* Gamma(a) is Gamma(a + 1) times U^(1/a). Two statements, to fix the order of the draws. */
    const double larger = standard_gamma(random, shape + 1);
    return scale * (larger * exp(-standard_exponential(random) / shape));
}

double pdes_random_weibull(pdes_random *random, double shape, double scale)
{
    if (!is_shape(shape) || !is_size(scale))
        return NAN;
    return scale * pow(standard_exponential(random), 1 / shape);
}

double pdes_random_pareto(pdes_random *random, double shape, double scale)
{
    if (!is_shape(shape) || !is_size(scale))
        return NAN;
    return scale * exp(standard_exponential(random) / shape);
}
