/* Each distribution against its distribution function, its moments and its tail. */
#include "numerics/ziggurat.h"
#include "pdes.h"
#include "support/suite.h"

#include <math.h>

typedef struct law {
    double (*draw)(pdes_random *random, double first, double second);
    double (*beyond)(double x, double first, double second); /* P(X > x) */
    double first, second;
    double mean, variance;
} law;

static double draw_exponential(pdes_random *random, double shape, double mean)
{
    (void)shape;
    return pdes_random_exponential(random, mean);
}

static double draw_erlang(pdes_random *random, double phases, double phase_mean)
{
    return pdes_random_erlang(random, (uint32_t)phases, phases * phase_mean);
}

static double uniform_beyond(double x, double low, double high)
{
    return (high - x) / (high - low);
}

static double normal_beyond(double x, double mean, double deviation)
{
    return erfc((x - mean) / deviation / M_SQRT2) / 2;
}

static double lognormal_beyond(double x, double mu, double sigma)
{
    return normal_beyond(log(x), mu, sigma);
}

/* For whole and half shapes, by the recurrence of the incomplete gamma function. */
static double gamma_beyond(double x, double shape, double scale)
{
    const double y = x / scale;
    if (shape == 1)
        return exp(-y);
    if (shape == 0.5)
        return erfc(sqrt(y));
    return gamma_beyond(x, shape - 1, scale) + pow(y, shape - 1) * exp(-y) / tgamma(shape);
}

static double weibull_beyond(double x, double shape, double scale)
{
    return exp(-pow(x / scale, shape));
}

static double pareto_beyond(double x, double shape, double scale)
{
    return pow(scale / x, shape);
}

static const law laws[] = {
    {draw_exponential, gamma_beyond, 1, 2.5, 2.5, 6.25},
    {pdes_random_normal, normal_beyond, -3, 2, -3, 4},
    {pdes_random_uniform, uniform_beyond, -1, 5, 2, 3},
    {pdes_random_lognormal, lognormal_beyond, 1, 0.5, 3.0802168, 2.6947581},
    {draw_erlang, gamma_beyond, 3, 2, 6, 12},
    {draw_erlang, gamma_beyond, 6, 0.5, 3, 1.5},
    {pdes_random_gamma, gamma_beyond, 0.5, 2, 1, 2},
    {pdes_random_gamma, gamma_beyond, 1, 3, 3, 9},
    {pdes_random_gamma, gamma_beyond, 2.5, 4, 10, 40},
    {pdes_random_weibull, weibull_beyond, 0.5, 3, 6, 180},
    {pdes_random_weibull, weibull_beyond, 2, 2, 1.7724539, 4 - M_PI},
    {pdes_random_pareto, pareto_beyond, 6, 5, 6, 1.5},
};
enum { LAWS = sizeof laws / sizeof *laws, ZIGGURATS = 2 /* the first two laws */ };

static double draw(const law *tested, pdes_random *random)
{
    return tested->draw(random, tested->first, tested->second);
}

/* Uniform on (0, 1) if the law holds. */
static double draw_chance(const law *tested, pdes_random *random)
{
    return tested->beyond(draw(tested, random), tested->first, tested->second);
}

static void assert_zero_mean(double sum, double squares)
{
    ck_assert_double_lt(fabs(sum), 4 * sqrt(squares));
}

START_TEST(mean_and_variance_match_theory)
{
    const law *const tested = &laws[_i];
    pdes_random random = pdes_random_seed(1, (uint32_t)_i, 0);
    double errors[2] = {0};
    double squares[2] = {0};
    for (int i = 0; i < 200000; i++) {
        const double deviation = draw(tested, &random) - tested->mean;
        const double error[2] = {deviation, deviation * deviation - tested->variance};
        for (size_t moment = 0; moment < 2; moment++) {
            errors[moment] += error[moment];
            squares[moment] += error[moment] * error[moment];
        }
    }
    assert_zero_mean(errors[0], squares[0]);
    assert_zero_mean(errors[1], squares[1]);
}
END_TEST

/* Kolmogorov and Smirnov's distance passes 1.95 / sqrt(n) once in 1,000 samples. */
START_TEST(distribution_function_matches_theory)
{
    enum { DRAWS = 100000, CELLS = 10000 };
    unsigned cells[CELLS + 1] = {0};
    pdes_random random = pdes_random_seed(2, (uint32_t)_i, 0);
    for (int i = 0; i < DRAWS; i++)
        cells[(size_t)fmax(0, fmin(CELLS, draw_chance(&laws[_i], &random) * CELLS))]++;
    double seen = 0;
    double distance = 0;
    for (size_t cell = 0; cell < CELLS; cell++) {
        seen += cells[cell];
        distance = fmax(distance, fabs(seen / DRAWS - (double)(cell + 1) / CELLS));
    }
    ck_assert_double_lt(distance, 1.95 / sqrt(DRAWS));
}
END_TEST

/* A ziggurat's slow paths make 2% of the variates, too few for the test above. These cells are
 * about as wide as its wedges, and each halves the chance in the tail. */
START_TEST(wedges_and_tail_match_theory)
{
    enum { DRAWS = 5000000, CELLS = 256, HALVINGS = 20 };
    double cells[CELLS] = {0};
    double tail[HALVINGS + 1] = {0};
    pdes_random random = pdes_random_seed(3, (uint32_t)_i, 0);
    for (int i = 0; i < DRAWS; i++) {
        const double chance = draw_chance(&laws[_i], &random);
        cells[(size_t)(chance * CELLS) % CELLS]++;
        if (chance < 1.0 / CELLS)
            tail[(size_t)fmin(HALVINGS, -log2(chance))]++;
    }
    double chi_square = 0;
    for (size_t cell = 0; cell < CELLS; cell++)
        chi_square += pow(cells[cell] - (double)DRAWS / CELLS, 2) / ((double)DRAWS / CELLS);
    ck_assert_double_lt(chi_square, CELLS + 4 * sqrt(2 * CELLS));
    for (int halvings = 8; halvings < HALVINGS - 1; halvings++) {
        const double expected = ldexp(DRAWS, -halvings - 1);
        ck_assert_double_eq_tol(tail[halvings], expected, 4 * sqrt(expected));
    }
}
END_TEST

/* Equal areas, from the density at the bottom to 1 at the top, leave a ziggurat no freedom. */
START_TEST(ziggurat_layers_follow_their_definition)
{
    const bool normal = _i == 1;
    const pd_ziggurat *const ziggurat = normal ? &pd_normal_ziggurat : &pd_exponential_ziggurat;
    const double *const edge = ziggurat->edge;
    const double *const height = ziggurat->height;
    const double tail = normal ? sqrt(M_PI / 2) * erfc(edge[1] / M_SQRT2) : exp(-edge[1]);
    const double area = edge[1] * height[1] + tail;
    for (size_t i = 0; i < PD_ZIGGURAT_LAYERS; i++) {
        const double x = edge[i + 1];
        ck_assert_double_eq_tol(height[i + 1] / exp(normal ? -x * x / 2 : -x), 1, 1e-14);
        ck_assert_double_eq_tol(edge[i] * (height[i + 1] - height[i]) / area, 1, 1e-12);
    }
    ck_assert_double_eq(height[0], 0);
    ck_assert_double_eq(edge[PD_ZIGGURAT_LAYERS], 0);
    /* Where the tails begin in Marsaglia and Tsang's paper. */
    ck_assert_double_eq_tol(edge[1], normal ? 3.6541528853610088 : 7.69711747013104972, 1e-14);
}
END_TEST

START_TEST(parameters_outside_the_domain_give_nan)
{
    const double bad = (const double[]){-1, NAN, INFINITY, -INFINITY}[_i];
    pdes_random random = pdes_random_seed(4, 0, 0);
    const double variates[] = {pdes_random_uniform(&random, 0, bad),
                               pdes_random_uniform(&random, bad, -2),
                               pdes_random_exponential(&random, bad),
                               pdes_random_normal(&random, 0, bad),
                               pdes_random_normal(&random, NAN, 1),
                               pdes_random_lognormal(&random, 0, bad),
                               pdes_random_lognormal(&random, -INFINITY, 1),
                               pdes_random_erlang(&random, 2, bad),
                               pdes_random_erlang(&random, 0, 1),
                               pdes_random_gamma(&random, bad, 1),
                               pdes_random_gamma(&random, 1, bad),
                               pdes_random_gamma(&random, 0, 1),
                               pdes_random_weibull(&random, bad, 1),
                               pdes_random_weibull(&random, 1, bad),
                               pdes_random_weibull(&random, 0, 1),
                               pdes_random_pareto(&random, bad, 1),
                               pdes_random_pareto(&random, 1, bad),
                               pdes_random_pareto(&random, 0, 1)};
    for (size_t i = 0; i < sizeof variates / sizeof *variates; i++)
        ck_assert_msg(isnan(variates[i]), "variate %zu is %g", i, variates[i]);
}
END_TEST

START_TEST(no_spread_gives_a_constant)
{
    pdes_random random = pdes_random_seed(5, 0, 0);
    ck_assert_double_eq(pdes_random_exponential(&random, 0), 0);
    ck_assert_double_eq(pdes_random_erlang(&random, 9, 0), 0);
    ck_assert_double_eq(pdes_random_normal(&random, 7, 0), 7);
    ck_assert_double_eq(pdes_random_lognormal(&random, 0, 0), 1);
}
END_TEST

START_TEST(extreme_shapes_take_no_time)
{
    pdes_random random = pdes_random_seed(6, 0, 0);
    ck_assert_double_eq_tol(pdes_random_erlang(&random, UINT32_MAX, 3), 3, 1e-3);
    ck_assert_double_eq_tol(pdes_random_gamma(&random, 1e300, 1e-300), 1, 1e-9);
    ck_assert_double_eq(pdes_random_gamma(&random, 1e-300, 1), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mean_and_variance_match_theory, 0, LAWS);
    tcase_add_loop_test(tests, distribution_function_matches_theory, 0, LAWS);
    tcase_add_loop_test(tests, wedges_and_tail_match_theory, 0, ZIGGURATS);
    tcase_add_loop_test(tests, ziggurat_layers_follow_their_definition, 0, ZIGGURATS);
    tcase_add_loop_test(tests, parameters_outside_the_domain_give_nan, 0, 4);
    tcase_add_test(tests, no_spread_gives_a_constant);
    tcase_add_test(tests, extreme_shapes_take_no_time);
}
