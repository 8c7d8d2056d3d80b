// PHOLD on ns-3, the sequential peer in `pdes-bench speed`. It is a program of its own, and never
// installed, because ns-3 is under the GPL. It gives ns-3 every advantage: the fastest scheduler,
// no nodes or packets, and one cheap generator for all LPs.
#include <ns3/object-factory.h>
#include <ns3/simulator.h>

#include <chrono>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace
{

constexpr double TICKS_PER_UNIT = 1e9;

class Phold
{
  public:
    Phold(uint32_t lps, double remote, double lookahead)
        : handled(lps), remote(remote), lookahead(lookahead)
    {
    }

    void schedule(uint32_t lp)
    {
        const double delay = lookahead - (1 - lookahead) * std::log(1 - unit());
        ns3::Simulator::Schedule(ns3::TimeStep(static_cast<uint64_t>(delay * TICKS_PER_UNIT)),
                                 &Phold::handle, this, lp);
    }

    uint64_t events() const
    {
        uint64_t total = 0;
        for (const uint64_t count : handled)
            total += count;
        return total;
    }

  private:
    void handle(uint32_t lp)
    {
        handled[lp]++;
        schedule(unit() < remote ? static_cast<uint32_t>(unit() * handled.size()) : lp);
    }

    // The high bits of Knuth's 64-bit linear congruential generator.
    double unit()
    {
        state = state * 6364136223846793005U + 1442695040888963407U;
        return static_cast<int64_t>(state >> 11) * 0x1p-53;
    }

    std::vector<uint64_t> handled;
    const double remote, lookahead;
    uint64_t state = 1;
};

} // namespace

int main(int count, char **arguments)
{
    if (count != 6 || std::atoi(arguments[1]) < 1) {
        std::fputs("usage: ns3-phold LPS EVENTS REMOTE LOOKAHEAD UNTIL\n", stderr);
        return 2;
    }
    const uint32_t lps = std::atoi(arguments[1]);
    const int events = std::atoi(arguments[2]);
    Phold phold(lps, std::atof(arguments[3]), std::atof(arguments[4]));

    ns3::Simulator::SetScheduler(ns3::ObjectFactory("ns3::PriorityQueueScheduler"));
    // Until its first run, ns-3 keeps a record of every Time, in case the resolution changes.
    ns3::Simulator::Run();
    for (uint32_t lp = 0; lp < lps; lp++)
        for (int event = 0; event < events; event++)
            phold.schedule(lp);
    ns3::Simulator::Stop(
        ns3::TimeStep(static_cast<uint64_t>(std::atof(arguments[5]) * TICKS_PER_UNIT)));

    const auto begin = std::chrono::steady_clock::now();
    ns3::Simulator::Run();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - begin;

    std::printf("events %" PRIu64 "\nseconds %.9f\n", phold.events(), elapsed.count());
    // Freeing a million pending events would take longer than the run.
    std::_Exit(std::fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}
