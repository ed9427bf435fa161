#include "engine/search/random.h"

#include <algorithm>

namespace nodal::search {
namespace {

struct Particle {
    std::vector<double> x;
    std::vector<double> velocity;
    Found best;
};

/// The logistic map at its most chaotic, kept off the points where rounding would trap it.
double nextChaos(double state, Random& random) {
    const double next = 4 * state * (1 - state);
    return next < 1e-9 || next > 1 - 1e-9 || std::abs(next - 0.75) < 1e-9 ? random.between(0.1, 0.7) : next;
}

/// v = inertia v + ownPull r (own best - x) + swarmPull r (swarm's best - x), at most half the box in one step.
void fly(Particle& particle, const Found& swarm, const Box& box, const SwarmSettings& settings, double inertia,
         Random& random) {
    for (std::size_t i = 0; i < box.size(); ++i) {
        double& x = particle.x[i];
        double& velocity = particle.velocity[i];
        const double own = settings.ownPull * random.share() * (particle.best.x[i] - x);
        const double social = settings.swarmPull * random.share() * (swarm.x[i] - x);
        const double fastest = (box.upper[i] - box.lower[i]) / 2;
        velocity = std::clamp(inertia * velocity + own + social, -fastest, fastest);
        const double wanted = x + velocity;
        x = std::clamp(wanted, box.lower[i], box.upper[i]);
        // A soft bounce. Stopping dead would let the whole swarm stick to a wall for good.
        if (x != wanted) velocity *= -random.share();
    }
}

} // namespace

Found particleSwarm(const Objective& objective, const Box& box, const SwarmSettings& settings, std::uint64_t seed,
                    const Watcher& watcher, const std::stop_token& stop) {
    constexpr double unknown = std::numeric_limits<double>::infinity();
    Random random(seed);
    std::vector<Particle> particles(settings.particles);
    for (Particle& particle : particles) {
        particle.x = random.pointIn(box);
        particle.velocity.resize(box.size());
        particle.best = {particle.x, unknown, {}, {}};
    }
    Found swarm = particles.front().best;
    double chaos = random.between(0.1, 0.7);
    for (int iteration = 0; iteration <= settings.iterations && !stop.stop_requested(); ++iteration) {
        chaos = nextChaos(chaos, random);
        const double level = settings.inertia == SwarmSettings::Inertia::Chaotic
                                 ? chaos
                                 : 1 - static_cast<double>(iteration) / settings.iterations;
        const double inertia = std::lerp(settings.lowestInertia, settings.highestInertia, level);
        for (Particle& particle : particles) {
            if (iteration > 0) fly(particle, swarm, box, settings, inertia, random);
            const double value = objective(particle.x);
            offer(particle.best, particle.x, value);
            offer(swarm, particle.x, value);
        }
        swarm.history.push_back(swarm.value);
        if (iteration > 0) swarm.inertia.push_back(inertia);
        if (watcher) watcher(swarm);
    }
    return swarm;
}

} // namespace nodal::search
