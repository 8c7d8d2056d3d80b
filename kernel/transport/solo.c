#include "transport/solo.h"

#include "base/system.h"

static const struct batch *receive(struct transport *self, uint32_t *link)
{
    (void)self;
    *link = PDES_NONE;
    return NULL;
}

static void contribute(struct transport *self, const struct census *census)
{
    ((struct solo *)self)->census = *census;
}

static bool poll(struct transport *self, struct census *sum)
{
    *sum = ((const struct solo *)self)->census;
    return true;
}

struct transport *pd_solo_init(struct solo *solo)
{
    solo->transport = (struct transport){
        .receive = receive, .contribute = contribute, .poll = poll, .clock = pd_real_clock};
    return &solo->transport;
}

double pd_real_clock(const struct transport *self)
{
    (void)self;
    return pd_wall_seconds();
}
